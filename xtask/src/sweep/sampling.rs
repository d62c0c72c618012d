//! How the sweeps choose seeds. Every generator starts from a fixed state, so runs repeat.

use anyhow::Result;
use minwise_audit::Method;
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::series::{Evidence, Point};
use verify::parallel;

/// A normal variable lies further than this many deviations from its mean once in 1,000 times.
pub(super) const DEVIATIONS: f64 = 3.291;

/// Enumeration, where that is no more work than the `trials`.
pub(super) fn method(seed_bits: f64, trials: u64) -> Method {
    if seed_bits <= (trials as f64).log2().min(24.0) {
        Method::Exhaustive
    } else {
        Method::sampled(trials)
    }
}

/// The mean of `count` runs of `trial`, with a 99.9% interval by the normal approximation.
pub(super) fn mean(
    x: f64,
    count: u64,
    trial: impl Fn(&mut Xoshiro256PlusPlus) -> Result<f64> + Sync,
) -> Result<Point> {
    let run = |index| trial(&mut Xoshiro256PlusPlus::seed_from_u64(x.to_bits() ^ index));
    // Summed in order, so that the threads do not change the rounding.
    let values = parallel::each(0..count, &run)?;
    let count = count as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let margin = DEVIATIONS * (squares / (count - 1.0) / count).sqrt();
    Ok(Point {
        interval: Some([(mean - margin).max(0.0), mean + margin]),
        ..Evidence::Measured.at(x, mean)
    })
}
