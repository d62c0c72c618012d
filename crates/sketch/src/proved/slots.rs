//! Sketches whose slots are independent: k-mins and rarity.
//!
//! Each slot samples one key, and is a *hit* if that key is in some part of the set, whose share is J. Break ties
//! by noise. The slot is a hit if the winner is in the part and has no tie, and is none if a strict winner is
//! outside it. With the certificate's two bounds for the keys outside, and n keys that tie with probability α,
//!
//! ```text
//! 1 − (1 − J)(1 + above) − Pr[a tie]  ≤  Pr[hit]  ≤  1 − (1 − J)(1 − below − nα).
//! ```
//!
//! The number of hits is binomial, so an exact interval for its chance gives one for J.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use minwise_minhash::Certificate;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::{FINGERPRINTS, RISK, for_strings, greatest_ruled_out};
use crate::fairness::{MAX_SET_SIZE, Sampling};
use crate::{Estimate, IntervalKind};

/// Covers the rounding of a binomial tail.
const ROUNDING: f64 = 1e-9;

/// What is proved about the chance of a hit.
pub(crate) struct Slots {
    count: usize,
    above: f64,
    /// `below` + nα.
    below: f64,
    tie: f64,
}

impl Slots {
    pub(crate) fn of(sampling: Sampling<'_>) -> Option<Self> {
        // A certificate takes far longer than an interval.
        static KNOWN: Mutex<BTreeMap<u32, Option<Certificate>>> = Mutex::new(BTreeMap::new());
        let independence = sampling.identity.fields().independence;
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let certificate = (*known
            .entry(independence)
            .or_insert_with(|| Certificate::new(independence, 1)))?;
        let slots = Self {
            count: sampling.identity.size(),
            above: certificate.above(),
            below: certificate.below() + MAX_SET_SIZE as f64 * sampling.point_mass,
            tie: sampling.tie_probability(MAX_SET_SIZE),
        };
        (slots.below < 1.0 && sampling.is_covered()).then_some(slots)
    }

    /// The least chance of a hit, for a part with this `share`.
    pub(crate) fn least_chance(&self, share: f64) -> f64 {
        (1.0 - (1.0 - share + FINGERPRINTS) * (1.0 + self.above) - self.tie).max(0.0)
    }

    /// The chance of so many `hits` or more, if each slot has this `chance`.
    pub(crate) fn at_least(&self, hits: usize, chance: f64) -> f64 {
        let binomial = Binomial::new(chance, self.count as u64).expect("a chance is from 0 to 1");
        hits.checked_sub(1)
            .map_or(1.0, |fewer| binomial.sf(fewer as u64))
    }

    /// A `chance` over the hash functions, less what fingerprints and rounding can take from it.
    pub(crate) fn for_strings(chance: f64) -> f64 {
        (chance - FINGERPRINTS - ROUNDING).max(0.0)
    }

    fn interval(&self, hits: usize) -> [f64; 2] {
        // Clopper and Pearson's ends: the least chance of a hit, and the least chance of a miss.
        let risk = (RISK - FINGERPRINTS) / 2.0 - ROUNDING;
        let [of_hit, of_miss] = [hits, self.count - hits]
            .map(|seen| greatest_ruled_out(1.0, |chance| self.at_least(seen, chance) <= risk));
        for_strings([
            1.0 - (1.0 - of_hit) / (1.0 - self.below),
            1.0 - (of_miss - self.tie) / (1.0 + self.above),
        ])
    }
}

/// The `estimate`, which is a share of the slots, with a proved interval.
pub(crate) fn of_slots(sampling: Sampling<'_>, estimate: Estimate) -> Option<Estimate> {
    let slots = Slots::of(sampling)?;
    if estimate.kind == IntervalKind::Exact {
        return Some(estimate);
    }
    let hits = (estimate.value * slots.count as f64).round() as usize;
    Some(estimate.with_proved(slots.interval(hits)))
}
