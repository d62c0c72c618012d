//! Each sketch of a stream, beside what its definition makes of the stream's true contents.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use minwise_kwise::{AnyFamily, Polynomial, SeedChoice};
use minwise_sketch::stream::{
    GraphSketcher, L0Sampler, RaritySketcher, StreamError, WindowSketcher,
};
use rand_core::Rng;

use super::definitions::{Functions, SEED, families};
use super::estimators::{add, share};
use super::streams::union_find;
use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{random_words, rng};

/// Keys that come once, twice and more often.
fn stream(length: usize, alphabet: u64) -> Vec<u64> {
    random_words(&mut rng(), length)
        .into_iter()
        .map(|it| it % alphabet)
        .collect()
}

pub(super) fn rarity(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (family, keys) in families()?
        .iter()
        .zip([stream(2500, 1500), stream(30, 20), Vec::new()])
    {
        let functions = Functions::new(family, 20, &[], &SEED)?;
        let sketcher = RaritySketcher::new(family, 20, SEED)?;
        anyhow::ensure!(
            *sketcher.fingerprinter() == functions.fingerprinter
                && RaritySketcher::seed_space(family, 20)? == functions.space,
            "the seed is read wrongly"
        );
        let count_of_least = |slot: usize| {
            let words = functions.words(slot, &keys);
            let least = words.iter().min();
            words.iter().filter(|&it| Some(it) == least).count()
        };
        let counts = Vec::from_iter((0..20).map(count_of_least));
        let (early, late) = keys.split_at(keys.len() / 3);
        let (mut updated, mut merged) = (sketcher.sketch(early), sketcher.sketch(late));
        merged.merge(&updated)?;
        sketcher.update(&mut updated, late)?;
        for (sketch, count) in [sketcher.sketch(&keys), updated, merged]
            .iter()
            .flat_map(|it| (0..5).map(move |count| (it, count)))
        {
            let hits = counts.iter().filter(|&&it| it == count).count();
            add(
                &mut figures,
                sketch.rarity(count as u64),
                if count == 0 || keys.is_empty() {
                    [0.0; 3]
                } else {
                    share(hits, 20, 1.0)
                },
            );
        }
    }
    c.claim("Datar and Muthukrishnan", "rarity, beside its definition")
        .agrees([-1e-7, 1e-7], figures)
}

/// A window answers as a sketch of its keys alone does.
pub(super) fn window(c: &mut Checker) -> Result<()> {
    let (family, mut rng, mut cases) = (Polynomial::default(), rng(), Vec::new());
    let sketcher = WindowSketcher::new(&family, 12, 9, 2, SEED)?;
    let whole = RaritySketcher::new(&family, 12, SEED)?;
    let (mut sketch, mut arrivals, mut now) = (sketcher.sketch(&[5, 6]), vec![(1, 5), (2, 6)], 2);
    cases.push(sketcher.fingerprinter() == whole.fingerprinter());
    for step in 0..600 {
        let keys = Vec::from_iter(
            (0..if step == 300 {
                1500
            } else {
                rng.next_u32() % 5
            })
                .map(|_| rng.next_u64() % 9),
        );
        // Some keys are late.
        let time = (now + rng.next_u64() % 9).saturating_sub(4);
        match rng.next_u32() % 4 {
            kind if kind == 0 || step == 300 => {
                sketcher.update(&mut sketch, &keys)?;
                arrivals.extend((now + 1..).zip(keys.iter().copied()));
                now += keys.len() as u64;
            }
            1 => {
                sketch.advance_to(time + 4);
                now = now.max(time + 4);
            }
            _ => {
                sketcher.update_at(&mut sketch, time, &keys)?;
                arrivals.extend(keys.iter().map(|&key| (time, key)));
                now = now.max(time);
            }
        }
        arrivals.retain(|&(time, _)| time + 9 > now);
        let expected = whole.sketch(&Vec::from_iter(arrivals.iter().map(|it| it.1)));
        cases.push((sketch.now(), sketch.is_empty()) == (now, arrivals.is_empty()));
        cases.extend([1, 2].map(|count| sketch.rarity(count) == Ok(expected.rarity(count))));
    }
    c.claim(
        "Datar and Muthukrishnan",
        "a window, beside a sketch of its keys alone",
    )
    .all(cases)
}

/// What a sampler with so many `attempts` reads from its seed. The offsets lead the further parts.
fn sampler_functions(family: &AnyFamily, attempts: usize, seed: &SeedChoice) -> Result<Functions> {
    Functions::new(
        family,
        attempts,
        &[vec![53; attempts], vec![61; 8]].concat(),
        seed,
    )
}

/// The one of `keys` that is alone on the highest level of this `attempt`, if there is one.
fn isolated(functions: &Functions, attempt: usize, keys: &[u64], height: u32) -> Option<u64> {
    let offset = functions.further[attempt] as f64 / 53_f64.exp2();
    let level = |word: u64| ((offset + 64.0 - (word as f64).log2()) as u32).min(height - 1);
    let levels = Vec::from_iter(functions.words(attempt, keys).into_iter().map(level));
    let top = levels.iter().max()?;
    match Vec::from_iter(keys.iter().zip(&levels).filter(|it| it.1 == top))[..] {
        [(&key, _)] => Some(key),
        _ => None,
    }
}

pub(super) fn sampler(c: &mut Checker) -> Result<()> {
    let (mut rng, families, mut cases) = (rng(), families()?, Vec::new());
    for number in 0..300 {
        let (family, seed) = (&families[number % 3], SeedChoice::Expanded(number as u64));
        let functions = sampler_functions(family, 2, &seed)?;
        let sampler = L0Sampler::new(family, 2, seed)?;
        cases.push(
            *sampler.fingerprinter() == functions.fingerprinter
                && L0Sampler::seed_space(family, 2)? == functions.space,
        );
        // Keys that are evenly spaced have sums that spell out another key.
        let count = if number == 99 {
            1500
        } else {
            number as u64 % 11
        };
        let first = rng.next_u64() / 2 * (number as u64 % 3);
        let keys = Vec::from_iter((0..count).map(|it| first + 2 * it));
        let deleted = random_words(&mut rng, 9);
        let change = [0, -4, (1 << 60) - 2, 6, -(1 << 60)][number % 5];
        let (mut sketch, mut other) = (sampler.sketch(&deleted), sampler.sketch(&[]));
        sampler.insert(&mut sketch, &keys)?;
        sampler.update(&mut other, &keys, change)?;
        sampler.delete(&mut other, &deleted)?;
        sketch.merge(&other)?;
        let expected = match (0..2).find_map(|attempt| isolated(&functions, attempt, &keys, 64)) {
            None if !keys.is_empty() => Err(StreamError::Failed),
            key => Ok(key.map(|it| (it, change + 1))),
        };
        cases.push(
            sampler
                .sample(&sketch)
                .map(|it| it.map(|it| (it.key, it.count)))
                == expected,
        );
        cases.push(sketch.is_empty() == keys.is_empty());
    }
    c.claim("ℓ0 sampler", "its sample, beside its definition")
        .all(cases)
}

/// Borůvka's algorithm on the edges themselves, each of which is the key 12 · high + low. It is absent on failure.
fn boruvka(functions: &Functions, edges: &BTreeSet<u64>, attempts: usize) -> Option<Vec<[u32; 2]>> {
    let (ends, mut forest) = (|key: u64| [key as u32 % 12, key as u32 / 12], Vec::new());
    for attempt in 0..=attempts {
        let (labels, mut leaving) = (union_find(12, &forest), BTreeMap::<u32, Vec<u64>>::new());
        for (&key, [a, b]) in edges
            .iter()
            .map(|it| (it, ends(*it).map(|end| labels[end as usize])))
            .filter(|(_, [a, b])| a != b)
        {
            [a, b]
                .into_iter()
                .for_each(|label| leaving.entry(label).or_default().push(key));
        }
        if leaving.is_empty() {
            return Some(forest);
        }
        // A cut has up to 36 edges, which fill six levels.
        for edge in leaving
            .values()
            .filter(|_| attempt < attempts)
            .filter_map(|it| isolated(functions, attempt, it, 11))
            .map(ends)
        {
            let labels = union_find(12, &forest);
            forest.extend((labels[edge[0] as usize] != labels[edge[1] as usize]).then_some(edge));
        }
    }
    None
}

pub(super) fn graph(c: &mut Checker) -> Result<()> {
    let (mut rng, family, mut cases) = (rng(), AnyFamily::new(Polynomial::default()), Vec::new());
    for number in 0..200 {
        let seed = SeedChoice::Expanded(number);
        let functions = sampler_functions(&family, 3, &seed)?;
        let sketcher = GraphSketcher::new(&family, 12, 3, seed)?;
        let edges =
            Vec::from_iter((0..number % 25 + 5).map(|_| [(); 2].map(|()| rng.next_u32() % 12)));
        let (mut sketch, mut other) = (sketcher.sketch(&edges[3..])?, sketcher.sketch(&[])?);
        sketcher.insert(&mut other, &edges[..3])?;
        sketcher.delete(
            &mut other,
            &Vec::from_iter(edges[..5].iter().map(|&[a, b]| [b, a])),
        )?;
        sketch.merge(&other)?;
        let left = edges[5..]
            .iter()
            .filter(|[a, b]| a != b)
            .map(|&[a, b]| u64::from(12 * a.max(b) + a.min(b)));
        cases.push(
            match (
                sketcher.components(&sketch),
                boruvka(&functions, &left.collect(), 3),
            ) {
                (Ok(found), Some(forest)) => {
                    found.forest() == forest
                        && found.labels() == union_find(12, &forest)
                        && found.count() == 12 - forest.len()
                }
                (found, forest) => found == Err(StreamError::Failed) && forest.is_none(),
            },
        );
        cases
            .push(sketch.vertex_count() == 12 && sketcher.insert(&mut sketch, &[[0, 12]]).is_err());
    }
    c.claim(
        "Ahn, Guha and McGregor",
        "components, beside Borůvka's algorithm on the edges",
    )
    .all(cases)
}
