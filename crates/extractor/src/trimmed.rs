//! Fitting an extractor to given lengths.

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use crate::extractor::{MAX_BITS, at_deficiency, check_lengths, conditions, deficiency};
use crate::{Extractor, Linear, Regular};

/// An extractor that is given the start of a longer source, and yields the start of its output.
///
/// **Guarantee.** Its own at the same deficiency: part of a source lacks no more than the whole.
///
/// ```
/// use minwise_extractor::{BlockHash, Extractor, Trimmed};
///
/// let extractor = Trimmed::new(BlockHash::new(64, 1, 4)?, 600, 200)?;
/// assert!(extractor.guarantee(590).error().is_some_and(|error| error < 1e-7));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trimmed<E> {
    inner: E,
    source_bits: usize,
    output_bits: usize,
}

impl<E: Extractor> Trimmed<E> {
    /// `inner` with no fewer `source_bits` and no more `output_bits` than its own.
    pub fn new(inner: E, source_bits: usize, output_bits: usize) -> Result<Self, ParameterError> {
        ParameterError::check(
            "the source length",
            source_bits,
            inner.source_bits()..=MAX_BITS,
        )?;
        ParameterError::check("the output length", output_bits, 1..=inner.output_bits())?;
        Ok(Self {
            inner,
            source_bits,
            output_bits,
        })
    }
}

impl<E: Extractor> Extractor for Trimmed<E> {
    fn name(&self) -> String {
        format!(
            "trimmed({};{};{})",
            self.inner.name(),
            self.source_bits,
            self.output_bits
        )
    }

    fn source_bits(&self) -> usize {
        self.source_bits
    }

    fn seed_bits(&self) -> usize {
        self.inner.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.output_bits
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let inner = at_deficiency(&self.inner, deficiency(self, min_entropy));
        Guarantee::sum([inner], conditions(min_entropy))
    }

    fn is_strong(&self) -> bool {
        self.inner.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let source = &source[..self.inner.source_bits()];
        self.inner.extract_range(source, seed, 0..self.output_bits)
    }
}

impl<E: Regular> Regular for Trimmed<E> {
    fn is_systematic(&self) -> bool {
        self.inner.is_systematic()
    }
}

impl<E: Linear> Linear for Trimmed<E> {}
