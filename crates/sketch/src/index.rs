//! Finding similar sketches without looking at them all.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;

use itertools::Itertools;
use minwise_kwise::ParameterError;

use crate::min_hash::sampling;
use crate::proved::Slots;
use crate::{Banding, Identity, MinHash, Mismatch, Sketch, k_mins};

/// Sketches under keys of your choice, filed by their [bands](Banding).
///
/// Inserting and removing take O(bands · log n), however many sketches are alike.
///
/// ```
/// use minwise_sketch::{FastSketcher, LshIndex, Sketcher};
///
/// let sketcher = FastSketcher::default();
/// let sketch = |keys: std::ops::Range<u64>| sketcher.sketch(&Vec::from_iter(keys));
/// let mut index = LshIndex::new(sketcher.identity(), 0.7, 0.99)?;
/// index.insert("near", sketch(10..1000))?;
/// index.insert("far", sketch(700..2000))?;
///
/// let found = index.query(&sketch(0..1000))?;
/// assert_eq!((found.len(), *found[0].key), (1, "near"));
/// assert_eq!(*index.top(&sketch(0..1000), 2)?[1].key, "far");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LshIndex<K> {
    identity: Identity,
    threshold: f64,
    recall: f64,
    banding: Banding,
    /// Each key's serial number. They count up, so they give the order of insertion.
    serials: HashMap<K, u64>,
    entries: BTreeMap<u64, (K, MinHash)>,
    /// For each band, (digest, serial number).
    bands: Vec<BTreeSet<(u64, u64)>>,
}

/// A key, and the estimated similarity of its set to the one sought.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Match<K> {
    /// The key.
    pub key: K,
    /// The estimate of the Jaccard similarity.
    pub jaccard: f64,
}

/// The least chances, over a random seed, that an [`LshIndex`] finds one similar set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProvedRecall {
    /// That it is among the [`candidates`](LshIndex::candidates).
    pub candidates: f64,
    /// That [`query`](LshIndex::query) reports it, which also takes an estimate that reaches the threshold.
    pub query: f64,
}

impl<K: Clone + Eq + Hash> LshIndex<K> {
    /// An empty index for [`MinHash`] sketches of this `identity`. Its bands are
    /// [chosen](Banding::for_sketches) to find a set of similarity `threshold` with probability `recall`.
    pub fn new(identity: &Identity, threshold: f64, recall: f64) -> Result<Self, ParameterError> {
        let banding = Banding::for_sketches(identity, threshold, recall)?;
        Ok(Self {
            identity: identity.clone(),
            threshold,
            recall,
            banding,
            serials: HashMap::new(),
            entries: BTreeMap::new(),
            bands: vec![BTreeSet::new(); banding.band_count()],
        })
    }

    /// What made the sketches.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The least estimate that [`query`](Self::query) reports.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The recall that was asked for.
    pub fn recall(&self) -> f64 {
        self.recall
    }

    /// The recall that is **proved** for a set of this `jaccard` similarity or more, under the conditions of
    /// [`Sketch::proved_jaccard`]. It is `None` unless the sketches are k-mins.
    ///
    /// ```
    /// use minwise_kwise::{Polynomial, SeedChoice};
    /// use minwise_sketch::{KMinsSketcher, LshIndex, Sketcher};
    ///
    /// let sketcher = KMinsSketcher::new(&Polynomial::default(), 128, SeedChoice::Expanded(7))?;
    /// let index = LshIndex::<String>::new(sketcher.identity(), 0.8, 0.99)?;
    /// assert!(index.proved_recall(0.8)?.is_some_and(|it| it.candidates > 0.998));
    /// assert!(index.proved_recall(0.9)?.is_some_and(|it| it.query > 0.999));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn proved_recall(&self, jaccard: f64) -> Result<Option<ProvedRecall>, ParameterError> {
        ParameterError::check("the similarity", jaccard, 0.0..=1.0)?;
        let is_k_mins = self.identity.kind() == k_mins::KIND;
        Ok(Slots::of(sampling(&self.identity))
            .filter(|_| is_k_mins)
            .map(|slots| {
                let (chance, slot_count) = (slots.least_chance(jaccard), self.identity.size());
                let too_few = (0..slot_count)
                    .take_while(|&hits| (hits as f64 / slot_count as f64) < self.threshold);
                let in_a_band = self.banding.candidate_probability(chance);
                // More agreeing slots help both events, so they are positively correlated (Harris).
                let reported = in_a_band * slots.at_least(too_few.count(), chance);
                ProvedRecall {
                    candidates: Slots::for_strings(in_a_band),
                    query: Slots::for_strings(reported),
                }
            }))
    }

    /// The bands and rows.
    pub fn banding(&self) -> Banding {
        self.banding
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there is no key.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The keys and their sketches, in the order of insertion.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &MinHash)> {
        self.entries.values().map(|(key, sketch)| (key, sketch))
    }

    /// The sketch under `key`.
    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&MinHash>
    where
        K: Borrow<Q>,
    {
        self.serials.get(key).map(|serial| &self.entries[serial].1)
    }

    /// Files `sketch` under `key`, and returns the one that it replaces.
    pub fn insert(&mut self, key: K, mut sketch: MinHash) -> Result<Option<MinHash>, Mismatch> {
        self.identity.check(sketch.identity())?;
        // A sketch that was read from storage has a copy of its own.
        sketch.identity = self.identity.clone();
        let replaced = self.remove(&key);
        let serial = self.entries.last_key_value().map_or(0, |last| last.0 + 1);
        for (band, digest) in self
            .bands
            .iter_mut()
            .zip(self.banding.digests(sketch.slots()))
        {
            band.insert((digest, serial));
        }
        self.serials.insert(key.clone(), serial);
        self.entries.insert(serial, (key, sketch));
        Ok(replaced)
    }

    /// Takes out the sketch under `key`.
    pub fn remove<Q: Eq + Hash + ?Sized>(&mut self, key: &Q) -> Option<MinHash>
    where
        K: Borrow<Q>,
    {
        let serial = self.serials.remove(key)?;
        let (_, sketch) = self.entries.remove(&serial)?;
        for (band, digest) in self
            .bands
            .iter_mut()
            .zip(self.banding.digests(sketch.slots()))
        {
            band.remove(&(digest, serial));
        }
        Some(sketch)
    }

    /// Everything that shares a band with `sketch`, best first; equals come in the order of
    /// insertion. A set at the threshold is among them with the recall's probability, so start from
    /// these if you can check the full sets.
    pub fn candidates(&self, sketch: &MinHash) -> Result<Vec<Match<&K>>, Mismatch> {
        let bands = self.bands.iter().zip(self.banding.digests(sketch.slots()));
        let filed = bands.flat_map(|(band, digest)| band.range((digest, 0)..=(digest, u64::MAX)));
        let serials = filed.map(|&(_, serial)| serial).sorted_unstable().dedup();
        self.rank(sketch, serials.map(|serial| &self.entries[&serial]))
    }

    /// The [`candidates`](Self::candidates) whose estimate reaches the threshold. For a set just at
    /// the threshold, it does so about half of the time.
    pub fn query(&self, sketch: &MinHash) -> Result<Vec<Match<&K>>, Mismatch> {
        let mut matches = self.candidates(sketch)?;
        matches.retain(|it| it.jaccard >= self.threshold);
        Ok(matches)
    }

    /// The `count` most similar, best first, leaving out any that agree in no slot. Every sketch is
    /// looked at, unless enough [`candidates`](Self::candidates) beat all that share no band.
    pub fn top(&self, sketch: &MinHash, count: usize) -> Result<Vec<Match<&K>>, Mismatch> {
        // A sketch that shares no band differs in a slot of each.
        let slot_count = self.identity.size();
        let best_unseen = (slot_count - self.banding.band_count()) as f64 / slot_count as f64;
        let mut matches = self.candidates(sketch)?;
        if matches.partition_point(|it| it.jaccard > best_unseen) < count {
            matches = self.rank(sketch, self.entries.values())?;
        }
        matches.truncate(count);
        Ok(matches)
    }

    fn rank<'a>(
        &self,
        sketch: &MinHash,
        entries: impl Iterator<Item = &'a (K, MinHash)>,
    ) -> Result<Vec<Match<&'a K>>, Mismatch> {
        self.identity.check(sketch.identity())?;
        let score = |(key, other): &'a (K, MinHash)| Match {
            key,
            jaccard: sketch.agreement(other),
        };
        let mut matches = Vec::from_iter(entries.map(score).filter(|it| it.jaccard > 0.0));
        matches.sort_by(|a, b| b.jaccard.total_cmp(&a.jaccard));
        Ok(matches)
    }
}

#[cfg(feature = "serde")]
mod stored {
    use std::error::Error;
    use std::hash::Hash;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::LshIndex;
    use crate::MinHash;
    use crate::stored::{load, store};

    /// Its numbers are strings, since parsers of JSON may be off by a unit in the last place.
    #[derive(Serialize, Deserialize)]
    struct Index<K, S> {
        threshold: String,
        recall: String,
        entries: Vec<(K, S)>,
    }

    impl<K: Clone + Eq + Hash + Serialize> Serialize for LshIndex<K> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let index = Index {
                threshold: self.threshold.to_string(),
                recall: self.recall.to_string(),
                entries: self.iter().map(|(key, it)| (key, it.slots())).collect(),
            };
            store(&self.identity, index, serializer)
        }
    }

    impl<'de, K: Clone + Eq + Hash + Deserialize<'de>> Deserialize<'de> for LshIndex<K> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, stored: Index<K, Vec<u64>>| {
                let number =
                    |text: &str| text.parse().map_err(|_| format!("{text:?} is no number"));
                let (threshold, recall) = (number(&stored.threshold)?, number(&stored.recall)?);
                let mut index = Self::new(&identity, threshold, recall)?;
                for (key, slots) in stored.entries {
                    if index
                        .insert(key, MinHash::from_slots(&identity, slots)?)?
                        .is_some()
                    {
                        return Err("a key appears twice in the index".into());
                    }
                }
                Ok::<_, Box<dyn Error>>(index)
            })
        }
    }
}
