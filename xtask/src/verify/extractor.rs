//! Extractors, the condenser, and hashed block sources.

use std::collections::HashSet;

use anyhow::{Context, Result};
use minwise_audit::{Measurement, Method, extractor_error};
use minwise_extractor::{
    BlockBounds, BlockHash, BlockSource, Chain, Condensed, Condenser, Extractor, LeftoverHash,
    Recursive, Regular, Repeat, SimpleHashing, SmallBiasXor, Trimmed, Wrap, Xor,
};
use minwise_field::LinearMap;
use minwise_field::bits::{self, BitVec};
use minwise_kwise::SmallBias;
use rand_core::Rng;

use super::checker::{Checker, Observed};
use super::{Section, cut, members, polynomial, rng};

pub(super) const SECTIONS: &[Section] = &[basic, composed, condenser, large, block_sources];

fn strings(length: usize) -> impl Iterator<Item = BitVec> {
    (0..1 << length).map(move |number| bits::from_words(&[number], length))
}

/// The greatest error on a few sources that lack one bit.
fn error(it: &(impl Extractor + Sync), strong: bool) -> Result<Measurement> {
    let zero_seed = bits::zeros(it.seed_bits());
    let conditions: [&dyn Fn(&BitVec) -> bool; 4] = [
        &|source| source[0],
        &|source| source[source.len() - 1],
        &|source| source.count_ones() % 2 == 0,
        &|source| it.extract(source, &zero_seed)[0],
    ];
    let measure = |condition| {
        extractor_error(
            it,
            &Vec::from_iter(strings(it.source_bits()).filter(condition)),
            strong,
            Method::Exhaustive,
        )
    };
    let errors = conditions
        .into_iter()
        .map(measure)
        .collect::<Result<Vec<_>, _>>()?;
    errors
        .into_iter()
        .max_by(|a, b| a.fraction().cmp(&b.fraction()))
        .context("no source")
}

fn check(c: &mut Checker, source: &str, it: &(impl Regular + Sync)) -> Result<()> {
    let uniform = extractor_error(
        it,
        &Vec::from_iter(strings(it.source_bits())),
        true,
        Method::Exhaustive,
    )?;
    c.claim(source, format!("{:.45}: uniform source", it.name()))
        .at_most(0.0, uniform)?;
    let bound = it.guarantee(it.source_bits() - 1);
    c.claim(source, format!("{:.45}: deficiency 1", it.name()))
        .meets(&bound, error(it, it.is_strong())?)
}

fn basic(c: &mut Checker) -> Result<()> {
    check(c, "XOR", &Xor::new(4)?)?;
    check(
        c,
        "Goldreich–Wigderson",
        &SmallBiasXor::new(SmallBias::new(4, 8)?)?,
    )?;
    check(c, "CHL Claim 5.4", &LeftoverHash::new(8, 3)?)?;
    check(c, "block hash", &BlockHash::new(2, 2, 2)?)?;
    c.control("XOR with its seed revealed")
        .meets(&Xor::new(4)?.guarantee(3), error(&Xor::new(4)?, true)?)
}

fn composed(c: &mut Checker) -> Result<()> {
    check(
        c,
        "trimming",
        &Trimmed::new(BlockHash::new(4, 1, 1)?, 9, 3)?,
    )?;
    check(
        c,
        "chain",
        &Chain::new(Xor::new(1)?, LeftoverHash::new(7, 1)?, 2)?,
    )?;
    check(
        c,
        "repeat",
        &Repeat::new(BlockHash::new(1, 6, 1)?, BlockHash::new(1, 5, 1)?, 1)?,
    )?;
    check(c, "wrap", &Wrap::new(LeftoverHash::new(7, 1)?, 2))?;
    check(c, "CHL Lemma 5.1", &Recursive::new(9, 8, 1, 3)?)
}

fn condenser(c: &mut Checker) -> Result<()> {
    let condenser = Condenser::new(6, 5, 2, 2)?;
    let rank = |seed: BitVec| {
        LinearMap::from_fn(30, 12, |source| condenser.condense(source, &seed)).rank()
    };
    c.claim("CHL Lemma 5.3", format!("{}: least rank", condenser.name()))
        .equals("12", strings(6).map(rank).min().unwrap_or(0))?;
    // The polynomials with binary coefficients and no constant term, which have many roots.
    let spread = |number: u64| {
        bits::from_elements(
            &[0, number & 1, number >> 1 & 1, number >> 2 & 1, number >> 3],
            6,
        )
    };
    let support = Vec::from_iter((0..16).map(spread));
    let images = |seed: BitVec| {
        HashSet::<BitVec>::from_iter(support.iter().map(|it| condenser.condense(it, &seed))).len()
    };
    let lost = 1.0 - strings(6).map(images).sum::<usize>() as f64 / (64.0 * 16.0);
    c.claim(
        "CHL Lemma 5.3",
        format!("{}: entropy lost", condenser.name()),
    )
    .meets(&condenser.guarantee(4), Observed::enumerated(lost))?;

    let hashed = Condensed::new(Condenser::new(8, 5, 2, 2)?, LeftoverHash::new(16, 1)?)?;
    let support = Vec::from_iter((0..16).map(|number| bits::from_words(&[number << 20], 40)));
    let found = extractor_error(&hashed, &support, false, c.sampled(5000))?;
    c.claim(
        "CHL Lemma 5.3, Claim 5.4",
        "40 bits with 4 of entropy, condensed and hashed",
    )
    .meets(&hashed.guarantee(4), found)
}

/// A long source in which only 12 scattered bits are free.
fn large(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let extractor = Recursive::new(600, 12, 2, 5)?;
    let fixed = Vec::from_iter((0..10).map(|_| rng.next_u64()));
    let with_entropy = |free: BitVec| {
        let mut source = bits::from_words(&fixed, 600);
        free.iter_ones()
            .for_each(|bit| source[49 * bit..=49 * bit] ^= bits::from_words(&[1], 1));
        source
    };
    let found = extractor_error(
        &extractor,
        &Vec::from_iter(strings(12).map(with_entropy)),
        false,
        c.sampled(3000),
    )?;
    c.claim("CHL Lemma 5.1", "600 bits with 12 of entropy")
        .meets(&extractor.guarantee(12), found)
}

/// Each of two items of 16 is uniform on the 13 that follow the one before.
fn block_sources(c: &mut Checker) -> Result<()> {
    let source = BlockSource::new(16, 2, |x| {
        f64::from(x[0] < 13 && (16 + x[1] - x[0]) % 16 < 13)
    })?;
    let bounds = BlockBounds::new(2, source.entropy_per_block(), 1.0)?;
    let distance = |t| {
        anyhow::Ok(Observed::enumerated(
            source.hashed_distance(&cut(polynomial(t, 4)?, 1)?)?,
        ))
    };
    c.claim("CMV Theorem 4.9", "a walk, hashed pairwise: distance")
        .meets(&bounds.hybrid_distance(), distance(2)?)?;
    c.claim("CMV Theorem 4.10", "a walk, hashed pairwise: distance")
        .meets(&bounds.hellinger_distance(), distance(2)?)?;
    for (t, hashing, [whole, each]) in [
        (2, SimpleHashing::Universal, ["4.11", "6.1"]),
        (4, SimpleHashing::FourWise, ["4.12", "6.2"]),
    ] {
        let (mut ratios, mut per_block) = (Vec::new(), Vec::new());
        for function in members(&cut(polynomial(t, 4)?, 1)?)? {
            let hashed = source.hashed(&function, minwise_kwise::Universe::up_to(1))?;
            ratios.push(4.0 * hashed.joint().collision_probability());
            per_block.push(hashed.collision_probability_per_block());
        }
        // Within distance 1/2, the worse half of the seeds may be given uniform values instead.
        ratios.sort_by(f64::total_cmp);
        per_block.sort_by(f64::total_cmp);
        let kept = ratios.len() / 2;
        let ratio = ratios[..kept].iter().sum::<f64>() / ratios.len() as f64 + 0.5;
        c.claim(
            &format!("CMV Theorem {whole}"),
            format!("a walk, hashed {t}-wise: collision ratio"),
        )
        .at_most(
            bounds.collision_ratio(hashing, 0.5)?,
            Observed::enumerated(ratio),
        )?;
        c.claim(
            &format!("CMV Theorem {each}"),
            format!("a walk, hashed {t}-wise: collisions a block"),
        )
        .at_most(
            bounds.collision_probability_per_block(hashing, 0.5)?,
            Observed::enumerated(per_block[kept - 1]),
        )?;
    }
    c.control("a walk, hashed by constants: distance")
        .meets(&bounds.hybrid_distance(), distance(1)?)
}
