//! Sketches estimate what they should.
//!
//! Most rows stand for many cases, and show the one that comes closest to refuting the claim. Two sets
//! are named by their keys in A alone, in both, and in B alone, as in `40+20+40`.

mod answers;
mod bands;
mod definitions;
mod estimates;
mod estimators;
mod intervals;
mod proved;
mod slots;
mod stream_definitions;
mod streams;
mod weights;

use anyhow::{Context, Result};

use crate::Section;
use crate::accuracy::{Figure, Keys, MIN_TRIALS};
use crate::checker::{Checker, Claim, Depth, STANDARD_ERRORS};

pub(super) const SECTIONS: &[Section] = &[
    definitions::fast,
    definitions::k_mins,
    definitions::bottom_k,
    definitions::b_bit,
    estimators::min_hashes,
    estimators::bottom_k,
    estimators::b_bit,
    proved::biases,
    proved::streams,
    bands::arithmetic,
    bands::index,
    stream_definitions::rarity,
    stream_definitions::window,
    stream_definitions::sampler,
    stream_definitions::graph,
    slots::keep_their_bound,
    intervals::shares,
    answers::of_slots,
    answers::of_bottom_k,
    answers::coverage,
    answers::recall,
    weights::definitions,
    weights::octaves,
    weights::accuracy,
    estimates::every_sketch,
    estimates::controls,
    estimates::peers,
    bands::collisions,
    bands::planned_recall,
    streams::rarity,
    streams::samples,
    streams::components,
];

const COVERAGE: Limit = Limit::AtLeast(0.93);

/// A figure, and what it was measured on.
type Case = (String, Figure);

/// What is claimed of each of many cases.
#[derive(Clone, Copy)]
enum Limit {
    AtMost(f64),
    AtLeast(f64),
}

impl Limit {
    /// Records a claim about `measure`, for a case that breaks it, or else for the one that is most
    /// surely near to doing so.
    fn claim(
        self,
        c: &mut Checker,
        source: &str,
        measure: &str,
        cases: impl IntoIterator<Item = Case>,
    ) -> Result<()> {
        let (name, figure) = self.worst(cases)?;
        self.hold(c.claim(source, format!("{name}: {measure}")), figure)
    }

    /// Likewise, for cases of which one must break the limit.
    fn control(
        self,
        c: &mut Checker,
        measure: &str,
        cases: impl IntoIterator<Item = Case>,
    ) -> Result<()> {
        let (name, figure) = self.worst(cases)?;
        self.hold(c.control(format!("{name}: {measure}")), figure)
    }

    fn worst(self, cases: impl IntoIterator<Item = Case>) -> Result<Case> {
        // A figure that is not a number breaks every limit.
        let beyond = |figure: Figure, standard_errors: f64| {
            let excess = match self {
                Self::AtMost(limit) => figure.value - limit,
                Self::AtLeast(limit) => limit - figure.value,
            };
            (excess - standard_errors * figure.standard_error).min(f64::MAX)
        };
        let badness = |(_, it): &Case| match beyond(*it, STANDARD_ERRORS) {
            broken if broken > 0.0 => (true, broken),
            _ => (false, beyond(*it, 1.0)),
        };
        let worst = cases.into_iter().max_by(|a, b| {
            let (a, b) = (badness(a), badness(b));
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        worst.context("no case was measured")
    }

    fn hold(self, claim: Claim<'_>, figure: Figure) -> Result<()> {
        match self {
            Self::AtMost(limit) => claim.at_most(limit, figure),
            Self::AtLeast(limit) => claim.at_least(limit, figure),
        }
    }
}

/// The kinds and numbers of keys to try. A million take long, so they come sooner if size
/// `is_central` to the claim.
fn key_sets(c: &Checker, is_central: bool) -> Vec<(Keys, usize)> {
    let sizes: &[usize] = match c.depth {
        Depth::Quick => &[1, 2, 5, 20, 130, 300, 3000],
        _ => &[1, 2, 3, 5, 20, 130, 300, 3000, 30_000],
    };
    let both = |&size| Keys::BOTH.map(|keys| (keys, size));
    let millions = [Keys::Consecutive, Keys::Random].map(|keys| (keys, 1_000_000));
    let millions = millions
        .into_iter()
        .take(c.depth as usize + usize::from(is_central));
    sizes.iter().flat_map(both).chain(millions).collect()
}

/// The trials for a case that hashes this often in each: `most` in a quick run, unless that is slow.
fn trials(c: &Checker, most: u64, hashes: usize) -> u64 {
    const QUICK_HASHES: u64 = 2_000_000;
    (c.samples(QUICK_HASHES) / hashes as u64).clamp(MIN_TRIALS, c.samples(most))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_that_breaks_the_limit_is_never_hidden_by_a_noisier_one() {
        let case = |name: &str, value, standard_error| {
            let figure = Figure {
                value,
                standard_error,
            };
            (name.to_owned(), figure)
        };
        for bad in [case("bad", 0.1, 0.01), case("bad", f64::NAN, 0.0)] {
            let cases = [case("noisy", 4.0, 1.0), bad, case("good", 0.0, 0.0)];
            assert_eq!(Limit::AtMost(0.0).worst(cases).unwrap().0, "bad");
        }
    }
}
