//! One table, read directly.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, Universe};

use crate::generator::for_rectangles;
use crate::table::{Polynomial, Tables, low_mask};
use crate::{Generator, Symbols, Table, bounds};

/// The k-wise baseline: symbol x is the low m bits of entry x of a [`Table`], over max(n, m) bits
/// for 2^n symbols.
///
/// **Guarantee.** With V = 2^m and the table's bias β, for any A > 1, the error is at most
///
/// ```text
/// e^(1−A) + A^k/k! + β · Σ (VA)^j/j!  over j ≤ k.
/// ```
///
/// Inclusion–exclusion cut at orders k − 1 and k brackets the chance of acceptance, and the last term
/// is the bias times its Fourier 1-norm. An error of 2^−16 takes k = 43.
///
/// **Seed.** That of the table.
///
/// **Cost.** k − 1 products a symbol.
///
/// **Source.** Even, Goldreich, Luby, Nisan and Veličković, *Approximations of general independent
/// distributions*.
///
/// ```
/// use minwise_kwise::Property;
/// use minwise_rectangle_prg::{Baseline, Generator, Table};
///
/// let generator = Baseline::new(32, 32, Table::exact(43))?;
/// assert_eq!(generator.seed_bits(), 1376);
/// assert!(generator.guarantee(Property::Rectangle).error().is_some_and(|error| error < 2e-5));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Baseline {
    indexes: Universe,
    symbol_bits: usize,
    tables: Tables,
}

impl Baseline {
    /// 2^`index_bits` symbols of `symbol_bits` bits.
    pub fn new(index_bits: u32, symbol_bits: usize, table: Table) -> Result<Self, ParameterError> {
        ParameterError::check("the symbol width", symbol_bits, 1..=usize::MAX)?;
        Ok(Self {
            indexes: Universe::with_bits(index_bits)?,
            symbol_bits,
            tables: table.over(symbol_bits.max(index_bits as usize))?,
        })
    }
}

impl Generator for Baseline {
    type Output = BaselineSymbols;

    fn name(&self) -> String {
        format!(
            "baseline(n={},m={},{})",
            self.indexes, self.symbol_bits, self.tables
        )
    }

    fn indexes(&self) -> Universe {
        self.indexes
    }

    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    fn seed_bits(&self) -> u64 {
        self.tables.seed_bits()
    }

    fn independence(&self) -> u32 {
        self.tables.independence()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let order = self.tables.order.into();
        let terms = |cut| {
            let norm = bounds::truncation_norm(cut, order, self.symbol_bits);
            [
                bounds::truncation(cut, order),
                self.tables.log_bias() + norm,
            ]
        };
        for_rectangles(self, property, || bounds::guarantee(terms))
    }

    fn output_bytes(&self) -> u64 {
        self.tables.bytes()
    }

    fn read(&self, seed: &mut SeedReader) -> BaselineSymbols {
        BaselineSymbols {
            indexes: self.indexes,
            symbol_bits: self.symbol_bits,
            table: self.tables.read(seed),
        }
    }
}

/// The output of a [`Baseline`].
#[derive(Clone, Debug)]
pub struct BaselineSymbols {
    indexes: Universe,
    symbol_bits: usize,
    table: Polynomial,
}

impl Symbols for BaselineSymbols {
    fn symbol(&self, index: u64) -> BitVec {
        bits::from_words(
            &self.table.entry(&[self.indexes.reduce(index)]),
            self.symbol_bits,
        )
    }

    fn low_words(&self, indexes: &[u64], words: &mut [u64]) {
        let points: Vec<u64> = indexes
            .iter()
            .map(|&index| self.indexes.reduce(index))
            .collect();
        self.table.low_words(&points, words);
        words
            .iter_mut()
            .for_each(|word| *word &= low_mask(self.symbol_bits));
    }
}
