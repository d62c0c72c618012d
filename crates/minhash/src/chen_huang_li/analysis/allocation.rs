//! Lemmas 3.2, 4.2 and C.1: how evenly the allocation g fills the buckets.

use std::f64::consts::LN_2;

use libm::{lgamma, log2};
use minwise_kwise::ParameterError;

use super::{SHAVE, log_sum};

/// A (`C_g` · k)-wise independent function that sends keys to ℓ buckets.
///
/// **Source.** Chen, Huang and Li, Lemma 3.2 if k = 1, and otherwise Lemma 4.2, which is restated as
/// Lemma C.1. Bellare and Rompel's tail bound (*Randomness-efficient oblivious sampling*, Lemma 2.3) supplies
/// the constants that they leave open.
///
/// ```
/// use minwise_minhash::analysis::Allocation;
///
/// // 2^300 keys in 2^200 buckets: all are within a tenth of the mean, but for a chance below 2^−6000.
/// let loads = Allocation::new(160, 1, 200)?.loads(300.0)?;
/// assert!(loads.most_bits < 100.14 && loads.failure_bits > 6000.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    constant: u32,
    k: u32,
    bucket_bits: u32,
}

/// What is proved about the number of keys in every bucket.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BucketLoads {
    /// No bucket has fewer than 2^this. It is −∞ if a bucket may be empty.
    pub least_bits: f64,
    /// No bucket has more than 2^this.
    pub most_bits: f64,
    /// That fails with a chance of at most 2^−this. It is 0 if nothing is proved.
    pub failure_bits: f64,
}

impl Allocation {
    /// The allocation for this `constant` `C_g`, up to 8,192, and `k`, up to 25, with ℓ = 2^`bucket_bits`.
    pub fn new(constant: u32, k: u32, bucket_bits: u32) -> Result<Self, ParameterError> {
        Ok(Self {
            constant: ParameterError::check("the constant cg", constant, 1..=1 << 13)?,
            k: ParameterError::check("k", k, 1..=25)?,
            bucket_bits: ParameterError::check("the bucket width", bucket_bits, 1..=1 << 20)?,
        })
    }

    /// The loads of any r = 2^`count_bits` keys.
    ///
    /// | r | every bucket has |
    /// |---|---|
    /// | up to ℓ^0.9 | at most `C_g` keys, and if k > 1, up to 10k · log r / log ℓ more |
    /// | below ℓ^1.1 | at most 2ℓ^0.1 |
    /// | from there on | (1 ± 0.1) r/ℓ |
    ///
    /// In the first case with k > 1, it also counts as a failure if the buckets of k other keys hold more than
    /// `C_g` · k between them.
    pub fn loads(&self, count_bits: f64) -> Result<BucketLoads, ParameterError> {
        ParameterError::check(
            "the bits of the count",
            count_bits,
            0.0..=f64::from(1 << 24),
        )?;
        let buckets = f64::from(self.bucket_bits);
        let mean = count_bits - buckets;
        let (least_bits, most_bits, failure) = if count_bits <= 0.9 * buckets {
            let (most, failure) = self.sparse_loads(count_bits);
            (f64::NEG_INFINITY, log2(most), failure)
        } else if count_bits < 1.1 * buckets {
            let reach = 0.1 * buckets;
            (f64::NEG_INFINITY, 1.0 + reach, self.unevenness(mean, reach))
        } else {
            let failure = self.unevenness(mean, mean + log2(0.1));
            (mean + log2(0.9), mean + log2(1.1), failure)
        };
        Ok(BucketLoads {
            least_bits,
            most_bits,
            failure_bits: (-failure - SHAVE).max(0.0),
        })
    }

    /// The first case: the greatest load, and the logarithm of the chance of failure.
    fn sparse_loads(&self, count_bits: f64) -> (f64, f64) {
        let (buckets, k) = (f64::from(self.bucket_bits), f64::from(self.k));
        let any_above = |most| buckets + crowding(self.independence(), count_bits - buckets, most);
        if self.k == 1 {
            return (self.constant.into(), any_above(self.constant.into()));
        }
        let most = f64::from(self.constant) + (10.0 * k * count_bits / buckets).floor();
        let own = self.own_crowding(count_bits, self.independence().into());
        (most, log_sum([any_above(most), own]))
    }

    pub(super) fn independence(&self) -> u32 {
        self.constant * self.k
    }

    /// The logarithm of the chance that more than `most` of 2^`count_bits` keys share the buckets of k others.
    /// To fix those buckets takes k of the independence, which Lemma C.1 overlooks.
    pub(super) fn own_crowding(&self, count_bits: f64, most: f64) -> f64 {
        let mean = count_bits + log2(self.k.into()) - f64::from(self.bucket_bits);
        crowding(self.independence() - self.k, mean, most)
    }

    /// The logarithm of the chance that some bucket's load is off its mean μ = 2^`mean_bits` by A =
    /// 2^`reach_bits` or more. For an even independence τ ≥ 4, it is at most 8ℓ · ((τμ + τ²)/A²)^(τ/2).
    pub(super) fn unevenness(&self, mean_bits: f64, reach_bits: f64) -> f64 {
        let order = f64::from(self.independence() / 2 * 2);
        if order < 4.0 {
            return 0.0;
        }
        let width = log2(order) + log_sum([mean_bits, log2(order)]);
        3.0 + f64::from(self.bucket_bits) + order / 2.0 * (width - 2.0 * reach_bits)
    }
}

/// The logarithm of the chance that a count of mean μ = 2^`mean_bits` exceeds the whole number v = `most`. By
/// its factorial moment of order i, that is at most μⁱ / ((v + 1) v ⋯ (v + 2 − i)).
fn crowding(independence: u32, mean_bits: f64, most: f64) -> f64 {
    let order = f64::from(independence).min(most + 1.0);
    order * mean_bits - (lgamma(most + 2.0) - lgamma(most + 2.0 - order)) / LN_2
}
