//! Certificates, the rectangle reduction, and Chen, Huang and Li's families.

use anyhow::Result;
use minwise_audit::{Method, fairness, independence, sets, worst_set};
use minwise_extractor::{BlockHash, LeftoverHash};
use minwise_kwise::{DirectSum, Family, HashFunction, Linear, MultiplyShift, Polynomial, Universe};
use minwise_minhash::{ChenHuangLi, Constants, Recipe, RectangleFamily, Request, guarantee};
use minwise_rectangle_prg::{Inw, KWise, Uniform};
use rand_core::Rng;

use super::checker::{Checker, Depth, Observed};
use super::kwise::independent;
use super::rank::{ALL, Slice};
use super::{Section, certificate, cut, first_keys, permutations, polynomial, rng};

pub(super) const SECTIONS: &[Section] = &[
    certificate::arithmetic,
    certificate::worst_moments,
    certificate::ties,
    certificate::planner,
    small_certificates,
    wide_certificates,
    reduction,
    toys,
    full_size,
    full_size_ranks,
    permutations::exact,
    permutations::approximate,
    permutations::lower_bounds,
    permutations::linear,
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
        "certificate",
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

fn wide_certificates(c: &mut Checker) -> Result<()> {
    let (default, method) = (Polynomial::default(), c.sampled(20_000));
    let bound = guarantee(&default, 1, 1 << 32);
    for (kind, keys) in sets::hostile(Universe::U64, 17).iter().skip(1).step_by(2) {
        c.claim("certificate", format!("polynomial:t=13 on {kind}"))
            .meets(&bound, fairness(&default, keys, 1, method)?.error())?;
    }
    let searched = worst_set(&Polynomial::new(5)?, 9, 1, 20, c.sampled(2000))?;
    c.claim("certificate", "polynomial:t=5 on the worst 9 keys found")
        .meets(&guarantee(&Polynomial::new(5)?, 1, 9), searched.error())?;
    fair(
        c,
        "certificate",
        &Polynomial::new(16)?,
        &first_keys(17),
        2,
        method,
    )?;
    let mut request = Request::new(0.06);
    (request.key_bits, request.max_set_size) = (16, 1000);
    fair(
        c,
        "planner",
        &request.plan()?.best().family,
        &first_keys(33),
        1,
        method,
    )?;
    c.control("linear:p=2^61-1 on a run of 17").meets(
        &bound,
        fairness(&Linear::new((1 << 61) - 1)?, &first_keys(17), 1, method)?.error(),
    )
}

/// These generators claim no independence, so only the reduction gives them a guarantee.
fn reduction(c: &mut Checker) -> Result<()> {
    fair(
        c,
        "CHL Lemma A.1",
        &RectangleFamily::new(Inw::with_small_bias(4, &[4])?)?,
        &[0, 1],
        1,
        Method::Exhaustive,
    )?;
    let family = RectangleFamily::new(Inw::for_error(3, 16, 2, 1e-9)?)?;
    fair(
        c,
        "CHL Lemma A.1",
        &family,
        &first_keys(7),
        2,
        c.sampled(3000),
    )?;
    let sum = DirectSum::new(MultiplyShift::new(3, 16)?, family)?;
    fair(
        c,
        "direct sum, CHL Lemma A.1",
        &sum,
        &first_keys(7),
        1,
        c.sampled(3000),
    )?;
    fair(
        c,
        "CHL Lemma A.1",
        &RectangleFamily::for_error(8, 16, 1, 256, 0.01)?,
        &first_keys(9),
        1,
        c.sampled(1500),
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

fn full_size(c: &mut Checker) -> Result<()> {
    let method = c.sampled(2000);
    fair(
        c,
        "CHL Theorem 3.1, certificate",
        &Recipe::min_wise(64).preset()?.seed_only(),
        &first_keys(9),
        1,
        method,
    )?;
    fair(
        c,
        "CHL Theorem 4.1, certificate",
        &Recipe::k_min_wise(64, 4).preset()?.seed_only(),
        &first_keys(6),
        4,
        method,
    )?;
    let paper = Recipe::min_wise(32)
        .as_in_paper(Constants::new(2, 2))?
        .seed_only();
    let distance = independence(&cut(paper, 1)?, &[0], 1, c.sampled(100))?;
    c.claim(
        "CHL Theorem 3.1",
        "as in the paper, low bit: 1-wise distance",
    )
    .at_most(0.0, distance)
}

/// The presets are affine in the extractor's source and in h₀, which follow the seeds of g and of the
/// generator. To prepare thousands of members would take too long, so ranks are those of seed-only ones,
/// and a few prepared ones must agree with them.
fn full_size_ranks(c: &mut Checker) -> Result<()> {
    let generator_words = 44 * 3;
    for (source, recipe, allocation_words) in [
        ("CHL Theorem 3.1", Recipe::min_wise(64), 16),
        ("CHL Theorem 4.1", Recipe::k_min_wise(64, 4), 8),
    ] {
        let prepared = recipe.preset()?;
        let seed_only = prepared.clone().seed_only();
        Slice::new(
            &seed_only,
            64 * (allocation_words + generator_words)..ALL.end,
        )?
        .check(c, source)?;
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
