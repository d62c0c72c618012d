//! The exact coverage of intervals where slots are independent, and agreements therefore binomial.

use anyhow::Result;
use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::{KMinsSketcher, MinHash, Sketch, Sketcher};

use crate::checker::{Checker, Observed};

/// The least chance, over all similarities, that the interval for the number of agreeing slots holds
/// the truth. It is found just outside the end of some interval.
fn least_coverage(intervals: &[[f64; 2]]) -> f64 {
    let slots = intervals.len() as f64 - 1.0;
    let coverage = |truth: f64| {
        let (mut ln_chance, mut covered) = (slots * (-truth).ln_1p(), 0.0);
        for (hits, &[low, high]) in (0..).map(f64::from).zip(intervals) {
            if (low..=high).contains(&truth) {
                covered += ln_chance.exp();
            }
            ln_chance += ((slots - hits) / (hits + 1.0) * truth / (1.0 - truth)).ln();
        }
        covered
    };
    let outside = |&[low, high]: &[f64; 2]| [low - 1e-9, high + 1e-9];
    let truths = intervals.iter().flat_map(outside);
    let truths = truths.filter(|&it| 0.0 < it && it < 1.0);
    truths.map(coverage).fold(1.0, f64::min)
}

fn k_mins_intervals(slot_count: usize) -> Result<Vec<[f64; 2]>> {
    let sketcher = KMinsSketcher::new(&Polynomial::default(), slot_count, SeedChoice::default())?;
    let a = sketcher.sketch(&[0]);
    let interval = |hits| {
        let mut slots = a.slots().to_vec();
        slots[hits..].iter_mut().for_each(|slot| *slot ^= 1);
        let b = MinHash::from_slots(a.identity(), slots)?;
        let jaccard = a.compare(&b)?.jaccard;
        Ok([jaccard.low, jaccard.high])
    };
    (0..=slot_count).map(interval).collect()
}

pub(super) fn shares(c: &mut Checker) -> Result<()> {
    for slot_count in [1, 8, 128, 1024] {
        let coverage = least_coverage(&k_mins_intervals(slot_count)?);
        let instance = format!("k-mins, k = {slot_count}, every J from 0 to 1: coverage");
        c.claim("Clopper and Pearson", instance)
            .at_least(0.93, Observed::enumerated(coverage))?;
    }
    let normal = (0..=128).map(|hits| {
        let share = f64::from(hits) / 128.0;
        let reach = 1.96 * (share * (1.0 - share) / 128.0).sqrt();
        [share - reach, share + reach]
    });
    let coverage = least_coverage(&Vec::from_iter(normal));
    c.control("the estimate ± 1.96 standard errors, k = 128: coverage")
        .at_least(0.93, Observed::enumerated(coverage))
}
