//! The size of a Bloom filter, and the rate of false positives that goes with it.

use libm::{expm1, log1p, pow};
use minwise_field::PrimeField;
use minwise_kwise::{Family, Guarantee, ParameterError};

use crate::{Binned, MAX_BINS};

const MAX_SEGMENTS: u32 = 32;

/// The size of a [`BloomFilter`](super::BloomFilter): ℓ segments of a prime number P of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BloomShape {
    segments: u32,
    segment_bits: u64,
}

impl BloomShape {
    /// 1 to 32 `segments`, and at most as many as `segment_bits`, which is a prime below 2^32.
    pub fn new(segments: u32, segment_bits: u64) -> Result<Self, ParameterError> {
        if segment_bits > MAX_BINS || PrimeField::new(segment_bits).is_err() {
            let valid = "a prime below 2^32";
            return Err(ParameterError::new("a segment's bits", segment_bits, valid));
        }
        let most = segment_bits.min(MAX_SEGMENTS.into()) as u32;
        Ok(Self {
            segments: ParameterError::check("the number of segments", segments, 1..=most)?,
            segment_bits,
        })
    }

    /// A small shape whose [`ideal_rate`](Self::ideal_rate) with `keys` keys is at most `rate`.
    pub fn for_rate(keys: u64, rate: f64) -> Result<Self, ParameterError> {
        ParameterError::check_fraction("the false-positive rate", rate)?;
        let shape = |segments: u32| {
            // A query is covered by one key in all segments, or by several keys in one each.
            let bound = |bits: u64| {
                let whole = keys as f64 / (bits as f64 * bits as f64);
                whole + pow(fill(keys, 1.0 / bits as f64), segments.into())
            };
            let (mut low, mut high) = (u64::from(segments.max(2)), MAX_BINS + 1);
            while low < high {
                let middle = low.midpoint(high);
                if bound(middle) <= rate {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            (low..MAX_BINS).find_map(|bits| Self::new(segments, bits).ok())
        };
        let smallest = (1..=MAX_SEGMENTS).filter_map(shape).min_by_key(Self::bits);
        smallest.ok_or_else(|| {
            let valid = format!("within reach of segments of 2^32 bits with {keys} keys");
            ParameterError::new("the false-positive rate", rate, valid)
        })
    }

    /// ℓ.
    pub fn segments(&self) -> u32 {
        self.segments
    }

    /// P: the number of bins that the filter's functions must have.
    pub fn segment_bits(&self) -> u64 {
        self.segment_bits
    }

    /// The bits in the whole filter.
    pub fn bits(&self) -> u64 {
        u64::from(self.segments) * self.segment_bits
    }

    /// The exact false-positive rate with `keys` keys, if both functions are truly random.
    ///
    /// Double hashing adds up to `keys`/P² to the textbook (1 − (1 − 1/P)^keys)^ℓ. That term
    /// dominates when few keys are to have a very low rate.
    pub fn ideal_rate(&self, keys: u64) -> f64 {
        // Two lines mod P meet nowhere, once or everywhere. So the number of a query's bits that
        // are set is a Markov chain, with a step for each key.
        let all = self.segments as usize;
        let bits = self.segment_bits as f64;
        let (once, everywhere) = ((bits - 1.0) / (bits * bits), 1.0 / (bits * bits));
        let mut steps = vec![vec![0.0; all + 1]; all + 1];
        steps[all][all] = 1.0;
        for (set, row) in steps[..all].iter_mut().enumerate() {
            row[set + 1] = (all - set) as f64 * once;
            row[set] = 1.0 - row[set + 1] - everywhere;
            row[all] += everywhere;
        }
        let apply = |row: &[f64], matrix: &[Vec<f64>]| -> Vec<f64> {
            let entry = |to: usize| (0..=to).map(|via| row[via] * matrix[via][to]).sum();
            (0..=all).map(entry).collect()
        };
        let mut state = vec![0.0; all + 1];
        state[0] = 1.0;
        for bit in 0..u64::BITS - keys.leading_zeros() {
            if keys >> bit & 1 == 1 {
                state = apply(&state, &steps);
            }
            steps = steps.iter().map(|row| apply(row, &steps)).collect();
        }
        state[all].min(1.0)
    }

    /// The **proved** false-positive rate of a filter that is made [`independent`](super::BloomFilter::independent)
    /// with functions from `family`: for any `keys` keys, and any other key asked for. It does not hold for
    /// double hashing, nor if the family has other bins than a segment has bits.
    ///
    /// With T keys, a chance p of at most about 1/P for each bin, and an even s up to the family's
    /// independence, inclusion–exclusion bounds each segment's rate by 1 − (1 − p)ᵀ + C(T, s) pˢ. Polynomials
    /// of degree s over GF(P) come near that, so independence alone proves little more.
    ///
    /// **Source.** Chung, Mitzenmacher and Vadhan, *Why simple hash functions work*, Lemma 3.9 and
    /// Propositions 3.10 and 3.11.
    ///
    /// ```
    /// use minwise_balls_bins::{Binned, BloomShape};
    /// use minwise_kwise::Polynomial;
    ///
    /// let family = Binned::new(Polynomial::new(6)?, 1399)?;
    /// let rate = BloomShape::new(7, 1399)?.independent_rate(&family, 1000);
    /// assert!(rate.error().is_some_and(|rate| rate < 0.01));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn independent_rate(&self, family: &Binned<impl Family>, keys: u64) -> Guarantee {
        if family.values().size() != self.segment_bits.into() {
            return Guarantee::None;
        }
        let (chance, independence) = (family.greatest_chance(), family.inner().independence());
        // C(T, s) pˢ. A higher order would gain less than the margin.
        let (mut term, mut excess) = (1.0, 1.0_f64);
        for order in 1..=u64::from(independence.min(256)) {
            term *= keys.saturating_sub(order - 1) as f64 / order as f64 * chance;
            if order.is_multiple_of(2) {
                excess = excess.min(term);
            }
        }
        let segment = (fill(keys, chance) + excess) * (1.0 + 1e-12);
        let conditions = format!(
            "of any {keys} keys, with a {independence}-wise independent function a segment"
        );
        Guarantee::proved(pow(segment, self.segments.into()), conditions)
    }
}

/// The chance that one of `keys` random throws sets a given bit, if each does with this `chance`.
pub(super) fn fill(keys: u64, chance: f64) -> f64 {
    -expm1(keys as f64 * log1p(-chance))
}
