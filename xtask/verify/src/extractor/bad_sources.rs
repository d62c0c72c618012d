//! The lower bounds of Chung, Mitzenmacher and Vadhan, and the sources that show them.

use anyhow::{Context, Result};
use minwise_extractor::{BadUniversal, BlockBounds, BlockLowerBounds};
use minwise_field::{BinaryField, Field};
use minwise_kwise::{AnyFamily, Family, HashFunction};

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{cut, first_keys, members, polynomial, random_words, rng};
use crate::kwise::contracts::by_rank;
use crate::kwise::definitions::{Defined, follow};
use crate::kwise::seeds::Digits;
use crate::real::{Real, real, two_to};

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 3].map(|()| Figures::default());
    let cases = [
        (1_u64 << 20, 34, 10, 64),
        (1 << 20, 27, 10, 34),
        (1 << 40, 30, 8, 36),
        (1, 14, 1, 64),
        (3, 4, 6, 64),
        (1 << 14, 6, 1, 64),
        (1 << 30, 20, 4, 64),
        (1 << 24, 16, 2, 40),
        (1 << 44, 30, 3, 64),
        (200, 4, 6, 64),
        (4, 1, 4, 64),
    ];
    for (blocks, entropy_bits, value_bits, key_bits) in cases {
        let bounds = BlockLowerBounds::new(blocks, entropy_bits.into(), value_bits, key_bits)?;
        let t = real(blocks);
        let [k, m, n] = [entropy_bits, value_bits, key_bits].map(two_to);
        let (load, support) = (k * 2 / m, (k / m).min(1.0).pow(t));
        let reaches = (0..200)
            .map(|it| load.sqrt() / two_to(real(it) / 4))
            .filter(|it| it.low <= load.high / 4.0);
        // The chance that a hashed block is far from uniform, how far, and how near T of them can then be.
        let options = Vec::from_iter(reaches.map(|reach| {
            let chance = real(1) - (reach * 2 + 1) * 1.52 / load.sqrt() - k * 2 / n;
            let gap = reach / load / 4;
            (chance.max(0.0), gap, (-t * gap * gap / 2).exp())
        }));
        let coins = (t - 1).max(1.0).sqrt();
        let from_uniform = options.iter().map(|&(chance, gap, overlap)| {
            chance * (real(1) - overlap).max((gap * coins).min(1.0) * 0.33)
        });
        figures[0].add(
            bounds.distance(),
            (from_uniform.fold(real(1) - support, Real::max) - 1e-9).max(0.0),
        );
        for (at, seed_bits) in [(1, None), (2, Some(3)), (2, Some(128))] {
            let mimicked = |chance: Real| (two_to(seed_bits.unwrap_or(0)) * 2.5 * chance).sqrt();
            let by_counts = options
                .iter()
                .map(|&(chance, _, overlap)| chance * (real(1) - overlap) - mimicked(overlap));
            let best = by_counts.fold(real(1) - mimicked(support), Real::max);
            figures[at].add(
                bounds.distance_from_ratio(2.5, seed_bits)?,
                (best - 1e-9).max(0.0),
            );
        }
    }
    let sources = [
        "CMV Theorem 4.24",
        "CMV Theorem 4.30",
        "CMV Theorem 4.35, Theorem 4.36",
    ];
    for (source, figures) in sources.into_iter().zip(figures) {
        c.claim(source, "the lower bound's arithmetic")
            .agrees([0.0; 2], figures)?;
    }
    Ok(())
}

pub(super) fn explicit_arithmetic(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (element_bits, domain_bits, value_bits, blocks) in
        [(8, 3, 2, 3000), (12, 6, 1, 500_000), (8, 3, 2, 10)]
    {
        let family = BadUniversal::new(element_bits, domain_bits, value_bits)?;
        let [w, s, m] = [element_bits, domain_bits, value_bits].map(two_to);
        let (bad, light) = (s / w * (real(1) - real(1) / w), (s - 1) / (s * m));
        let overlap =
            (((light + real(1) / s) / m).sqrt() + (m - 1) * (light / m).sqrt()).pow(blocks);
        for (is_known, events) in [(true, bad), (false, m)] {
            let distance = bad * (real(1) - overlap) * (1.0 - 1e-9)
                - (events * overlap * 2.5).sqrt() * (1.0 + 1e-9);
            figures.add(
                family.distance_from_ratio(blocks as u64, 2.5, is_known)?,
                distance.max(0.0),
            );
        }
    }
    c.claim(
        "CMV Theorem 4.37, Theorem 4.38, Claim 4.39",
        "the lower bound's arithmetic",
    )
    .agrees([0.0; 2], figures)
}

/// The chances of each number of ones in so many independent bits.
fn binomial(blocks: u32, chance: f64) -> Vec<f64> {
    let mut ln_ways = 0.0;
    let of = |ones: u32| {
        let (ones, zeros) = (f64::from(ones), f64::from(blocks - ones));
        let mass = f64::exp(
            ln_ways + ones * chance.max(1e-300).ln() + zeros * (1.0 - chance).max(1e-300).ln(),
        );
        ln_ways += (zeros / (ones + 1.0)).ln();
        mass
    };
    (0..=blocks).map(of).collect()
}

/// The distance from uniform of so many copies of a hashed key, with the function known and without it. The
/// values are bits, and each of the `chances` is that of a one under one function.
fn distances(blocks: u32, chances: &[f64]) -> [f64; 2] {
    let uniform = binomial(blocks, 0.5);
    let distance = |masses: &[f64]| {
        masses
            .iter()
            .zip(&uniform)
            .map(|(p, q)| (p - q).abs())
            .sum::<f64>()
            / 2.0
    };
    let (mut known, mut mixed, mut chances) = (0.0, vec![0.0; uniform.len()], chances.to_vec());
    chances.sort_by(f64::total_cmp);
    for alike in chances.chunk_by(|a, b| a == b) {
        let masses = binomial(blocks, alike[0]);
        let weight = alike.len() as f64 / chances.len() as f64;
        known += weight * distance(&masses);
        mixed
            .iter_mut()
            .zip(masses)
            .for_each(|(sum, mass)| *sum += weight * mass);
    }
    [known, distance(&mixed)]
}

/// For each member, the chance that a uniform one of the `keys` has the value 1.
fn chances_of_one(family: &impl Family, keys: &[u64]) -> Result<Vec<f64>> {
    let ones = |function| {
        keys.iter()
            .map(|&key| HashFunction::hash(&function, key))
            .sum::<u64>()
    };
    Ok(members(family)?
        .into_iter()
        .map(|it| ones(it) as f64 / keys.len() as f64)
        .collect())
}

pub(super) fn explicit(c: &mut Checker) -> Result<()> {
    let (source, field) = ("CMV Theorem 4.37", BinaryField::new(30)?);
    let read = move |digits: &mut Digits| {
        let [a, b, d, c] = [30, 30, 30, 9].map(|bits| digits.next(1 << bits));
        move |key: u64| {
            let (i, x) = (key >> 30, key % (1 << 30));
            (field.mul(a ^ field.mul(i, b), x) ^ field.mul(i, d) ^ c) % (1 << 9)
        }
    };
    let family = BadUniversal::new(30, 20, 9)?;
    follow(
        c,
        source,
        "the bad family",
        &[Defined::new(
            AnyFamily::new(family),
            [1 << 50, 1 << 9],
            2,
            read,
        )],
    )?;
    by_rank(c, source, &family)?;

    // A ratio of 1 leaves only the uniform distribution.
    let family = BadUniversal::new(4, 2, 1)?;
    let [known, hidden] = distances(2000, &chances_of_one(&family, &first_keys(64))?);
    for (source, is_known, distance) in [(source, true, known), ("CMV Theorem 4.38", false, hidden)]
    {
        let ratio = distance / family.distance_from_ratio(2000, 1.0, is_known)?;
        c.claim(
            source,
            "2,000 keys of 6 bits, hashed to one bit: the distance, over the lower bound",
        )
        .between([1.0, 1.01], Observed::enumerated(ratio))?;
    }
    Ok(())
}

/// The bounds hold for every family, and for most choices of the source's keys.
pub(super) fn for_any_family(c: &mut Checker) -> Result<()> {
    // Any 4,096 keys are a source of 11 bits or more.
    let family = BadUniversal::new(32, 32, 1)?;
    let keys = random_words(&mut rng(), 4096);
    let mut rng = rng();
    let mut chance = |_| {
        let function = family.sample(&mut rng);
        keys.iter().map(|&key| function.hash(key)).sum::<u64>() as f64 / 4096.0
    };
    // These 64 members are a family of their own, with seeds of 6 bits.
    let chances = Vec::from_iter((0..64).map(&mut chance));
    let bounds = |blocks: u32| BlockLowerBounds::new(blocks.into(), 11.0, 1, 64);
    let instance = "300 keys with 11 bits of entropy, hashed to one bit: the distance";
    let most = BlockBounds::new(300, 11.0, 1.0)?
        .hellinger_distance()
        .error()
        .context("no bound")?;
    c.claim("CMV Theorem 4.24", instance).between(
        [bounds(300)?.distance(), most],
        Observed::enumerated(distances(300, &chances)[0]),
    )?;

    // Theorem 4.36's source is any flat one.
    let few = BlockLowerBounds::new(10, 0.0, 1, 4)?;
    let family = cut(polynomial(2, 4)?, 1)?;
    let [_, hidden] = distances(10, &chances_of_one(&family, &[3])?);
    c.claim(
        "CMV Theorem 4.36",
        "10 keys with no entropy, 8 seed bits: the distance",
    )
    .at_least(
        few.distance_from_ratio(1.0, Some(8))?,
        Observed::enumerated(hidden),
    )
}
