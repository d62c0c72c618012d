//! Bloom filters: their bits, their predictions, and their proved rates.

use std::collections::HashSet;

use anyhow::{Context, Result};
use minwise_balls_bins::{Binned, BloomFilter, BloomShape};
use minwise_field::PrimeField;
use minwise_kwise::{Family, HashFunction, Polynomial};

use super::tables::add_mean;
use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{members, polynomial, rng};
use crate::real::{Real, choose, real};

/// The segment and the place of each of a key's bits.
type Positions = [(u64, u64); 3];

/// The textbook chance that a bit is set.
fn fill(keys: u64, chance: Real) -> Real {
    real(1) - ((-chance).ln_1p() * keys).exp()
}

/// The fewest bits with which the textbook rate, and what double hashing adds, stay within `rate`.
fn fewest_bits(keys: u64, rate: f64) -> Option<u64> {
    let suffices = |segments: u64, bits: u64| {
        (real(keys) / (bits * bits) + fill(keys, real(1) / bits).pow(segments)).high <= rate
    };
    let has_shape = |&bits: &u64| {
        (1..=32).any(|it| {
            bits.is_multiple_of(it)
                && it * it <= bits
                && PrimeField::new(bits / it).is_ok()
                && suffices(it, bits / it)
        })
    };
    (2..).find(has_shape)
}

pub(super) fn filters(c: &mut Checker) -> Result<()> {
    let (shape, mut rng, mut cases) = (BloomShape::new(3, 53)?, rng(), Vec::new());
    let family = Binned::new(Polynomial::default(), 53)?;
    let [f, g, h] = [(); 3].map(|()| family.sample(&mut rng));
    let double = |key| [0, 1, 2].map(|i| (i, (f.hash(key) + i * g.hash(key)) % 53));
    let independent = |key| [(0, f.hash(key)), (1, g.hash(key)), (2, h.hash(key))];
    let filters: [(_, &dyn Fn(u64) -> Positions); 2] = [
        (BloomFilter::new(shape, [f.clone(), g.clone()])?, &double),
        (
            BloomFilter::independent(shape, vec![f.clone(), g.clone(), h.clone()])?,
            &independent,
        ),
    ];
    for (mut filter, bits_of) in filters {
        (0..40).for_each(|key| filter.insert(key));
        let set = HashSet::<_>::from_iter((0..40).flat_map(bits_of));
        cases.extend(
            (0..500)
                .map(|key| filter.contains(key) == bits_of(key).iter().all(|it| set.contains(it))),
        );
        cases.push(filter.fill().measured() == set.len() as f64 / 159.0);
    }
    for (keys, rate) in [(100, 0.01), (5, 1e-4), (300, 0.4)] {
        let shape = BloomShape::for_rate(keys, rate)?;
        cases.push(Some(shape.bits()) == fewest_bits(keys, rate) && shape.ideal_rate(keys) <= rate);
    }
    c.claim(
        "Kirsch and Mitzenmacher",
        "a filter's bits, and the smallest shape for a rate",
    )
    .all(cases)?;

    // These are all the pairs of functions on two keys and a query.
    let functions = members(&Binned::new(Polynomial::over(PrimeField::new(5)?, 3)?, 5)?)?;
    for (source, is_double) in [("CMV Theorem 5.5", true), ("CMV Theorem 3.8", false)] {
        let (mut rates, mut fills, mut figures) = (Vec::new(), Vec::new(), Figures::default());
        for pair in functions
            .iter()
            .flat_map(|f| functions.iter().map(|g| [f.clone(), g.clone()]))
        {
            let mut filter = match is_double {
                true => BloomFilter::new(BloomShape::new(4, 5)?, pair)?,
                false => BloomFilter::independent(BloomShape::new(2, 5)?, pair.into())?,
            };
            (0..2).for_each(|key| filter.insert(key));
            rates.push(filter.false_positive_rate(2..5));
            fills.push(filter.fill());
        }
        [rates, fills]
            .iter()
            .for_each(|it| add_mean(&mut figures, it));
        if is_double {
            add_large_rates(&mut figures)?;
        }
        c.claim(
            source,
            "the predicted rate and fill, beside their means over all functions",
        )
        .agrees([-1e-11, 1e-11], figures)?;
    }
    Ok(())
}

/// Inclusion–exclusion over the segments that no key covers. A key covers one of s of them, or all.
fn add_large_rates(figures: &mut Figures) -> Result<()> {
    for (segments, bits, keys) in [(3, 211, 149), (5, 53, 100)] {
        let covers = |missed: u64| real(missed * (bits - 1) + missed.min(1)) / (bits * bits);
        let term = |missed: u64| {
            (real(1) - fill(keys, covers(missed)))
                * choose(segments, missed)
                * (-1_i32).pow(missed as u32)
        };
        figures.add(
            BloomShape::new(segments as u32, bits)?.ideal_rate(keys),
            (0..=segments).map(term).sum::<Real>(),
        );
    }
    Ok(())
}

pub(super) fn proved_rates(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (t, value_bits, keys) in [
        (6, 64, 1000),
        (7, 12, 1000),
        (2, 64, 500),
        (1, 64, 5),
        (9, 64, 5),
        (4, 64, 6000),
    ] {
        let chance = real((1_u128 << value_bits).div_ceil(1399)) / (1_u128 << value_bits);
        let excesses = (2..=t)
            .step_by(2)
            .map(|s| chance.pow(s) * choose(keys, s.into()));
        let segment = fill(keys, chance) + excesses.fold(real(1.0), Real::min);
        figures.add_error(
            &BloomShape::new(7, 1399)?
                .independent_rate(&Binned::new(polynomial(t, value_bits)?, 1399)?, keys),
            segment.pow(7),
        );
    }
    c.claim(
        "CMV Lemma 3.9, Proposition 3.10",
        "the proved rate's arithmetic",
    )
    .agrees([0.0, 1e-11], figures)?;

    // The polynomials of degree 2 over GF(31), in a filter of one segment.
    let shape = BloomShape::new(1, 31)?;
    let family = Polynomial::over(PrimeField::new(31)?, 3)?;
    let mut accepted = 0;
    for function in members(&Binned::new(family, 31)?)? {
        let mut filter = BloomFilter::independent(shape, vec![function])?;
        (1..=12).for_each(|key| filter.insert(key));
        accepted += u32::from(filter.contains(0));
    }
    let rate = f64::from(accepted) / 31_f64.powi(3);
    let ideal = fill(12, real(1) / 31).value();
    let bound = shape.independent_rate(&Binned::new(family, 31)?, 12);
    c.claim(
        "CMV Proposition 3.10",
        "3-wise over GF(31), 12 keys: false positives",
    )
    .meets(&bound, Observed::enumerated(rate))?;
    let reached = (rate - ideal) / (bound.error().context("no bound")? - ideal);
    c.claim(
        "CMV Proposition 3.11",
        "the same: their excess over a random function's, as a share of that allowed",
    )
    .between([0.7, 1.0], Observed::enumerated(reached))
}
