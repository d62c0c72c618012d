//! Independence, bias and fingerprints.

pub(crate) mod bounds;
pub(crate) mod contracts;
pub(crate) mod definitions;
mod keyed;
pub(crate) mod seeds;

use std::collections::HashSet;

use anyhow::Result;
use minwise_audit::{Method, bias, independence};
use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{
    AlmostIndependent, Concatenation, DirectSum, Family, Fingerprinter, Linear, MixedTabulation,
    MultiplyShift, PerBucket, Polynomial, SmallBias, Tabulation, bias_guarantee,
    distance_guarantee,
};

use crate::Section;
use crate::checker::{Checker, Observed};
use crate::instances::{cut, first_keys, polynomial, rng};

pub(super) const SECTIONS: &[Section] = &[
    seeds::spaces,
    seeds::universes,
    definitions::families,
    definitions::combinators,
    definitions::own_functions,
    definitions::fingerprints,
    bounds::algebra,
    bounds::biases,
    bounds::distances,
    bounds::collisions,
    bounds::nearly_tight,
    families,
    combinators,
    contracts::binary_families,
    contracts::other_families,
    keyed::values,
    keyed::bounds,
    keyed::patterned_seeds,
    small_bias,
    fingerprints,
];

/// The family is exactly as independent as it says, on all its keys.
pub(crate) fn independent(
    c: &mut Checker,
    source: &str,
    what: &str,
    family: &(impl Family + Sync),
) -> Result<()> {
    let t = family.independence();
    let keys = first_keys(family.keys().largest() + 1);
    let distance = independence(family, &keys, t as usize, Method::Exhaustive)?;
    c.claim(source, format!("{what}: {t}-wise distance"))
        .meets(&distance_guarantee(family, t.into()), distance)
}

fn families(c: &mut Checker) -> Result<()> {
    fn check(c: &mut Checker, source: &str, family: &(impl Family + Sync)) -> Result<()> {
        independent(c, source, &family.name(), family)
    }
    check(c, "Wegman–Carter", &polynomial(3, 4)?)?;
    check(c, "Wegman–Carter", &polynomial(5, 3)?)?;
    check(
        c,
        "Wegman–Carter",
        &Polynomial::over(PrimeField::new(7)?, 4)?,
    )?;
    check(c, "Broder et al. §4", &Linear::new(31)?)?;
    check(c, "Dietzfelbinger", &MultiplyShift::new(4, 3)?)?;
    check(c, "simple tabulation", &Tabulation::new(4, 2, 2)?)?;
    check(
        c,
        "Dahlgaard et al.",
        &MixedTabulation::new(Tabulation::new(3, 1, 1)?, 1)?,
    )?;
    let corners = independence(
        &Tabulation::new(4, 2, 2)?,
        &[0, 1, 4, 5],
        4,
        Method::Exhaustive,
    )?;
    c.control("tabulation: 4-wise distance")
        .at_most(0.0, corners)
}

fn combinators(c: &mut Checker) -> Result<()> {
    independent(
        c,
        "direct sum",
        "1-wise + 3-wise over GF(8)",
        &DirectSum::new(polynomial(1, 3)?, polynomial(3, 3)?)?,
    )?;
    let modular = DirectSum::new(Linear::new(5)?, Polynomial::over(PrimeField::new(5)?, 3)?)?;
    independent(c, "direct sum", "linear + 3-wise over GF(5)", &modular)?;
    independent(
        c,
        "concatenation",
        "3-wise beside 2-wise",
        &Concatenation::new(polynomial(3, 3)?, polynomial(2, 3)?)?,
    )?;
    independent(
        c,
        "truncation",
        "4-wise over GF(16), 2 bits",
        &cut(polynomial(4, 4)?, 2)?,
    )?;
    independent(
        c,
        "one function a bucket",
        "2 buckets of lines",
        &PerBucket::new(cut(polynomial(2, 3)?, 1)?, polynomial(2, 3)?)?,
    )
}

fn small_bias(c: &mut Checker) -> Result<()> {
    fn check(
        c: &mut Checker,
        source: &str,
        what: &str,
        family: &(impl Family + Sync),
        t: usize,
    ) -> Result<()> {
        let keys = first_keys(family.keys().largest() + 1);
        let found = bias(family, &keys, t, Method::Exhaustive)?;
        c.claim(source, format!("{what}: bias of {t} values"))
            .meets(&bias_guarantee(family, t as u64), found)
    }
    let almost = |f| AlmostIndependent::new(BinaryField::new(3)?, 3, f);
    check(
        c,
        "Alon et al., Celis et al. Lemma 2.3.1",
        "12 bits over GF(16)",
        &SmallBias::new(4, 12)?,
        12,
    )?;
    check(
        c,
        "Naor–Naor",
        "3-wise over GF(8), 8 seed bits",
        &almost(4)?,
        3,
    )?;
    let (weak, strong) = (cut(almost(3)?, 1)?, cut(almost(4)?, 1)?);
    check(
        c,
        "direct sum",
        "two almost 3-wise bits",
        &DirectSum::new(weak, strong)?,
        3,
    )?;
    check(
        c,
        "concatenation",
        "two almost 3-wise bits",
        &Concatenation::new(weak, strong)?,
        3,
    )?;
    let distance = independence(&strong, &first_keys(8), 3, Method::Exhaustive)?;
    c.claim(
        "Naor–Naor, Celis et al. Fact 2.3.1, Corollary 2.3.1, Broder et al. Proposition 1",
        "an almost 3-wise bit: 3-wise distance",
    )
    .meets(&distance_guarantee(&strong, 3), distance)?;
    let beyond = bias(&almost(4)?, &first_keys(8), 4, Method::Exhaustive)?;
    c.control("almost 3-wise: bias of 4 values")
        .meets(&bias_guarantee(&almost(4)?, 3), beyond)
}

/// Pairs of strings that differ only in padding, in order, or in where one ends and the next begins.
fn fingerprints(c: &mut Checker) -> Result<()> {
    let strings = Vec::from_iter((0..20).flat_map(|length| [vec![0; length], vec![1; length + 1]]));
    let (mut rng, seeds, count) = (rng(), c.samples(50), strings.len().pow(2));
    let repeats = |_| {
        let f = Fingerprinter::sample(&mut rng);
        let keys = Vec::from_iter(strings.iter().map(|string| f.string(string)));
        let pairs = keys.iter().flat_map(|&a| keys.iter().map(move |&b| [a, b]));
        count - HashSet::<u64>::from_iter(pairs.map(|pair| f.sequence(&pair))).len()
    };
    // A fault in padding or order would make some pair collide under every seed.
    let collisions = (0..seeds).map(repeats).sum::<usize>();
    c.claim(
        "Schwartz–Zippel",
        format!("fingerprints of look-alike 2-grams, {seeds} seeds: collisions"),
    )
    .at_most(0.0, Observed::sampled(collisions as f64))
}
