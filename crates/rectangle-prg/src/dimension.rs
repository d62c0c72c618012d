//! Many symbols from few.

use minwise_field::WideField;
use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, Universe};

use crate::generator::{for_rectangles, index_bits};
use crate::table::{Polynomial, Tables};
use crate::{Generator, Symbols, Table, bounds};

/// The dimension reduction. A pairwise independent function sends the 2ⁿ indexes to 2ᵇ buckets. An
/// inner generator gives each bucket a line c₀ + c₁x over GF(2^u), with u = max(n, m), and symbol x
/// is the low m bits of its bucket's line at x.
///
/// **Guarantee.** For any A > 1, the error is at most the inner generator's plus
/// e^(1−A) + A²/2^(b+1). For fixed buckets the test is a rectangle in their lines. A line misjudges
/// its bucket by at most the sum of qᵢqⱼ over its pairs of sides, where qᵢ is the share that side i
/// rejects, and a pair shares a bucket with probability 2^−b.
///
/// **Seed.** 2n bits for the buckets, then that of the inner generator.
///
/// **Cost.** Two products a symbol, and the inner generator.
///
/// **Source.** Lu; Armoni, Saks, Wigderson and Zhou; as Corollary 2.8 of Chen, Huang and Li.
///
/// ```
/// use minwise_rectangle_prg::{DimensionReduction, Generator, Shape};
///
/// let lines = Shape::Levels.generator(26, 128, 17.0)?;
/// let generator = DimensionReduction::new(64, 64, lines)?;
/// assert_eq!(generator.indexes().bits(), Some(64));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DimensionReduction<G> {
    indexes: Universe,
    symbol_bits: usize,
    bucket_bits: u32,
    allocations: Tables,
    field: WideField,
    inner: G,
}

impl<G: Generator> DimensionReduction<G> {
    /// 2^`index_bits` symbols of `symbol_bits` bits. `inner` must have 2ᵇ symbols of 2u bits, with b
    /// at most `index_bits`.
    pub fn new(index_bits: u32, symbol_bits: usize, inner: G) -> Result<Self, ParameterError> {
        ParameterError::check("the symbol width", symbol_bits, 1..=usize::MAX)?;
        let indexes = Universe::with_bits(index_bits)?;
        let field = WideField::new(symbol_bits.max(index_bits as usize))?;
        let bucket_bits = self::index_bits(&inner)?;
        ParameterError::check("the inner index width b", bucket_bits, 0..=index_bits)?;
        ParameterError::check_matches(
            "the inner symbol width",
            inner.symbol_bits(),
            2 * field.bits(),
            "twice the greater of the index width and the symbol width",
        )?;
        let allocations = Table::exact(2).over(index_bits as usize)?;
        Ok(Self {
            indexes,
            symbol_bits,
            bucket_bits,
            allocations,
            field,
            inner,
        })
    }
}

impl<G: Generator> Generator for DimensionReduction<G> {
    type Output = DimensionReductionSymbols<G::Output>;

    fn name(&self) -> String {
        format!(
            "dimension(n={},m={};{})",
            self.indexes,
            self.symbol_bits,
            self.inner.name()
        )
    }

    fn indexes(&self) -> Universe {
        self.indexes
    }

    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    fn seed_bits(&self) -> u64 {
        self.allocations.seed_bits() + self.inner.seed_bits()
    }

    fn independence(&self) -> u32 {
        self.inner.independence().min(2)
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let terms = |cut| [bounds::crowding(cut, self.bucket_bits)];
        let errors = || [bounds::guarantee(terms), self.inner.guarantee(property)];
        for_rectangles(self, property, || Guarantee::sum(errors(), ""))
    }

    fn output_bytes(&self) -> u64 {
        self.inner
            .output_bytes()
            .saturating_add(self.allocations.bytes())
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Output {
        DimensionReductionSymbols {
            indexes: self.indexes,
            symbol_bits: self.symbol_bits,
            field: self.field,
            allocation: self.allocations.read(seed),
            lines: self.inner.read(seed),
        }
    }
}

/// The output of a [`DimensionReduction`].
#[derive(Clone, Debug)]
pub struct DimensionReductionSymbols<S> {
    indexes: Universe,
    symbol_bits: usize,
    field: WideField,
    allocation: Polynomial,
    lines: S,
}

impl<S: Symbols> Symbols for DimensionReductionSymbols<S> {
    fn symbol(&self, index: u64) -> BitVec {
        let point = [self.indexes.reduce(index)];
        let line = self.lines.symbol(self.allocation.entry(&point)[0]);
        let value = self
            .field
            .evaluate(&bits::to_elements(&line, self.field.bits()), &point);
        bits::from_words(&value, self.symbol_bits)
    }
}
