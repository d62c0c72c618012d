//! A bound on what two sets share, from a few bytes of each.

use crate::load::least_overlap;

const PARITY_WORDS: usize = 16;
const PARITY_BITS: usize = 64 * PARITY_WORDS;

/// A set's size, and a bitmap in which each of its keys flips one bit. Where two sets' bits differ, one has a key that
/// the other lacks: the bitmap filter of Sandes, Teodoro and Melo.
#[derive(Default)]
pub(crate) struct Parities {
    size: u32,
    words: [u64; PARITY_WORDS],
}

impl Parities {
    /// The length of the stored form.
    pub(crate) const BYTES: usize = 8 * (1 + PARITY_WORDS);

    /// Adds a new key, by a `hash` whose low bits are as good as random.
    #[inline]
    pub(super) fn add(&mut self, hash: u64) {
        self.size += 1;
        self.words[hash as usize / 64 % PARITY_WORDS] ^= 1 << (hash % 64);
    }

    pub(super) fn size(&self) -> usize {
        self.size as usize
    }

    pub(crate) fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(
            [self.size.into()]
                .iter()
                .chain(&self.words)
                .flat_map(|word| word.to_ne_bytes()),
        );
    }

    pub(crate) fn read(bytes: &[u8]) -> Self {
        let word = |index: usize| u64::from_ne_bytes(bytes.as_chunks().0[index]);
        Self {
            size: word(0) as u32,
            words: std::array::from_fn(|index| word(1 + index)),
        }
    }

    /// Whether the two sets can match.
    #[inline]
    pub(crate) fn may_match(&self, other: &Self, threshold: f64) -> bool {
        f64::from(self.size.min(other.size)) >= least_overlap(threshold, self.sizes(other))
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

    pub(super) fn sizes(&self, other: &Self) -> usize {
        self.size as usize + other.size as usize
    }

    /// The most keys that only one of the two may have, if they are to match.
    fn most_unshared(&self, other: &Self, threshold: f64) -> f64 {
        let sizes = self.sizes(other);
        sizes as f64 - 2.0 * least_overlap(threshold, sizes)
    }

    #[inline]
    fn differing_bits(&self, other: &Self) -> u32 {
        self.words
            .iter()
            .zip(&other.words)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum()
    }
}
