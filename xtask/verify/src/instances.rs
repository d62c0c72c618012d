//! Small families and fixed random inputs, from which rows are made.

use anyhow::{Context, Result};
use minwise_field::BinaryField;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{Family, Polynomial, Truncated, Universe};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn rng() -> Xoshiro256PlusPlus {
    rng_from(1)
}

pub(crate) fn rng_from(number: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(number)
}

pub(crate) fn random_words(rng: &mut impl Rng, count: usize) -> Vec<u64> {
    (0..count).map(|_| rng.next_u64()).collect()
}

pub(crate) fn random_bits(rng: &mut impl Rng, length: usize) -> BitVec {
    bits::from_words(&random_words(rng, length.div_ceil(64)), length)
}

/// Every string of this `length`.
pub(crate) fn strings(length: usize) -> impl Iterator<Item = BitVec> {
    (0..1 << length).map(move |number| bits::from_words(&[number], length))
}

/// The strings, one after the other.
pub(crate) fn joined(parts: impl IntoIterator<Item = impl AsRef<BitSlice>>) -> BitVec {
    let mut all = BitVec::new();
    for part in parts {
        all.extend_from_bitslice(part.as_ref());
    }
    all
}

pub(crate) fn polynomial(independence: u32, bits: u32) -> Result<Polynomial> {
    Ok(Polynomial::over(BinaryField::new(bits)?, independence)?)
}

/// The low `bits` bits of `family`.
pub(crate) fn cut<F: Family>(family: F, bits: u32) -> Result<Truncated<F>> {
    Ok(Truncated::with_values(family, Universe::with_bits(bits)?)?)
}

pub(crate) fn first_keys(count: u64) -> Vec<u64> {
    (0..count).collect()
}

/// Every member of a small family.
pub(crate) fn members<F: Family>(family: &F) -> Result<Vec<F::Function>> {
    let seeds = family.seed_space().seeds().context("too many seeds")?;
    Ok(seeds
        .map(|seed| family.from_seed(&seed))
        .collect::<Result<_, _>>()?)
}
