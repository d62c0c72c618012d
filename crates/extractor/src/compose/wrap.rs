//! Making any extractor regular.

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::Guarantee;

use super::conditioned;
use crate::extractor::{check_lengths, conditions, deficiency};
use crate::{Extractor, Regular};

/// w₀ XOR inner(w₁, seed), for the source w₀ followed by w₁.
///
/// **Guarantee.** Systematic, hence regular, for *any* inner extractor. The error is the inner one at
/// deficiency D + slack, and 2^−slack. Strong if the inner extractor is.
///
/// **Seed.** That of the inner extractor.
///
/// ```
/// use minwise_extractor::{Extractor, LeftoverHash, Regular, Wrap};
///
/// let wrapped = Wrap::new(LeftoverHash::new(256, 64)?, 40);
/// assert!(wrapped.is_systematic() && wrapped.source_bits() == 320);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wrap<E> {
    inner: E,
    slack: u32,
}

impl<E: Extractor> Wrap<E> {
    /// Wraps `inner`, whose source grows by the length of its output.
    pub fn new(inner: E, slack: u32) -> Self {
        Self { inner, slack }
    }
}

impl<E: Extractor> Extractor for Wrap<E> {
    fn name(&self) -> String {
        format!("wrap({})", self.inner.name())
    }

    fn source_bits(&self) -> usize {
        self.inner.output_bits() + self.inner.source_bits()
    }

    fn seed_bits(&self) -> usize {
        self.inner.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.inner.output_bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let error = conditioned(&self.inner, deficiency(self, min_entropy), self.slack);
        Guarantee::sum([error], conditions(min_entropy))
    }

    fn is_strong(&self) -> bool {
        self.inner.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let (mask, rest) = source.split_at(self.output_bits());
        self.inner.extract(rest, seed) ^ mask
    }
}

impl<E: Extractor> Regular for Wrap<E> {
    fn is_systematic(&self) -> bool {
        true
    }
}
