//! What all similarity sketches have in common.

use minwise_kwise::{Fingerprinter, Guarantee, ParameterError};

use crate::fairness::MAX_SET_SIZE;
use crate::hashers::BATCH;
use crate::{Comparison, Estimate, Identity, Mismatch};

mod sealed {
    /// Keeps the traits to this crate's types, so that they can gain methods.
    pub trait Sealed {}

    impl<H> Sealed for crate::FastSketcher<H> {}
    impl<H> Sealed for crate::KMinsSketcher<H> {}
    impl<H> Sealed for crate::BottomKSketcher<H> {}
    impl Sealed for crate::MinHash {}
    impl Sealed for crate::BottomK {}
}

/// Holds hash functions, and turns sets of 64-bit keys into sketches. This trait is sealed.
pub trait Sketcher: sealed::Sealed {
    /// What it makes.
    type Sketch: Sketch;

    /// What its sketches are stamped with.
    fn identity(&self) -> &Identity;

    /// Stamps sketches with a `tag` for how their keys are made, such as a tokenizer's.
    #[must_use]
    fn with_tokenizer(self, tag: impl Into<String>) -> Self
    where
        Self: Sized;

    /// Turns strings into keys, independently of the hash functions.
    fn fingerprinter(&self) -> &Fingerprinter;

    /// The min-wise error of the sample that a sketch takes, on sets of up to `max_set_size` of the
    /// family's keys. Any other key is first reduced to one of those, and may then equal another. Nothing is stated
    /// for a seed that does not [look random](minwise_kwise::SeedSpace::looks_random).
    fn guarantee(&self, max_set_size: u64) -> Guarantee;

    /// The sketch of a set. Order and repeats make no difference.
    fn sketch(&self, keys: &[u64]) -> Self::Sketch;

    /// The sketch of a multiset, from its keys and their whole-number weights, which may add up to 2^32. The
    /// similarity of two such sketches estimates the *weighted* Jaccard similarity, Σ min / Σ max.
    ///
    /// Each [copy](Fingerprinter::copies) of a key counts as a key, so the guarantees for a set of that size hold,
    /// and the time grows with the total weight. A set is the multiset whose weights are 1. A key that is listed twice has the
    /// greater weight, as it has after a merge. For large or real weights, see [`WeightedSketcher`](crate::WeightedSketcher).
    fn sketch_counts(&self, counts: &[(u64, u64)]) -> Result<Self::Sketch, ParameterError> {
        let total = counts.iter().map(|&(_, count)| u128::from(count)).sum();
        ParameterError::check("the total weight", total, 0..=MAX_SET_SIZE.into())?;
        let (mut sketch, mut batch) = (self.sketch(&[]), Vec::new());
        let mut copies = self.fingerprinter().copies(counts);
        for _ in 0..total.div_ceil(BATCH as u128) {
            batch.clear();
            batch.extend(copies.by_ref().take(BATCH));
            self.update(&mut sketch, &batch)
                .expect("the sketch is this sketcher's own");
        }
        Ok(sketch)
    }

    /// Adds `keys` to the set that `sketch` stands for.
    fn update(&self, sketch: &mut Self::Sketch, keys: &[u64]) -> Result<(), Mismatch>;
}

/// A summary of a set, of a fixed size. It is plain data, and needs no hash function. This trait is
/// sealed.
pub trait Sketch: Clone + sealed::Sealed {
    /// What made this sketch.
    fn identity(&self) -> &Identity;

    /// Whether the set is empty. This is exact.
    fn is_empty(&self) -> bool;

    /// The number of distinct keys. No estimate from one slot is unbiased, and one from a fast sketch
    /// of s < 16 slots is low by about 1/s² for a single key.
    fn count(&self) -> Estimate;

    /// The value of [`Comparison::jaccard`], without the work for the rest. It is 1 for two empty
    /// sets, and 0 if only one is empty.
    fn jaccard(&self, other: &Self) -> Result<f64, Mismatch>;

    /// How this set, A, and the `other`, B, overlap.
    fn compare(&self, other: &Self) -> Result<Comparison, Mismatch>;

    /// [`Comparison::jaccard`], with an interval that is [proved](crate::IntervalKind::Proved) for the sketch's own
    /// family. It is hardly wider for k-mins, and about twice as wide for bottom-k, where it takes milliseconds.
    ///
    /// It is `None` for the fast and the weighted sketch, whose slots depend on each other. It also takes a
    /// family with 2^64 keys that is at least 5-wise independent (4-wise for bottom-k), and a seed that looks random.
    ///
    /// ```
    /// use minwise_kwise::{Polynomial, SeedChoice};
    /// use minwise_sketch::{KMinsSketcher, Sketch, Sketcher};
    ///
    /// let sketcher = KMinsSketcher::new(&Polynomial::default(), 128, SeedChoice::Expanded(7))?;
    /// let [a, b] = [0..900, 100..1000].map(|set| sketcher.sketch(&Vec::from_iter(set)));
    /// assert!(a.proved_jaccard(&b)?.is_some_and(|it| it.low < 0.8 && 0.8 < it.high));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn proved_jaccard(&self, other: &Self) -> Result<Option<Estimate>, Mismatch>;

    /// Makes this the sketch of the union of the two sets.
    fn merge(&mut self, other: &Self) -> Result<(), Mismatch>;
}
