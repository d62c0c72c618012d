//! The exact coverage of intervals where slots are independent, and agreements therefore binomial.

use anyhow::Result;
use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::{Estimate, KMinsSketcher, MinHash, Sketch, Sketcher};

use crate::checker::{Checker, Observed};

/// The least chance, over all similarities, that the interval for the number of agreeing slots holds
/// the truth. It is found just outside the end of some interval. A slot agrees with the `chance` of the truth.
pub(super) fn least_coverage(intervals: &[[f64; 2]], chance: &dyn Fn(f64) -> f64) -> f64 {
    let slots = intervals.len() as f64 - 1.0;
    let coverage = |truth: f64| {
        let agrees = chance(truth).clamp(1e-300, 1.0 - 1e-16);
        let (mut ln_chance, mut covered) = (slots * (-agrees).ln_1p(), 0.0);
        for (hits, &[low, high]) in (0..).map(f64::from).zip(intervals) {
            if (low..=high).contains(&truth) {
                covered += ln_chance.exp();
            }
            ln_chance += ((slots - hits) / (hits + 1.0) * agrees / (1.0 - agrees)).ln();
        }
        covered
    };
    let outside = |&[low, high]: &[f64; 2]| [low - 1e-9, high + 1e-9];
    let truths = intervals.iter().flat_map(outside);
    let truths = truths.filter(|&it| 0.0 < it && it < 1.0);
    truths.map(coverage).fold(1.0, f64::min)
}

/// The `estimate` for each number of agreeing slots.
pub(super) fn k_mins_intervals(
    independence: u32,
    slot_count: usize,
    estimate: fn(&MinHash, &MinHash) -> Result<Estimate>,
) -> Result<Vec<[f64; 2]>> {
    let sketcher = KMinsSketcher::new(
        &Polynomial::new(independence)?,
        slot_count,
        SeedChoice::default(),
    )?;
    let a = sketcher.sketch(&[0]);
    let interval = |hits| {
        let mut slots = a.slots().to_vec();
        slots[hits..].iter_mut().for_each(|slot| *slot ^= 1);
        let jaccard = estimate(&a, &MinHash::from_slots(a.identity(), slots)?)?;
        Ok([jaccard.low, jaccard.high])
    };
    (0..=slot_count).map(interval).collect()
}

pub(super) fn usual(a: &MinHash, b: &MinHash) -> Result<Estimate> {
    Ok(a.compare(b)?.jaccard)
}

pub(super) fn shares(c: &mut Checker) -> Result<()> {
    for slot_count in [1, 8, 128, 1024] {
        let coverage = least_coverage(&k_mins_intervals(13, slot_count, usual)?, &|truth| truth);
        let instance = format!("k-mins, k = {slot_count}, every J from 0 to 1: coverage");
        c.claim("Clopper and Pearson", instance)
            .at_least(0.93, Observed::enumerated(coverage))?;
    }
    let normal = (0..=128).map(|hits| {
        let share = f64::from(hits) / 128.0;
        let reach = 1.96 * (share * (1.0 - share) / 128.0).sqrt();
        [share - reach, share + reach]
    });
    let coverage = least_coverage(&Vec::from_iter(normal), &|truth| truth);
    c.control("the estimate ± 1.96 standard errors, k = 128: coverage")
        .at_least(0.93, Observed::enumerated(coverage))
}
