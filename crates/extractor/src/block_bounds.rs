//! What one simple hash function makes of a block source.

use libm::{exp, exp2, log1p, sqrt};
use minwise_kwise::{Guarantee, ParameterError};

/// Covers rounding in the formulas below.
const MARGIN: f64 = 1.0 + 1e-12;

/// What a theorem asks of a family with M values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimpleHashing {
    /// Two distinct keys collide with probability at most 1/M.
    Universal,
    /// Any four distinct keys have independent, uniform values.
    FourWise,
}

/// Proved bounds on Y = (h(X₁), …, h(Xₜ)), where X is a [block K-source](crate::BlockSource) of T
/// blocks and h, drawn independently of X, has M values.
///
/// **Source.** Chung, Mitzenmacher and Vadhan, *Why simple hash functions work*, Theorems 4.9 to
/// 4.12, 6.1 and 6.2.
///
/// ```
/// use minwise_extractor::BlockBounds;
///
/// // A million keys with 54 bits of entropy each, hashed to 20 bits.
/// let bounds = BlockBounds::new(1 << 20, 54.0, 20.0)?;
/// assert!(bounds.hellinger_distance().error().is_some_and(|error| error < 0.008));
/// assert_eq!(bounds.hybrid_distance().error(), None);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockBounds {
    blocks: u64,
    entropy_bits: f64,
    value_bits: f64,
}

impl BlockBounds {
    /// The bounds for T = `blocks`, log₂ K = `entropy_bits` and log₂ M = `value_bits`. Both
    /// logarithms are from 0 to 512, and need not be whole.
    pub fn new(blocks: u64, entropy_bits: f64, value_bits: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            blocks: ParameterError::check("the number of blocks", blocks, 1..=u64::MAX)?,
            entropy_bits: ParameterError::check("the entropy", entropy_bits, 0.0..=512.0)?,
            value_bits: ParameterError::check("the value width", value_bits, 0.0..=512.0)?,
        })
    }

    /// Theorem 4.9: under 2-universal hashing, (h, Y) is within (T/2) √(M/K) of uniform. It is the
    /// better bound below four blocks.
    pub fn hybrid_distance(&self) -> Guarantee {
        self.proved(self.blocks as f64 / 2.0 * sqrt(self.shortfall()))
    }

    /// Theorem 4.10: under 2-universal hashing, (h, Y) is within √(MT/K) of uniform.
    pub fn hellinger_distance(&self) -> Guarantee {
        self.proved(sqrt(self.blocks as f64 * self.shortfall()))
    }

    /// Theorems 4.11 and 4.12: (h, Y) is within `distance` ε of a distribution whose collision
    /// probability is at most this many times the uniform one's. It may be infinite.
    ///
    /// That is (1 + M/(εK))^T if 2-universal, and (1 + M/K + √(2M/ε)/K)^T if 4-wise independent.
    pub fn collision_ratio(
        &self,
        hashing: SimpleHashing,
        distance: f64,
    ) -> Result<f64, ParameterError> {
        ParameterError::check_fraction("the distance", distance)?;
        let excess = self.excess(hashing, distance);
        Ok(MARGIN * exp(self.blocks as f64 * log1p(excess)))
    }

    /// Theorems 6.1 and 6.2: Y is within `distance` ε of a block source with at most this collision
    /// probability a block.
    ///
    /// That is 1/M + T/(εK) if 2-universal, and 1/M + 1/K + √(2T/(εM))/K if 4-wise independent.
    pub fn collision_probability_per_block(
        &self,
        hashing: SimpleHashing,
        distance: f64,
    ) -> Result<f64, ParameterError> {
        ParameterError::check_fraction("the distance", distance)?;
        let excess = self.excess(hashing, distance / self.blocks as f64);
        Ok((MARGIN * (1.0 + excess) * exp2(-self.value_bits)).min(1.0))
    }

    /// M/K.
    fn shortfall(&self) -> f64 {
        exp2(self.value_bits - self.entropy_bits)
    }

    /// Except with probability `failure`, a hashed block collides with probability at most
    /// (1 + this)/M: by Markov's inequality, or by Chebyshev's.
    fn excess(&self, hashing: SimpleHashing, failure: f64) -> f64 {
        match hashing {
            SimpleHashing::Universal => self.shortfall() / failure,
            SimpleHashing::FourWise => {
                let deviation = exp2((1.0 + self.value_bits) / 2.0 - self.entropy_bits);
                self.shortfall() + deviation / sqrt(failure)
            }
        }
    }

    fn proved(&self, distance: f64) -> Guarantee {
        let conditions = format!(
            "2-universal hashing of {} blocks, each with {} bits of collision entropy given those \
             before it",
            self.blocks, self.entropy_bits
        );
        Guarantee::proved(MARGIN * distance, conditions)
    }
}
