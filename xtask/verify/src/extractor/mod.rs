//! Extractors, the condenser, and hashed block sources.

pub(crate) mod algebra;
mod bad_sources;
mod blocks;
pub(crate) mod definitions;
mod named;
mod recursive;

use std::collections::HashSet;

use anyhow::{Context, Result};
use minwise_audit::{Measurement, Method, extractor_error};
use minwise_extractor::{
    BlockHash, Chain, Condensed, Condenser, Extractor, LeftoverHash, Recursive, Regular, Repeat,
    SmallBiasXor, Trimmed, Wrap, Xor,
};
use minwise_field::LinearMap;
use minwise_field::bits::{self, BitVec};
use minwise_kwise::SmallBias;
use rand_core::Rng;

use crate::Section;
use crate::checker::{Checker, Observed};
use crate::instances::{rng, strings};

pub(super) const SECTIONS: &[Section] = &[
    definitions::simple,
    definitions::condensers,
    definitions::compositions,
    recursive::plans,
    recursive::at_full_size,
    blocks::distributions,
    blocks::arithmetic,
    bad_sources::arithmetic,
    bad_sources::explicit_arithmetic,
    bad_sources::explicit,
    bad_sources::for_any_family,
    basic,
    nearly_tight,
    composed,
    condenser,
    blocks::walks,
];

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

/// The bounds would be false if they were half as large. Random keys are as bad a source as any.
fn nearly_tight(c: &mut Checker) -> Result<()> {
    fn check(c: &mut Checker, source: &str, it: &(impl Regular + Sync)) -> Result<()> {
        let (mut rng, mut support) = (rng(), Vec::from_iter(strings(it.source_bits())));
        support.sort_by_cached_key(|_| rng.next_u64());
        let found = extractor_error(it, &support[..32], it.is_strong(), Method::Exhaustive)?;
        let bound = it.guarantee(5).error().context("no bound")?;
        c.claim(
            source,
            format!(
                "{}, 32 random sources: the bound, over the error",
                it.name()
            ),
        )
        .between([1.0, 2.0], Observed::enumerated(bound / found.value()))
    }
    check(c, "CHL Claim 5.4", &LeftoverHash::new(10, 4)?)?;
    check(c, "block hash", &BlockHash::new(4, 1, 1)?)?;
    check(
        c,
        "Goldreich–Wigderson",
        &SmallBiasXor::new(SmallBias::new(3, 6)?)?,
    )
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
    check(c, "CHL Lemma 2.6, Lemma 5.1", &Recursive::new(9, 8, 1, 3)?)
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
