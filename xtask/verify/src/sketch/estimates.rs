//! The bias, the error and the intervals of every estimate of every similarity sketch.

use anyhow::Result;
use minwise_kwise::Polynomial;

use super::{COVERAGE, Case, Limit, key_sets, trials};
use crate::accuracy::{
    BEST_PEER_RMSE, Errors, Experiment, Figure, Keys, Kind, Outcome, PEER_JACCARDS, PEER_TRIALS,
    Pair, Quantity,
};
use crate::checker::Checker;

/// An interval that is a quarter wider than it need be has wasted over a third of the slots.
const WIDTH: Limit = Limit::AtMost(1.25);

fn measure(c: &Checker, kind: Kind) -> Result<Vec<Outcome>> {
    let mut outcomes = Vec::new();
    for (keys, union) in key_sets(c, !matches!(kind, Kind::BBit(_))) {
        // K-mins hashes each key once a slot. Its slots are independent, so a few stand for many.
        let (size, hashes) = match kind {
            Kind::KMins if union > 3000 => (4, 4 * union),
            Kind::KMins => (128, 128 * union),
            _ => (128, union),
        };
        let experiment = Experiment {
            size,
            ..Experiment::new(kind, keys, trials(c, 240, hashes))
        };
        outcomes.extend(experiment.run(&Pair::assorted(union))?);
    }
    outcomes.retain(|it| it.errors.is_enough());
    Ok(outcomes)
}

fn case(outcome: &Outcome, figure: fn(&Errors) -> Figure) -> Case {
    (outcome.to_string(), figure(&outcome.errors))
}

/// Whether errors are near enough to normal for their size to say how wide an interval must be.
fn is_bell_shaped(it: &Outcome) -> bool {
    (0.2..=0.8).contains(&it.pair.jaccard())
        && (5..=3000).contains(&it.pair.union())
        && it.errors.rmse().value > 0.02
}

pub(super) fn every_sketch(c: &mut Checker) -> Result<()> {
    for (source, kind) in [
        ("Dahlgaard et al.", Kind::Fast),
        ("Broder", Kind::KMins),
        ("Broder; Bar-Yossef et al.", Kind::BottomK),
        ("Li and König", Kind::BBit(1)),
        ("Li and König", Kind::BBit(8)),
    ] {
        let outcomes = measure(c, kind)?;
        for of_one in Quantity::ALL
            .map(|quantity| Vec::from_iter(outcomes.iter().filter(|it| it.quantity == quantity)))
        {
            let Some(first) = of_one.first() else {
                continue;
            };
            let cases = |figure| of_one.iter().map(move |it| case(it, figure));
            let bias = Limit::AtMost(first.errors.bias_bound().unwrap_or(0.0));
            bias.claim(c, source, "bias", cases(Errors::bias))?;
            COVERAGE.claim(c, source, "coverage", cases(Errors::coverage))?;
        }
        // A packed sketch has forgotten whether its set was small, and so more accurately sampled.
        let can_know = |it: &&Outcome| !matches!(kind, Kind::BBit(_)) || it.pair.union() >= 3000;
        let judged = outcomes
            .iter()
            .filter(can_know)
            .filter(|it| is_bell_shaped(it));
        WIDTH.claim(c, source, "width", judged.map(|it| case(it, Errors::width)))?;
    }
    Ok(())
}

pub(super) fn controls(c: &mut Checker) -> Result<()> {
    let pairwise = Experiment {
        family: Polynomial::new(2)?,
        ..Experiment::new(Kind::KMins, Keys::Consecutive, 100)
    };
    let outcomes = pairwise.run(&Pair::assorted(300))?;
    let counts = outcomes.iter().filter(|it| it.quantity == Quantity::Count);
    let cases = |figure| counts.clone().map(move |it| case(it, figure));
    Limit::AtMost(0.0).control(c, "bias at t = 2", cases(Errors::bias))?;
    COVERAGE.control(c, "coverage at t = 2", cases(Errors::coverage))?;

    let blind = Experiment::new(Kind::BBit(32), Keys::Random, 2000);
    let outcomes = blind.run(&[Pair::similar(20, 0.5)])?;
    WIDTH.control(c, "binomial width", [case(&outcomes[0], Errors::width)])
}

/// The RMSE of the Jaccard estimate over the best peer's, for each of the similarities.
fn beside_peers(experiment: Experiment, union: usize, peers: [f64; 3]) -> Result<Vec<Case>> {
    let outcomes = experiment.run(&PEER_JACCARDS.map(|it| Pair::similar(union, it)))?;
    let jaccards = outcomes
        .iter()
        .filter(|it| it.quantity == Quantity::Jaccard);
    let ratio = |(outcome, peer): (&Outcome, f64)| {
        let (name, ours) = case(outcome, Errors::rmse);
        let ratio = Figure {
            value: ours.value / peer,
            standard_error: ours.standard_error / peer,
        };
        (name, ratio)
    };
    Ok(jaccards.zip(peers).map(ratio).collect())
}

pub(super) fn peers(c: &mut Checker) -> Result<()> {
    // The peers' figures were sampled too, so they are allowed two of their own standard errors.
    let limit = Limit::AtMost(1.0 + 2.0 / (2.0 * PEER_TRIALS).sqrt());
    let (measure, trials) = ("RMSE ratio", c.samples(1000));
    for (union, peers) in BEST_PEER_RMSE {
        for keys in Keys::BOTH {
            let ratios = beside_peers(Experiment::new(Kind::Fast, keys, trials), union, peers)?;
            limit.claim(c, "the best of four peers", measure, ratios)?;
        }
    }
    let (union, peers) = BEST_PEER_RMSE[0];
    let classic = Experiment::new(Kind::KMins, Keys::Random, 1000);
    limit.control(c, measure, beside_peers(classic, union, peers)?)
}
