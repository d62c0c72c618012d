//! Whether two candidates match.

use std::sync::Arc;

use minwise_corpus::{Documents, Error};
use quick_cache::sync::Cache;
use quick_cache::{OptionsBuilder, Weighter};

use crate::Pair;
use crate::key_set::KeySet;
use crate::shingle::{Scratch, Shingler};
use crate::signatures::Screen;

/// Memory for recently used key sets. Any other is rebuilt from its text.
const CACHE_BYTES: u64 = 64 << 20;
/// What the cache and the allocator spend on an entry, generously.
const ENTRY_BYTES: u64 = 128;
/// A set must fit into one shard, so there are few.
const CACHE_SHARDS: usize = 4;

pub(crate) struct Matcher<'a, D> {
    documents: &'a D,
    shingler: Shingler<'a>,
    screen: Screen,
    slot_bytes: &'a [u8],
    threshold: f64,
    sets: Cache<u32, Arc<KeySet>, BySize>,
}

#[derive(Clone)]
struct BySize;

impl Weighter<u32, Arc<KeySet>> for BySize {
    fn weight(&self, _: &u32, set: &Arc<KeySet>) -> u64 {
        set.bytes() as u64 + ENTRY_BYTES
    }
}

impl<'a, D: Documents> Matcher<'a, D> {
    pub(crate) fn new(
        documents: &'a D,
        shingler: Shingler<'a>,
        screen: Screen,
        slot_bytes: &'a [u8],
        threshold: f64,
    ) -> Self {
        let options = OptionsBuilder::new()
            .weight_capacity(CACHE_BYTES)
            .estimated_items_capacity(1 << 13)
            .shards(CACHE_SHARDS)
            .build()
            .expect("the options are complete");
        Self {
            documents,
            shingler,
            screen,
            slot_bytes,
            threshold,
            sets: Cache::with_options(options, BySize, Default::default(), Default::default()),
        }
    }

    /// Those of the earlier `candidates` that match `later`, found lazily and in their order.
    pub(crate) fn matches(
        &self,
        later: u32,
        candidates: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = Result<Pair, Error>> {
        let mut own_set = None;
        let mut check = move |earlier| {
            let own = match &own_set {
                Some(set) => set,
                None => own_set.insert(self.set(later)?),
            };
            let jaccard = self.set(earlier)?.similarity(own, self.threshold);
            Ok(jaccard.map(|jaccard| Pair::new(earlier, later, jaccard)))
        };
        candidates
            .filter(move |&earlier| self.screen.passes(self.slots(earlier), self.slots(later)))
            .filter_map(move |earlier| check(earlier).transpose())
    }

    /// The two documents with their similarity, however low.
    pub(crate) fn measure(&self, earlier: u32, later: u32) -> Result<Pair, Error> {
        let jaccard = self.set(earlier)?.similarity(&*self.set(later)?, 0.0);
        Ok(Pair::new(earlier, later, jaccard.unwrap_or(0.0)))
    }

    fn slots(&self, document: u32) -> &[u8] {
        let count = self.screen.slot_count;
        &self.slot_bytes[document as usize * count..][..count]
    }

    fn set(&self, document: u32) -> Result<Arc<KeySet>, Error> {
        self.sets.get_or_insert_with(&document, || {
            let text = self.documents.text(document as usize)?;
            let mut keys = Vec::new();
            let collect = |batch: &[u64]| keys.extend_from_slice(batch);
            self.shingler.keys(&text, &mut Scratch::default(), collect);
            Ok(Arc::new(KeySet::new(keys)))
        })
    }
}
