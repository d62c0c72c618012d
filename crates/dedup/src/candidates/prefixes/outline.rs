//! Where a set's prefix ends, and bounds on what two sets can share.

use crate::sets::least_overlap;

/// A prefix is longer than it must be by this share of its set. A candidate must then share as many more keys,
/// which rules out the pairs that have only a passage in common.
pub(super) const SPARE_SHARE: f64 = 0.03;

const PARITY_WORDS: usize = 16;
const PARITY_BITS: usize = 64 * PARITY_WORDS;

/// What is kept of a set, in the same few bytes however large it is.
pub(super) struct Outline {
    size: u32,
    /// The prefix is the keys up to this rank.
    last_rank: u64,
    /// The keys beyond the prefix.
    suffix_size: u32,
    /// The keys of the prefix that no list counts, since another of its keys has the same tag.
    hidden: u32,
    /// Each key flips one bit. Where two sets' bits differ, one has a key that the other lacks: the bitmap
    /// filter of Sandes, Teodoro and Melo.
    parities: [u64; PARITY_WORDS],
}

/// A set of this `size` shares at least so many keys with any match, since their union is no smaller than it.
/// That is also the size of its smallest match. The margin is far more than any rounding.
fn least_shared(size: usize, threshold: f64) -> usize {
    (threshold * size as f64 * (1.0 - 1e-12)).ceil() as usize
}

/// How many of the keys that a set shares with a match lie in its prefix, at least. It never falls as `size` grows.
fn least_in_prefix(size: usize, threshold: f64) -> usize {
    least_shared(size, threshold).min(1 + (SPARE_SHARE * size as f64) as usize)
}

impl Outline {
    /// Takes the `ranks` of a set's keys, and leaves those of its prefix.
    pub(super) fn cut(ranks: &mut Vec<u64>, threshold: f64) -> Self {
        let (size, mut parities) = (ranks.len(), [0; PARITY_WORDS]);
        for &rank in ranks.iter() {
            parities[rank as usize / 64 % PARITY_WORDS] ^= 1 << (rank % 64);
        }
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
            size: size as u32,
            last_rank,
            suffix_size: (size - ranks.len()) as u32,
            hidden: 0,
            parities,
        }
    }

    pub(super) fn hide_one_key(&mut self) {
        self.hidden += 1;
    }

    /// The lists count at least so many keys between this set and any match.
    ///
    /// Of two prefixes, take the one that ends first. The shared keys in it are in the other one too.
    pub(super) fn least_count(&self, threshold: f64) -> u32 {
        let smallest_match = least_shared(self.size as usize, threshold);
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
        let most_shared = most_shared.min(self.size.min(other.size).into());
        most_shared as f64 >= least_overlap(threshold, self.sizes(other))
            && f64::from(self.differing_bits(other)) <= self.most_unshared(other, threshold)
    }

    /// Whether the two sets are likely to match. With half of their bits different they may be unrelated, so a
    /// quarter is the most that says anything.
    pub(super) fn is_promising(&self, other: &Self, threshold: f64) -> bool {
        f64::from(self.differing_bits(other))
            <= self
                .most_unshared(other, threshold)
                .min(PARITY_BITS as f64 / 4.0)
    }

    fn sizes(&self, other: &Self) -> usize {
        self.size as usize + other.size as usize
    }

    /// The most keys that only one of the two may have, if they are to match.
    fn most_unshared(&self, other: &Self, threshold: f64) -> f64 {
        let sizes = self.sizes(other);
        sizes as f64 - 2.0 * least_overlap(threshold, sizes)
    }

    #[inline]
    fn differing_bits(&self, other: &Self) -> u32 {
        self.parities
            .iter()
            .zip(&other.parities)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum()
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
