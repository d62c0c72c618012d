//! Generators chosen at run time.

use std::fmt;
use std::sync::Arc;

use minwise_field::bits::BitVec;
use minwise_kwise::{Guarantee, Property, SeedReader, Universe};

use crate::{Generator, Symbols};

/// Any generator, behind one type.
#[derive(Clone)]
pub struct AnyGenerator {
    name: String,
    indexes: Universe,
    symbol_bits: usize,
    seed_bits: u64,
    independence: u32,
    output_bytes: u64,
    generator: Arc<dyn Erased>,
}

/// The methods of [`Generator`] that take arguments.
trait Erased: Send + Sync {
    fn guarantee(&self, property: Property) -> Guarantee;

    fn read(&self, seed: &mut SeedReader) -> AnySymbols;
}

impl<G: Generator<Output: Send + Sync + 'static> + Send + Sync> Erased for G {
    fn guarantee(&self, property: Property) -> Guarantee {
        Generator::guarantee(self, property)
    }

    fn read(&self, seed: &mut SeedReader) -> AnySymbols {
        AnySymbols(Arc::new(Generator::read(self, seed)))
    }
}

impl AnyGenerator {
    /// Hides the type of `generator`.
    pub fn new<G>(generator: G) -> Self
    where
        G: Generator<Output: Send + Sync + 'static> + Send + Sync + 'static,
    {
        Self {
            name: generator.name(),
            indexes: generator.indexes(),
            symbol_bits: generator.symbol_bits(),
            seed_bits: generator.seed_bits(),
            independence: generator.independence(),
            output_bytes: generator.output_bytes(),
            generator: Arc::new(generator),
        }
    }
}

impl Generator for AnyGenerator {
    type Output = AnySymbols;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn indexes(&self) -> Universe {
        self.indexes
    }

    fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    fn seed_bits(&self) -> u64 {
        self.seed_bits
    }

    fn independence(&self) -> u32 {
        self.independence
    }

    fn output_bytes(&self) -> u64 {
        self.output_bytes
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        self.generator.guarantee(property)
    }

    fn read(&self, seed: &mut SeedReader) -> AnySymbols {
        self.generator.read(seed)
    }
}

impl fmt::Debug for AnyGenerator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyGenerator").field(&self.name).finish()
    }
}

/// The output of an [`AnyGenerator`].
#[derive(Clone)]
pub struct AnySymbols(Arc<dyn Symbols + Send + Sync>);

impl Symbols for AnySymbols {
    fn symbol(&self, index: u64) -> BitVec {
        self.0.symbol(index)
    }

    fn low_words(&self, indexes: &[u64], words: &mut [u64]) {
        self.0.low_words(indexes, words);
    }
}

impl fmt::Debug for AnySymbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnySymbols").finish_non_exhaustive()
    }
}
