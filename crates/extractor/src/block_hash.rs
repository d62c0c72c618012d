//! One short universal hash, applied block by block.

use std::ops::Range;

use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_field::{BinaryField, WideField};
use minwise_kwise::{Guarantee, ParameterError};

use crate::extractor::{MAX_BITS, check_lengths, conditions, deficiency};
use crate::{Extractor, Linear, Regular};

/// The block hash. The source is J blocks of c + 1 elements of GF(2^u), the seed is c elements, and
/// a block (w₀, w₁, w₂, …) gives the element w₀ + y₁w₁ + y₂w₂ + ….
///
/// **Guarantee.** Linear, systematic and strong, with error (J/2) · 2^((D − cu)/2) at deficiency D.
/// The map on a block is universal, and given the blocks before it a block lacks at most D bits on
/// average, so the leftover hash lemma applies to each in turn.
///
/// **Seed.** cu bits, however long the output.
///
/// **Cost.** c products for each element of output, with random access.
///
/// **Source.** Block-source extraction, after Chor and Goldreich.
///
/// ```
/// use minwise_extractor::{BlockHash, Extractor};
/// use minwise_field::bits;
///
/// let source = bits::from_words(&[0x35_21], 16); // the blocks (1, 2) and (5, 3)
/// let output = BlockHash::new(4, 1, 2)?.extract(&source, &bits::from_words(&[2], 4));
/// assert_eq!(bits::low_word(&output), 0x35); // 1 + 2·2 and 5 + 2·3
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockHash {
    field: WideField,
    seed_elements: usize,
    block_count: usize,
}

impl BlockHash {
    /// The extractor with u = `element_bits`, c = `seed_elements` and J = `block_count`.
    pub fn new(
        element_bits: usize,
        seed_elements: usize,
        block_count: usize,
    ) -> Result<Self, ParameterError> {
        let field = WideField::new(element_bits)?;
        let most = MAX_BITS / element_bits;
        ParameterError::check("the number of seed elements", seed_elements, 1..=most - 1)?;
        ParameterError::check(
            "the number of blocks",
            block_count,
            1..=most / (seed_elements + 1),
        )?;
        Ok(Self {
            field,
            seed_elements,
            block_count,
        })
    }

    fn block_bits(&self) -> usize {
        (self.seed_elements + 1) * self.field.bits()
    }

    /// The output of some whole blocks.
    fn hash(&self, blocks: &BitSlice, seed: &BitSlice) -> BitVec {
        let (width, words) = (self.field.bits(), self.field.words());
        let (blocks, seed) = (
            bits::to_elements(blocks, width),
            bits::to_elements(seed, width),
        );
        let blocks = blocks.chunks(words + seed.len());
        let mut output = Vec::with_capacity(words * blocks.len());
        let narrow = u32::try_from(width)
            .ok()
            .and_then(|bits| BinaryField::new(bits).ok());
        for block in blocks {
            let (first, rest) = block.split_at(words);
            if let Some(field) = narrow {
                output.push(first[0] ^ field.dot(rest, &seed));
                continue;
            }
            let mut sum = first.to_vec();
            for (element, weight) in rest.chunks(words).zip(seed.chunks(words)) {
                bits::xor_words(&mut sum, &self.field.mul(element, weight));
            }
            output.append(&mut sum);
        }
        bits::from_elements(&output, width)
    }
}

impl Extractor for BlockHash {
    fn name(&self) -> String {
        format!(
            "block-hash(u={},c={},j={})",
            self.field.bits(),
            self.seed_elements,
            self.block_count
        )
    }

    fn source_bits(&self) -> usize {
        self.block_count * self.block_bits()
    }

    fn seed_bits(&self) -> usize {
        self.seed_elements * self.field.bits()
    }

    fn output_bits(&self) -> usize {
        self.block_count * self.field.bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        let error = match deficiency(self, min_entropy) {
            0 => return Guarantee::Exact,
            lack => libm::exp2((lack as f64 - self.seed_bits() as f64) / 2.0),
        };
        Guarantee::proved(
            error * self.block_count as f64 / 2.0,
            conditions(min_entropy),
        )
    }

    fn is_strong(&self) -> bool {
        true
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        self.hash(source, seed)
    }

    fn extract_range(&self, source: &BitSlice, seed: &BitSlice, range: Range<usize>) -> BitVec {
        check_lengths(self, source, seed);
        let width = self.field.bits();
        let (first, end) = (range.start / width, range.end.div_ceil(width));
        let output = self.hash(
            &source[first * self.block_bits()..end * self.block_bits()],
            seed,
        );
        bits::copy(&output[range.start - first * width..range.end - first * width])
    }
}

impl Regular for BlockHash {
    fn is_systematic(&self) -> bool {
        true
    }
}

impl Linear for BlockHash {
    /// Every block without its first element.
    fn remainder(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        check_lengths(self, source, seed);
        let mut rest = BitVec::new();
        for block in source.chunks(self.block_bits()) {
            rest.extend_from_bitslice(&block[self.field.bits()..]);
        }
        rest
    }
}
