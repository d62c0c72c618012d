//! How much entropy a block source needs, whatever the hash family.
//!
//! The source is T independent copies of one block: a uniform choice among K′ = ⌈2K⌉ keys that were
//! themselves drawn at random. Fix a function, and let L = K′/M.
//!
//! 1. The number of those keys with a given value is binomial. No binomial puts more than
//!    1/√(2πk(1 − k/K′)) on a count k, which is below 0.76/√L if k is within L/4 of L. So for a ≤ L/4, the count
//!    is within a of L with a chance of at most ρ = 0.76 (2a + 1)/√L.
//! 2. By Markov's inequality, half of the values are further off than that, except with chance 2ρ. A hashed
//!    block is then at least a/4L from uniform (Lemma 4.25).
//! 3. Repeats among the keys add at most 1/N to the collision probability on average, and there is room for
//!    1/2K. So it exceeds 1/K with a chance of at most 2K/N.
//! 4. T copies of a block are further from uniform than one is (Lemmas 4.27 and 4.31).
//!
//! That holds on average over the keys drawn, for every function. So some choice of keys is at least so bad
//! on average over the family.

use libm::{exp, exp2, expm1, sqrt};
use minwise_kwise::ParameterError;

/// Covers rounding. It is taken off a distance.
pub(crate) const SHAVE: f64 = 1e-9;

/// Proved lower bounds that match [`BlockBounds`](crate::BlockBounds): for *every* family from N keys to
/// M values, some [block K-source](crate::BlockSource) X of T blocks is hashed this badly.
///
/// Each is a statistical distance, and is 0 where nothing is proved. They show that K must be of the
/// order of MT. The proof shows that a bad source exists, but not which it is;
/// [`BadUniversal`](crate::BadUniversal) is an explicit case. A source with more entropy is a K-source too, so
/// the bounds for any greater K also hold; near K = M they can be higher.
///
/// **Source.** Chung, Mitzenmacher and Vadhan, *Why simple hash functions work*, Theorems 4.24, 4.30, 4.35
/// and 4.36. They leave the constants open; these come from the same steps, done with numbers.
///
/// ```
/// use minwise_extractor::BlockLowerBounds;
///
/// // A million 64-bit keys with 27 bits of entropy each, hashed to 10 bits.
/// let bounds = BlockLowerBounds::new(1 << 20, 27.0, 10, 64)?;
/// assert!(bounds.distance() > 0.01);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockLowerBounds {
    /// T, K, M and N.
    blocks: f64,
    support: f64,
    values: f64,
    keys: f64,
}

impl BlockLowerBounds {
    /// The bounds for T = `blocks`, log₂ K = `entropy_bits`, log₂ M = `value_bits` and log₂ N =
    /// `key_bits`. Keys and values have 1 to 512 bits, and the entropy is at most a key's length.
    pub fn new(
        blocks: u64,
        entropy_bits: f64,
        value_bits: u32,
        key_bits: u32,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the number of blocks", blocks, 1..=u64::MAX)?;
        ParameterError::check("the value width", value_bits, 1..=512)?;
        ParameterError::check("the key width", key_bits, 1..=512)?;
        ParameterError::check("the entropy", entropy_bits, 0.0..=key_bits.into())?;
        Ok(Self {
            blocks: blocks as f64,
            support: exp2(entropy_bits),
            values: exp2(value_bits.into()),
            keys: exp2(key_bits.into()),
        })
    }

    /// Theorem 4.24: the distance of (h, h(X)) from uniform. It falls as √(MT/K), like the
    /// [bound from above](crate::BlockBounds::hellinger_distance).
    pub fn distance(&self) -> f64 {
        // One block is as good as a coin with half its distance for a bias. The majority of an odd number n of
        // those has at least √(2/π) · 5/6 · √n > 0.66 √n times that bias, while the distance is at most 1/√n.
        let root = sqrt((self.blocks - 1.0).max(1.0));
        let by_majority = self.best(|chance, gap| chance * 0.33 * (gap * root).min(1.0));
        let by_overlap = self.best(|chance, gap| chance * -expm1(self.ln_overlap(gap)));
        let by_support = -expm1(self.ln_support_share()) - SHAVE;
        by_majority.max(by_overlap).max(by_support)
    }

    /// The distance from every distribution whose collision probability is at most `ratio` times the uniform
    /// one's. The ratio is at least 1.
    ///
    /// With no `seed_bits` this is about (h, h(X)), and is Theorem 4.30. Otherwise it is about h(X) alone, for
    /// families with seeds of at most that length, and is the better of Theorems 4.35 and 4.36.
    pub fn distance_from_ratio(
        &self,
        ratio: f64,
        seed_bits: Option<u32>,
    ) -> Result<f64, ParameterError> {
        let ln_ratio = libm::log(check_ratio(ratio)?);
        // Who does not know the function must try the test for each member of the family.
        let ln_tests = f64::from(seed_bits.unwrap_or(0)) * std::f64::consts::LN_2;
        // By Cauchy–Schwarz, such a distribution gives an event at most √(ratio · its uniform chance).
        let mimicked = |ln_chance: f64| exp((ln_ratio + ln_tests + ln_chance) / 2.0);
        let by_counts = self.best(|chance, gap| {
            let ln_overlap = self.ln_overlap(gap);
            chance * -expm1(ln_overlap) - mimicked(ln_overlap)
        });
        Ok(by_counts.max(1.0 - mimicked(self.ln_support_share()) - SHAVE))
    }

    /// Theorem 4.36: of all sequences of values, one function makes at most this share from a flat source.
    fn ln_support_share(&self) -> f64 {
        self.blocks * libm::log(self.support.ceil() / self.values)
    }

    /// Lemma 4.31: if one block is `gap` from uniform, T of them are at least 1 − e^this from it.
    fn ln_overlap(&self, gap: f64) -> f64 {
        -self.blocks * gap * gap / 2.0
    }

    /// The greatest `bound(chance, gap)`, where a hashed block is at least `gap` from uniform with at least
    /// that `chance`. It tries a = √L · 2^(−i/4).
    fn best(&self, bound: impl Fn(f64, f64) -> f64) -> f64 {
        let load = (2.0 * self.support).ceil() / self.values;
        let reaches = (0..200).map(|i| sqrt(load) * exp2(f64::from(-i) / 4.0));
        let at = |reach: f64| {
            let near = 0.76 * (2.0 * reach + 1.0) / sqrt(load);
            let chance = 1.0 - 2.0 * near - 2.0 * self.support / self.keys;
            bound(chance.max(0.0), reach / (4.0 * load)) - SHAVE
        };
        let allowed = reaches.filter(|&reach| reach <= load / 4.0);
        allowed.map(at).fold(0.0, f64::max)
    }
}

pub(crate) fn check_ratio(ratio: f64) -> Result<f64, ParameterError> {
    ParameterError::check("the collision ratio", ratio, 1.0..=f64::INFINITY)
}
