//! The fields are fields, and every back end computes the same one.

mod binary;
mod linear;
mod long_hand;
mod prime;
mod wide;

use anyhow::Result;
use minwise_field::{BinaryField, Field, PrimeField};

use crate::Section;
use crate::checker::{Checker, Observed};
use long_hand::product;

pub(super) const SECTIONS: &[Section] = &[
    inverses,
    binary::narrow_fields,
    binary::kernels,
    binary::strings,
    prime::arithmetic,
    wide::moduli,
    wide::arithmetic,
    linear::bit_strings,
    linear::maps,
];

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
