//! The fields are fields, and every back end computes the same one.

use anyhow::Result;
use minwise_field::{Backend, BinaryField, Field, LinearMap, PrimeField, WideField, bits};
use rand_core::Rng;

use super::checker::{Checker, Observed};
use super::{Section, rng};

pub(super) const SECTIONS: &[Section] = &[inverses, back_ends, wide_fields, linear_maps];

/// Shift and add, modulo `modulus`.
fn product(a: u64, b: u64, modulus: u128) -> u64 {
    let step = |sum: u128, bit: u32| {
        let doubled = (sum << 1).min(sum << 1 ^ modulus);
        doubled ^ (u128::from(a) * u128::from(b >> bit & 1))
    };
    (0..64).rev().fold(0, step) as u64
}

fn without_inverse(field: &impl Field) -> Observed {
    let lacks = |&a: &u64| {
        field
            .inverse(a)
            .is_none_or(|inverse| field.mul(a, inverse) != 1)
    };
    Observed::enumerated((1..=field.max_element()).filter(lacks).count() as f64)
}

fn inverses(c: &mut Checker) -> Result<()> {
    for bits in [2, 8, 16] {
        let instance = format!("GF(2^{bits}): elements without an inverse");
        c.claim("field axioms", instance)
            .at_most(0.0, without_inverse(&BinaryField::new(bits)?))?;
    }
    c.claim("field axioms", "GF(65537): elements without an inverse")
        .at_most(0.0, without_inverse(&PrimeField::new(65537)?))?;
    let lacking = (1..256)
        .filter(|&a| (1..256).all(|b| product(a, b, 0x11F) != 1))
        .count();
    c.control("the reducible modulus 0x11F")
        .at_most(0.0, Observed::enumerated(lacking as f64))
}

fn back_ends(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let points = Vec::from_iter((0..c.samples(2003)).map(|_| rng.next_u64()));
    let (coefficients, modulus) = (&points[..13], BinaryField::gf64().modulus());
    let horner = |&x: &u64| {
        coefficients
            .iter()
            .rfold(0, |sum, term| product(sum, x, modulus) ^ term)
    };
    let expected = Vec::from_iter(points.iter().map(horner));
    for backend in Backend::available() {
        let field = BinaryField::gf64().with_backend(backend);
        let (mut many, mut each) = (vec![0; points.len()], vec![0; points.len()]);
        field.evaluate_many(coefficients, &points, &mut many);
        field.evaluate_each(&vec![coefficients; points.len()], &points, &mut each);
        let is_wrong = |&i: &usize| {
            [many[i], each[i], field.evaluate(coefficients, points[i])] != [expected[i]; 3]
        };
        let wrong = Observed::sampled((0..points.len()).filter(is_wrong).count() as f64);
        c.claim(
            "shift and add",
            format!("GF(2^64) on {backend}: wrong values"),
        )
        .at_most(0.0, wrong)?;
    }
    Ok(())
}

fn wide_fields(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    for width in [79, 128, 707] {
        let field = WideField::new(width)?;
        let mut is_wrong = |_: &u64| {
            let words = Vec::from_iter((0..field.words()).map(|_| rng.next_u64()));
            let a = bits::to_words(&bits::from_words(&words, width));
            (0..width).fold(a.clone(), |power, _| field.mul(&power, &power)) != a
        };
        let wrong = Observed::sampled((0..c.samples(10)).filter(&mut is_wrong).count() as f64);
        c.claim(
            "Fermat",
            format!("GF(2^{width}): elements with a^(2^m) ≠ a"),
        )
        .at_most(0.0, wrong)?;
    }
    Ok(())
}

fn linear_maps(c: &mut Checker) -> Result<()> {
    let loses_something = |&entries: &u64| {
        let rows = (0..3).map(|row| bits::from_words(&[entries >> (4 * row)], 4));
        let map = LinearMap::from_rows(4, rows);
        let complement = map.complement();
        let inputs = (1..16).map(|input| bits::from_words(&[input], 4));
        let mut lost =
            inputs.filter(|it| map.apply(it).not_any() && complement.apply(it).not_any());
        lost.next().is_some() || map.rank() + complement.output_bits() != 4
    };
    let wrong = Observed::enumerated((0..1 << 12).filter(loses_something).count() as f64);
    c.claim("complements", "3 × 4 matrices with a wrong complement")
        .at_most(0.0, wrong)
}
