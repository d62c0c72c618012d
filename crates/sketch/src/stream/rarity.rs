//! The share of a stream's distinct keys that occur a given number of times.

use std::cmp::Ordering;

use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction, SeedChoice,
    SeedSpace,
};

use crate::fairness::Sampling;
use crate::hashers::{self, BATCH, Hashers};
use crate::min_hash::check_slot_count;
use crate::{Estimate, Identity, Mismatch, proved};

const KIND: &str = "rarity";

/// Estimates *c-rarity*: the share of a stream's distinct keys that occur exactly c times.
///
/// Each of s slots has a hash function of its own, and counts the occurrences of the key with the
/// least value. That key has been the least since it first came, so none of them was missed.
///
/// **Guarantee.** Each slot is min-wise with the family's certificate δ, and the slots are
/// independent. So for a rarity ρ, the number of slots with the count c is binomial, with a chance of
/// ρ ± δ·min(ρ, 1−ρ) apart from ties.
///
/// **Seed.** A [`Fingerprinter`], then s members of the family.
///
/// **Cost.** s hashes a key, and 16 bytes a slot.
///
/// **Source.** Datar and Muthukrishnan, *Estimating rarity and similarity over data stream windows*.
///
/// ```
/// use minwise_kwise::{Polynomial, SeedChoice};
/// use minwise_sketch::stream::RaritySketcher;
///
/// let sketcher = RaritySketcher::new(&Polynomial::default(), 256, SeedChoice::Expanded(7))?;
/// let mut visits = sketcher.sketch(&Vec::from_iter(0..1000));
/// sketcher.update(&mut visits, &Vec::from_iter(0..300))?;
/// let once = visits.rarity(1);
/// assert!(once.low < 0.7 && 0.7 < once.high);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RaritySketcher<H = PolynomialFunction>(Hashers<H>);

impl RaritySketcher {
    /// The seeds of a sketcher with 1 to 16,384 slots, if the family [suits a sketch](crate#families).
    pub fn seed_space(
        family: &impl Family,
        slot_count: usize,
    ) -> Result<SeedSpace, ParameterError> {
        check_slot_count(slot_count)?;
        hashers::seed_space(family, slot_count)
    }
}

impl<H: HashFunction> RaritySketcher<H> {
    /// A sketcher over `family`, with a seed from [`RaritySketcher::seed_space`].
    pub fn new(
        family: &impl Family<Function = H>,
        slot_count: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        check_slot_count(slot_count)?;
        Hashers::new(KIND, family, slot_count, slot_count, seed).map(Self)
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

    /// Turns strings into keys, independently of the hash functions.
    pub fn fingerprinter(&self) -> &Fingerprinter {
        &self.0.fingerprinter
    }

    /// The min-wise error of each slot, on streams of up to `max_distinct` of the family's keys.
    pub fn guarantee(&self, max_distinct: u64) -> Guarantee {
        sampling(self.identity()).guarantee(max_distinct)
    }

    /// The sketch of a stream. Its order makes no difference.
    pub fn sketch(&self, keys: &[u64]) -> Rarity {
        let mut sketch = Rarity {
            identity: self.identity().clone(),
            slots: vec![Slot::EMPTY; self.identity().size()],
        };
        self.offer(keys, &mut sketch.slots);
        sketch
    }

    /// Adds `keys` to the stream that `sketch` stands for.
    pub fn update(&self, sketch: &mut Rarity, keys: &[u64]) -> Result<(), Mismatch> {
        self.identity().check(&sketch.identity)?;
        self.offer(keys, &mut sketch.slots);
        Ok(())
    }

    fn offer(&self, keys: &[u64], slots: &mut [Slot]) {
        let mut ranks = [0; BATCH];
        for keys in keys.chunks(BATCH) {
            let ranks = &mut ranks[..keys.len()];
            for (function, slot) in slots.iter_mut().enumerate() {
                self.0.hash(function, keys, ranks);
                for &rank in ranks.iter() {
                    slot.join(Slot { rank, count: 1 });
                }
            }
        }
    }
}

/// The least hash value, and how often it has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Slot {
    rank: u64,
    count: u64,
}

impl Slot {
    const EMPTY: Self = Self {
        rank: u64::MAX,
        count: 0,
    };

    #[inline]
    fn join(&mut self, other: Self) {
        match other.rank.cmp(&self.rank) {
            Ordering::Less => *self = other,
            Ordering::Equal => self.count = self.count.saturating_add(other.count),
            Ordering::Greater => {}
        }
    }
}

/// A stream, summarised by a [`RaritySketcher`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rarity {
    identity: Identity,
    slots: Vec<Slot>,
}

impl Rarity {
    /// What made this sketch.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Whether the stream is empty. This is exact.
    pub fn is_empty(&self) -> bool {
        self.slots[0].count == 0
    }

    /// The share of the distinct keys that occur exactly `count` times. It is exactly 0 if the
    /// stream is empty or `count` is 0.
    pub fn rarity(&self, count: u64) -> Estimate {
        let hits = self.slots.iter().filter(|slot| slot.count == count);
        match count {
            1.. if !self.is_empty() => estimate(&self.identity, hits.count()),
            _ => Estimate::exact(0.0),
        }
    }

    /// As [`rarity`](Self::rarity), with a slightly wider interval that is [proved](crate::IntervalKind::Proved) for
    /// the sketch's own family. That takes a certificate, 2^64 keys, and a seed that looks random.
    pub fn proved_rarity(&self, count: u64) -> Option<Estimate> {
        proved::of_slots(sampling(&self.identity), self.rarity(count))
    }

    /// Makes this the sketch of both streams, one after the other. Counts add, so a stream that is
    /// merged twice counts twice.
    pub fn merge(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.identity.check(&other.identity)?;
        for (slot, &theirs) in self.slots.iter_mut().zip(&other.slots) {
            slot.join(theirs);
        }
        Ok(())
    }
}

/// How one slot samples the distinct keys.
pub(super) fn sampling(identity: &Identity) -> Sampling<'_> {
    Sampling {
        identity,
        k: 1,
        point_mass: 1.0 / identity.fields().values.size() as f64,
    }
}

/// The share of the keys that are of some sort, if `hits` of the slots hold one of that sort.
pub(super) fn estimate(identity: &Identity, hits: usize) -> Estimate {
    Estimate::share(hits, identity.size(), 1.0).with_bias(sampling(identity).bias())
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{KIND, ParameterError, Rarity, Slot, check_slot_count};
    use crate::stored::{load, store};

    impl Serialize for Rarity {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            store(&self.identity, &self.slots, serializer)
        }
    }

    impl<'de> Deserialize<'de> for Rarity {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, slots: Vec<Slot>| {
                identity.check_kind(&[KIND])?;
                check_slot_count(identity.size())?;
                let given = "the number of slots given";
                ParameterError::check_equal(given, slots.len(), identity.size())?;
                let is_empty = slots.iter().all(|&slot| slot == Slot::EMPTY);
                if !is_empty && slots.iter().any(|slot| slot.count == 0) {
                    let valid = "at least 1, unless the stream is empty";
                    return Err(ParameterError::new("a slot's count", 0, valid));
                }
                Ok(Self { identity, slots })
            })
        }
    }
}
