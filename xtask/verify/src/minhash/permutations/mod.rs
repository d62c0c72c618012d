//! The families and bounds of Broder, Charikar, Frieze and Mitzenmacher.

pub(super) mod bounds;
pub(super) mod definitions;

use std::collections::HashMap;

use anyhow::Result;
use minwise_audit::{Fairness, Method, fairness, sets};
use minwise_kwise::{Family, HashFunction, Linear, Property};
use minwise_minhash::guarantee;
use minwise_minhash::permutations::{
    Exact, Restricted, Sampled, Vertex, WeightedFamily, lower_bound, pairwise,
};

use crate::checker::{Checker, Observed};
use crate::instances::rng;
use crate::real::{choose, real};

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
    on_every_set(c, "Broder et al. Remark 2", &Exact::new(7)?, 7, 6)?;
    let size = Exact::new(1000)?.seed_space().bits();
    c.claim("Broder et al. Theorem 2", "exact:n=1000: seed bits")
        .at_most(2000.0, Observed::enumerated(size))
}

/// The greatest relative error of a weighted family, on the sets of these `sizes`.
fn weighted_error(family: &Vertex, sizes: std::ops::RangeInclusive<u32>) -> Observed {
    let total: u64 = family.weights().iter().sum();
    let unfairness = |keys: Vec<u64>| {
        let mut wins = [0; 6];
        for (member, weight) in family.members().iter().zip(family.weights()) {
            let first = keys.iter().min_by_key(|&&key| member.hash(key));
            wins[first.map_or(0, |&it| it as usize)] += weight;
        }
        let excess = |&key: &u64| {
            (u128::from(wins[key as usize]) * keys.len() as u128).abs_diff(total.into())
        };
        keys.iter().map(excess).max().unwrap_or(0) as f64 / total as f64
    };
    Observed::enumerated(subsets(6, sizes).map(unfairness).fold(0.0, f64::max))
}

pub(super) fn weighted(c: &mut Checker) -> Result<()> {
    let restricted = Vertex::solve_restricted(6, 3)?;
    let on_up_to =
        |family: &Vertex, max_set_size| family.guarantee(Property::MinWise { k: 1, max_set_size });
    for (source, family, largest) in [
        ("Broder et al. Theorem 3", &Vertex::solve(6)?, 6),
        ("Broder et al. Remark 3", &restricted, 3),
    ] {
        c.claim(
            source,
            format!("weighted, 6 keys, every set of ≤ {largest}"),
        )
        .meets(
            &on_up_to(family, largest.into()),
            weighted_error(family, 2..=largest),
        )?;
        let most: num_bigint::BigUint = (1..=largest.into())
            .map(|size| choose(6, size) * size)
            .sum();
        c.claim(
            source,
            format!("weighted, 6 keys, sets of ≤ {largest}: members"),
        )
        .at_most(
            real(most).value().round(),
            Observed::enumerated(family.members().len() as f64),
        )?;
    }
    c.control("that family on sets of 4")
        .at_most(0.0, weighted_error(&restricted, 4..=4))?;

    let is_described = [restricted.keys().size(), restricted.values().size()] == [6; 2]
        && on_up_to(&restricted, 4).error().is_none();
    c.claim(
        "Broder et al. Remark 3",
        "that family's keys, and nothing claimed for sets of 4",
    )
    .all([is_described])?;

    let mut rng = rng();
    let mut draws = HashMap::<_, f64>::new();
    (0..20_000).for_each(|_| *draws.entry(restricted.sample(&mut rng)).or_default() += 1.0);
    let total = restricted.weights().iter().sum::<u64>() as f64;
    let standard_errors = |(member, &weight): (_, &u64)| {
        let mean = 20_000.0 * weight as f64 / total;
        (draws.get(member).unwrap_or(&0.0) - mean).abs() / (mean.sqrt() + 0.2)
    };
    let members = restricted.members().iter().zip(restricted.weights());
    let worst = members.map(standard_errors).fold(0.0, f64::max);
    c.claim(
        "Broder et al. Remark 3",
        "20,000 draws by weight: the worst count, in standard errors",
    )
    .at_most(5.0, Observed::sampled(worst))
}

pub(super) fn approximate(c: &mut Checker) -> Result<()> {
    for (key_count, max_set_size) in [(7, 7), (10, 3)] {
        let family = Sampled::draw(key_count, max_set_size, 0.25, 1e-6, &mut rng())?.verify()?;
        on_every_set(
            c,
            "Broder et al. Theorem 4, Remark 4",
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
    super::fair(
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
            "Theorem 8, Theorem 9",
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
    for (theorem, start, zero_at, expected, limit) in [
        (
            11,
            0,
            0,
            "87971023/4295032832",
            pairwise::chance_at_start_of_run(100)?,
        ),
        (
            12,
            65537 - 50,
            50,
            "8965037/1073758208",
            pairwise::chance_in_middle_of_run(50)?,
        ),
    ] {
        let keys = Vec::from_iter(sets::progression(family.keys(), start, 1).take(101));
        let audit = fairness(&family, &keys, 1, Method::Exhaustive)?;
        let source = format!("Broder et al. Theorem {theorem}");
        let chance = audit.keys()[zero_at].probability();
        let instance = format!("linear:p=65537, key {zero_at} of a run of 101");
        c.claim(&source, &instance).equals(expected, chance)?;
        c.claim(&source, format!("{instance}: over the formula"))
            .between([0.999, 1.001], Observed::enumerated(chance.value() / limit))?;
    }
    Ok(())
}
