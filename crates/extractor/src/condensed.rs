//! Condensing, then extracting.

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use crate::extractor::{check_lengths, conditions};
use crate::{Condenser, Extractor, Linear, Regular};

/// An extractor that is given the output of a [`Condenser`], so that its seed depends on the source's
/// entropy and hardly on its length.
///
/// **Guarantee.** The two errors add. Regular, linear and strong if the extractor is.
///
/// **Seed.** That of the condenser, then that of the extractor.
///
/// **Source.** Chen, Huang and Li, Lemma 5.3 with Claim 5.4.
///
/// ```
/// use minwise_extractor::{Condensed, Condenser, Extractor, LeftoverHash};
///
/// let extractor = Condensed::new(Condenser::new(128, 100, 96, 4)?, LeftoverHash::new(512, 320)?)?;
/// assert_eq!((extractor.source_bits(), extractor.seed_bits()), (12_800, 639));
/// assert!(extractor.guarantee(384).error().is_some_and(|error| error < 1e-7));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condensed<E> {
    condenser: Condenser,
    inner: E,
}

impl<E: Extractor> Condensed<E> {
    /// The source of `inner` must be as long as the output of `condenser`.
    pub fn new(condenser: Condenser, inner: E) -> Result<Self, ParameterError> {
        let condensed = condenser.output_bits();
        ParameterError::check_matches(
            "the extractor's source length",
            inner.source_bits(),
            condensed,
            "the condenser's output length",
        )?;
        Ok(Self { condenser, inner })
    }
}

impl<E: Extractor> Extractor for Condensed<E> {
    fn name(&self) -> String {
        format!("condensed({};{})", self.condenser.name(), self.inner.name())
    }

    fn source_bits(&self) -> usize {
        self.condenser.source_bits()
    }

    fn seed_bits(&self) -> usize {
        self.condenser.seed_bits() + self.inner.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.inner.output_bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let kept = min_entropy.min(self.condenser.capacity());
        let errors = [self.condenser.guarantee(kept), self.inner.guarantee(kept)];
        Guarantee::sum(errors, conditions(min_entropy))
    }

    fn is_strong(&self) -> bool {
        self.inner.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let (first, second) = seed.split_at(self.condenser.seed_bits());
        self.inner
            .extract(&self.condenser.condense(source, first), second)
    }
}

impl<E: Regular> Regular for Condensed<E> {}

impl<E: Linear> Linear for Condensed<E> {}
