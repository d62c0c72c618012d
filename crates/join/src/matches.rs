//! What a join found.

use minwise_job::Sorted;

use crate::Error;

/// Two sets, by their positions, and their similarity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The one that comes first.
    pub earlier: usize,
    /// The other.
    pub later: usize,
    /// The Jaccard similarity of their full sets.
    pub jaccard: f64,
}

impl Pair {
    pub(crate) fn new(earlier: u32, later: u32, jaccard: f64) -> Self {
        Self {
            earlier: earlier as usize,
            later: later as usize,
            jaccard,
        }
    }

    /// A row that sorts by the earlier set, and then by the later.
    pub(crate) fn by_earlier(self) -> [u32; 4] {
        let bits = self.jaccard.to_bits();
        [
            self.earlier as u32,
            self.later as u32,
            (bits >> 32) as u32,
            bits as u32,
        ]
    }

    /// A row that sorts by the later set.
    pub(crate) fn by_later(self) -> [u32; 4] {
        let [earlier, later, high, low] = self.by_earlier();
        [later, earlier, high, low]
    }

    /// Reads back rows of either kind.
    pub(crate) fn read(rows: &Sorted<4>) -> impl Iterator<Item = Result<Self, Error>> + Send {
        rows.iter().map(|row| {
            let [a, b, high, low] = row?;
            let jaccard = f64::from_bits(u64::from(high) << 32 | u64::from(low));
            Ok(Self::new(a.min(b), a.max(b), jaccard))
        })
    }
}

/// The result of a [`Join`](crate::Join). Its lists may lie in a temporary file, so reading them can fail.
#[derive(Debug)]
pub struct Matches {
    pub(crate) set_count: usize,
    pub(crate) empty_count: usize,
    pub(crate) removed: Sorted<4>,
    pub(crate) pairs: Sorted<4>,
    pub(crate) wanted_memory: Option<u64>,
}

impl Matches {
    /// The number of sets.
    pub fn set_count(&self) -> usize {
        self.set_count
    }

    /// The number of empty sets. They match nothing.
    pub fn empty_count(&self) -> usize {
        self.empty_count
    }

    /// If a component did not fit the budget and was joined in pieces, which is slower: a budget in bytes that it would fit.
    pub fn wanted_memory(&self) -> Option<u64> {
        self.wanted_memory
    }

    /// The length of [`removed`](Self::removed).
    pub fn removed_count(&self) -> usize {
        self.removed.count() as usize
    }

    /// The length of [`pairs`](Self::pairs).
    pub fn pair_count(&self) -> u64 {
        self.pairs.count()
    }

    /// Each removed set, in order, as the `later` of a pair. The `earlier` is its earliest kept match or, under a
    /// transitive rule, the first of its cluster.
    pub fn removed(&self) -> impl Iterator<Item = Result<Pair, Error>> + Send {
        Pair::read(&self.removed)
    }

    /// Every match, ordered by `earlier` and then `later`, if the rule asked for the list.
    pub fn pairs(&self) -> impl Iterator<Item = Result<Pair, Error>> + Send {
        Pair::read(&self.pairs)
    }
}
