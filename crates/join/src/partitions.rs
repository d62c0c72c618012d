//! More 64-bit words than memory may hold, dealt by a hash into parts that it can.

use minwise_job::{Blob, Job, Store};

use crate::Error;

/// More parts would make the chunks too small to write efficiently.
const MAX_PARTS: usize = 4096;

/// Each part holds one chunk in memory. Full chunks go to a temporary file.
pub(crate) struct Partitions {
    parts: Vec<Part>,
    chunk_words: usize,
    store: Store,
}

#[derive(Default)]
struct Part {
    held: Vec<[u8; 8]>,
    chunks: Vec<Blob>,
}

impl Partitions {
    /// Makes room for `word_count` words in parts of about `part_words`, using `memory_bytes`.
    pub(crate) fn new(
        word_count: usize,
        part_words: usize,
        memory_bytes: usize,
        job: &Job,
    ) -> Self {
        let part_count = word_count.div_ceil(part_words).clamp(1, MAX_PARTS);
        Self {
            parts: (0..part_count).map(|_| Part::default()).collect(),
            chunk_words: 1 << (memory_bytes / 8 / part_count).max(1).ilog2(),
            store: Store::new(job),
        }
    }

    pub(crate) fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Adds `word` to the part that `key` belongs to.
    #[inline]
    pub(crate) fn push(&mut self, key: u64, word: u64) -> Result<(), Error> {
        // Another multiplier than the tables', or a part's keys would crowd into a few slots.
        let mixed = key.wrapping_mul(0xD6E8_FEB8_6659_FD93);
        let part = ((u128::from(mixed) * self.parts.len() as u128) >> 64) as usize;
        let Part { held, chunks } = &mut self.parts[part];
        if held.len() == self.chunk_words {
            chunks.push(self.store.put_in_file(held.as_flattened())?);
            held.clear();
        }
        held.push(word.to_ne_bytes());
        Ok(())
    }

    /// The words of both, which must have been made for one size. No more may be pushed.
    pub(crate) fn merge(mut self, other: Self) -> Self {
        for (ours, theirs) in self.parts.iter_mut().zip(other.parts) {
            ours.chunks.extend(theirs.chunks);
            ours.held.extend(theirs.held);
        }
        self
    }

    /// The words of one part, in the order they came.
    pub(crate) fn read(&self, part: usize) -> Result<Vec<u64>, Error> {
        let Part { held, chunks } = &self.parts[part];
        let mut words = Vec::with_capacity(chunks.len() * self.chunk_words + held.len());
        self.for_each_chunk(part, |chunk| {
            words.extend(chunk.iter().copied().map(u64::from_ne_bytes))
        })?;
        Ok(words)
    }

    /// The same, a chunk at a time, as native bytes.
    pub(crate) fn for_each_chunk(
        &self,
        part: usize,
        mut visit: impl FnMut(&[[u8; 8]]),
    ) -> Result<(), Error> {
        let Part { held, chunks } = &self.parts[part];
        for chunk in chunks {
            visit(chunk.read()?.as_chunks().0);
        }
        visit(held);
        Ok(())
    }
}
