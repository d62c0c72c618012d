//! Texts that are the same byte for byte. They are signed once, and get one label, so that the join decides once for all.
//!
//! Only a text that comes again soon enough is recognised. Any other takes the usual way, to the same end.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};

use minwise_job::Job;
use quick_cache::Weighter;
use quick_cache::sync::Cache;

use crate::signing::Signed;

/// How many checksums of recent texts are remembered.
const CHECKSUMS: usize = 1 << 15;
/// The most memory for the texts that have come twice.
const CACHE_BYTES: usize = 8 << 20;
const MAX_TEXT_BYTES: usize = 1 << 20;

/// Recognises repeated texts during a scan.
pub(crate) struct Memo {
    checksums: Vec<AtomicU32>,
    entries: Cache<u32, Arc<Entry>, BySize>,
    next_label: AtomicU64,
}

struct Entry {
    text: Box<str>,
    signed: Signed,
    label: Option<NonZeroU32>,
}

#[derive(Clone)]
struct BySize;

impl Weighter<u32, Arc<Entry>> for BySize {
    fn weight(&self, _: &u32, entry: &Arc<Entry>) -> u64 {
        let Signed { signature, marks } = &entry.signed;
        (entry.text.len()
            + size_of_val(signature.digests())
            + signature.slot_bytes().len()
            + marks.len()
            + 256) as u64
    }
}

impl Memo {
    pub(crate) fn new(job: &Job) -> Self {
        Self {
            checksums: (0..CHECKSUMS).map(|_| AtomicU32::new(0)).collect(),
            // So small an estimate leaves the cache few shards, and each can hold a long text.
            entries: Cache::with_weighter(
                128,
                CACHE_BYTES.min(job.working_bytes() / 4) as u64,
                BySize,
            ),
            next_label: AtomicU64::new(1),
        }
    }

    /// Passes what is made of `text` to `take`, with its label. Texts that get the same label are equal. Unless the text is
    /// known, `sign` makes that in `scratch`.
    pub(crate) fn sign(
        &self,
        text: &str,
        scratch: &mut Signed,
        sign: impl FnOnce(&mut Signed),
        take: impl FnOnce(&Signed, Option<NonZeroU32>),
    ) {
        let Some(checksum) = self.seen_before(text) else {
            sign(scratch);
            return take(scratch, None);
        };
        let known = self.entries.get(&checksum).filter(|it| *it.text == *text);
        let entry = known.unwrap_or_else(|| {
            sign(scratch);
            let label = u32::try_from(self.next_label.fetch_add(1, Relaxed))
                .ok()
                .and_then(NonZeroU32::new);
            let entry = Arc::new(Entry {
                text: text.into(),
                signed: scratch.clone(),
                label,
            });
            self.entries.insert(checksum, Arc::clone(&entry));
            entry
        });
        take(&entry.signed, entry.label);
    }

    /// The text's checksum, if a recent text had the same.
    fn seen_before(&self, text: &str) -> Option<u32> {
        if text.is_empty() || text.len() > MAX_TEXT_BYTES {
            return None;
        }
        let checksum = crc32fast::hash(text.as_bytes());
        let slot = &self.checksums[checksum as usize % CHECKSUMS];
        if slot.load(Relaxed) == checksum {
            return Some(checksum);
        }
        slot.store(checksum, Relaxed);
        None
    }
}
