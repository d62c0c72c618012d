//! Running sketches over many seeds, on sets whose overlap is known. `verify` holds the results to
//! their bounds, and `sweep` draws them.

mod errors;
mod sets;

use std::fmt;
use std::ops::Range;

use anyhow::Result;
use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::{
    BBitPacker, Banding, BottomKSketcher, Estimate, FastSketcher, KMinsSketcher, MinHash, Sketch,
    Sketcher,
};

pub use errors::{Errors, Figure, MIN_TRIALS, Target};
pub use sets::{Keys, Pair, Quantity};

/// The least RMSE that rensa 0.5.0, fastsketchlsh 1.0.1, gaoya 0.2.2 or datasketch 2.0.0 reached with
/// 128 slots, for each size of the union and each of [`PEER_JACCARDS`], to three decimals.
pub const BEST_PEER_RMSE: [(usize, [f64; 3]); 3] = [
    (20, [0.025, 0.032, 0.025]),
    (300, [0.028, 0.035, 0.028]),
    (3000, [0.034, 0.043, 0.034]),
];
pub const PEER_JACCARDS: [f64; 3] = [0.2, 0.5, 0.8];
/// The trials behind each of those figures.
pub const PEER_TRIALS: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Fast,
    KMins,
    BottomK,
    /// The fast sketch, packed to this many bits a slot.
    BBit(u32),
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fast => write!(f, "fast"),
            Self::KMins => write!(f, "k-mins"),
            Self::BottomK => write!(f, "bottom-k"),
            Self::BBit(bits) => write!(f, "{bits}-bit"),
        }
    }
}

/// A sketch, and the keys that it is tried on. Trials take the seeds from `first_seed` on.
#[derive(Clone, Copy)]
pub struct Experiment {
    pub kind: Kind,
    pub family: Polynomial,
    pub size: usize,
    pub keys: Keys,
    pub trials: u64,
    pub first_seed: u64,
}

/// How one quantity of one pair of sets was estimated.
pub struct Outcome {
    kind: Kind,
    keys: Keys,
    pub pair: Pair,
    pub quantity: Quantity,
    pub errors: Errors,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, quantity) = (self.kind, self.quantity.name());
        write!(f, "{kind}, {quantity}, {} {}", self.pair, self.keys)
    }
}

impl Experiment {
    /// With the default family and size.
    pub fn new(kind: Kind, keys: Keys, trials: u64) -> Self {
        Self {
            kind,
            family: Polynomial::default(),
            size: FastSketcher::DEFAULT_SLOTS,
            keys,
            trials,
            first_seed: 0,
        }
    }

    fn seeds(&self) -> Range<u64> {
        self.first_seed..self.first_seed + self.trials
    }

    /// Everything that the sketch estimates about each of `pairs`, whose unions are equally large.
    pub fn run(&self, pairs: &[Pair]) -> Result<Vec<Outcome>> {
        let quantities = match self.kind {
            Kind::BBit(_) => &[Quantity::Jaccard][..],
            _ => &Quantity::ALL,
        };
        let keys = self.keys.first(pairs[0].union());
        let trials = each_seed(self.seeds(), |seed| self.estimates(seed, &keys, pairs))?;
        let mut outcomes = Vec::new();
        for &pair in pairs {
            for &quantity in quantities {
                let estimates = trials.iter().map(|trial| trial[outcomes.len()]);
                let seen = estimates.filter(|it| !quantity.is_unseen(it));
                let errors = Errors::new(seen, quantity.target(pair, self.size));
                outcomes.push(Outcome {
                    kind: self.kind,
                    keys: self.keys,
                    pair,
                    quantity,
                    errors,
                });
            }
        }
        Ok(outcomes)
    }

    /// For each of `pairs`, the number of bands that agree in each trial.
    pub fn agreeing_bands(&self, pairs: &[Pair], bands: Banding) -> Result<Vec<Vec<usize>>> {
        let keys = self.keys.first(pairs[0].union());
        let agreeing = |[a, b]: &[MinHash; 2]| {
            let digests = bands.digests(a.slots()).zip(bands.digests(b.slots()));
            digests.filter(|(a, b)| a == b).count()
        };
        let trials = each_seed(self.seeds(), |seed| {
            let sketches = self.min_hashes(seed, &keys, pairs)?;
            Ok(Vec::from_iter(sketches.iter().map(agreeing)))
        })?;
        let of_pair = |index| trials.iter().map(|trial| trial[index]).collect();
        Ok((0..pairs.len()).map(of_pair).collect())
    }

    fn estimates(&self, seed: SeedChoice, keys: &[u64], pairs: &[Pair]) -> Result<Vec<Estimate>> {
        match self.kind {
            Kind::Fast | Kind::KMins => compare(&self.min_hashes(seed, keys, pairs)?),
            Kind::BottomK => {
                let sketcher = BottomKSketcher::new(&self.family, self.size, seed)?;
                compare(&sketch(&sketcher, keys, pairs)?)
            }
            Kind::BBit(bits) => {
                let packer = BBitPacker::new(bits, seed.clone())?;
                let jaccard = |[a, b]: &[_; 2]| Ok(packer.pack(a).compare(&packer.pack(b))?);
                let sketches = self.min_hashes(seed, keys, pairs)?;
                sketches.iter().map(jaccard).collect()
            }
        }
    }

    fn min_hashes(
        &self,
        seed: SeedChoice,
        keys: &[u64],
        pairs: &[Pair],
    ) -> Result<Vec<[MinHash; 2]>> {
        let Self { family, size, .. } = self;
        match self.kind {
            Kind::KMins => sketch(&KMinsSketcher::new(family, *size, seed)?, keys, pairs),
            _ => sketch(&FastSketcher::new(family, *size, seed)?, keys, pairs),
        }
    }
}

/// Runs `trial` with each of the `seeds`, on all cores.
pub fn each_seed<T: Send>(
    seeds: Range<u64>,
    trial: impl Fn(SeedChoice) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    crate::parallel::each(seeds, &|seed| trial(SeedChoice::Expanded(seed)))
}

/// Each A begins `keys` and each B ends them, so all are merged from pieces that are hashed once.
fn sketch<S: Sketcher>(sketcher: &S, keys: &[u64], pairs: &[Pair]) -> Result<Vec<[S::Sketch; 2]>> {
    let mut cuts = vec![0, keys.len()];
    cuts.extend(pairs.iter().flat_map(|pair| [pair.only_a, pair.a()]));
    cuts.sort_unstable();
    cuts.dedup();
    let pieces = cuts
        .windows(2)
        .map(|it| sketcher.sketch(&keys[it[0]..it[1]]));
    let (mut before, mut after) = (vec![sketcher.sketch(&[])], Vec::from_iter(pieces));
    for (index, piece) in after.iter().enumerate() {
        before.push(before[index].clone());
        before[index + 1].merge(piece)?;
    }
    for index in (1..after.len()).rev() {
        let (earlier, later) = after.split_at_mut(index);
        earlier[index - 1].merge(&later[0])?;
    }
    let at = |cut| cuts.partition_point(|&it| it < cut);
    let of = |pair: &Pair| [before[at(pair.a())].clone(), after[at(pair.only_a)].clone()];
    Ok(pairs.iter().map(of).collect())
}

/// The estimates for each pair, in the order of [`Quantity::ALL`].
fn compare(pairs: &[[impl Sketch; 2]]) -> Result<Vec<Estimate>> {
    let mut estimates = Vec::new();
    for [a, b] in pairs {
        let it = a.compare(b)?;
        estimates.extend([it.jaccard, it.a_in_b, it.b_in_a]);
        estimates.extend([a.count(), it.union, it.intersection]);
    }
    Ok(estimates)
}
