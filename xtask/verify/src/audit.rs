//! The audit's own promises.

use anyhow::Result;
use minwise_audit::{Method, fairness};
use minwise_kwise::{Custom, Family, HashFunction, Linear, Polynomial};

use crate::Section;
use crate::checker::{Checker, Observed};
use crate::instances::first_keys;

pub(super) const SECTIONS: &[Section] = &[verdicts];

/// The share of `runs` audits that say `biased`.
fn convictions(
    family: &(impl Family + Sync),
    key_count: u64,
    trials: u64,
    runs: u64,
) -> Result<f64> {
    let verdict = |seed| {
        fairness(
            family,
            &first_keys(key_count),
            1,
            Method::Sampled { trials, seed },
        )
        .map(|it| it.is_biased())
    };
    let verdicts = (0..runs).map(verdict).collect::<Result<Vec<_>, _>>()?;
    Ok(verdicts.iter().filter(|&&is_biased| is_biased).count() as f64 / runs as f64)
}

fn verdicts(c: &mut Checker) -> Result<()> {
    let (fair, runs) = (Polynomial::new(6)?, c.samples(300));
    // At a true rate of 1 in 1,000, this many false alarms happen in under 1 of 1,000 verifications.
    let expected = runs as f64 / 1000.0;
    let allowed = (expected + 3.2 * expected.sqrt() + 2.0).floor() / runs as f64;
    for (interval, trials) in [("Clopper–Pearson", 100), ("Maurer–Pontil", 1000)] {
        let rate = Observed::sampled(convictions(&fair, 6, trials, runs)?);
        c.claim(
            interval,
            format!("a fair family, {runs} audits: false alarms"),
        )
        .at_most(allowed, rate)?;
    }
    let rate = Observed::sampled(convictions(&Linear::new(65537)?, 27, 4000, c.samples(20))?);
    c.claim(
        "power",
        "linear:p=65537 on 0..=26, 4,000 trials: convictions",
    )
    .at_least(1.0, rate)?;

    let tilted = Custom::new("tilted", fair.seed_space(), |seed| {
        let function = fair.read(seed);
        move |key| function.hash(key) >> u32::from(key == 0)
    });
    c.control("key 0's value halved: convictions").at_most(
        allowed,
        Observed::sampled(convictions(&tilted, 6, 1000, 10)?),
    )
}
