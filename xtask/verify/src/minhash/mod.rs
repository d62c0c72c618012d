//! Certificates, the rectangle reduction, and Chen, Huang and Li's families.

mod analysis;
mod assembly;
mod bad_families;
mod certificate;
mod permutations;
mod planner;
mod reduction;

use anyhow::Result;
use minwise_audit::{Method, fairness, independence, worst_set};
use minwise_extractor::{BlockHash, LeftoverHash};
use minwise_kwise::{Family, HashFunction, Linear, Polynomial};
use minwise_minhash::{ChenHuangLi, Recipe, guarantee};
use minwise_rectangle_prg::{KWise, Uniform};
use rand_core::Rng;

use crate::Section;
use crate::checker::{Checker, Depth, Observed};
use crate::instances::{cut, first_keys, polynomial, rng};
use crate::kwise::contracts::by_rank;
use crate::kwise::independent;

pub(super) const SECTIONS: &[Section] = &[
    certificate::arithmetic,
    certificate::ties,
    certificate::worst_moments,
    bad_families::parities,
    bad_families::multiply_shift,
    small_certificates,
    wide_certificates,
    reduction::arithmetic,
    reduction::families,
    analysis::minimum,
    analysis::allocation,
    analysis::real_loads,
    analysis::theorems,
    analysis::growth,
    assembly::presets,
    assembly::as_in_paper,
    assembly::citations,
    toys,
    full_size_ranks,
    permutations::bounds::lower_bounds,
    permutations::bounds::tight_lower_bound,
    permutations::bounds::pairwise_bounds,
    permutations::definitions::exact,
    permutations::definitions::restricted,
    permutations::definitions::sampled,
    permutations::exact,
    permutations::weighted,
    permutations::approximate,
    permutations::lower_bounds,
    permutations::linear,
    planner::shortest,
];

/// The `k`-min-wise error on `keys` is within what the library reports.
pub(super) fn fair(
    c: &mut Checker,
    source: &str,
    family: &(impl Family + Sync),
    keys: &[u64],
    k: u32,
    method: Method,
) -> Result<()> {
    let error = fairness(family, keys, k as usize, method)?.error();
    let instance = format!("{:.40} on {} keys, k = {k}", family.name(), keys.len());
    c.claim(source, instance)
        .meets(&guarantee(family, k, keys.len() as u64), error)
}

fn small_certificates(c: &mut Checker) -> Result<()> {
    let every = Method::Exhaustive;
    fair(
        c,
        "ties alone",
        &polynomial(3, 7)?,
        &first_keys(3),
        1,
        every,
    )?;
    fair(
        c,
        "ties alone",
        &polynomial(4, 4)?,
        &first_keys(4),
        2,
        every,
    )?;
    fair(
        c,
        "certificate, CHL Theorem 3.5",
        &polynomial(5, 5)?,
        &first_keys(9),
        1,
        every,
    )?;
    if c.depth > Depth::Quick {
        fair(
            c,
            "certificate",
            &polynomial(5, 6)?,
            &first_keys(17),
            1,
            every,
        )?;
    }
    Ok(())
}

/// A sample cannot tell an error of 1% from none, so this takes a family whose bound is large.
fn wide_certificates(c: &mut Checker) -> Result<()> {
    let searched = worst_set(&Polynomial::new(5)?, 9, 1, 20, c.sampled(2000))?;
    c.claim("certificate", "polynomial:t=5 on the worst 9 keys found")
        .meets(&guarantee(&Polynomial::new(5)?, 1, 9), searched.error())?;
    let linear = fairness(
        &Linear::new((1 << 61) - 1)?,
        &first_keys(17),
        1,
        c.sampled(20_000),
    )?;
    c.control("linear:p=2^61-1 on a run of 17, held to the default's certificate")
        .meets(
            &guarantee(&Polynomial::default(), 1, 1 << 32),
            linear.error(),
        )
}

fn toys(c: &mut Checker) -> Result<()> {
    let bits = if c.depth == Depth::Full { 3 } else { 2 };
    let (line, allocation) = (polynomial(2, bits)?, cut(polynomial(2, bits)?, 1)?);
    let systematic = ChenHuangLi::min_wise(
        allocation,
        BlockHash::new(bits as usize, 1, 2)?,
        KWise::new(line, 1)?,
        line,
    )?;
    independent(
        c,
        "CHL Theorem 3.1",
        &format!("a toy of {}", systematic.seed_space()),
        &systematic,
    )?;

    let allocation = cut(polynomial(2, 2)?, 1)?;
    let with_common = ChenHuangLi::k_min_wise(
        allocation,
        LeftoverHash::new(3, 2)?,
        Uniform::new(2, 2)?,
        polynomial(1, 2)?,
        polynomial(3, 2)?,
    )?;
    independent(
        c,
        "CHL Theorem 4.1",
        &format!("a toy of {}", with_common.seed_space()),
        &with_common,
    )?;

    let regular = ChenHuangLi::min_wise(
        allocation,
        LeftoverHash::new(5, 4)?,
        Uniform::new(2, 4)?,
        polynomial(2, 2)?,
    )?;
    independent(c, "CHL Theorem 3.1", "a merely regular extractor", &regular)?;
    c.control("a merely regular extractor: 2-wise distance")
        .at_most(
            0.0,
            independence(&regular, &first_keys(4), 2, Method::Exhaustive)?,
        )
}

/// The presets are affine in the extractor's source and in h₀, which follow the seeds of g and of the
/// generator. To prepare thousands of members would take too long, so ranks are those of seed-only ones,
/// and a few prepared ones must agree with them.
fn full_size_ranks(c: &mut Checker) -> Result<()> {
    for (source, recipe) in [
        ("CHL Theorem 3.1", Recipe::min_wise(64)),
        ("CHL Theorem 4.1", Recipe::k_min_wise(64, 4)),
    ] {
        let prepared = recipe.preset()?;
        let seed_only = prepared.clone().seed_only();
        by_rank(c, source, &seed_only)?;
        let (mut rng, mut values) = (rng(), vec![0; 10_000]);
        let keys = Vec::from_iter(values.iter().map(|_| rng.next_u64()));
        let seed = prepared.seed_space().sample(&mut rng);
        prepared.from_seed(&seed)?.hash_many(&keys, &mut values);
        let function = seed_only.from_seed(&seed)?;
        let wrong = keys
            .iter()
            .zip(values)
            .filter(|&(&key, value)| function.hash(key) != value);
        c.claim(
            source,
            format!("{}: prepared values unlike seed-only ones", prepared.name()),
        )
        .at_most(0.0, Observed::computed(wrong.count() as f64))?;
    }
    Ok(())
}
