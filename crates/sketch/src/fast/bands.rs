//! How likely several slots of a fast sketch are to agree together.
//!
//! A key makes one offer a round, so slots that are filled in the same round have different winners.
//! Each slot that a shared key wins therefore leaves the others a little likelier to go to a key that
//! only one set holds. The effect is greatest when there are far fewer keys than slots.
//!
//! Take that limit, with n keys, s slots and a band of r. After t rounds a share e^(−nt/s) of the band
//! is still open. An unshared key gets one offer a round, and wins none of the band with probability
//! Π (1 − (r/s)·e^(−nt/s)) ≈ exp(−(s/n)·Li₂(r/s)). There are (1 − J)·n such keys, so the band agrees with
//! probability about exp(−(1 − J)·s·Li₂(r/s)), where independent slots would have r for s·Li₂(r/s). Each
//! further row thus costs (1 − J) times the derivative of Li₂, which is −ln(1 − x)/x.

/// A lower estimate of the chance that one more slot agrees, if `agreeing` of the `slot_count` do.
///
/// That the product of these is never too high is not proved. A test compares it with the exact
/// chance under a truly random function.
pub(crate) fn further_agreement(slot_count: usize, agreeing: usize, jaccard: f64) -> f64 {
    if agreeing == 0 {
        return jaccard;
    }
    // The half slot covers what the limit leaves out, which is of the order of 1/s².
    let share = agreeing as f64 / (slot_count as f64 - 0.5);
    let weight = -libm::log1p(-share) / share;
    (1.0 - (1.0 - jaccard) * weight).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each r, the chance that r given slots are all won by the `shared` ones among the keys.
    fn exact_agreements(slot_count: usize, key_count: usize, shared: usize) -> Vec<f64> {
        // With m of the slots open, `steps[m][k]` is the chance that a round fills k, all by shared keys.
        let step = |open: usize| {
            let mut filled = vec![0.0; open + 1];
            filled[0] = 1.0;
            for _ in 0..key_count {
                for k in (0..open).rev() {
                    let moved = filled[k] * (open - k) as f64 / slot_count as f64;
                    (filled[k], filled[k + 1]) = (filled[k] - moved, filled[k + 1] + moved);
                }
            }
            // The k winners are a uniform choice among the keys.
            let mut all_shared = 1.0;
            for (k, chance) in filled.iter_mut().enumerate() {
                *chance *= all_shared;
                all_shared *=
                    shared.saturating_sub(k) as f64 / key_count.saturating_sub(k).max(1) as f64;
            }
            filled
        };
        let steps = Vec::from_iter((0..=slot_count).map(step));
        // From the last rounds, in which each open slot has a contest of its own, back to the first.
        let jaccard = shared as f64 / key_count as f64;
        let mut chances = Vec::from_iter((0..=slot_count).map(|open| jaccard.powi(open as i32)));
        for _ in 0..slot_count {
            let earlier =
                |open: usize| (0..=open).map(|k| steps[open][k] * chances[open - k]).sum();
            chances = (0..=slot_count).map(earlier).collect();
        }
        chances
    }

    #[test]
    fn the_estimate_is_never_above_the_exact_chance() {
        for slot_count in [2, 3, 4, 8, 32, 128] {
            for key_count in [2, 3, 5, 10, 20, 50, 100, 500] {
                for unshared in [1, key_count / 5, key_count / 2, key_count - 1] {
                    let shared = key_count - unshared;
                    let jaccard = shared as f64 / key_count as f64;
                    let exact = exact_agreements(slot_count, key_count, shared);
                    let mut estimate = 1.0;
                    for (rows, exact) in exact.into_iter().enumerate().skip(1) {
                        estimate *= further_agreement(slot_count, rows - 1, jaccard);
                        let case = (slot_count, key_count, shared, rows);
                        assert!(estimate <= exact * (1.0 + 1e-9), "{case:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn it_is_close_where_independence_is_far_off() {
        let exact = exact_agreements(128, 100, 99)[68];
        let estimate: f64 = (0..68).map(|it| further_agreement(128, it, 0.99)).product();
        assert!(exact - estimate < 0.005 && 0.99_f64.powi(68) - exact > 0.05);
    }
}
