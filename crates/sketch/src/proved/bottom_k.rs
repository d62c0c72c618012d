//! The k least values of one function, for any k.
//!
//! Let X count the shared keys among the union's k least. Take any cut, with μ keys expected below it. If X ≥ j,
//! then at least j shared keys lie below the cut, or at most k − j others do. Each of these two counts has the first
//! t moments of a binomial, and a binomial lies below the Poisson variable of its mean in the convex order. So
//! Markov's inequality on a moment of that Poisson variable bounds each event, whatever the size of the union.
//!
//! Every choice of the cut, the moment's order and its centre is sound. The searches here only make it sharp.

use super::{FINGERPRINTS, RISK, for_strings, greatest_ruled_out};
use crate::fairness::{MAX_SET_SIZE, Sampling};
use crate::{Estimate, IntervalKind};

/// Higher moments gain nothing at this risk.
const MAX_ORDER: usize = 12;

/// The `estimate` of a Jaccard similarity, with a proved interval.
pub(crate) fn of_bottom_k(sampling: Sampling<'_>, estimate: Estimate) -> Option<Estimate> {
    let (k, independence) = (sampling.k, sampling.identity.fields().independence as usize);
    let risk = (RISK - FINGERPRINTS - sampling.tie_probability(MAX_SET_SIZE)) / 2.0;
    // The bound on ties needs a fourth moment.
    if independence < 4 || risk < RISK / 4.0 || !sampling.is_covered() {
        return None;
    }
    if estimate.kind == IntervalKind::Exact {
        return Some(estimate);
    }
    let (shared, order) = (
        (estimate.value * k as f64).round() as usize,
        independence.min(MAX_ORDER),
    );
    let [low, of_others] = [shared, k - shared].map(|seen| match seen {
        0 => 0.0,
        _ => greatest_ruled_out(seen as f64 / k as f64, |share| {
            at_least(seen, k, share, order) <= risk
        }),
    });
    Some(estimate.with_proved(for_strings([low, 1.0 - of_others])))
}

/// A bound on the chance that `seen` or more of the `k` least keys lie in a part with this `share`, or a lesser one.
fn at_least(seen: usize, k: usize, share: f64, order: usize) -> f64 {
    let (inside, outside) = (seen as f64, (k - seen) as f64);
    // Between these, each count is on the unlikely side of its mean.
    let [least, most] = [(outside / (1.0 - share)).max(1e-3), inside / share].map(libm::log);
    minimum(least, most, |ln_cut| {
        let cut = libm::exp(ln_cut);
        let (mean_inside, mean_outside) = (share * cut, (1.0 - share) * cut);
        tail(mean_inside, inside - mean_inside, 1.0, order)
            + tail(mean_outside, mean_outside - outside, -1.0, order)
    })
}

/// A bound on the chance that a count lies `distance` or more from its `mean`: above it if `side` is 1, and below
/// it if that is −1. For an even e and any c ≥ 0, it is at most E(side · (P − mean) + c)ᵉ / (distance + c)ᵉ.
fn tail(mean: f64, distance: f64, side: f64, max_order: usize) -> f64 {
    if distance <= 0.0 {
        return 1.0;
    }
    let moments = poisson_moments(mean);
    let of_order = |order: usize| {
        // The coefficients of the numerator, as a polynomial in c, highest first.
        let terms: [f64; MAX_ORDER + 1] =
            std::array::from_fn(|i| choose(order, i) * side.powi(i as i32) * moments[i]);
        let markov = |shift: f64| {
            let numerator = |term: fn(f64) -> f64| {
                terms[..=order]
                    .iter()
                    .fold(0.0, |sum, &it| sum * shift + term(it))
            };
            // Terms of both signs may cancel, so the margin for rounding is a share of their sizes.
            (numerator(|it| it) + 1e-12 * numerator(f64::abs))
                / (distance + shift).powi(order as i32)
        };
        minimum(0.0, order as f64 * (1.0 + mean / distance), markov)
    };
    (2..=max_order).step_by(2).map(of_order).fold(1.0, f64::min)
}

/// The central moments of a Poisson variable.
fn poisson_moments(mean: f64) -> [f64; MAX_ORDER + 1] {
    let mut moments = [0.0; MAX_ORDER + 1];
    moments[0] = 1.0;
    for i in 2..=MAX_ORDER {
        moments[i] = mean
            * (0..i - 1)
                .map(|lower| choose(i - 1, lower) * moments[lower])
                .sum::<f64>();
    }
    moments
}

fn choose(n: usize, k: usize) -> f64 {
    (0..k).fold(1, |ways, i| ways * n.saturating_sub(i) / (i + 1)) as f64
}

/// The least value of `function` that a golden-section search finds between two points.
fn minimum(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    // The best point so far is always that far along from `low` to `high`, which may be either way round.
    let mut best = low + GOLDEN * (high - low);
    let mut least = function(best);
    for _ in 0..14 {
        let next = high + GOLDEN * (low - high);
        let value = function(next);
        if value < least {
            (high, best, least) = (best, next, value);
        } else {
            (low, high) = (high, next);
        }
    }
    least
}
