//! Rarity, ℓ0 samples and connectivity, beside the streams' true contents.

use anyhow::{Context, Result, ensure};
use minwise_kwise::{Custom, Family, Guarantee, Polynomial, SeedChoice, SeedSpace};
use minwise_sketch::Estimate;
use minwise_sketch::stream::{
    GraphSketcher, L0Sampler, RaritySketcher, StreamError, WindowSketcher,
};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{COVERAGE, Case, Limit, key_sets, trials};
use crate::accuracy::{Errors, Figure, Keys, Target, each_seed};
use crate::checker::{Checker, Observed};
use crate::parallel;

/// Estimates of the 1- to 4-rarity of a stream in which half of `keys` repeat, and 1% twice. A window
/// first sees each key once more, which it has to forget.
fn rarities(keys: &[u64], slots: usize, is_window: bool, trials: u64) -> Result<Vec<Errors>> {
    let at_least = [keys.len(), keys.len() / 2, keys.len() / 100, 0, 0];
    let stream = at_least.map(|it| &keys[..it]).concat();
    let family = Polynomial::default();
    let estimates: Vec<Vec<Estimate>> = each_seed(0..trials, |seed| {
        if is_window {
            let sketcher = WindowSketcher::new(&family, slots, stream.len() as u64, 4, seed)?;
            let mut sketch = sketcher.sketch(keys);
            sketcher.update(&mut sketch, &stream)?;
            return (1..=4).map(|count| Ok(sketch.rarity(count)?)).collect();
        }
        let sketch = RaritySketcher::new(&family, slots, seed)?.sketch(&stream);
        Ok((1..=4).map(|count| sketch.rarity(count)).collect())
    })?;
    let errors = |index: usize| {
        let target = Target {
            truth: (at_least[index] - at_least[index + 1]) as f64 / keys.len() as f64,
            unit: 1.0,
            samples: slots as f64,
        };
        Errors::new(estimates.iter().map(|it| it[index]), target)
    };
    Ok((0..4).map(errors).collect())
}

pub(super) fn rarity(c: &mut Checker) -> Result<()> {
    // A window's tests show that it answers exactly as a whole stream does, so it gets fewer keys.
    for (subject, is_window, largest) in [("stream", false, usize::MAX), ("window", true, 300)] {
        let mut all = Vec::new();
        for (keys, size) in key_sets(c, false).into_iter().filter(|it| it.1 <= largest) {
            let slots = if size > 3000 { 1 } else { 64 };
            let trials = trials(c, 200, 3 * slots * size);
            let errors = rarities(&keys.first(size), slots, is_window, trials)?;
            let name = |count| format!("{subject}, {count}-rarity of {size} {keys} keys");
            all.extend((1..).map(name).zip(errors));
        }
        let cases =
            |figure: fn(&Errors) -> Figure| all.iter().map(move |it| (it.0.clone(), figure(&it.1)));
        let bound = all[0].1.bias_bound().context("no bound on bias")?;
        let source = "Datar and Muthukrishnan";
        Limit::AtMost(bound).claim(c, source, "bias", cases(Errors::bias))?;
        COVERAGE.claim(c, source, "coverage", cases(Errors::coverage))?;
    }
    Ok(())
}

/// What single attempts drew from `size` keys with uneven counts, after others were deleted: how
/// unfair they were to the first key and to each tenth of the keys, and how often they failed.
fn draws(
    family: &(impl Family + Sync),
    keys: Keys,
    size: usize,
    trials: u64,
) -> Result<(Vec<Case>, Case)> {
    let all = keys.first(size + size.min(1000));
    let (left, deleted) = all.split_at(size);
    let places = each_seed(0..trials, |seed| {
        let sampler = L0Sampler::new(family, 1, seed)?;
        let mut sketch = sampler.sketch(&all);
        sampler.update(&mut sketch, &left[..size.div_ceil(10)], 999)?;
        sampler.delete(&mut sketch, deleted)?;
        let sample = match sampler.sample(&sketch) {
            Err(StreamError::Failed) => return Ok(None),
            other => other?.context("the support passed for empty")?,
        };
        let place = left.iter().position(|&key| key == sample.key);
        place.context("a sample is not in the support").map(Some)
    })?;
    let name = format!("{size} {keys} keys");
    let tenths = (0..10).map(|tenth| tenth * size / 10..(tenth + 1) * size / 10);
    let parts = tenths
        .chain(std::iter::once(0..1))
        .filter(|it| !it.is_empty());
    let unfairness = parts.map(|part| {
        let weight = size as f64 / part.len() as f64;
        let ratios = places
            .iter()
            .flatten()
            .map(|it| weight * f64::from(part.contains(it)));
        let ratio = Figure::mean(&Vec::from_iter(ratios), weight);
        (format!("{part:?} of {name}"), ratio.distance(1.0))
    });
    let failures = Figure::share(places.iter().map(Option::is_none));
    Ok((unfairness.collect(), (name, failures)))
}

pub(super) fn samples(c: &mut Checker) -> Result<()> {
    let (family, source) = (Polynomial::default(), "ℓ0 sampler, certificate");
    let sampler = L0Sampler::new(&family, 1, SeedChoice::default())?;
    let proved = |it: Guarantee| it.error().map(Limit::AtMost).context("nothing is proved");
    let uniformity = proved(sampler.guarantee(1 << 20))?;
    let failure = proved(sampler.failure(1 << 20))?;
    let (mut unfairness, mut failures) = (Vec::new(), Vec::new());
    for (keys, size) in key_sets(c, false) {
        let drawn = draws(&family, keys, size, trials(c, 1500, 4 * size))?;
        unfairness.extend(drawn.0);
        failures.push(drawn.1);
    }
    uniformity.claim(c, source, "off uniform", unfairness)?;
    failure.claim(c, source, "failures of one attempt", failures)?;
    let shifts = Custom::new("shift", SeedSpace::with_bits(64), |seed| {
        let shift = seed.word(64);
        move |key: u64| key.wrapping_add(shift)
    });
    let (unfairness, _) = draws(&shifts, Keys::Random, 20, 3000)?;
    uniformity.control(c, "off uniform, over x + b", unfairness)
}

/// The least vertex of each vertex's component.
pub(super) fn union_find(vertex_count: u32, edges: &[[u32; 2]]) -> Vec<u32> {
    let mut parents = Vec::from_iter(0..vertex_count);
    let root = |parents: &[u32], mut vertex: u32| {
        while parents[vertex as usize] != vertex {
            vertex = parents[vertex as usize];
        }
        vertex
    };
    for edge in edges {
        let [a, b] = edge.map(|end| root(&parents, end));
        parents[a.max(b) as usize] = a.min(b);
    }
    (0..vertex_count).map(|it| root(&parents, it)).collect()
}

/// For random streams of 4V insertions, of which all but V/4 to 2V are deleted again, whether the
/// components are right; `None` where the sketch says that it failed.
fn verdicts(
    vertices: u32,
    attempts: usize,
    deletes: bool,
    trials: u64,
) -> Result<Vec<Option<bool>>> {
    let verdict = |number: u64| {
        let seed = SeedChoice::Expanded(number);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(!number);
        let mut edge = |_| [(); 2].map(|()| rng.next_u32() % vertices);
        let edges = Vec::from_iter((0..4 * vertices).map(&mut edge));
        let (left, deleted) = edges.split_at(vertices as usize * (1 + number as usize % 8) / 4);
        let sketcher = GraphSketcher::new(&Polynomial::default(), vertices, attempts, seed)?;
        let mut sketch = sketcher.sketch(&edges)?;
        if deletes {
            sketcher.delete(&mut sketch, deleted)?;
        }
        match sketcher.components(&sketch) {
            Err(StreamError::Failed) => Ok(None),
            found => Ok(Some(found?.labels() == union_find(vertices, left))),
        }
    };
    parallel::each(0..trials, &verdict)
}

pub(super) fn components(c: &mut Checker) -> Result<()> {
    let source = "Ahn, Guha and McGregor";
    let not_right = |verdicts: &[Option<bool>]| {
        Observed::sampled(verdicts.iter().filter(|&&it| it != Some(true)).count() as f64)
    };
    for (vertices, quick) in [(3, 200), (30, 40), (300, 8)] {
        let attempts = GraphSketcher::attempts_for(vertices, 1e-8)?;
        let trials = c.samples(quick);
        let instance = format!("{trials} streams on {vertices} vertices: unlike a union-find");
        c.claim(source, instance)
            .at_most(0.0, not_right(&verdicts(vertices, attempts, true, trials)?))?;
    }
    let scant = verdicts(8, 6, true, c.samples(1000))?;
    ensure!(!scant.contains(&Some(false)), "a failure went unreported");
    let bound = GraphSketcher::new(&Polynomial::default(), 8, 6, SeedChoice::default())?.failure();
    c.claim(source, "only 6 attempts on 8 vertices: failures")
        .meets(&bound, Figure::share(scant.iter().map(Option::is_none)))?;
    c.control("deletions ignored on 30 vertices: unlike a union-find")
        .at_most(0.0, not_right(&verdicts(30, 40, false, 8)?))
}
