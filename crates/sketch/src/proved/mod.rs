//! Intervals and recall that are proved for the real family. `docs/guarantees.md` has the proofs.

mod bottom_k;
mod slots;

pub(crate) use bottom_k::of_bottom_k;
pub(crate) use slots::{Slots, of_slots};

/// The chance that an interval may miss.
const RISK: f64 = 0.05;

/// Fingerprints of up to 2^30 bytes of strings move a share by more than this, with at most this probability.
///
/// They move it by 2^−32 on average, as [`Sampling::bias`](crate::fairness::Sampling::bias) works out for 2^40
/// bytes. Markov's inequality does the rest.
const FINGERPRINTS: f64 = 1.0 / (1 << 16) as f64;

/// A share up to `most`, and within 2^−20 of the greatest one that `is_ruled_out`; or else 0. Whatever is ruled
/// out must rule out all lesser shares too.
fn greatest_ruled_out(most: f64, is_ruled_out: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0, most);
    for _ in 0..20 {
        let middle = f64::midpoint(low, high);
        if is_ruled_out(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

/// An interval for the share among the keys, widened to hold that among the strings behind them.
fn for_strings([low, high]: [f64; 2]) -> [f64; 2] {
    [
        (low - FINGERPRINTS).max(0.0),
        (high + FINGERPRINTS).min(1.0),
    ]
}
