//! One extractor's output as another's seed.

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use super::conditioned;
use crate::extractor::{at_deficiency, check_lengths, conditions, deficiency};
use crate::{Extractor, Regular};

/// outer(w₁, inner(w₂, seed)), for the source w₁ followed by w₂.
///
/// **Guarantee.** The outer error at deficiency D, the inner at D + slack, and 2^−slack. Regular if
/// the outer extractor is, and strong if the inner one is. Not linear.
///
/// **Seed.** That of the inner extractor.
///
/// **Source.** Nisan and Zuckerman, *Randomness is linear in space*.
///
/// ```
/// use minwise_extractor::{BlockHash, Chain, Extractor};
///
/// let chain = Chain::new(BlockHash::new(256, 1, 8)?, BlockHash::new(64, 2, 4)?, 30)?;
/// assert_eq!((chain.seed_bits(), chain.output_bits()), (128, 2048));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chain<A, B> {
    outer: A,
    inner: B,
    slack: u32,
}

impl<A: Extractor, B: Extractor> Chain<A, B> {
    /// The output of `inner` must be as long as the seed of `outer`.
    pub fn new(outer: A, inner: B, slack: u32) -> Result<Self, ParameterError> {
        ParameterError::check_matches(
            "the inner output length",
            inner.output_bits(),
            outer.seed_bits(),
            "the outer extractor's seed length",
        )?;
        Ok(Self {
            outer,
            inner,
            slack,
        })
    }
}

impl<A: Extractor, B: Extractor> Extractor for Chain<A, B> {
    fn name(&self) -> String {
        format!("chain({};{})", self.outer.name(), self.inner.name())
    }

    fn source_bits(&self) -> usize {
        self.outer.source_bits() + self.inner.source_bits()
    }

    fn seed_bits(&self) -> usize {
        self.inner.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.outer.output_bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let lack = deficiency(self, min_entropy);
        let errors = [
            at_deficiency(&self.outer, lack),
            conditioned(&self.inner, lack, self.slack),
        ];
        Guarantee::sum(errors, conditions(min_entropy))
    }

    fn is_strong(&self) -> bool {
        self.inner.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let (first, second) = source.split_at(self.outer.source_bits());
        self.outer.extract(first, &self.inner.extract(second, seed))
    }
}

impl<A: Regular, B: Extractor> Regular for Chain<A, B> {
    fn is_systematic(&self) -> bool {
        self.outer.is_systematic()
    }
}
