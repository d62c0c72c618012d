//! From generators for rectangles to min-wise families.

use anyhow::{Context, Result};
use minwise_audit::Method;
use minwise_kwise::{DirectSum, Family, HashFunction, MultiplyShift, Property};
use minwise_minhash::{RectangleFamily, guarantee};
use minwise_rectangle_prg::{AnyGenerator, Generator, Inw, Shape, Symbols};

use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{random_words, rng};
use crate::kwise::contracts::by_rank;
use crate::real::{Real, choose, real, two_to};

/// The factor by which the reduction multiplies a rectangle error.
fn loss(value_bits: u32, k: u32, set_size: u64) -> Real {
    let subsets = (1..=k.into())
        .map(|j| choose(set_size, j))
        .max()
        .unwrap_or_default();
    two_to(value_bits) * subsets * k.min(2)
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    // This generator claims no independence, so only the reduction gives it a guarantee.
    let generator = Inw::for_error(10, 30, 2, 1e-20)?;
    let error = generator
        .guarantee(Property::Rectangle)
        .error()
        .context("no bound")?;
    let (family, mut figures) = (RectangleFamily::new(generator)?, Figures::default());
    let sum = DirectSum::new(MultiplyShift::new(10, 30)?, family.clone())?;
    for (k, set_size) in [(1, 1000), (1, 1 << 20), (3, 500), (9, 12), (9, 500)] {
        let size = u64::min(set_size, 1024);
        let expected = real(size) / two_to(30) + loss(30, k, size) * error;
        figures.add_error(&guarantee(&family, k, set_size), expected);
        figures.add_error(&guarantee(&sum, k, set_size), expected);
    }
    c.claim("CHL Lemma A.1", "the min-wise error of a generator")
        .agrees([0.0, 2e-9], figures)?;
    let small = RectangleFamily::new(Inw::with_small_bias(4, &[4])?)?;
    super::fair(c, "CHL Lemma A.1", &small, &[0, 1], 1, Method::Exhaustive)
}

/// The shortest generator with which the reduction proves this `error`.
fn generator(
    key_bits: u32,
    value_bits: u32,
    k: u32,
    set_size: u64,
    error: f64,
) -> Result<AnyGenerator> {
    let allowed =
        (real(error) - real(set_size) / two_to(value_bits)) / loss(value_bits, k, set_size);
    Ok(Shape::Shortest.generator(
        key_bits,
        value_bits as usize,
        -allowed.log2().value() + 1e-6,
    )?)
}

pub(super) fn families(c: &mut Checker) -> Result<()> {
    let (keys, mut cases) = (random_words(&mut rng(), 20), Vec::new());
    for (key_bits, value_bits, k, set_size, error) in [
        (64, 64, 1, 1 << 32, 0.01),
        (8, 12, 3, 256, 0.07),
        (16, 4, 1, 4, 0.5),
    ] {
        let family = RectangleFamily::for_error(key_bits, value_bits, k, set_size, error)?;
        let generator = generator(key_bits, value_bits, k, set_size, error)?;
        let (function, symbols) = (family.sample(&mut rng()), generator.sample(&mut rng()));
        let (mut values, mut words) = (vec![0; keys.len()], vec![1; keys.len()]);
        function.hash_many(&keys, &mut values);
        symbols.low_words(&keys, &mut words);
        cases.extend([
            values == words && function.hash(keys[0]) == words[0],
            [family.keys().bits(), family.values().bits()] == [Some(key_bits), Some(value_bits)],
            (family.seed_space().whole_bits(), family.independence())
                == (generator.seed_bits(), generator.independence()),
            guarantee(&family, k, set_size)
                .error()
                .is_some_and(|it| it <= error),
        ]);
    }
    cases.push(RectangleFamily::for_error(16, 4, 1, 4, 0.25).is_err());
    c.claim("CHL Theorem A.2", "rectangle, beside its definition")
        .all(cases)?;

    // The values are affine in the outermost table, which leads the seed.
    let family = RectangleFamily::for_error(64, 64, 1, 1 << 32, 0.01)?;
    by_rank(c, "CHL Theorem A.2", &family)
}
