//! The partitioned Bloom filter with double hashing.

use libm::{expm1, log1p, pow};
use minwise_field::PrimeField;
use minwise_kwise::{HashFunction, ParameterError};

use super::{Statistic, allocate};
use crate::{BinnedFunction, MAX_BINS};

const MAX_SEGMENTS: u32 = 32;

/// The size of a [`BloomFilter`]: ℓ segments of a prime number P of bits.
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
                whole + pow(fill(keys, bits), segments.into())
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
}

/// The chance that `keys` random throws set a given one of `bits` bits.
fn fill(keys: u64, bits: u64) -> f64 {
    -expm1(keys as f64 * log1p(-1.0 / bits as f64))
}

/// A set with false positives and no false negatives. Key x sets bit f(x) + i · g(x) mod P of
/// segment i, so it costs two values however many segments there are. Keys cannot be removed.
///
/// **Source.** Kirsch and Mitzenmacher, *Less hashing, same performance*.
///
/// ```
/// use minwise_balls_bins::{Binned, BloomFilter, BloomShape};
/// use minwise_kwise::{Family, Polynomial};
/// use rand_core::SeedableRng;
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
/// let shape = BloomShape::for_rate(1000, 0.01)?;
/// let family = Binned::new(Polynomial::default(), shape.segment_bits())?;
/// let mut filter = BloomFilter::new(shape, [family.sample(&mut rng), family.sample(&mut rng)])?;
/// for key in 0..1000 {
///     filter.insert(key);
/// }
/// assert!(filter.contains(12));
/// assert!(filter.false_positive_rate(1000..20_000).measured() < 0.02);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct BloomFilter<H> {
    shape: BloomShape,
    functions: [BinnedFunction<H>; 2],
    words: Vec<u64>,
    insertions: u64,
}

impl<H: HashFunction> BloomFilter<H> {
    /// An empty filter of at most 4 GiB. The `functions` f and g are drawn independently, and have
    /// a bin for each bit of a segment.
    pub fn new(
        shape: BloomShape,
        functions: [BinnedFunction<H>; 2],
    ) -> Result<Self, ParameterError> {
        for function in &functions {
            ParameterError::check_equal("the number of bins", function.bins(), shape.segment_bits)?;
        }
        Ok(Self {
            words: allocate("the filter's 64-bit words", shape.bits().div_ceil(64))?,
            shape,
            functions,
            insertions: 0,
        })
    }

    /// Adds `key`. The predictions take every call to bring a different key.
    pub fn insert(&mut self, key: u64) {
        for (word, mask) in self.positions(key) {
            self.words[word] |= mask;
        }
        self.insertions += 1;
    }

    /// Whether `key` may have been added.
    pub fn contains(&self, key: u64) -> bool {
        self.positions(key)
            .all(|(word, mask)| self.words[word] & mask != 0)
    }

    /// The fraction of bits that are set.
    pub fn fill(&self) -> Statistic {
        let ones: u64 = self
            .words
            .iter()
            .map(|word| u64::from(word.count_ones()))
            .sum();
        Statistic {
            measured: ones as f64 / self.shape.bits() as f64,
            ideal: fill(self.insertions, self.shape.segment_bits),
        }
    }

    /// The fraction accepted of the `absent` keys, which were never added; 0 if there are none.
    pub fn false_positive_rate(&self, absent: impl IntoIterator<Item = u64>) -> Statistic {
        let (mut accepted, mut asked) = (0, 0_u64);
        for key in absent {
            accepted += u64::from(self.contains(key));
            asked += 1;
        }
        Statistic {
            measured: accepted as f64 / asked.max(1) as f64,
            ideal: self.shape.ideal_rate(self.insertions),
        }
    }

    /// The word and mask of the key's bit in each segment.
    fn positions(&self, key: u64) -> impl Iterator<Item = (usize, u64)> + use<H> {
        let [mut offset, step] = self.functions.each_ref().map(|function| function.hash(key));
        let bits = self.shape.segment_bits;
        (0..u64::from(self.shape.segments)).map(move |segment| {
            let position = segment * bits + offset;
            offset = (offset + step).checked_sub(bits).unwrap_or(offset + step);
            ((position / 64) as usize, 1 << (position % 64))
        })
    }
}
