//! What stays in memory of each document's sketch.

use minwise_sketch::Banding;
use statrs::distribution::{Binomial, DiscreteCDF};

/// The band digests of consecutive documents, and a byte for each of their slots.
#[derive(Default)]
pub(crate) struct Signatures {
    /// Each document's number of keys, repeats included; 0 if it has no text. An exact search has no sketches, and
    /// puts the length of a short text here, which tells as well that it is short.
    pub(crate) key_counts: Vec<u32>,
    pub(crate) digests: Vec<u32>,
    pub(crate) bytes: Vec<u8>,
}

impl Signatures {
    pub(crate) fn push_count(&mut self, key_count: usize) {
        self.key_counts
            .push(key_count.try_into().unwrap_or(u32::MAX));
    }

    pub(crate) fn push(&mut self, key_count: usize, slots: &[u64], banding: &Banding) {
        self.push_count(key_count);
        // Half a digest is enough, since a chance agreement still has the screen to pass.
        let half = |digest: u64| (digest >> 32) as u32;
        self.digests.extend(banding.digests(slots).map(half));
        // Any function of a slot would do: equal slots must give equal bytes, and a chance
        // agreement only costs an exact check. High bits would be poor, as a minimum's are zero.
        let byte = |slot: &u64| (slot.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8;
        self.bytes.extend(slots.iter().map(byte));
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.key_counts.extend(&other.key_counts);
        self.digests.extend(&other.digests);
        self.bytes.extend(&other.bytes);
    }
}

/// A cheap test between banding and the exact check: candidates must agree in enough slots.
///
/// Most candidates lie far below the threshold, and this spares reading their texts again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub(crate) slot_count: usize,
    least_agreement: usize,
    /// The agreement to expect of a pair at the threshold.
    typical_agreement: usize,
    /// The chance that a pair at the threshold fails, if slots are independent.
    pub(crate) miss_probability: f64,
}

impl Screen {
    /// The strictest screen that loses a pair at `threshold` with probability at most `allowance`.
    pub(crate) fn new(slot_count: usize, threshold: f64, allowance: f64) -> Self {
        let agreement = Binomial::new(threshold, slot_count as u64).expect("a checked threshold");
        let screen = |least_agreement: usize| Self {
            slot_count,
            least_agreement,
            typical_agreement: (threshold * slot_count as f64) as usize,
            miss_probability: match least_agreement {
                0 => 0.0,
                least => agreement.cdf(least as u64 - 1),
            },
        };
        let allowed = |screen: &Self| screen.miss_probability <= allowance;
        (1..=slot_count)
            .map(screen)
            .take_while(allowed)
            .last()
            .unwrap_or(screen(0))
    }

    pub(crate) fn passes(&self, a: &[u8], b: &[u8]) -> bool {
        agreement(a, b) >= self.least_agreement
    }

    /// Whether the pair is more likely than not to reach the threshold.
    pub(crate) fn is_promising(&self, a: &[u8], b: &[u8]) -> bool {
        agreement(a, b) >= self.typical_agreement
    }
}

fn agreement(a: &[u8], b: &[u8]) -> usize {
    // Counting in bytes lets the compiler compare a whole vector of slots at once.
    let count = |(a, b): (&[u8], &[u8])| a.iter().zip(b).map(|(a, b)| u8::from(a == b)).sum::<u8>();
    let counts = a.chunks(128).zip(b.chunks(128)).map(count);
    counts.map(usize::from).sum()
}
