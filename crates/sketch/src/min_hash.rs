//! Sketches that keep one minimum in each slot.

use std::cmp::Ordering;

use minwise_kwise::ParameterError;

use crate::comparison::Tally;
use crate::fairness::Sampling;
use crate::{Comparison, Estimate, Identity, Mismatch, Sketch, fast, k_mins, proved, weighted};

/// Every slot of the empty set, and no slot of any other.
pub(crate) const EMPTY: u64 = u64::MAX;
/// Twice as many rounds as this must fit into a slot of the fast sketch, and stay below `EMPTY`.
const MAX_SLOTS: usize = 1 << 14;

/// A set, summarised by a [`FastSketcher`](crate::FastSketcher), a
/// [`KMinsSketcher`](crate::KMinsSketcher) or a [`WeightedSketcher`](crate::WeightedSketcher).
///
/// In each slot the keys are ranked afresh, and the least rank is kept. Two sets agree in a slot
/// when the least key of their union lies in both, and otherwise the lesser slot shows which set
/// holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MinHash {
    pub(crate) identity: Identity,
    pub(crate) slots: Box<[u64]>,
}

impl MinHash {
    /// The sketch with these [`slots`](Self::slots), if a sketcher of this `identity` could have
    /// made it.
    pub fn from_slots(
        identity: &Identity,
        slots: impl Into<Box<[u64]>>,
    ) -> Result<Self, ParameterError> {
        let slots = slots.into();
        check_identity(identity)?;
        let what = "the number of slots given";
        ParameterError::check_equal(what, slots.len(), identity.size())?;
        let is_valid = |(index, &slot): (usize, &u64)| match (slots[0], identity.kind()) {
            (EMPTY, _) => slot == EMPTY,
            (_, fast::KIND) => fast::can_hold(index, slot, slots.len()),
            _ => slot != EMPTY,
        };
        if let Some(index) = slots.iter().enumerate().position(|it| !is_valid(it)) {
            let valid = format!(
                "one that slot {index} of a {} sketch can hold",
                identity.kind()
            );
            return Err(ParameterError::new("a slot's value", slots[index], valid));
        }
        let identity = identity.clone();
        Ok(Self { identity, slots })
    }

    /// The least rank in each slot. The slots of the empty set are `u64::MAX`.
    pub fn slots(&self) -> &[u64] {
        &self.slots
    }

    /// The share of slots that agree.
    pub(crate) fn agreement(&self, other: &Self) -> f64 {
        let agreeing = self.slots.iter().zip(&other.slots).filter(|(a, b)| a == b);
        agreeing.count() as f64 / self.slots.len() as f64
    }

    pub(crate) fn empty(identity: &Identity) -> Self {
        Self {
            identity: identity.clone(),
            slots: vec![EMPTY; identity.size()].into(),
        }
    }
}

pub(crate) fn check_slot_count(slot_count: usize) -> Result<(), ParameterError> {
    ParameterError::check("the number of slots", slot_count, 1..=MAX_SLOTS).map(drop)
}

/// Fails unless `identity` is that of a [`MinHash`].
pub(crate) fn check_identity(identity: &Identity) -> Result<(), ParameterError> {
    identity.check_kind(&[fast::KIND, k_mins::KIND, weighted::KIND])?;
    check_slot_count(identity.size())
}

/// How one slot samples a set.
pub(crate) fn sampling(identity: &Identity) -> Sampling<'_> {
    Sampling {
        identity,
        k: 1,
        point_mass: match identity.kind() {
            fast::KIND => fast::point_mass(identity),
            _ => k_mins::point_mass(identity),
        },
    }
}

impl Sketch for MinHash {
    fn identity(&self) -> &Identity {
        &self.identity
    }

    fn is_empty(&self) -> bool {
        self.slots[0] == EMPTY
    }

    fn count(&self) -> Estimate {
        match self.identity.kind() {
            _ if self.is_empty() => Estimate::exact(0.0),
            fast::KIND => fast::count(&self.slots),
            weighted::KIND => weighted::total_weight(&self.slots),
            _ => k_mins::count(&self.slots),
        }
    }

    fn jaccard(&self, other: &Self) -> Result<f64, Mismatch> {
        self.identity.check(&other.identity)?;
        Ok(self.agreement(other))
    }

    fn compare(&self, other: &Self) -> Result<Comparison, Mismatch> {
        let mut union = self.clone();
        union.merge(other)?;
        let mut tally = Tally::default();
        for (a, b) in self.slots.iter().zip(&other.slots) {
            match a.cmp(b) {
                Ordering::Less => tally.only_a += 1,
                Ordering::Equal => tally.both += 1,
                Ordering::Greater => tally.only_b += 1,
            }
        }
        let comparison = if self.is_empty() || other.is_empty() {
            Comparison::with_empty(self.count(), other.count())
        } else {
            let sizes = [self, other, &union].map(Self::count);
            let dispersion = match self.identity.kind() {
                fast::KIND => fast::dispersion(self.slots.len(), sizes[2].value),
                _ => 1.0,
            };
            tally.sample(sizes, dispersion)
        };
        Ok(comparison.with_bias(sampling(&self.identity).bias()))
    }

    fn proved_jaccard(&self, other: &Self) -> Result<Option<Estimate>, Mismatch> {
        let estimate = self.compare(other)?.jaccard;
        Ok(match self.identity.kind() {
            k_mins::KIND => proved::of_slots(sampling(&self.identity), estimate),
            _ => None,
        })
    }

    fn merge(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.identity.check(&other.identity)?;
        for (slot, &offer) in self.slots.iter_mut().zip(&other.slots) {
            *slot = offer.min(*slot);
        }
        Ok(())
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::MinHash;
    use crate::stored::{load, store};

    impl Serialize for MinHash {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            store(&self.identity, &self.slots, serializer)
        }
    }

    impl<'de> Deserialize<'de> for MinHash {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, slots: Vec<u64>| {
                Self::from_slots(&identity, slots)
            })
        }
    }
}
