//! The leftover hash lemma, with no zero multiplier.

use minwise_field::WideField;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use crate::extractor::{check_lengths, conditions};
use crate::{Extractor, Linear, Regular};

/// The low o bits of w · (2·seed + 1) in GF(2^s).
///
/// **Guarantee.** Linear and regular, since the multiplier is never zero. Strong, with error
/// 2^((o − κ − 1)/2) at min-entropy κ: over all multipliers the mean squared distance from uniform
/// is at most 2^−κ in the 2-norm, keeping the odd half at most doubles that, and Cauchy–Schwarz
/// gives the 1-norm.
///
/// **Seed.** s − 1 bits.
///
/// **Cost.** One product in GF(2^s).
///
/// **Source.** Chen, Huang and Li, Claim 5.4.
///
/// ```
/// use minwise_extractor::{Extractor, LeftoverHash};
///
/// let extractor = LeftoverHash::new(256, 128)?;
/// assert_eq!(extractor.guarantee(191).error(), Some(2_f64.powi(-32)));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LeftoverHash {
    field: WideField,
    output_bits: usize,
}

impl LeftoverHash {
    /// The extractor from up to 8,192 `source_bits` to no more `output_bits`.
    pub fn new(source_bits: usize, output_bits: usize) -> Result<Self, ParameterError> {
        Ok(Self {
            field: WideField::new(source_bits)?,
            output_bits: ParameterError::check("the output length", output_bits, 1..=source_bits)?,
        })
    }
}

impl Extractor for LeftoverHash {
    fn name(&self) -> String {
        format!(
            "leftover-hash(s={},o={})",
            self.field.bits(),
            self.output_bits
        )
    }

    fn source_bits(&self) -> usize {
        self.field.bits()
    }

    fn seed_bits(&self) -> usize {
        self.field.bits() - 1
    }

    fn output_bits(&self) -> usize {
        self.output_bits
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        if min_entropy >= self.source_bits() {
            return Guarantee::Exact;
        }
        let exponent = (self.output_bits as f64 - min_entropy as f64 - 1.0) / 2.0;
        Guarantee::proved(libm::exp2(exponent), conditions(min_entropy))
    }

    fn is_strong(&self) -> bool {
        true
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let mut multiplier = BitVec::repeat(true, 1);
        multiplier.extend_from_bitslice(seed);
        let product = self
            .field
            .mul(&bits::to_words(source), &bits::to_words(&multiplier));
        bits::from_words(&product, self.output_bits)
    }
}

impl Regular for LeftoverHash {}

impl Linear for LeftoverHash {}
