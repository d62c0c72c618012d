//! The partitioned Bloom filter.

mod shape;
#[cfg(feature = "serde")]
mod stored;

use libm::pow;
use minwise_kwise::{Family, HashFunction, ParameterError, SeedChoice};

use super::{Statistic, allocate};
use crate::{Binned, BinnedFunction};
pub use shape::BloomShape;
use shape::fill;

/// Two functions are taken for the same if they agree on this many keys.
const PROBE_COUNT: u64 = 256;

fn probe_keys() -> impl Iterator<Item = u64> {
    (0..PROBE_COUNT).map(|it| it.wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// A set with false positives and no false negatives. Key x sets bit f(x) + i · g(x) mod P of
/// segment i, so it costs two values however many segments there are. Keys cannot be removed.
///
/// For a rate that is proved for any keys, make it [`independent`](Self::independent). With the `serde`
/// feature a filter can be stored, if its functions can: `minwise_catalog::Storable` gives such functions.
///
/// **Source.** Kirsch and Mitzenmacher, *Less hashing, same performance*.
///
/// ```
/// use minwise_balls_bins::{BloomFilter, BloomShape};
/// use minwise_kwise::Polynomial;
///
/// let mut filter = BloomFilter::seeded(BloomShape::for_rate(1000, 0.01)?, &Polynomial::default(), 7)?;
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
    functions: Functions<H>,
    words: Vec<u64>,
    insertions: u64,
}

impl<H: HashFunction> BloomFilter<H> {
    /// An empty filter of at most 4 GiB, with two members of `family` whose seeds are
    /// [expanded](SeedChoice::Expanded) from `number`.
    pub fn seeded(
        shape: BloomShape,
        family: &(impl Family<Function = H> + Clone),
        number: u64,
    ) -> Result<Self, ParameterError> {
        let family = Binned::new(family.clone(), shape.segment_bits())?;
        let space = family.seed_space() * family.seed_space();
        let seed = SeedChoice::Expanded(number).resolve(&space);
        Self::new(
            shape,
            space.unpack(&seed, |seed| [(); 2].map(|()| family.read(seed)))?,
        )
    }

    /// The same with your own `functions` f and g, which have a bin for each bit of a segment. Draw them
    /// independently: with one function twice, most of the segments are wasted.
    pub fn new(
        shape: BloomShape,
        functions: [BinnedFunction<H>; 2],
    ) -> Result<Self, ParameterError> {
        Self::with(shape, Functions::Double(functions))
    }

    /// The same with an independently drawn function for each segment, in the place of double hashing. Its
    /// rate is proved: see [`BloomShape::independent_rate`].
    pub fn independent(
        shape: BloomShape,
        functions: Vec<BinnedFunction<H>>,
    ) -> Result<Self, ParameterError> {
        let segments = shape.segments() as usize;
        ParameterError::check_matches(
            "the number of functions",
            functions.len(),
            segments,
            "the shape's number of segments",
        )?;
        Self::with(shape, Functions::Independent(functions))
    }

    fn with(shape: BloomShape, functions: Functions<H>) -> Result<Self, ParameterError> {
        for function in functions.all() {
            ParameterError::check_matches(
                "the number of bins",
                function.bins(),
                shape.segment_bits(),
                "the bits in one of the shape's segments",
            )?;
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
        for (word, mask) in self.functions.positions(self.shape, key) {
            self.words[word] |= mask;
        }
        self.insertions = self.insertions.saturating_add(1);
    }

    /// Whether `key` may have been added.
    pub fn contains(&self, key: u64) -> bool {
        self.functions
            .positions(self.shape, key)
            .all(|(word, mask)| self.words[word] & mask != 0)
    }

    /// Adds every key of `other`, which must have the same shape and the same functions. Functions are compared
    /// by their values at 256 fixed keys. The predictions take the two filters to have no key in common.
    pub fn union(&mut self, other: &Self) -> Result<(), ParameterError> {
        let [ours, theirs] = [&*self, other].map(|it| {
            let hashing = match it.functions {
                Functions::Double(_) => "double hashing",
                Functions::Independent(_) => "a function a segment",
            };
            format!(
                "{} segments of {} bits with {hashing}",
                it.shape.segments(),
                it.shape.segment_bits()
            )
        });
        ParameterError::check_matches(
            "the other filter's shape",
            theirs,
            ours,
            "as this filter has",
        )?;
        let mut pairs = self.functions.all().iter().zip(other.functions.all());
        if pairs.any(|(ours, theirs)| probe_keys().any(|key| ours.hash(key) != theirs.hash(key))) {
            let valid = "the same as this filter's, from one family and one seed";
            return Err(ParameterError::new(
                "the other filter's hashing",
                "different",
                valid,
            ));
        }
        for (word, theirs) in self.words.iter_mut().zip(&other.words) {
            *word |= theirs;
        }
        self.insertions = self.insertions.saturating_add(other.insertions);
        Ok(())
    }

    /// The segments and their size.
    pub fn shape(&self) -> BloomShape {
        self.shape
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
            ideal: self.ideal_fill(),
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
            ideal: match self.functions {
                Functions::Double(_) => self.shape.ideal_rate(self.insertions),
                Functions::Independent(_) => pow(self.ideal_fill(), self.shape.segments().into()),
            },
        }
    }

    fn ideal_fill(&self) -> f64 {
        fill(self.insertions, 1.0 / self.shape.segment_bits() as f64)
    }
}

#[derive(Clone, Debug)]
enum Functions<H> {
    Double([BinnedFunction<H>; 2]),
    Independent(Vec<BinnedFunction<H>>),
}

impl<H: HashFunction> Functions<H> {
    fn all(&self) -> &[BinnedFunction<H>] {
        match self {
            Self::Double(functions) => functions,
            Self::Independent(functions) => functions,
        }
    }

    /// The word and mask of the key's bit in each segment.
    fn positions(&self, shape: BloomShape, key: u64) -> impl Iterator<Item = (usize, u64)> {
        let [mut offset, step] = match self {
            Self::Double(functions) => functions.each_ref().map(|function| function.hash(key)),
            Self::Independent(_) => [0, 0],
        };
        let bits = shape.segment_bits();
        (0..u64::from(shape.segments())).map(move |segment| {
            if let Self::Independent(functions) = self {
                offset = functions[segment as usize].hash(key);
            }
            let position = segment * bits + offset;
            offset = (offset + step).checked_sub(bits).unwrap_or(offset + step);
            ((position / 64) as usize, 1 << (position % 64))
        })
    }
}
