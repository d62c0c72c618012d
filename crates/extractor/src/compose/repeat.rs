//! Extracting again from what a linear extractor leaves.

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use super::conditioned;
use crate::extractor::{check_lengths, conditions, deficiency};
use crate::{Extractor, Linear, Regular};

/// The output of a linear extractor, then that of a second one on its
/// [`remainder`](Linear::remainder).
///
/// **Guarantee.** The first error at deficiency D, the second at D + slack, and 2^−slack. Regular if
/// the second is, because output and remainder are a bijection of the source. Strong if both are.
///
/// **Seed.** That of the first, then that of the second.
///
/// **Source.** Chen, Huang and Li, proof of Lemma 5.1. It projects on the dual space, which over
/// GF(2) can repeat the first output; the remainder is a complement instead.
///
/// ```
/// use minwise_extractor::{BlockHash, Extractor, Repeat};
///
/// let repeat = Repeat::new(BlockHash::new(64, 1, 8)?, BlockHash::new(64, 1, 4)?, 16)?;
/// assert_eq!((repeat.source_bits(), repeat.output_bits()), (1024, 768));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat<A, B> {
    first: A,
    second: B,
    slack: u32,
}

impl<A: Linear, B: Extractor> Repeat<A, B> {
    /// The source of `second` must be as long as what `first` leaves.
    pub fn new(first: A, second: B, slack: u32) -> Result<Self, ParameterError> {
        let left = first.source_bits() - first.output_bits();
        ParameterError::check_matches(
            "the second source length",
            second.source_bits(),
            left,
            "the first extractor's source length less its output length",
        )?;
        Ok(Self {
            first,
            second,
            slack,
        })
    }
}

impl<A: Linear, B: Extractor> Extractor for Repeat<A, B> {
    fn name(&self) -> String {
        format!("repeat({};{})", self.first.name(), self.second.name())
    }

    fn source_bits(&self) -> usize {
        self.first.source_bits()
    }

    fn seed_bits(&self) -> usize {
        self.first.seed_bits() + self.second.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.first.output_bits() + self.second.output_bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let second = conditioned(&self.second, deficiency(self, min_entropy), self.slack);
        Guarantee::sum(
            [self.first.guarantee(min_entropy), second],
            conditions(min_entropy),
        )
    }

    fn is_strong(&self) -> bool {
        self.first.is_strong() && self.second.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let (first_seed, second_seed) = seed.split_at(self.first.seed_bits());
        let mut output = self.first.extract(source, first_seed);
        let remainder = self.first.remainder(source, first_seed);
        output.extend_from_bitslice(&self.second.extract(&remainder, second_seed));
        output
    }
}

impl<A: Linear, B: Regular> Regular for Repeat<A, B> {}
