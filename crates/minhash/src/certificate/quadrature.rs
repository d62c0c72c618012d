//! An upper bound on an integral over all λ, as a sum of bounds on panels.
//!
//! Any way of cutting the range gives a true bound. Panels are halved only to make it tight: the one
//! whose bound is furthest above a rough estimate goes first.

use super::integrand::{Integrand, Sample, mean_exp};
use super::interval::Interval;

/// Panels cover λ from the integrand's limit times 2^−6 to that times 2^10. They start with a ratio of 2
/// between their ends.
const OCTAVES: std::ops::RangeInclusive<i32> = -6..=10;
/// Halving ends once the bound is this close to the estimate.
const TOLERANCE: f64 = 7e-4;
/// Far more than any certificate takes.
const MAX_PANELS: usize = 2000;

pub(super) fn upper_bound(integrand: &Integrand) -> f64 {
    let mut edges = Vec::<Sample>::new();
    for octave in OCTAVES {
        let lambda = libm::scalbn(integrand.limit(), octave);
        edges.push(integrand.sample(lambda, edges.last().copied()));
    }
    let between = |ends: &[Sample]| Panel::new(integrand, ends[0], ends[1]);
    let mut panels = Vec::from_iter(edges.windows(2).map(between));
    while panels.len() < MAX_PANELS
        && let Some(loosest) = loosest(&panels)
    {
        let [start, middle, end] = panels.swap_remove(loosest).samples;
        panels.extend([between(&[start, middle]), between(&[middle, end])]);
    }
    let outside = Interval::from(integrand.before(edges[0].point))
        + integrand.after(edges[edges.len() - 1].point);
    panels.iter().fold(outside, |sum, it| sum + it.bound).high
}

/// The panel to halve next, unless the sum is tight enough.
fn loosest(panels: &[Panel]) -> Option<usize> {
    let estimate: f64 = panels.iter().map(|it| it.estimate).sum();
    let excess: f64 = panels.iter().map(Panel::excess).sum();
    let by_excess = |&a: &usize, &b: &usize| panels[a].excess().total_cmp(&panels[b].excess());
    (0..panels.len())
        .max_by(by_excess)
        .filter(|_| excess > TOLERANCE * estimate)
}

struct Panel {
    /// At the start, the middle and the end.
    samples: [Sample; 3],
    bound: f64,
    estimate: f64,
}

impl Panel {
    fn new(integrand: &Integrand, start: Sample, end: Sample) -> Self {
        let ends = [start.point, end.point];
        let middle = integrand.sample(libm::sqrt(ends[0].lambda * ends[1].lambda), Some(start));
        let half_width = (ends[1].x - ends[0].x).high / 2.0;
        let half = |edge: Sample| half_width * mean_exp(edge.ln_value, middle.ln_value).high;
        Self {
            samples: [start, middle, end],
            bound: integrand.between(ends, middle),
            estimate: half(start) + half(end),
        }
    }

    fn excess(&self) -> f64 {
        (self.bound - self.estimate).abs()
    }
}
