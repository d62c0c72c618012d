//! The two traits of every generator.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{
    Guarantee, ParameterError, Property, Seed, SeedChoice, SeedReader, SeedSpace, Universe,
};
use rand_core::Rng;

/// The output of a [`Generator`] on one seed, with random access.
pub trait Symbols {
    /// The symbol at `index`, which is first reduced modulo the number of symbols.
    fn symbol(&self, index: u64) -> BitVec;

    /// The low 64 bits of the symbol at each index. This is the tuned path.
    ///
    /// # Panics
    ///
    /// If the slices differ in length.
    fn low_words(&self, indexes: &[u64], words: &mut [u64]) {
        one_by_one(self, indexes, words);
    }
}

pub(crate) fn one_by_one(symbols: &(impl Symbols + ?Sized), indexes: &[u64], words: &mut [u64]) {
    assert_eq!(indexes.len(), words.len(), "one word an index");
    for (word, &index) in words.iter_mut().zip(indexes) {
        *word = bits::low_word(&symbols.symbol(index));
    }
}

/// A pseudorandom generator: a hash family whose seeds are bit strings, and whose values are bit
/// strings of any length.
pub trait Generator {
    /// The type of the output.
    type Output: Symbols;

    /// The construction and its parameters. Different generators need different names.
    fn name(&self) -> String;

    /// The positions of the symbols.
    fn indexes(&self) -> Universe;

    /// The length of a symbol.
    fn symbol_bits(&self) -> usize;

    /// The length of a seed.
    fn seed_bits(&self) -> u64;

    /// A t for which any t symbols are exactly independent and uniform.
    fn independence(&self) -> u32 {
        0
    }

    /// What is proved about [`Property::Rectangle`] or [`Property::Program`].
    fn guarantee(&self, property: Property) -> Guarantee;

    /// Builds the output from the next [`seed_bits`](Self::seed_bits) bits of a seed.
    fn read(&self, seed: &mut SeedReader) -> Self::Output;

    /// Roughly the memory that an output holds.
    fn output_bytes(&self) -> u64 {
        self.seed_bits().div_ceil(8)
    }

    /// The output on the seed that is [expanded](SeedChoice::Expanded) from `number`.
    fn seeded(&self, number: u64) -> Self::Output {
        self.from_choice(&SeedChoice::Expanded(number))
            .expect("an expanded seed lies in its space")
    }

    /// The output on a number to expand, or on a seed in full.
    #[expect(
        clippy::wrong_self_convention,
        reason = "it is the output that comes from a seed"
    )]
    fn from_choice(&self, seed: &SeedChoice) -> Result<Self::Output, ParameterError> {
        self.from_seed(&seed.resolve(&SeedSpace::with_bits(self.seed_bits())))
    }

    /// The output on this seed in full: for a small number, see [`seeded`](Self::seeded). It is an error if
    /// the seed is too long.
    #[expect(
        clippy::wrong_self_convention,
        reason = "it is the output that comes from a seed"
    )]
    fn from_seed(&self, seed: &Seed) -> Result<Self::Output, ParameterError> {
        SeedSpace::with_bits(self.seed_bits()).unpack(seed, |seed| self.read(seed))
    }

    /// The output on a seed drawn from `rng`.
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Self::Output {
        self.from_seed(&SeedSpace::with_bits(self.seed_bits()).sample(rng))
            .expect("a sampled seed lies in its space")
    }
}

/// The bits of an index of `generator`, whose number of symbols must be a power of two.
pub(crate) fn index_bits(generator: &impl Generator) -> Result<u32, ParameterError> {
    let count = generator.indexes();
    let invalid = || ParameterError::new("the inner number of symbols", count, "a power of two");
    count.bits().ok_or_else(invalid)
}

/// The guarantee of a generator with a `bound` for rectangles and for nothing else, unless it is so
/// independent as to be truly random.
pub(crate) fn for_rectangles(
    generator: &impl Generator,
    property: Property,
    bound: impl FnOnce() -> Guarantee,
) -> Guarantee {
    let is_uniform = u128::from(generator.independence()) >= generator.indexes().size();
    match property {
        Property::Rectangle | Property::Program { .. } if is_uniform => Guarantee::Exact,
        Property::Rectangle => Guarantee::sum([bound()], "every rectangle"),
        _ => Guarantee::None,
    }
}
