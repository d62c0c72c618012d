//! What stays in memory of each document's sketch.

use minwise_sketch::Banding;
use statrs::distribution::{Binomial, DiscreteCDF};

/// The band digests of consecutive documents, and a byte for each of their slots.
#[derive(Default)]
pub(crate) struct Signatures {
    pub(crate) has_text: Vec<bool>,
    pub(crate) digests: Vec<u64>,
    pub(crate) bytes: Vec<u8>,
}

impl Signatures {
    pub(crate) fn push(&mut self, has_text: bool, slots: &[u64], banding: &Banding) {
        self.has_text.push(has_text);
        self.digests.extend(banding.digests(slots));
        // Any function of a slot would do: equal slots must give equal bytes, and a chance
        // agreement only costs an exact check. High bits would be poor, as a minimum's are zero.
        let byte = |slot: &u64| (slot.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8;
        self.bytes.extend(slots.iter().map(byte));
    }

    pub(crate) fn concat(batches: Vec<Self>) -> Self {
        let mut all = Self::default();
        for batch in batches {
            all.has_text.extend(batch.has_text);
            all.digests.extend(batch.digests);
            all.bytes.extend(batch.bytes);
        }
        all
    }
}

/// A cheap test between banding and the exact check: candidates must agree in enough slots.
///
/// Most candidates lie far below the threshold, and this spares reading their texts again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub(crate) slot_count: usize,
    least_agreement: usize,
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
        // Counting in bytes lets the compiler compare a whole vector of slots at once.
        let count =
            |(a, b): (&[u8], &[u8])| a.iter().zip(b).map(|(a, b)| u8::from(a == b)).sum::<u8>();
        let counts = a.chunks(128).zip(b.chunks(128)).map(count);
        counts.map(usize::from).sum::<usize>() >= self.least_agreement
    }
}
