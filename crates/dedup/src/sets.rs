//! The documents' full sets of keys, made again from their texts when they are needed.

use std::sync::{Arc, Mutex, PoisonError};

use minwise_corpus::Documents;
use quick_cache::sync::Cache;
use quick_cache::{OptionsBuilder, Weighter};

use crate::Error;
use crate::key_set::{KeySet, Likeness};
use crate::roster::Roster;
use crate::shingle::{Scratch, Shingler};
use crate::spill::Spill;
use crate::tuning::Tuning;

/// What the cache and the allocator spend on an entry, generously.
const ENTRY_BYTES: u64 = 128;
/// A set must fit into one shard, so there are few.
const CACHE_SHARDS: usize = 4;

/// Reads a text again, and passes on its keys, repeats included.
type ReadKeys<'a> =
    dyn Fn(u32, &mut Scratch, &mut dyn FnMut(&[u64])) -> Result<(), Error> + Sync + 'a;

pub(crate) struct Sets<'a> {
    read_keys: Box<ReadKeys<'a>>,
    roster: &'a Roster,
    tuning: Tuning,
    cache: Cache<u32, Arc<[u64]>, BySize>,
    /// Held while a text of more than [`Tuning::most_keys`] is in hand, so that only one is.
    long_text: Mutex<()>,
}

#[derive(Clone)]
struct BySize;

impl Weighter<u32, Arc<[u64]>> for BySize {
    fn weight(&self, _: &u32, keys: &Arc<[u64]>) -> u64 {
        size_of_val(&**keys) as u64 + ENTRY_BYTES
    }
}

/// One thread's room to work in.
#[derive(Default)]
pub(crate) struct Desk {
    scratch: Scratch,
    repeated: Vec<u64>,
    set: KeySet,
    /// Whose keys `set` holds.
    owner: Option<u32>,
    likeness: Likeness,
    /// The earlier document of the last comparison.
    last_earlier: Option<u32>,
    /// The number of keys made from texts here: a measure of time.
    pub(crate) keys_read: usize,
}

impl Desk {
    fn hold(&mut self, document: u32, keys: &[u64]) {
        if self.owner.replace(document) != Some(document) {
            self.set.assign(keys);
        }
    }
}

impl<'a> Sets<'a> {
    pub(crate) fn new(
        documents: &'a impl Documents,
        shingler: Shingler<'a>,
        roster: &'a Roster,
        tuning: Tuning,
    ) -> Self {
        let options = OptionsBuilder::new()
            .weight_capacity(tuning.cache_bytes)
            .estimated_items_capacity(1 << 13)
            .shards(CACHE_SHARDS)
            .build()
            .expect("the options are complete");
        Self {
            read_keys: Box::new(move |document, scratch, take| {
                shingler.keys(&documents.text(document as usize)?, scratch, take);
                Ok(())
            }),
            roster,
            tuning,
            cache: Cache::with_options(options, BySize, Default::default(), Default::default()),
            long_text: Mutex::new(()),
        }
    }

    /// The Jaccard similarity of two documents, if it is at least `threshold`.
    pub(crate) fn similarity(
        &self,
        [earlier, later]: [u32; 2],
        threshold: f64,
        desk: &mut Desk,
    ) -> Result<Option<f64>, Error> {
        let (shared, sizes) = if self.is_long(earlier) || self.is_long(later) {
            let (shared, sizes) = self.compare_in_parts([earlier, later], desk)?;
            (Some(shared), sizes)
        } else {
            let theirs = self.lay_out([earlier, later], desk)?;
            let sizes = theirs.len() + desk.set.keys().len();
            let least = least_overlap(threshold, sizes) as usize;
            (desk.set.overlap(&theirs, least), sizes)
        };
        // Division rounds correctly, so 4 of 5 is exactly the number that "0.8" parses to.
        let jaccard = shared.map(|shared| shared as f64 / (sizes - shared) as f64);
        Ok(jaccard.filter(|&jaccard| jaccard >= threshold))
    }

    /// Passes each of a document's keys to `take` once, in one batch unless the text is long.
    pub(crate) fn distinct_keys(
        &self,
        document: u32,
        desk: &mut Desk,
        mut take: impl FnMut(&[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !self.is_long(document) {
            return take(&self.cached(document, desk)?);
        }
        let _alone = self
            .long_text
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let spill = self.spill(document, self.roster.key_count(document), desk)?;
        (0..spill.part_count()).try_for_each(|part| {
            desk.set.assign(&spill.read(part)?);
            take(desk.set.keys())
        })
    }

    /// The same for a pass over many documents, whose sets would only churn the cache.
    pub(crate) fn distinct_keys_once(
        &self,
        document: u32,
        desk: &mut Desk,
        mut take: impl FnMut(&[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.is_long(document) {
            return self.distinct_keys(document, desk, take);
        }
        self.load(document, desk)?;
        take(desk.set.keys())
    }

    /// Makes room in the cache, since this document will not be compared again.
    pub(crate) fn forget(&self, document: u32) {
        self.cache.remove(&document);
    }

    fn is_long(&self, document: u32) -> bool {
        self.roster.key_count(document) > self.tuning.most_keys
    }

    /// Puts one document's set on the desk, and gives the other's keys.
    ///
    /// To index a set costs far more than to compare with it. The earlier document gets the desk if
    /// reading it has left it there, or if it keeps coming up, as the first of a group does.
    /// Otherwise the later one does, for the sake of its other candidates.
    fn lay_out(&self, [earlier, later]: [u32; 2], desk: &mut Desk) -> Result<Arc<[u64]>, Error> {
        let comes_again = desk.last_earlier.replace(earlier) == Some(earlier);
        let theirs = self.cached(earlier, desk)?;
        let has_room = self.roster.key_count(later) <= self.tuning.most_keys / 8;
        if has_room && (comes_again || desk.owner == Some(earlier)) {
            desk.hold(earlier, &theirs);
            return self.cache.get_or_insert_with(&later, || {
                self.read(later, desk)?;
                Ok(desk.likeness.distinct(&desk.repeated, &desk.set).into())
            });
        }
        if desk.owner != Some(later) {
            let ours = self.cached(later, desk)?;
            desk.hold(later, &ours);
        }
        Ok(theirs)
    }

    fn cached(&self, document: u32, desk: &mut Desk) -> Result<Arc<[u64]>, Error> {
        self.cache.get_or_insert_with(&document, || {
            self.load(document, desk)?;
            Ok(desk.set.keys().into())
        })
    }

    /// Puts a document's set on the desk, from its text.
    fn load(&self, document: u32, desk: &mut Desk) -> Result<(), Error> {
        self.read(document, desk)?;
        desk.set.assign(&desk.repeated);
        desk.owner = Some(document);
        Ok(())
    }

    fn read(&self, document: u32, desk: &mut Desk) -> Result<(), Error> {
        desk.repeated.clear();
        let mut collect = |keys: &[u64]| desk.repeated.extend_from_slice(keys);
        (self.read_keys)(document, &mut desk.scratch, &mut collect)?;
        desk.keys_read += desk.repeated.len();
        Ok(())
    }

    /// The size of the two sets' intersection, and the sum of their sizes.
    fn compare_in_parts(&self, [a, b]: [u32; 2], desk: &mut Desk) -> Result<(usize, usize), Error> {
        let _alone = self
            .long_text
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let key_count = self.roster.key_count(a).max(self.roster.key_count(b));
        let ours = self.spill(a, key_count, desk)?;
        let theirs = self.spill(b, key_count, desk)?;
        let (mut shared, mut sizes, mut other) = (0, 0, KeySet::default());
        for part in 0..ours.part_count() {
            desk.set.assign(&ours.read(part)?);
            other.assign(&theirs.read(part)?);
            shared += desk.set.overlap(other.keys(), 0).unwrap_or(0);
            sizes += desk.set.keys().len() + other.keys().len();
        }
        Ok((shared, sizes))
    }

    /// Deals a document's keys into parts. The same `key_count` gives the same parts.
    fn spill(&self, document: u32, key_count: usize, desk: &mut Desk) -> Result<Spill, Error> {
        let part_keys = self.tuning.most_keys.div_ceil(8);
        let mut spill = Spill::new(key_count, part_keys, self.tuning.spill_bytes / 4);
        let mut result = Ok(());
        desk.owner = None;
        desk.keys_read += key_count;
        desk.set.reset(part_keys);
        // Recent repeats are dropped, so that no one key can swell a part.
        let mut deal = |&key: &u64| {
            if desk.set.keys().len() == part_keys {
                desk.set.reset(part_keys);
            }
            let known = desk.set.keys().len();
            if desk.set.insert(key) == known && result.is_ok() {
                result = spill.push(key, key);
            }
        };
        let mut take = |keys: &[u64]| keys.iter().for_each(&mut deal);
        (self.read_keys)(document, &mut Scratch::default(), &mut take)?;
        result.map(|()| spill)
    }
}

/// Two sets whose sizes add up to `sizes` share at least this many keys if they match: J ≥ t means
/// that the overlap is at least t/(1 + t) of that sum. The margin is far more than any rounding.
pub(crate) fn least_overlap(threshold: f64, sizes: usize) -> f64 {
    threshold / (1.0 + threshold) * sizes as f64 * (1.0 - 1e-12)
}
