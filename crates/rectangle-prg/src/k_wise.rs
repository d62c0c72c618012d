//! Any k-wise independent family as a generator.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{
    Family, Guarantee, HashFunction, ParameterError, Property, SeedReader, Universe,
};

use crate::generator::{for_rectangles, one_by_one};
use crate::{Generator, Symbols, bounds};

/// Symbol x is the values at x of some independent members of a family, side by side.
///
/// **Guarantee.** That of the [`Baseline`](crate::Baseline) with an exact table, for k the family's
/// independence.
///
/// **Seed and cost.** Those of the members.
///
/// ```
/// use minwise_kwise::{Polynomial, Property};
/// use minwise_rectangle_prg::{Generator, KWise};
///
/// let generator = KWise::new(Polynomial::new(44)?, 3)?;
/// assert_eq!((generator.symbol_bits(), generator.seed_bits()), (192, 8448));
/// assert!(generator.guarantee(Property::Rectangle).error().is_some_and(|error| error < 1e-5));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KWise<F> {
    family: F,
    copies: usize,
    value_bits: usize,
}

impl<F: Family> KWise<F> {
    /// From 1 to 65,536 `copies` of a family whose values and seeds are bit strings.
    pub fn new(family: F, copies: usize) -> Result<Self, ParameterError> {
        ParameterError::check("the number of copies", copies, 1..=1 << 16)?;
        let (values, seeds) = (family.values(), family.seed_space());
        let Some(value_bits @ 1..) = values.bits() else {
            return Err(ParameterError::new(
                "the number of values",
                values,
                "2, 4, 8, …",
            ));
        };
        if seeds.string_bits().is_none() {
            return Err(ParameterError::new(
                "the seed length",
                seeds,
                "a whole number of bits",
            ));
        }
        Ok(Self {
            family,
            copies,
            value_bits: value_bits as usize,
        })
    }
}

impl<F: Family> Generator for KWise<F> {
    type Output = KWiseSymbols<F::Function>;

    fn name(&self) -> String {
        format!("copies({};{})", self.family.name(), self.copies)
    }

    fn indexes(&self) -> Universe {
        self.family.keys()
    }

    fn symbol_bits(&self) -> usize {
        self.copies * self.value_bits
    }

    fn seed_bits(&self) -> u64 {
        self.family
            .seed_space()
            .whole_bits()
            .saturating_mul(self.copies as u64)
    }

    fn independence(&self) -> u32 {
        self.family.independence()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let terms = |cut| [bounds::truncation(cut, self.independence().into())];
        for_rectangles(self, property, || bounds::guarantee(terms))
    }

    fn output_bytes(&self) -> u64 {
        self.family
            .function_bytes()
            .saturating_mul(self.copies as u64)
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Output {
        KWiseSymbols {
            functions: (0..self.copies).map(|_| self.family.read(seed)).collect(),
            value_bits: self.value_bits,
        }
    }
}

/// The output of a [`KWise`] generator.
#[derive(Clone, Debug)]
pub struct KWiseSymbols<H> {
    functions: Vec<H>,
    value_bits: usize,
}

impl<H: HashFunction> Symbols for KWiseSymbols<H> {
    fn symbol(&self, index: u64) -> BitVec {
        let values: Vec<u64> = self
            .functions
            .iter()
            .map(|function| function.hash(index))
            .collect();
        bits::from_elements(&values, self.value_bits)
    }

    fn low_words(&self, indexes: &[u64], words: &mut [u64]) {
        if self.functions.len() == 1 || self.value_bits == 64 {
            return self.functions[0].hash_many(indexes, words);
        }
        one_by_one(self, indexes, words);
    }
}
