//! Comparing full sets. They are asked for when they are needed, and a cache holds those that were used last.

use std::sync::{Arc, Mutex, PoisonError};

use minwise_job::Job;
use quick_cache::sync::Cache;
use quick_cache::{OptionsBuilder, Weighter};

use super::key_set::{KeySet, Likeness};
use super::{SetRef, Sets, least_overlap};
use crate::Error;
use crate::partitions::Partitions;
use crate::tuning::Tuning;

/// What the cache and the allocator spend on an entry, generously.
const ENTRY_BYTES: u64 = 128;
/// A set must fit into one shard, so there are few.
const CACHE_SHARDS: usize = 4;

pub(crate) struct SetCache<'a> {
    sets: &'a dyn Sets,
    job: &'a Job,
    tuning: Tuning,
    cache: Cache<u32, Arc<[u64]>, BySize>,
    /// Held while a set of more than [`Tuning::most_keys`] is in hand, so that only one is.
    long_set: Mutex<()>,
}

#[derive(Clone)]
struct BySize;

impl Weighter<u32, Arc<[u64]>> for BySize {
    fn weight(&self, _: &u32, keys: &Arc<[u64]>) -> u64 {
        size_of_val(&**keys) as u64 + ENTRY_BYTES
    }
}

/// One thread's buffers.
#[derive(Default)]
pub(crate) struct Workspace {
    /// The keys that were read last, repeats included.
    repeated: Vec<u64>,
    /// A hash set of one set's keys, in which those of others are looked up.
    set: KeySet,
    /// The position of that set.
    owner: Option<u32>,
    likeness: Likeness,
    /// The earlier set of the last comparison.
    last_earlier: Option<u32>,
    /// The number of keys that were asked for here: a measure of time.
    pub(crate) keys_read: usize,
}

impl Workspace {
    fn hold(&mut self, set: SetRef, keys: &[u64]) {
        if self.owner.replace(set.position) != Some(set.position) {
            self.set.assign(keys);
        }
    }
}

impl<'a> SetCache<'a> {
    pub(crate) fn new(sets: &'a dyn Sets, tuning: Tuning, job: &'a Job) -> Self {
        let options = OptionsBuilder::new()
            .weight_capacity(tuning.cache_bytes)
            .estimated_items_capacity(1 << 13)
            .shards(CACHE_SHARDS)
            .build()
            .expect("the options are complete");
        Self {
            sets,
            job,
            tuning,
            cache: Cache::with_options(options, BySize, Default::default(), Default::default()),
            long_set: Mutex::new(()),
        }
    }

    /// The Jaccard similarity of two sets, if it is at least `threshold`.
    pub(crate) fn similarity(
        &self,
        [earlier, later]: [SetRef; 2],
        threshold: f64,
        workspace: &mut Workspace,
    ) -> Result<Option<f64>, Error> {
        let (shared, sizes) = if self.is_long(earlier) || self.is_long(later) {
            let (shared, sizes) = self.compare_in_parts([earlier, later], workspace)?;
            (Some(shared), sizes)
        } else {
            let theirs = self.hash_one_of([earlier, later], workspace)?;
            let sizes = theirs.len() + workspace.set.keys().len();
            let least = least_overlap(threshold, sizes) as usize;
            (workspace.set.overlap(&theirs, least), sizes)
        };
        // Division rounds correctly, so 4 of 5 is exactly the number that "0.8" parses to.
        let jaccard = shared.map(|shared| shared as f64 / (sizes - shared) as f64);
        Ok(jaccard.filter(|&jaccard| jaccard >= threshold))
    }

    /// Passes each of a set's keys to `take` once, in one batch unless the set is long.
    pub(crate) fn distinct_keys(
        &self,
        set: SetRef,
        workspace: &mut Workspace,
        mut take: impl FnMut(&[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !self.is_long(set) {
            return take(&self.cached(set, workspace)?);
        }
        let _alone = self.long_set.lock().unwrap_or_else(PoisonError::into_inner);
        let parts = self.deal(set, set.key_count, workspace)?;
        (0..parts.part_count()).try_for_each(|part| {
            workspace.set.assign(&parts.read(part)?);
            take(workspace.set.keys())
        })
    }

    /// The same for a pass over many sets, which would only churn the cache.
    pub(crate) fn distinct_keys_once(
        &self,
        set: SetRef,
        workspace: &mut Workspace,
        mut take: impl FnMut(&[u64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.is_long(set) {
            return self.distinct_keys(set, workspace, take);
        }
        self.load(set, workspace)?;
        take(workspace.set.keys())
    }

    /// Makes room in the cache, since this set will not be compared again.
    pub(crate) fn forget(&self, position: u32) {
        self.cache.remove(&position);
    }

    fn is_long(&self, set: SetRef) -> bool {
        set.key_count > self.tuning.most_keys
    }

    /// Makes the workspace's hash set hold one of the two sets, and gives the other's keys.
    ///
    /// To build a hash set costs far more than to look keys up in it, so the set that will be compared again should be
    /// the one in it. That is the earlier set if it is there already, or if it also was the earlier one last time, as the
    /// first of a group of near-duplicates is. Otherwise it is the later set, for the sake of its other candidates.
    fn hash_one_of(
        &self,
        [earlier, later]: [SetRef; 2],
        workspace: &mut Workspace,
    ) -> Result<Arc<[u64]>, Error> {
        let comes_again =
            workspace.last_earlier.replace(earlier.position) == Some(earlier.position);
        let theirs = self.cached(earlier, workspace)?;
        let has_room = later.key_count <= self.tuning.most_keys / 8;
        if has_room && (comes_again || workspace.owner == Some(earlier.position)) {
            workspace.hold(earlier, &theirs);
            return self.cache.get_or_insert_with(&later.position, || {
                self.read(later, workspace)?;
                Ok(workspace
                    .likeness
                    .distinct(&workspace.repeated, &workspace.set)
                    .into())
            });
        }
        if workspace.owner != Some(later.position) {
            let ours = self.cached(later, workspace)?;
            workspace.hold(later, &ours);
        }
        Ok(theirs)
    }

    fn cached(&self, set: SetRef, workspace: &mut Workspace) -> Result<Arc<[u64]>, Error> {
        self.cache.get_or_insert_with(&set.position, || {
            self.load(set, workspace)?;
            Ok(workspace.set.keys().into())
        })
    }

    /// Reads a set into the workspace's hash set.
    fn load(&self, set: SetRef, workspace: &mut Workspace) -> Result<(), Error> {
        self.read(set, workspace)?;
        workspace.set.assign(&workspace.repeated);
        workspace.owner = Some(set.position);
        Ok(())
    }

    fn read(&self, set: SetRef, workspace: &mut Workspace) -> Result<(), Error> {
        workspace.repeated.clear();
        let mut collect = |keys: &[u64]| workspace.repeated.extend_from_slice(keys);
        self.job.check()?;
        self.sets.keys(set.position as usize, &mut collect)?;
        workspace.keys_read += workspace.repeated.len();
        Ok(())
    }

    /// The size of the two sets' intersection, and the sum of their sizes.
    fn compare_in_parts(
        &self,
        [a, b]: [SetRef; 2],
        workspace: &mut Workspace,
    ) -> Result<(usize, usize), Error> {
        let _alone = self.long_set.lock().unwrap_or_else(PoisonError::into_inner);
        let key_count = a.key_count.max(b.key_count);
        let ours = self.deal(a, key_count, workspace)?;
        let theirs = self.deal(b, key_count, workspace)?;
        let (mut shared, mut sizes, mut other) = (0, 0, KeySet::default());
        for part in 0..ours.part_count() {
            workspace.set.assign(&ours.read(part)?);
            other.assign(&theirs.read(part)?);
            shared += workspace.set.overlap(other.keys(), 0).unwrap_or(0);
            sizes += workspace.set.keys().len() + other.keys().len();
        }
        Ok((shared, sizes))
    }

    /// Deals a set's keys into parts. The same `key_count` gives the same parts.
    fn deal(
        &self,
        set: SetRef,
        key_count: usize,
        workspace: &mut Workspace,
    ) -> Result<Partitions, Error> {
        let part_keys = self.tuning.most_keys.div_ceil(8);
        let mut parts =
            Partitions::new(key_count, part_keys, self.tuning.spill_bytes / 4, self.job);
        let mut result = Ok(());
        workspace.owner = None;
        workspace.keys_read += key_count;
        workspace.set.reset(part_keys);
        // Recent repeats are dropped, so that no one key can swell a part.
        let mut deal = |&key: &u64| {
            if workspace.set.keys().len() == part_keys {
                workspace.set.reset(part_keys);
            }
            let known = workspace.set.keys().len();
            if workspace.set.insert(key) == known && result.is_ok() {
                result = parts.push(key, key);
            }
        };
        let mut take = |keys: &[u64]| keys.iter().for_each(&mut deal);
        self.job.check()?;
        self.sets.keys(set.position as usize, &mut take)?;
        result.map(|()| parts)
    }
}
