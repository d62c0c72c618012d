//! Bounds on bias and on collisions, and the arithmetic of guarantees.

use anyhow::Result;
use minwise_audit::{Method, bias};
use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, AnyFamily, Concatenation, DirectSum, Family, Fingerprinter, Guarantee,
    Linear, Property, SmallBias, bias_guarantee, distance_guarantee,
};

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{cut, first_keys, polynomial};
use crate::real::{Real, real, two_to};

/// That of a string of `length` bits over GF(2^`field_bits`).
pub(crate) fn string_bias(field_bits: usize, length: u64) -> Real {
    match (length - 1) / field_bits as u64 {
        0 => real(0.0),
        roots => real(roots) / two_to(field_bits),
    }
}

pub(super) fn algebra(c: &mut Checker) -> Result<()> {
    let proved = |error| Guarantee::proved(error, "");
    let (exact, none, asymptotic) = (Guarantee::Exact, Guarantee::None, Guarantee::Asymptotic(""));
    let weakening = [
        exact.clone(),
        proved(0.125),
        proved(0.5),
        asymptotic,
        none.clone(),
    ];
    let mut cases = vec![
        weakening.each_ref().map(Guarantee::error)
            == [Some(0.0), Some(0.125), Some(0.5), None, None],
        weakening.each_ref().map(Guarantee::kind)
            == ["exact", "proved", "proved", "asymptotic", "none"],
        [1.0, -0.5, f64::NAN]
            .map(proved)
            .iter()
            .all(|it| *it == none),
        proved(0.0).error() == Some(f64::MIN_POSITIVE),
        matches!(proved(0.125), Guarantee::Proved(bound) if bound.error() == 0.125),
        Guarantee::sum([proved(0.125), exact.clone(), proved(0.5)], "") == proved(0.625),
        Guarantee::sum([exact.clone(), exact.clone()], "") == exact,
        Guarantee::sum([exact.clone(), none.clone()], "") == none,
        proved(0.125).times(3) == proved(0.375) && exact.clone().times(3) == exact,
        proved(0.5).best(Guarantee::proved(0.5, "later")) == proved(0.5),
    ];
    for (i, j) in (0..5).flat_map(|i| (0..5).map(move |j| (i, j))) {
        cases.push(weakening[i].clone().best(weakening[j].clone()) == weakening[i.min(j)]);
    }
    // What is printed is rounded up to three digits.
    for (error, shown) in [
        (0.012_301, "0.0124"),
        (0.25, "0.25"),
        (0.001, "0.001"),
        (9.994e-7, "1e-6"),
        (3.214e-9, "3.22e-9"),
    ] {
        cases.push(proved(error).to_string().contains(&format!("≤ {shown} ")));
    }
    c.claim(
        "union bound",
        "sums, multiples and the better of guarantees",
    )
    .all(cases)
}

pub(super) fn biases(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (field_bits, length) in [(9, 9), (9, 10), (40, 1000), (70, 1 << 40), (3, 100)] {
        let space = SmallBias::new(field_bits, length)?;
        figures.add(space.bias(), string_bias(field_bits, length));
        figures.add_error(
            &space.guarantee(Property::Bias { keys: length }),
            string_bias(field_bits, length),
        );
    }
    for (length, wanted) in [(832, 0.01), (1 << 40, 1e-6), (9, 0.25)] {
        let least = (1..)
            .find(|&it| string_bias(it, length).low <= wanted)
            .unwrap_or(0);
        figures.add(
            SmallBias::for_bias(length, wanted)?.field_bits() as f64,
            least,
        );
    }
    c.claim(
        "Alon et al.",
        "the bound on a string's bias, and the field for a bias",
    )
    .agrees([0.0; 2], figures)
}

pub(super) fn distances(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    let almost = |field_bits| {
        anyhow::Ok(cut(
            AlmostIndependent::new(BinaryField::gf64(), 6, field_bits)?,
            3,
        )?)
    };
    let [weak, strong] = [almost(20)?, almost(30)?];
    let [weak_bias, strong_bias] = [20, 30].map(|it| string_bias(it, 384));
    for (family, bias, value_bits) in [
        (AnyFamily::new(weak), weak_bias, 3),
        (
            AnyFamily::new(DirectSum::new(weak, strong)?),
            strong_bias,
            3,
        ),
        (
            AnyFamily::new(Concatenation::new(weak, strong)?),
            weak_bias,
            6,
        ),
        (
            AnyFamily::new(Concatenation::new(strong, weak)?),
            weak_bias,
            6,
        ),
        (AnyFamily::new(polynomial(6, 8)?), real(0.0), 8),
    ] {
        figures.add_error(&bias_guarantee(&family, 6), bias);
        figures.add_error(
            &distance_guarantee(&family, 5),
            bias * two_to(5 * value_bits).sqrt() / 2,
        );
        // Nothing is known of more keys, nor of any other property.
        for beyond in [
            bias_guarantee(&family, 7),
            distance_guarantee(&family, 7),
            family.guarantee(Property::Rectangle),
        ] {
            figures.add_error(&beyond, 1.0);
        }
    }
    figures.add_error(&bias_guarantee(&Linear::new(7)?, 1), 1.0);
    c.claim(
        "Alon et al., Celis et al. Lemma 2.3.1.1, Corollary 2.3.1.1",
        "bounds on bias and distance",
    )
    .agrees([0.0; 2], figures)
}

pub(super) fn collisions(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (strings, bytes) in [(1, 7), (5, 8), (13, 1 << 20)] {
        figures.add_error(
            &Fingerprinter::collision_bound(strings, bytes),
            real(bytes / 8 + strings) / two_to(64),
        );
    }
    c.claim("Schwartz–Zippel", "the bound on collisions")
        .agrees([0.0; 2], figures)
}

pub(super) fn nearly_tight(c: &mut Checker) -> Result<()> {
    // Some parity is a polynomial with as many roots as its degree allows.
    let space = SmallBias::new(4, 12)?;
    let found = bias(&space, &first_keys(12), 12, Method::Exhaustive)?.value();
    c.claim(
        "Alon et al.",
        "12 bits over GF(16): the bound, over the worst bias",
    )
    .between([1.0; 2], Observed::enumerated(space.bias() / found))
}
