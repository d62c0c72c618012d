//! Pairs of sets, and the truth about them.

use std::fmt;

use minwise_sketch::Estimate;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::errors::Target;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keys {
    Random,
    Consecutive,
}

impl Keys {
    pub const BOTH: [Self; 2] = [Self::Random, Self::Consecutive];

    pub fn first(self, count: usize) -> Vec<u64> {
        // No trial has this seed.
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1 << 63);
        match self {
            Self::Random => (0..count).map(|_| rng.next_u64()).collect(),
            Self::Consecutive => (0..count as u64).collect(),
        }
    }
}

impl fmt::Display for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Random => "random",
            Self::Consecutive => "consecutive",
        })
    }
}

/// Two sets, A and B, as three runs of keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub(super) only_a: usize,
    both: usize,
    only_b: usize,
}

impl Pair {
    /// Sets of about equal size, with the similarity nearest to `jaccard`.
    pub fn similar(union: usize, jaccard: f64) -> Self {
        let both = (union as f64 * jaccard).round() as usize;
        Self::new(union, (union + both) / 2, both)
    }

    /// A has `a` keys, of which B has `both`.
    pub fn new(union: usize, a: usize, both: usize) -> Self {
        Self {
            only_a: a - both,
            both,
            only_b: union - a,
        }
    }

    /// Similarities from 0 to 1, closest together at the ends, and then very unequal sizes.
    pub fn assorted(union: usize) -> Vec<Self> {
        let one = 1.0 / union as f64;
        let low = [0.0, one, 0.01, 0.03, 0.2, 0.5];
        let jaccards = low.into_iter().flat_map(|it| [it, 1.0 - it]);
        let mut pairs = Vec::from_iter(jaccards.map(|it| Self::similar(union, it)));
        for a in [10, 100, 10_000].map(|ratio| union.div_ceil(ratio)) {
            pairs.extend([a, a / 2].map(|both| Self::new(union, a, both)));
        }
        pairs.retain(|pair| pair.a() > 0 && pair.b() > 0);
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    pub fn a(self) -> usize {
        self.only_a + self.both
    }

    fn b(self) -> usize {
        self.both + self.only_b
    }

    pub fn union(self) -> usize {
        self.only_a + self.both + self.only_b
    }

    pub fn jaccard(self) -> f64 {
        self.both as f64 / self.union() as f64
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}+{}", self.only_a, self.both, self.only_b)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Jaccard,
    AInB,
    BInA,
    /// Of A.
    Count,
    Union,
    Intersection,
}

impl Quantity {
    pub const ALL: [Self; 6] = [
        Self::Jaccard,
        Self::AInB,
        Self::BInA,
        Self::Count,
        Self::Union,
        Self::Intersection,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Jaccard => "Jaccard",
            Self::AInB => "A in B",
            Self::BInA => "B in A",
            Self::Count => "count",
            Self::Union => "union",
            Self::Intersection => "intersection",
        }
    }

    /// Whether the sketches say that they sampled no key of the contained set. That is no estimate,
    /// and leaving it out only lowers the coverage.
    pub(super) fn is_unseen(self, estimate: &Estimate) -> bool {
        matches!(self, Self::AInB | Self::BInA) && (estimate.low, estimate.high) == (0.0, 1.0)
    }

    /// What a sketch that samples `size` keys of the union is to find.
    pub(super) fn target(self, pair: Pair, size: usize) -> Target {
        let [both, a, b, union] = [pair.both, pair.a(), pair.b(), pair.union()].map(|it| it as f64);
        let (truth, unit, sampled) = match self {
            Self::Jaccard => (both / union, 1.0, 1.0),
            Self::AInB => (both / a, 1.0, a / union),
            Self::BInA => (both / b, 1.0, b / union),
            Self::Count => (a, a, 1.0),
            Self::Union => (union, union, 1.0),
            Self::Intersection => (both, union, 1.0),
        };
        Target {
            truth,
            unit,
            samples: (sampled * size as f64).max(1.0),
        }
    }
}
