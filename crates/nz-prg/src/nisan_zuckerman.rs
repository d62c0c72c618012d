//! One source, extracted from again and again.

use std::sync::Arc;

use minwise_extractor::Extractor;
use minwise_field::bits::BitVec;
use minwise_kwise::{Guarantee, ParameterError, Property, SeedReader, Universe};
use minwise_rectangle_prg::{Generator, Symbols, Uniform};

/// The Nisan–Zuckerman generator: block i is Ext(w, sᵢ), for one long source w and short seeds sᵢ that
/// are independent or come from another generator.
///
/// **Guarantee.** With ℓ independent seeds, error ℓ(ε + S · 2^−D) for programs of width S in any
/// order, if the extractor has error ε at deficiency D: a program's state seldom tells more than D
/// bits about w. For a fixed w, a test of the blocks is a test of the same kind of the seeds, so the
/// error of their generator adds to that.
///
/// **Seed.** w, then the seed of the sᵢ.
///
/// **Cost.** One extraction a block.
///
/// **Source.** Nisan and Zuckerman, *Randomness is linear in space*; with generated seeds, Chen,
/// Huang and Li.
///
/// ```
/// use minwise_extractor::BlockHash;
/// use minwise_kwise::{Polynomial, Property};
/// use minwise_nz_prg::NisanZuckerman;
/// use minwise_rectangle_prg::{Generator, KWise};
///
/// let seeds = KWise::new(Polynomial::new(44)?, 2)?;
/// let generator = NisanZuckerman::new(BlockHash::new(64, 2, 64)?, seeds, 1 << 16)?;
/// assert_eq!(generator.seed_bits(), 17_920);
/// assert!(generator.guarantee(Property::Rectangle).error().is_some_and(|error| error < 2e-5));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct NisanZuckerman<E, G = Uniform> {
    extractor: Arc<E>,
    seeds: G,
    block_count: u64,
}

impl<E: Extractor> NisanZuckerman<E> {
    /// The generator with an independent seed for each block.
    pub fn independent(extractor: E, block_count: usize) -> Result<Self, ParameterError> {
        let seeds = Uniform::new(block_count, extractor.seed_bits())?;
        Self::new(extractor, seeds, block_count as u64)
    }
}

impl<E: Extractor, G: Generator> NisanZuckerman<E, G> {
    /// The generator whose seeds are the first `block_count` symbols of `seeds`.
    pub fn new(extractor: E, seeds: G, block_count: u64) -> Result<Self, ParameterError> {
        ParameterError::check_matches(
            "the seeds' width",
            seeds.symbol_bits(),
            extractor.seed_bits(),
            "the extractor's seed length",
        )?;
        if !(1..=seeds.indexes().size()).contains(&block_count.into()) {
            let valid = format!(
                "from 1 to {}, the number of symbols that the seeds' generator has",
                seeds.indexes().size()
            );
            return Err(ParameterError::new(
                "the number of blocks",
                block_count,
                valid,
            ));
        }
        Ok(Self {
            extractor: Arc::new(extractor),
            seeds,
            block_count,
        })
    }

    /// As [`read`](Generator::read), but with the source last.
    pub fn read_seeds_first(&self, seed: &mut SeedReader) -> NisanZuckermanSymbols<E, G::Output> {
        let seeds = self.seeds.read(seed);
        self.output(seed.bits(self.extractor.source_bits()), seeds)
    }

    fn output(&self, source: BitVec, seeds: G::Output) -> NisanZuckermanSymbols<E, G::Output> {
        NisanZuckermanSymbols {
            extractor: Arc::clone(&self.extractor),
            indexes: self.indexes(),
            source,
            seeds,
        }
    }
}

impl<E: Extractor, G: Generator> Generator for NisanZuckerman<E, G> {
    type Output = NisanZuckermanSymbols<E, G::Output>;

    fn name(&self) -> String {
        format!(
            "nz({};{};{})",
            self.extractor.name(),
            self.seeds.name(),
            self.block_count
        )
    }

    fn indexes(&self) -> Universe {
        Universe::up_to(self.block_count - 1)
    }

    fn symbol_bits(&self) -> usize {
        self.extractor.output_bits()
    }

    fn seed_bits(&self) -> u64 {
        self.seeds
            .seed_bits()
            .saturating_add(self.extractor.source_bits() as u64)
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let (width, conditions) = match property {
            Property::Rectangle => (2, "every rectangle".into()),
            Property::Program {
                width,
                any_order: true,
            } => (width, format!("width {width}, any order")),
            Property::Program { width, .. } => (width, format!("width {width}, read in order")),
            _ => return Guarantee::None,
        };
        let own = self
            .extractor
            .guarantee_for_width(width)
            .times(self.block_count);
        Guarantee::sum([own, self.seeds.guarantee(property)], conditions)
    }

    fn output_bytes(&self) -> u64 {
        self.seeds
            .output_bytes()
            .saturating_add(self.extractor.source_bits() as u64 / 8)
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Output {
        self.output(
            seed.bits(self.extractor.source_bits()),
            self.seeds.read(seed),
        )
    }
}

/// The output of [`NisanZuckerman`].
#[derive(Clone, Debug)]
pub struct NisanZuckermanSymbols<E, S> {
    extractor: Arc<E>,
    indexes: Universe,
    source: BitVec,
    seeds: S,
}

impl<E: Extractor, S: Symbols> Symbols for NisanZuckermanSymbols<E, S> {
    fn symbol(&self, index: u64) -> BitVec {
        self.extractor
            .extract(&self.source, &self.seeds.symbol(self.indexes.reduce(index)))
    }
}
