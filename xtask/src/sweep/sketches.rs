//! The accuracy of the sketches, from one key to a million.

use anyhow::{Context, Result};
use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::Banding;
use minwise_sketch::stream::L0Sampler;
use rand_core::Rng;

use super::axis::Axis;
use super::series::{Evidence, Panel, Point};
use super::{Progress, Ranges, sampling};
use verify::accuracy::{
    BEST_PEER_RMSE, Errors, Experiment, Figure, Keys, Kind, MIN_TRIALS, Outcome, PEER_TRIALS, Pair,
    Quantity,
};

const KINDS: [(&str, Kind); 4] = [
    ("fast (the default)", Kind::Fast),
    ("k-mins", Kind::KMins),
    ("bottom-k", Kind::BottomK),
    ("fast, packed to 1 bit a slot", Kind::BBit(1)),
];
/// A trial that takes more hashes than this is repeated less often.
const MAX_HASHES: u64 = 40_000;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let trials = ranges.trials.unwrap_or(2000);
    let mut sizes = Vec::from_iter(ranges.log_keys.clone().map(|it| 10_usize.pow(it)));
    let span = sizes[0]..=sizes[sizes.len() - 1];
    let peers = BEST_PEER_RMSE.iter().filter(|it| span.contains(&it.0));
    sizes.extend(peers.clone().map(|it| it.0));
    sizes.sort_unstable();

    let mut panels = estimates(&sizes, trials, progress)?;
    for &(union, [_, rmse, _]) in peers {
        let standard_error = rmse / (2.0 * PEER_TRIALS).sqrt();
        let rmse = Figure {
            value: rmse,
            standard_error,
        };
        panels[0].add("the best of four peers", measured(union as f64, rmse));
    }
    panels.extend([
        bands(trials, progress)?,
        failures(&sizes, trials, progress)?,
    ]);
    Ok(panels)
}

fn measured(x: f64, y: Figure) -> Point {
    let margin = sampling::DEVIATIONS * y.standard_error;
    Point {
        interval: Some([(y.value - margin).max(0.0), y.value + margin]),
        ..Evidence::Measured.at(x, y.value)
    }
}

fn affordable(trials: u64, hashes: usize) -> u64 {
    (trials * MAX_HASHES / hashes as u64).clamp(MIN_TRIALS, trials)
}

/// The outcomes of each case on random keys, and then on consecutive ones.
fn outcomes(kind: Kind, union: usize, trials: u64, first_seed: u64) -> Result<Vec<Outcome>> {
    let hashes_a_key = if kind == Kind::KMins { 128 } else { 1 };
    let mut outcomes = Vec::new();
    for keys in Keys::BOTH {
        let experiment = Experiment {
            first_seed,
            ..Experiment::new(kind, keys, affordable(trials, hashes_a_key * union))
        };
        outcomes.extend(experiment.run(&Pair::assorted(union))?);
    }
    Ok(outcomes)
}

/// The `figure` of the case in which the `scouts` found it most surely above `ideal`. It is taken
/// from `fresh` seeds, since the worst of many sampled figures lies above its true value.
fn worst(
    [scouts, fresh]: &[Vec<Outcome>; 2],
    ideal: f64,
    figure: impl Fn(&Errors) -> Figure,
) -> Result<Figure> {
    let excess = |it: Figure| (it.value - ideal) / it.standard_error;
    let cases = scouts
        .iter()
        .zip(fresh)
        .map(|(a, b)| [&a.errors, &b.errors]);
    let judged = cases.filter(|both| both.iter().all(|it| it.is_enough()));
    let worst = judged.max_by(|a, b| excess(figure(a[0])).total_cmp(&excess(figure(b[0]))));
    Ok(figure(worst.context("nothing was estimated")?[1]))
}

fn estimates(sizes: &[usize], trials: u64, progress: &Progress) -> Result<Vec<Panel>> {
    let x = Axis::log10("keys in the union");
    let [mut rmses, mut biases, mut misses] = [
        (
            "Jaccard similarity at J = ½, from 128 slots",
            Axis::linear("RMSE"),
        ),
        (
            "The worst bias of any estimate, for any pair of sets",
            Axis::linear("bias"),
        ),
        (
            "The 95% interval that misses most often, likewise",
            Axis::linear("share of misses"),
        ),
    ]
    .map(|(title, y)| Panel::new(title, x, y));
    let cases = KINDS
        .iter()
        .flat_map(|&kind| sizes.iter().map(move |&union| (kind, union)));
    progress.each(cases, |((name, kind), union)| {
        let scouts = outcomes(kind, union, (trials / 3).max(MIN_TRIALS), trials)?;
        let (x, runs) = (union as f64, [scouts, outcomes(kind, union, trials, 0)?]);
        let half = (Pair::similar(union, 0.5), Quantity::Jaccard);
        let at_half = runs[1].iter().find(|it| (it.pair, it.quantity) == half);
        if let Some(it) = at_half.filter(|it| it.pair.jaccard() == 0.5) {
            rmses.add(name, measured(x, it.errors.rmse()));
        }
        biases.add(name, measured(x, worst(&runs, 0.0, Errors::bias)?));
        let missed = worst(&runs, 0.05, |it| it.coverage().distance(1.0))?;
        misses.add(name, measured(x, missed));
        Ok(())
    })?;
    for &union in sizes {
        misses.add(
            "5%, as for a random function",
            Evidence::Estimate.at(union as f64, 0.05),
        );
    }
    Ok(vec![rmses, biases, misses])
}

fn bands(trials: u64, progress: &Progress) -> Result<Panel> {
    let mut panel = Panel::new(
        "21 bands of 6 rows, on consecutive keys",
        Axis::linear("Jaccard similarity"),
        Axis::linear("share of pairs that are candidates"),
    );
    let banding = Banding::choose(128, 0.8, 0.99)?;
    let cases = [
        ("fast, 20 keys", Kind::Fast, 20),
        ("fast, 3,000 keys", Kind::Fast, 3000),
        ("k-mins, 20 keys", Kind::KMins, 20),
    ];
    progress.each(cases, |(name, kind, union)| {
        let pairs = Vec::from_iter((2..=18).map(|it| Pair::similar(union, f64::from(it) / 20.0)));
        let experiment = Experiment::new(kind, Keys::Consecutive, trials);
        for (pair, agreeing) in pairs
            .iter()
            .zip(experiment.agreeing_bands(&pairs, banding)?)
        {
            let found = Figure::share(agreeing.iter().map(|&it| it > 0));
            panel.add(name, measured(pair.jaccard(), found));
        }
        Ok(())
    })?;
    for jaccard in (0..=50).map(|it| f64::from(it) / 50.0) {
        let chance = banding.candidate_probability(jaccard);
        panel.add("1 − (1 − J⁶)²¹", Evidence::Estimate.at(jaccard, chance));
    }
    Ok(panel)
}

fn failures(sizes: &[usize], trials: u64, progress: &Progress) -> Result<Panel> {
    let mut panel = Panel::new(
        "One attempt of the ℓ0 sampler, on consecutive keys",
        Axis::log10("keys in the support"),
        Axis::linear("share of failures"),
    );
    let sampler = |seed| L0Sampler::new(&Polynomial::default(), 1, SeedChoice::Expanded(seed));
    progress.each(sizes, |&size| {
        let (name, keys) = ("polynomial, t = 13", Keys::Consecutive.first(size));
        let rate = sampling::mean(size as f64, affordable(trials, size.div_ceil(3)), |rng| {
            let sampler = sampler(rng.next_u64())?;
            Ok(sampler.sample(&sampler.sketch(&keys)).is_err().into())
        })?;
        panel.add(name, rate);
        panel.add_bound(name, size as f64, sampler(0)?.failure(size as u64).error());
        Ok(())
    })?;
    Ok(panel)
}
