//! The families and bounds of Broder, Charikar, Frieze and Mitzenmacher.

use anyhow::Result;
use minwise_audit::{Fairness, Method, fairness, sets};
use minwise_kwise::{Family, HashFunction, Linear, Property};
use minwise_minhash::guarantee;
use minwise_minhash::permutations::{
    Exact, Restricted, Sampled, Vertex, WeightedFamily, lower_bound, pairwise,
};

use super::checker::{Checker, Observed};
use super::rng;

/// The subsets of `0..key_count` whose size is in `sizes`.
fn subsets(key_count: u64, sizes: std::ops::RangeInclusive<u32>) -> impl Iterator<Item = Vec<u64>> {
    let masks = (0..1_u64 << key_count).filter(move |mask| sizes.contains(&mask.count_ones()));
    masks.map(move |mask| (0..key_count).filter(|key| mask >> key & 1 == 1).collect())
}

fn audits(
    family: &(impl Family + Sync),
    sizes: std::ops::RangeInclusive<u32>,
    k: usize,
) -> Result<Vec<Fairness>> {
    let audit = |keys: Vec<u64>| fairness(family, &keys, k.min(keys.len() - 1), Method::Exhaustive);
    Ok(subsets(family.keys().largest() + 1, sizes)
        .map(audit)
        .collect::<Result<_, _>>()?)
}

fn on_every_set(
    c: &mut Checker,
    source: &str,
    family: &(impl Family + Sync),
    max_set_size: u32,
    k: u32,
) -> Result<()> {
    let errors = audits(family, 2..=max_set_size, k as usize)?
        .into_iter()
        .map(|audit| audit.error().value());
    let instance = format!(
        "{:.32}, every set of ≤ {max_set_size}, k = {k}",
        family.name()
    );
    c.claim(source, instance).meets(
        &guarantee(family, k, max_set_size.into()),
        Observed::enumerated(errors.fold(0.0, f64::max)),
    )
}

pub(super) fn exact(c: &mut Checker) -> Result<()> {
    on_every_set(c, "Broder et al. Theorem 2", &Exact::new(8)?, 8, 1)?;
    on_every_set(c, "Broder et al. Theorem 2", &Exact::new(7)?, 7, 6)?;
    let size = Exact::new(1000)?.seed_space().bits();
    c.claim("Broder et al. Theorem 2", "exact:n=1000: seed bits")
        .at_most(2000.0, Observed::enumerated(size))?;

    let family = Vertex::solve(6)?;
    let total: u64 = family.weights().iter().sum();
    let unfairness = |keys: Vec<u64>| {
        let mut wins = [0; 6];
        for (member, weight) in family.members().iter().zip(family.weights()) {
            wins[*keys
                .iter()
                .min_by_key(|&&key| member.hash(key))
                .expect("a key") as usize] += weight;
        }
        let excess = |&key: &u64| {
            (u128::from(wins[key as usize]) * keys.len() as u128).abs_diff(total.into())
        };
        keys.iter().map(excess).max().unwrap_or(0) as f64 / total as f64
    };
    let error = Observed::enumerated(subsets(6, 2..=6).map(unfairness).fold(0.0, f64::max));
    c.claim("Broder et al. Theorem 3", "weighted, 6 keys, every set")
        .meets(
            &family.guarantee(Property::MinWise {
                k: 1,
                max_set_size: 6,
            }),
            error,
        )?;
    c.claim("Broder et al. Theorem 3", "weighted, 6 keys: members")
        .at_most(
            6.0 * 32.0,
            Observed::enumerated(family.members().len() as f64),
        )
}

pub(super) fn approximate(c: &mut Checker) -> Result<()> {
    for (key_count, max_set_size) in [(7, 7), (10, 3)] {
        let family = Sampled::draw(key_count, max_set_size, 0.25, 1e-6, &mut rng())?.verify()?;
        on_every_set(
            c,
            "Broder et al. Theorem 4",
            &family,
            max_set_size as u32,
            1,
        )?;
    }
    on_every_set(
        c,
        "Broder et al. Theorem 5",
        &Restricted::new(8, 2, 0.1)?,
        2,
        1,
    )?;
    let two_levels = Restricted::new(8, 4, 0.4)?;
    super::minhash::fair(
        c,
        "Broder et al. Theorem 5",
        &two_levels,
        &[0, 1, 2, 3],
        1,
        c.sampled(20_000),
    )
}

/// No family that we have may be smaller than a lower bound.
pub(super) fn lower_bounds(c: &mut Checker) -> Result<()> {
    let exact = Exact::new(64)?;
    let (keys, bits) = (exact.keys(), exact.seed_space().bits());
    let bounds = [
        ("Theorem 1", lower_bound::exact_uniform(keys, 64)?),
        (
            "Theorem 6",
            lower_bound::approximate_uniform(keys, 64, 0.01)?,
        ),
        (
            "Theorem 7",
            lower_bound::approximate_weighted(keys, 64, 0.01)?,
        ),
        (
            "Theorems 8, 9",
            lower_bound::restricted_weighted(keys, 8, 0.01)?,
        ),
    ];
    for (theorem, bound) in bounds {
        c.claim(&format!("Broder et al. {theorem}"), "exact:n=64: seed bits")
            .at_least(bound, Observed::enumerated(bits))?;
    }
    Ok(())
}

pub(super) fn linear(c: &mut Checker) -> Result<()> {
    let family = Linear::new(13)?;
    for size in [3, 5] {
        let audits = audits(&family, size..=size, 1)?;
        let chances = |audit: &Fairness| {
            Vec::from_iter(audit.keys().iter().map(|it| it.probability().value()))
        };
        let least = audits.iter().flat_map(chances).fold(1.0, f64::min);
        c.claim(
            "Broder et al. Theorem 10",
            format!("linear:p=13, every set of {size}: least chance"),
        )
        .at_least(
            pairwise::least_chance(size.into())?,
            Observed::enumerated(least),
        )?;
        let greatest = audits
            .iter()
            .map(|audit| chances(audit).into_iter().fold(0.0, f64::max));
        c.claim(
            "Broder et al. Theorem 13",
            format!("linear:p=13, every set of {size}: mean greatest chance"),
        )
        .at_most(
            pairwise::mean_greatest_chance(family.keys(), size.into())?,
            Observed::enumerated(greatest.sum::<f64>() / audits.len() as f64),
        )?;
    }
    let family = Linear::new(65537)?;
    for (theorem, start, zero_at, expected) in [
        (11, 0, 0, "87971023/4295032832"),
        (12, 65537 - 50, 50, "8965037/1073758208"),
    ] {
        let keys = Vec::from_iter(sets::progression(family.keys(), start, 1).take(101));
        let audit = fairness(&family, &keys, 1, Method::Exhaustive)?;
        c.claim(
            &format!("Broder et al. Theorem {theorem}"),
            format!("linear:p=65537, key {zero_at} of a run of 101"),
        )
        .equals(expected, audit.keys()[zero_at].probability())?;
    }
    Ok(())
}
