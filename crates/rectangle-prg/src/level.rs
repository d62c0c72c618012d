//! Widening the symbols of a generator.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, Universe};

use crate::generator::{for_rectangles, index_bits};
use crate::table::{Polynomial, Tables, low_mask};
use crate::{Generator, Symbols, Table, bounds};

/// One level of Gopalan and Yehudayoff's generator. An inner generator gives a short symbol a at
/// index x, and the symbol is entry x + 2ⁿa of a [`Table`]. Nest levels to get the whole generator.
///
/// **Guarantee.** With V symbols, W inner symbols, and a table of even order k and bias β, for any
/// A > 1, the error is at most the inner generator's plus
///
/// ```text
/// e^(1−A) + 4 (8kA/W)^(k/2) + 5β (3VA)^k.
/// ```
///
/// A fixed table turns a rectangle over V into one over W, whose sides' densities are each off by an
/// average Dᵢ of W centred bits. The terms of degree below k in Π (pᵢ + Dᵢ) have the right mean.
/// Cauchy's estimate bounds the others by 4(2ρ)^k, where ρ² = (Σ pᵢDᵢ)² + Σ Dᵢ², and the k-th moment
/// of ρ is at most (2kA/W)^(k/2). The last term is the bias times the Fourier 1-norm.
///
/// **Seed.** That of the table, then that of the inner generator.
///
/// **Cost.** k − 1 products a symbol, and the inner generator.
///
/// **Source.** Gopalan and Yehudayoff, as Theorem 2.7 of Chen, Huang and Li.
///
/// ```
/// use minwise_kwise::Property;
/// use minwise_rectangle_prg::{Baseline, Generator, Level, Table};
///
/// let generator = Level::new(64, Table::exact(8), Baseline::new(64, 15, Table::almost(47, 707))?)?;
/// assert_eq!(generator.seed_bits(), 2046);
/// assert!(generator.guarantee(Property::Rectangle).error().is_some_and(|error| error < 2e-5));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level<G> {
    index_bits: usize,
    symbol_bits: usize,
    tables: Tables,
    inner: G,
}

impl<G: Generator> Level<G> {
    /// Symbols of `symbol_bits` bits, as many as `inner` has: that must be a power of two.
    pub fn new(symbol_bits: usize, table: Table, inner: G) -> Result<Self, ParameterError> {
        ParameterError::check("the symbol width", symbol_bits, 1..=usize::MAX)?;
        let index_bits = index_bits(&inner)? as usize;
        // An index and an inner symbol need bits of their own in the table's input.
        let tables = table.over(symbol_bits.max(index_bits + inner.symbol_bits()))?;
        if tables.order % 2 == 1 {
            return Err(ParameterError::new(
                "a level's order k",
                tables.order,
                "even",
            ));
        }
        Ok(Self {
            index_bits,
            symbol_bits,
            tables,
            inner,
        })
    }

    /// Lu's alphabet reduction: a level with a pairwise independent table, which shrinks any alphabet
    /// to W at an error of e^(1−A) + 64A/W.
    pub fn alphabet_reduction(symbol_bits: usize, inner: G) -> Result<Self, ParameterError> {
        Self::new(symbol_bits, Table::exact(2), inner)
    }
}

impl<G: Generator> Generator for Level<G> {
    type Output = LevelSymbols<G::Output>;

    fn name(&self) -> String {
        format!(
            "level(m={},{};{})",
            self.symbol_bits,
            self.tables,
            self.inner.name()
        )
    }

    fn indexes(&self) -> Universe {
        self.inner.indexes()
    }

    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    fn seed_bits(&self) -> u64 {
        self.tables.seed_bits() + self.inner.seed_bits()
    }

    /// Different indexes read different entries, whatever the inner symbols are.
    fn independence(&self) -> u32 {
        self.tables.independence()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let order = self.tables.order.into();
        let terms = |cut| {
            let norm = bounds::level_norm(cut, order, self.symbol_bits);
            [
                bounds::level(cut, order, self.inner.symbol_bits()),
                self.tables.log_bias() + norm,
            ]
        };
        let errors = || [bounds::guarantee(terms), self.inner.guarantee(property)];
        for_rectangles(self, property, || Guarantee::sum(errors(), ""))
    }

    fn output_bytes(&self) -> u64 {
        self.tables
            .bytes()
            .saturating_add(self.inner.output_bytes())
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Output {
        LevelSymbols {
            indexes: self.indexes(),
            index_bits: self.index_bits,
            symbol_bits: self.symbol_bits,
            has_narrow_inner: self.inner.symbol_bits() <= 64,
            table: self.tables.read(seed),
            inner: self.inner.read(seed),
        }
    }
}

/// The output of a [`Level`].
#[derive(Clone, Debug)]
pub struct LevelSymbols<S> {
    indexes: Universe,
    index_bits: usize,
    symbol_bits: usize,
    has_narrow_inner: bool,
    table: Polynomial,
    inner: S,
}

impl<S: Symbols> Symbols for LevelSymbols<S> {
    fn symbol(&self, index: u64) -> BitVec {
        let mut point = bits::from_words(&[index], self.index_bits);
        point.extend_from_bitslice(&self.inner.symbol(index));
        bits::from_words(&self.table.entry(&bits::to_words(&point)), self.symbol_bits)
    }

    fn low_words(&self, indexes: &[u64], words: &mut [u64]) {
        if !self.has_narrow_inner {
            return crate::generator::one_by_one(self, indexes, words);
        }
        self.inner.low_words(indexes, words);
        for (word, &index) in words.iter_mut().zip(indexes) {
            let point =
                u128::from(self.indexes.reduce(index)) | u128::from(*word) << self.index_bits;
            let entry = self.table.entry(&[point as u64, (point >> 64) as u64]);
            *word = entry[0] & low_mask(self.symbol_bits);
        }
    }
}
