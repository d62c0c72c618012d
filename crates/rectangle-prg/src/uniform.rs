//! No stretch at all.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, Universe};

use crate::generator::for_rectangles;
use crate::{Generator, Symbols};

const MAX_SEED_BITS: usize = 1 << 30;

/// The seed itself, cut into symbols. It is exact, and stands wherever a construction calls for
/// independent seeds.
///
/// ```
/// use minwise_field::bits;
/// use minwise_rectangle_prg::{Generator, Symbols, Uniform};
///
/// let symbols = Uniform::new(3, 4)?.seeded(7);
/// assert!(bits::low_word(&symbols.symbol(2)) < 16);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Uniform {
    count: usize,
    symbol_bits: usize,
}

impl Uniform {
    /// `count` symbols of `symbol_bits` bits: at most 2^30 bits in all.
    pub fn new(count: usize, symbol_bits: usize) -> Result<Self, ParameterError> {
        ParameterError::check("the symbol width", symbol_bits, 1..=MAX_SEED_BITS)?;
        ParameterError::check(
            "the number of symbols",
            count,
            1..=MAX_SEED_BITS / symbol_bits,
        )?;
        Ok(Self { count, symbol_bits })
    }
}

impl Generator for Uniform {
    type Output = UniformSymbols;

    fn name(&self) -> String {
        format!("uniform(n={},m={})", self.count, self.symbol_bits)
    }

    fn indexes(&self) -> Universe {
        Universe::up_to(self.count as u64 - 1)
    }

    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    fn seed_bits(&self) -> u64 {
        (self.count * self.symbol_bits) as u64
    }

    fn independence(&self) -> u32 {
        self.count as u32
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        for_rectangles(self, property, || Guarantee::Exact)
    }

    fn read(&self, seed: &mut SeedReader) -> UniformSymbols {
        UniformSymbols {
            generator: *self,
            seed: seed.bits(self.count * self.symbol_bits),
        }
    }
}

/// The output of [`Uniform`].
#[derive(Clone, Debug)]
pub struct UniformSymbols {
    generator: Uniform,
    seed: BitVec,
}

impl Symbols for UniformSymbols {
    fn symbol(&self, index: u64) -> BitVec {
        let width = self.generator.symbol_bits;
        let index = self.generator.indexes().reduce(index) as usize;
        bits::copy(&self.seed[index * width..][..width])
    }
}
