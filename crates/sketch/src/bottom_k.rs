//! The k least values of one hash function.

use itertools::Itertools;
use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction, SeedChoice,
    SeedSpace,
};

use crate::comparison::Tally;
use crate::fairness::Sampling;
use crate::hashers::{self, BATCH, Hashers, fraction};
use crate::{Comparison, Estimate, Identity, Mismatch, Sketch, Sketcher, proved};

pub(crate) const KIND: &str = "bottom-k";

/// Makes bottom-k sketches: the k least values that one hash function gives to a set.
///
/// They are a sample without replacement, so a set of fewer than k keys is held whole, and what is
/// estimated from two such sets is exact, unless two keys share a hash value.
///
/// **Guarantee.** The sample is uniform up to the family's k-min-wise error δ, and the estimate of
/// Jaccard similarity J has a bias of at most δ·min(J, 1−J), apart from ties. A certificate for that
/// takes an independence of about 4k or more; [`minwise_minhash::Request`] finds a family. The interval of
/// [`proved_jaccard`](Sketch::proved_jaccard) needs no more than the default family, for any k.
///
/// **Seed.** A [`Fingerprinter`], then one member of the family.
///
/// **Cost.** One hash a key, and O(k log k) for each call that changes the sketch.
///
/// **Source.** Broder, *On the resemblance and containment of documents*; Bar-Yossef, Jayram, Kumar,
/// Sivakumar and Trevisan, *Counting distinct elements in a data stream*.
///
/// ```
/// use minwise_kwise::{Polynomial, SeedChoice};
/// use minwise_sketch::{BottomKSketcher, Sketch, Sketcher};
///
/// let sketcher = BottomKSketcher::new(&Polynomial::new(48)?, 8, SeedChoice::Expanded(7))?;
/// assert!(sketcher.guarantee(1 << 32).error().is_some_and(|error| error < 0.01));
/// let (a, b) = (sketcher.sketch(&[1, 2, 3]), sketcher.sketch(&[2, 3, 4]));
/// assert_eq!(a.jaccard(&b)?, 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BottomKSketcher<H = PolynomialFunction>(Hashers<H>);

impl BottomKSketcher {
    /// The seeds of a sketcher with a `k` from 2 to 2^20, if the family
    /// [suits a sketch](crate#families).
    pub fn seed_space(family: &impl Family, k: usize) -> Result<SeedSpace, ParameterError> {
        check_k(k)?;
        hashers::seed_space(family, 1)
    }
}

impl<H: HashFunction> BottomKSketcher<H> {
    /// A sketcher over `family`, with a seed from [`BottomKSketcher::seed_space`].
    pub fn new(
        family: &impl Family<Function = H>,
        k: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        check_k(k)?;
        Hashers::new(KIND, family, k, 1, seed).map(Self)
    }

    fn offer(&self, keys: &[u64], sketch: &mut BottomK) {
        let (mut words, mut entrants) = ([0; BATCH], Vec::new());
        for keys in keys.chunks(BATCH) {
            let words = &mut words[..keys.len()];
            self.0.hash(0, keys, words);
            let limit = sketch.kth().unwrap_or(u64::MAX);
            entrants.extend(words.iter().filter(|&&word| word <= limit));
            if entrants.len() >= sketch.identity.size() {
                sketch.admit(&mut entrants);
            }
        }
        sketch.admit(&mut entrants);
    }
}

impl<H: HashFunction> Sketcher for BottomKSketcher<H> {
    type Sketch = BottomK;

    fn identity(&self) -> &Identity {
        &self.0.identity
    }

    fn with_tokenizer(mut self, tag: impl Into<String>) -> Self {
        self.0.set_tokenizer(tag.into());
        self
    }

    fn fingerprinter(&self) -> &Fingerprinter {
        &self.0.fingerprinter
    }

    fn guarantee(&self, max_set_size: u64) -> Guarantee {
        sampling(self.identity()).guarantee(max_set_size)
    }

    fn sketch(&self, keys: &[u64]) -> BottomK {
        let mut sketch = BottomK {
            identity: self.identity().clone(),
            values: Vec::new(),
        };
        self.offer(keys, &mut sketch);
        sketch
    }

    fn update(&self, sketch: &mut BottomK, keys: &[u64]) -> Result<(), Mismatch> {
        self.identity().check(&sketch.identity)?;
        self.offer(keys, sketch);
        Ok(())
    }
}

fn check_k(k: usize) -> Result<(), ParameterError> {
    ParameterError::check("k", k, 2..=1 << 20).map(drop)
}

fn sampling(identity: &Identity) -> Sampling<'_> {
    Sampling {
        identity,
        k: identity.size(),
        point_mass: 1.0 / identity.fields().values.size() as f64,
    }
}

/// A set, summarised by a [`BottomKSketcher`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BottomK {
    identity: Identity,
    values: Vec<u64>,
}

impl BottomK {
    /// The least values, at most k of them, in increasing order.
    pub fn values(&self) -> &[u64] {
        &self.values
    }

    /// The k-th least value, unless the sketch holds the whole set.
    fn kth(&self) -> Option<u64> {
        self.values.get(self.identity.size() - 1).copied()
    }

    /// The share of the set that is not held. Sampling without replacement leaves that much of the
    /// variance.
    fn dispersion(&self) -> f64 {
        self.kth().map_or(0.0, |kth| 1.0 - fraction(kth, 64))
    }

    /// Keeps the least of its own values and the `entrants`, and clears those.
    fn admit(&mut self, entrants: &mut Vec<u64>) {
        if entrants
            .iter()
            .any(|it| self.values.binary_search(it).is_err())
        {
            entrants.sort_unstable();
            let all = self.values.iter().merge(&*entrants).copied();
            self.values = all.dedup().take(self.identity.size()).collect();
        }
        entrants.clear();
    }

    fn are_whole(&self, other: &Self) -> bool {
        self.kth().is_none() && other.kth().is_none()
    }

    /// Counts all the keys if both sets are held whole, and otherwise the k least of their union.
    fn tally(&self, other: &Self) -> Result<Tally, Mismatch> {
        self.identity.check(&other.identity)?;
        let k = self.identity.size();
        let limit = if self.are_whole(other) { 2 * k } else { k };
        Ok(Tally::of(&self.values, &other.values, limit))
    }
}

impl Sketch for BottomK {
    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    fn count(&self) -> Estimate {
        let held = self.values.len() as f64;
        let Some(kth) = self.kth() else {
            return Estimate::exact(held);
        };
        let Estimate { low, high, .. } = Estimate::rate(held, fraction(kth, 64), self.dispersion());
        let unbiased = (held - 1.0) / fraction(kth, 64);
        Estimate::new(unbiased, low.min(unbiased), high)
    }

    fn jaccard(&self, other: &Self) -> Result<f64, Mismatch> {
        self.tally(other).map(Tally::jaccard)
    }

    fn compare(&self, other: &Self) -> Result<Comparison, Mismatch> {
        let tally = self.tally(other)?;
        let comparison = if self.are_whole(other) {
            tally.census()
        } else if self.is_empty() || other.is_empty() {
            Comparison::with_empty(self.count(), other.count())
        } else {
            let mut union = self.clone();
            union.merge(other)?;
            tally.sample([self, other, &union].map(Self::count), union.dispersion())
        };
        Ok(comparison.with_bias(sampling(&self.identity).bias()))
    }

    fn proved_jaccard(&self, other: &Self) -> Result<Option<Estimate>, Mismatch> {
        Ok(proved::of_bottom_k(
            sampling(&self.identity),
            self.compare(other)?.jaccard,
        ))
    }

    fn merge(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.identity.check(&other.identity)?;
        self.admit(&mut other.values.clone());
        Ok(())
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{BottomK, KIND, ParameterError, check_k};
    use crate::stored::{load, store};

    impl Serialize for BottomK {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            store(&self.identity, &self.values, serializer)
        }
    }

    impl<'de> Deserialize<'de> for BottomK {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, values: Vec<u64>| {
                identity.check_kind(&[KIND])?;
                check_k(identity.size())?;
                ParameterError::check("the number of values", values.len(), 0..=identity.size())?;
                match values.windows(2).find(|pair| pair[0] >= pair[1]) {
                    Some(pair) => Err(ParameterError::new("a value", pair[1], "above the last")),
                    None => Ok(Self { identity, values }),
                }
            })
        }
    }
}
