//! The sketch of a vector of real weights.

mod darts;

use minwise_kwise::{
    Family, Fingerprinter, HashFunction, ParameterError, Polynomial, PolynomialFunction,
    SeedChoice, SeedSpace,
};

use crate::hashers::{self, BATCH, Hashers};
use crate::min_hash::{EMPTY, check_slot_count};
use crate::{Estimate, FastSketcher, Identity, MinHash};
use darts::{Darts, Weight, mix, rank_of, size_of_rank};

pub(crate) const KIND: &str = "weighted";

/// A smaller sketch is the first slots of one of this size, since the bias falls with the number of slots.
const LEAST_BINS: usize = 128;

/// Sketches sparse vectors of non-negative real weights. Two sketches agree in a share of their slots that
/// estimates the *weighted* Jaccard similarity, Σ min(aᵢ, bᵢ) / Σ max(aᵢ, bᵢ).
///
/// The sketches are [`MinHash`]es, so they can be indexed, packed and stored. A merge is exactly the sketch of the
/// greater weights, and a count estimates the total weight.
///
/// **Guarantee.** None: accuracy is **measured**. Under a random function a slot's bias is about 0.001 at most, and 1/(8s)
/// with s ≥ 128 slots. The variance is at most that of independent slots, and with so many about half of it for up to s keys.
/// For whole-number weights, [`Sketcher::sketch_counts`](crate::Sketcher::sketch_counts) has the family's certificate.
///
/// **Seed.** A [`Fingerprinter`], then one member of the family.
///
/// **Cost.** One hash a key, and about s·ln s further steps, whatever the weights' scale.
///
/// **Source.** The darts are Christiani's, from *`DartMinHash`: fast sketching for weighted sets*. To place them on a lattice is added here.
///
/// ```
/// use minwise_sketch::{Sketch, WeightedSketcher};
///
/// let sketcher = WeightedSketcher::default();
/// let key = |word| sketcher.fingerprinter().string(word);
/// let a = sketcher.sketch(&[(key("red"), 2.0), (key("fox"), 0.5)])?;
/// let b = sketcher.sketch(&[(key("red"), 1.5), (key("fox"), 1.0)])?;
/// let jaccard = a.compare(&b)?.jaccard;
/// assert!(jaccard.low < 2.0 / 3.0 && 2.0 / 3.0 < jaccard.high);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct WeightedSketcher<H = PolynomialFunction>(Hashers<H>);

/// 128 slots over `polynomial:t=13`, with the seed expanded from 0.
impl Default for WeightedSketcher {
    fn default() -> Self {
        Self::new(
            &Polynomial::default(),
            FastSketcher::DEFAULT_SLOTS,
            SeedChoice::default(),
        )
        .expect("the defaults are valid")
    }
}

impl WeightedSketcher {
    /// The seeds of a sketcher with 1 to 16,384 slots, if the family [suits a sketch](crate#families).
    pub fn seed_space(
        family: &impl Family,
        slot_count: usize,
    ) -> Result<SeedSpace, ParameterError> {
        check_slot_count(slot_count)?;
        hashers::seed_space(family, 1)
    }
}

impl<H: HashFunction> WeightedSketcher<H> {
    /// A sketcher over `family`, with a seed from [`WeightedSketcher::seed_space`].
    pub fn new(
        family: &impl Family<Function = H>,
        slot_count: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        check_slot_count(slot_count)?;
        Hashers::new(KIND, family, slot_count, 1, seed).map(Self)
    }

    /// Stamps sketches with a `tag` for how their keys are made, such as a tokenizer's.
    #[must_use]
    pub fn with_tokenizer(mut self, tag: impl Into<String>) -> Self {
        self.0.set_tokenizer(tag.into());
        self
    }

    /// What its sketches are stamped with.
    pub fn identity(&self) -> &Identity {
        &self.0.identity
    }

    /// Turns strings into keys, independently of the hash function.
    pub fn fingerprinter(&self) -> &Fingerprinter {
        &self.0.fingerprinter
    }

    /// The sketch of some keys with their weights, in any order. A weight of 0 is as if the key were absent, and a
    /// key that is listed twice has the greater weight. A negative, infinite or NaN weight is an error.
    pub fn sketch(&self, weights: &[(u64, f64)]) -> Result<MinHash, ParameterError> {
        let (heaviest, total) = heaviest_and_total(weights)?;
        let slot_count = self.identity().size();
        let mut bins = vec![EMPTY; slot_count.max(LEAST_BINS)];
        if heaviest > 0.0 {
            // Weights and ranks are measured in the heaviest weight's own scale, so that nothing overflows.
            let top = Weight::new(heaviest);
            let total = (total / heaviest).min(weights.len() as f64) * top.fraction();
            throw(
                &self.hashes(weights),
                weights,
                top.scale,
                total,
                &mut bins,
                slot_count,
            );
        }
        bins.truncate(slot_count);
        Ok(MinHash {
            identity: self.identity().clone(),
            slots: bins.into(),
        })
    }

    fn hashes(&self, weights: &[(u64, f64)]) -> Vec<u64> {
        let (mut hashes, mut keys) = (vec![0; weights.len()], Vec::new());
        for (weights, hashes) in weights.chunks(BATCH).zip(hashes.chunks_mut(BATCH)) {
            keys.clear();
            keys.extend(weights.iter().map(|&(key, _)| key));
            self.0.hash(0, &keys, hashes);
            // Every bit is used, and a narrow family leaves the low ones unfilled. The darts need one that is set.
            hashes.iter_mut().for_each(|hash| *hash = mix(*hash).max(1));
        }
        hashes
    }
}

fn heaviest_and_total(weights: &[(u64, f64)]) -> Result<(f64, f64), ParameterError> {
    let (mut heaviest, mut total) = (0.0, 0.0);
    for (index, &(key, weight)) in weights.iter().enumerate() {
        if !(0.0..=f64::MAX).contains(&weight) {
            let value = format!("{weight} (at index {index}, for the key {key})");
            return Err(ParameterError::new(
                "a weight",
                value,
                "finite, and 0 or more",
            ));
        }
        if weight > heaviest {
            heaviest = weight;
        }
        total += weight;
    }
    Ok((heaviest, total))
}

/// Throws every dart up to some rank, and raises that until the first `slot_count` bins each hold a lower one.
/// Ranks are in units of 2^−`scale`, and the `total` weight in units of 2^`scale`.
fn throw(
    hashes: &[u64],
    weights: &[(u64, f64)],
    scale: i32,
    total: f64,
    bins: &mut [u64],
    slot_count: usize,
) {
    // Filling s slots takes about ln s darts a bin. With many keys, spare darts are cheaper than another pass.
    let spare = 0.7 + libm::log1p(weights.len() as f64 / bins.len() as f64 / 4.0);
    let mut limit = (libm::log(slot_count as f64) + spare) * bins.len() as f64 / total;
    let mut thrown = None;
    loop {
        for (&hash, &(_, weight)) in hashes
            .iter()
            .zip(weights)
            .filter(|(_, (_, weight))| *weight > 0.0)
        {
            let darts = Darts::new(hash, Weight::new(weight));
            let first = thrown.map_or(0, |thrown| darts.count_up_to(thrown, scale));
            for number in first..darts.count_up_to(limit, scale) {
                let (bin, rank) = darts.dart(number, bins.len());
                bins[bin] = rank.min(bins[bin]);
            }
        }
        if bins[..slot_count]
            .iter()
            .all(|&rank| rank < rank_of(limit, -scale))
        {
            return;
        }
        (thrown, limit) = (Some(limit), limit * 1.25);
    }
}

/// A bin's least rank is very nearly exponential, with a rate of the total weight over the bins.
pub(crate) fn total_weight(slots: &[u64]) -> Estimate {
    let bins = slots.len().max(LEAST_BINS) as f64;
    let time = slots.iter().map(|&rank| size_of_rank(rank) / bins).sum();
    Estimate::rate(slots.len() as f64, time, 1.0)
}
