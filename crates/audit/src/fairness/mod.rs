//! How often each key, and each small subset, takes the least values.

mod shifted;
mod subsets;

use minwise_kwise::{Family, ParameterError};

use crate::estimator::Estimator;
use crate::measurement::{Fraction, Measurement, fraction};
use crate::trials::{Method, Trials, check_keys};
use subsets::Subsets;

const MAX_KEYS: usize = 1 << 20;

/// Measures how fairly `family` treats a set of 2 to 2^20 distinct `keys`.
///
/// It finds how often each key is among the `k` that take the least values. For `k` above 1 it also
/// finds how often each subset of 1, 2, …, `k` keys takes the least values, for as many of those sizes
/// as have 2^18 subsets between them. A tie counts as a failure.
///
/// For `k` = 1 and a family with a [`Shift`](minwise_kwise::Shift), each trial is averaged exactly
/// over the shift. That narrows the intervals, and spares enumeration a factor of the number of values.
pub fn fairness(
    family: &(impl Family + Sync),
    keys: &[u64],
    k: usize,
    method: Method,
) -> Result<Fairness, ParameterError> {
    ParameterError::check("the number of keys", keys.len(), 2..=MAX_KEYS)?;
    ParameterError::check("k", k, 1..=keys.len() - 1)?;
    check_keys(family, keys)?;
    let subsets = Subsets::new(keys.len(), k);
    let mut probabilities = match family.shift() {
        Some(shift) if k == 1 && shifted::helps(keys.len(), method) => {
            shifted::measure(family, shift, keys, method)?
        }
        _ => count(family, keys, k, &subsets, method)?,
    };
    let of_subsets = subsets.list().zip(probabilities.split_off(keys.len()));
    let subset = |((members, count), probability): ((Vec<usize>, usize), _)| {
        Share::new(
            members.iter().map(|&at| keys[at]).collect(),
            probability,
            &fraction(count, 1_u8),
        )
    };
    let key = |(&key, probability)| Share::new(vec![key], probability, &fraction(keys.len(), k));
    Ok(Fairness {
        keys: keys.iter().zip(probabilities).map(key).collect(),
        subsets: of_subsets.map(subset).collect(),
        is_complete: k == 1 || subsets.largest_size() == k,
        tie_allowance: keys.len() as f64 / family.values().size() as f64,
    })
}

/// The probabilities of the keys, then those of the subsets.
fn count(
    family: &(impl Family + Sync),
    keys: &[u64],
    k: usize,
    subsets: &Subsets,
    method: Method,
) -> Result<Vec<Measurement>, ParameterError> {
    let trials = Trials::new(family.seed_space(), method, keys.len())?;
    let visit = |values: &[u64], order: &mut Vec<usize>, counts: &mut [u64]| {
        order.clear();
        order.extend(0..values.len());
        order.select_nth_unstable_by_key(k, |&at| values[at]);
        order[..k].sort_unstable_by_key(|&at| values[at]);
        let (of_keys, of_subsets) = counts.split_at_mut(values.len());
        for size in 1..=k {
            if values[order[size - 1]] == values[order[size]] {
                continue;
            }
            if let Some(index) = subsets.index(&order[..size]) {
                of_subsets[index] += 1;
            }
            if size == k {
                order[..k].iter().for_each(|&at| of_keys[at] += 1);
            }
        }
    };
    let counts = trials.tally_values(family, keys, keys.len() + subsets.len(), visit)?;
    let mut estimator = Estimator::new(&trials, counts.len());
    Ok(counts
        .into_iter()
        .map(|hits| estimator.probability(hits))
        .collect())
}

/// What [`fairness`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Fairness {
    keys: Vec<Share>,
    subsets: Vec<Share>,
    is_complete: bool,
    tie_allowance: f64,
}

impl Fairness {
    /// Each key's share, in the order given.
    pub fn keys(&self) -> &[Share] {
        &self.keys
    }

    /// Each measured subset's share, by size. There are none if k is 1.
    pub fn subsets(&self) -> &[Share] {
        &self.subsets
    }

    /// Whether the subsets of every size up to k were few enough to be measured.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The most by which ties can lower a ratio of a truly random function: keys over values.
    pub fn tie_allowance(&self) -> f64 {
        self.tie_allowance
    }

    /// Whether `share` is surely above fair, or further below than ties can explain.
    pub fn is_unfair(&self, share: &Share) -> bool {
        share.ratio.low() > 1.0 || share.ratio.high() < 1.0 - self.tie_allowance
    }

    /// Whether any share [is unfair](Self::is_unfair). Sampling says so of a fair family less than
    /// once in 1,000 runs.
    pub fn is_biased(&self) -> bool {
        self.keys
            .iter()
            .chain(&self.subsets)
            .any(|share| self.is_unfair(share))
    }

    /// The greatest distance of a ratio from 1, ties included: the min-wise error on this set. It has
    /// no upper end unless the audit [is complete](Self::is_complete).
    pub fn error(&self) -> Measurement {
        let fair = fraction(1_u8, 1_u8);
        let errors = self
            .keys
            .iter()
            .chain(&self.subsets)
            .map(|share| share.ratio.distance_from(&fair));
        let seen = errors.reduce(Measurement::max).expect("a set has keys");
        if self.is_complete {
            seen
        } else {
            Measurement::between(seen.low(), seen.value(), f64::INFINITY)
        }
    }
}

/// How often a key, or a subset, comes first.
#[derive(Clone, Debug, PartialEq)]
pub struct Share {
    keys: Vec<u64>,
    probability: Measurement,
    ratio: Measurement,
}

impl Share {
    fn new(keys: Vec<u64>, probability: Measurement, one_over_fair: &Fraction) -> Self {
        Self {
            keys,
            ratio: probability.times(one_over_fair),
            probability,
        }
    }

    /// The key, or the subset's keys.
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// The probability.
    pub fn probability(&self) -> &Measurement {
        &self.probability
    }

    /// The probability over the fair probability.
    pub fn ratio(&self) -> &Measurement {
        &self.ratio
    }
}
