//! Where a set's prefix ends, and bounds on what two sets can share.

use crate::candidates::Parities;
use crate::load::{least_overlap, least_shared};

/// A prefix is longer than it must be by this share of its set. A candidate must then share as many more keys,
/// which rules out the pairs that have only a passage in common.
pub(super) const SPARE_SHARE: f64 = 0.03;

/// What is kept of a set, in the same few bytes however large it is.
pub(crate) struct Outline {
    pub(crate) parities: Parities,
    /// The prefix is the keys up to this rank.
    last_rank: u64,
    /// The keys beyond the prefix.
    suffix_size: u32,
    /// The keys of the prefix that no list counts, since another of its keys has the same tag.
    hidden: u32,
}

/// How many of the keys that a set shares with a match lie in its prefix, at least. It never falls as `size` grows.
fn least_in_prefix(size: usize, threshold: f64) -> usize {
    least_shared(size, threshold).min(1 + (SPARE_SHARE * size as f64) as usize)
}

impl Outline {
    /// Takes the `ranks` of a set's keys, and leaves those of its prefix.
    pub(super) fn cut(ranks: &mut Vec<u64>, threshold: f64) -> Self {
        let (size, mut parities) = (ranks.len(), Parities::default());
        ranks.iter().for_each(|&rank| parities.add(rank));
        let length = size - least_shared(size, threshold) + least_in_prefix(size, threshold);
        let mut last_rank = 0;
        if length > 0 {
            let (_, &mut last, suffix) = ranks.select_nth_unstable(length - 1);
            // Keys of one rank stay together.
            let ties = suffix.iter().filter(|&&rank| rank == last).count();
            ranks.truncate(length);
            ranks.resize(length + ties, last);
            last_rank = last;
        }
        Self {
            parities,
            last_rank,
            suffix_size: (size - ranks.len()) as u32,
            hidden: 0,
        }
    }

    pub(super) fn hide_one_key(&mut self) {
        self.hidden += 1;
    }

    /// The lists count at least so many keys between this set and any match.
    ///
    /// Of two prefixes, take the one that ends first. The shared keys in it are in the other one too.
    pub(super) fn least_count(&self, threshold: f64) -> u32 {
        let smallest_match = least_shared(self.parities.size(), threshold);
        (least_in_prefix(smallest_match, threshold) as u32)
            .saturating_sub(self.hidden)
            .max(1)
    }

    /// Whether the two sets can match, given the `count` of keys that the lists have for both.
    #[inline]
    pub(super) fn may_match(&self, other: &Self, count: u32, threshold: f64) -> bool {
        // A shared key that was not counted is hidden in the prefix that ends first, or lies beyond it.
        let first = if self.last_rank <= other.last_rank {
            self
        } else {
            other
        };
        let most_shared = u64::from(count) + u64::from(first.hidden) + u64::from(first.suffix_size);
        most_shared as f64 >= least_overlap(threshold, self.parities.sizes(&other.parities))
            && self.parities.may_match(&other.parities, threshold)
    }
}

#[cfg(test)]
mod tests {
    use super::Outline;

    /// The shared keys come last in the order, which is the worst case. The threshold is the similarity itself.
    #[test]
    fn a_pair_just_at_the_threshold_is_never_ruled_out() {
        for (shared, only_a, only_b) in
            itertools::iproduct!(1..110_u64, 0..40_u64, [0, 1, 7, 39_u64])
        {
            let threshold = shared as f64 / (shared + only_a + only_b) as f64;
            let [(a, ours), (b, theirs)] = [0..only_a, 100..100 + only_b].map(|own| {
                let mut ranks = Vec::from_iter((200..200 + shared).chain(own));
                (Outline::cut(&mut ranks, threshold), ranks)
            });
            let count = ours.iter().filter(|rank| theirs.contains(rank)).count() as u32;
            for (a, b) in [(&a, &b), (&b, &a)] {
                assert!(
                    count >= a.least_count(threshold),
                    "{shared} {only_a} {only_b}"
                );
                assert!(
                    a.may_match(b, count, threshold),
                    "{shared} {only_a} {only_b}"
                );
            }
        }
    }
}
