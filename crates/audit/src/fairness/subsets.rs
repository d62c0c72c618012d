//! Numbering the small subsets of a set.

use itertools::Itertools;

const MAX_SUBSETS: usize = 1 << 18;
/// No set has so few subsets of every size up to this.
const MAX_SIZE: usize = 20;

/// The subsets of sizes 1, 2, …: by size, and in lexicographic order within a size.
pub(super) struct Subsets {
    set_size: usize,
    /// For each size, the number of subsets of that size or less.
    ends: Vec<usize>,
}

impl Subsets {
    /// As many sizes up to `k` as fit. With `k` = 1 there are none, since the keys say it all.
    pub(super) fn new(set_size: usize, k: usize) -> Self {
        let totals = (1..=k.min(MAX_SIZE))
            .filter(|_| k > 1)
            .scan(0, |total, size| {
                *total += choose(set_size, size);
                (*total <= MAX_SUBSETS).then_some(*total)
            });
        Self {
            set_size,
            ends: totals.collect(),
        }
    }

    pub(super) fn largest_size(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn len(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Each subset, with the number of subsets of its size.
    pub(super) fn list(&self) -> impl Iterator<Item = (Vec<usize>, usize)> {
        (1..=self.ends.len()).flat_map(|size| {
            let count = choose(self.set_size, size);
            (0..self.set_size)
                .combinations(size)
                .map(move |members| (members, count))
        })
    }

    /// Where the subset with these `members` is in the [`list`](Self::list), if its size is there.
    pub(super) fn index(&self, members: &[usize]) -> Option<usize> {
        let end = self.ends.get(members.len() - 1)?;
        // A later subset agrees below some member, and takes all its others from above that member.
        let later = |&member: &usize| {
            let not_below = members.iter().filter(|&&other| other >= member).count();
            choose(self.set_size - 1 - member, not_below)
        };
        Some(end - 1 - members.iter().map(later).sum::<usize>())
    }
}

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |count, i| count * n.saturating_sub(i) / (i + 1))
}
