//! The error of Theorems 3.1 and 4.1 at a finite size. Sizes and errors in the code are binary logarithms.
//!
//! There are N keys, M values and ℓ buckets. Let Y be j ≤ k keys of a set, and b the number of the others. Y
//! *wins* if it takes the j least values. Fix the allocation g. Let J be the buckets that hold a key of Y, bᵢ the
//! number of other keys in bucket i, and q the share of values up to θ. Then Y wins with probability
//!
//! ```text
//! Σ_θ Pr[max h(Y) = θ] · P(q) · (Π_{i ∉ J} ((1 − q)^bᵢ ± ε) ± η)  ±  Mℓ · 2^−D.
//! ```
//!
//! | | |
//! |---|---|
//! | P(q) | the chance that no other key in J is at or below θ. Given the values of Y, those keys are d-wise independent |
//! | ε | the extractor's error plus the second generator's. Each factor lies from 0 to 1, and an empty bucket's is 1 |
//! | η | the error of the first generator, given k of its symbols (Fact 3.6) |
//! | D | the deficiency that the extractor allows |
//!
//! To see that, fix the extractor's seeds for J, and any h₀. Fact 3.6 makes the other seeds independent, at the
//! price η. Then follow section 3.3.1, with all of J as the first event. Its chance is exact, because the extractor
//! is regular in Theorem 3.1, and on average over h₀ in Theorem 4.1.
//!
//! An error in this probability is relative once it is multiplied by C(b + j, j). That is at most S = (b + k)ᵏ, and
//! at most Nᵏ. The paper cuts the sizes of sets at ℓ^0.9 and ℓ^1.1. Any cuts b₀ and b₁ will do, and so will any
//! *spread* σ ≤ log ℓ − 1, so a grid of each is tried. The error is at most
//!
//! ```text
//! max(on_few, on_many + cost_of_seeds)  +  N/M for ties  +  NᵏMℓ · 2^−D.
//! ```
//!
//! - `on_few`: **up to b₀ keys.** Suppose that J has at most d other keys, so that P is exact. The product is off by
//!   at most bε + η.
//! - `on_many`: **more keys.** Suppose that no bucket has more than b/2^σ. Let ρ = 2k · log(NᵏM)/2^σ, which must be
//!   at most ½, and cut the sum at q₀ = ρ2^σ/(kb), where at most ρ keys of J are expected below θ. Up to there, Lemma
//!   2.4 makes P right to a factor of 1 ± 2ρᵈ/d!, and the product is right to 1 ± 4εℓ. Together that is
//!   4ρᵈ/d! + 4εℓ, unless 4εℓ > 1, when nothing is proved anyway. Each factor falls as q grows, so beyond q₀ the product
//!   is at most its value there. That is below 2e^(−ρ(2^σ/k − 1)) ≤ 2/(NᵏM), as is a truly random function's.
//! - `cost_of_seeds`: **the term η.** Up to b₁ keys it costs Sη. Beyond, suppose that every bucket has half of its
//!   mean. The sum that multiplies η is the chance that Y wins within J, which the certificate bounds by
//!   (1 + above) · (2ℓ)ᵏ/C(b + j, j).
//!
//! Each supposition about g costs S times its chance of failure. That cost is greatest at the cut: the first grows
//! with b, and with 2k-wise independence the others fall.
//!
//! The paper's first case ends on an error that is not relative (Claim 4.5). The one here is, at a price: the
//! constant `C_s` must grow with k.

use std::f64::consts::LN_2;

use libm::{lgamma, log2};

use super::{Allocation, log_sum};
use crate::Certificate;

/// The cuts are tried at multiples of log ℓ over this.
const STEPS: u32 = 40;

/// What the proof needs to know of a family.
pub(super) struct Proof {
    pub(super) allocation: Allocation,
    pub(super) k: u32,
    /// log N, log M and log ℓ.
    pub(super) keys: f64,
    pub(super) values: f64,
    pub(super) buckets: f64,
    /// d and D, which are no logarithms.
    pub(super) independence_left: u32,
    pub(super) deficiency: f64,
    /// log ε and log η.
    pub(super) bucket_error: f64,
    pub(super) seeds_error: f64,
}

impl Proof {
    /// The logarithm of the min-wise error on sets of any size. It is 0 or more if nothing is proved.
    pub(super) fn error(&self) -> f64 {
        if self.allocation.independence() < 2 * self.k {
            return 0.0;
        }
        let seeds = self.cost_of_seeds();
        let with_cut = |cut| self.on_few(cut).max(log_sum([self.on_many(cut), seeds]));
        let best = self.grid(1..=STEPS).map(with_cut).fold(0.0, f64::min);
        let spent_source = self.all_cases() + self.buckets - self.deficiency;
        log_sum([best, self.keys - self.values, spent_source])
    }

    /// On up to 2^`cut` other keys.
    fn on_few(&self, cut: f64) -> f64 {
        let crowded = self
            .allocation
            .own_crowding(cut, self.independence_left.into());
        self.subsets(cut) + log_sum([crowded, cut + self.bucket_error, self.seeds_error])
    }

    /// On more than 2^`cut` other keys, apart from the term η.
    fn on_many(&self, cut: f64) -> f64 {
        let order = f64::from(self.independence_left);
        let with_spread = |spread: f64| {
            let expected = log2(2.0 * f64::from(self.k) * self.all_cases()) - spread;
            // A bucket is overfull only if it exceeds its mean by half of the limit, as σ < log ℓ.
            let overfull = self
                .allocation
                .unevenness(cut - self.buckets, cut - spread - 1.0);
            (expected <= -1.0).then_some(log_sum([
                self.subsets(cut) + overfull,
                2.0 + order * expected - lgamma(order + 1.0) / LN_2,
                2.0 + self.bucket_error + self.buckets,
                1.0 - self.values,
            ]))
        };
        self.grid(1..=STEPS - 1)
            .filter_map(with_spread)
            .fold(0.0, f64::min)
    }

    /// The term η, on any number of keys.
    fn cost_of_seeds(&self) -> f64 {
        let on_up_to = |cut: f64| self.subsets(cut) + self.seeds_error;
        // More independence than this would gain less than a bit.
        let independence = (self.independence_left + self.k).min(6 * self.k + 2);
        let Some(certificate) = Certificate::new(independence, self.k) else {
            return on_up_to(self.keys);
        };
        let wins_within =
            log2(1.0 + certificate.above()) + f64::from(self.k) * (1.0 + self.buckets);
        let with_cut = |cut: f64| {
            let mean = cut - self.buckets;
            let thin = self.subsets(cut) + self.allocation.unevenness(mean, mean - 1.0);
            on_up_to(cut).max(log_sum([thin, wins_within + self.seeds_error]))
        };
        let cuts = self.grid(STEPS..=10 * STEPS);
        cuts.map(with_cut).fold(on_up_to(self.keys), f64::min)
    }

    /// log S, for 2^`others` other keys.
    fn subsets(&self, others: f64) -> f64 {
        f64::from(self.k) * log_sum([others, log2(self.k.into())])
    }

    /// log(NᵏM): every subset, with every value.
    fn all_cases(&self) -> f64 {
        f64::from(self.k) * self.keys + self.values
    }

    /// They are rounded down, which keeps σ at most log ℓ − 1.
    fn grid(&self, steps: impl Iterator<Item = u32>) -> impl Iterator<Item = f64> {
        steps.map(|step| (f64::from(step) * self.buckets / f64::from(STEPS)).floor())
    }
}
