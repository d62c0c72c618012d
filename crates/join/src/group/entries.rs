//! Sorting sets into buckets, and connecting each bucket's members.

use crate::Error;
use crate::forest::Forest;

/// Each *entry* has a bucket's number in its high 32 bits, and a member's position in the low ones.
///
/// Most pairs in a bucket lie far below the threshold, and would tie everything together, so they are screened first. But
/// that takes the square of its size, so a bucket of more than `few` members is connected whole.
pub(super) struct Entries<'a> {
    entries: Vec<u64>,
    /// The most that should be held.
    limit: usize,
    forest: &'a Forest,
    few: usize,
}

impl<'a> Entries<'a> {
    /// Makes room for the `expected` number.
    pub(super) fn new(expected: usize, limit: usize, forest: &'a Forest, few: usize) -> Self {
        Self {
            entries: Vec::with_capacity(expected.min(limit)),
            limit,
            forest,
            few,
        }
    }

    #[inline]
    pub(super) fn push(&mut self, entry: u64) {
        if self.entries.len() == self.limit {
            self.shed_large_buckets();
        }
        self.entries.push(entry);
    }

    /// Connects the pairs in each bucket that `may_match`, by what `read` gives for each member, and empties the buckets.
    pub(super) fn connect<T>(
        &mut self,
        read: impl Fn(u32) -> Result<T, Error>,
        may_match: impl Fn(&T, &T) -> bool,
    ) -> Result<(), Error> {
        self.entries.sort_unstable();
        let (forest, mut members) = (self.forest, Vec::new());
        for bucket in self
            .entries
            .chunk_by(|a, b| a >> 32 == b >> 32)
            .filter(|it| it.len() > 1)
        {
            let (first, positions) = (bucket[0] as u32, bucket.iter().map(|&entry| entry as u32));
            if bucket.len() > self.few {
                positions.for_each(|position| forest.join(first, position));
                continue;
            }
            // Near-duplicates meet again in most buckets, and are read only in the first.
            if positions
                .clone()
                .all(|position| forest.connects(first, position))
            {
                continue;
            }
            members.clear();
            for position in positions {
                let ours = read(position)?;
                for (earlier, theirs) in &members {
                    if !forest.connects(*earlier, position) && may_match(theirs, &ours) {
                        forest.join(*earlier, position);
                    }
                }
                members.push((position, ours));
            }
        }
        self.entries.clear();
        Ok(())
    }

    /// Makes room when one bucket outgrows the memory, as that of a million near-duplicates does. The members of a large
    /// bucket are all connected anyway, so just enough of them stay to show that it is large.
    #[cold]
    fn shed_large_buckets(&mut self) {
        self.entries.sort_unstable();
        let (mut first, mut rank) = (None, 0);
        self.entries.retain(|&entry| {
            let Some(first) = first.filter(|first: &u64| first >> 32 == entry >> 32) else {
                (first, rank) = (Some(entry), 0);
                return true;
            };
            rank += 1;
            if rank > self.few {
                self.forest.join(first as u32, entry as u32);
            }
            rank <= self.few
        });
        // If little was freed, sorting again at once would free no more.
        self.limit = self
            .limit
            .max(self.entries.len() + self.entries.len() / 4 + 1);
    }
}
