//! The bands and the screen: the two tests that a pair's sketches must pass.

use minwise_kwise::ParameterError;
use minwise_sketch::{Banding, Identity};
use statrs::distribution::{Binomial, DiscreteCDF};

/// The most that the screen may use of the misses that the recall allows.
const SCREEN_SHARE: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lsh {
    pub(crate) banding: Banding,
    pub(crate) screen: Screen,
    pub(crate) expected_recall: f64,
}

impl Lsh {
    pub(crate) fn new(
        identity: &Identity,
        threshold: f64,
        recall: f64,
    ) -> Result<Self, ParameterError> {
        let banding = Banding::for_sketches(identity, threshold, recall)?;
        let band_recall = banding.least_recall(identity, threshold);
        let allowance = (band_recall - recall).min(SCREEN_SHARE * (1.0 - recall));
        let screen = Screen::new(identity.size(), threshold, allowance);
        Ok(Self {
            banding,
            screen,
            expected_recall: band_recall - screen.miss_probability,
        })
    }
}

/// A cheap test between banding and verification: candidates must agree in enough slots.
///
/// Most candidates lie far below the threshold, and this spares loading their full sets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub(crate) slot_count: usize,
    least_agreement: usize,
    /// The agreement to expect of a pair at the threshold.
    typical_agreement: usize,
    /// The chance that a pair at the threshold fails, if slots are independent.
    miss_probability: f64,
}

impl Screen {
    /// The strictest screen that loses a pair at `threshold` with probability at most `allowance`.
    fn new(slot_count: usize, threshold: f64, allowance: f64) -> Self {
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
