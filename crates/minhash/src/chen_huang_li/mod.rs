//! The two families of Chen, Huang and Li, *Explicit min-wise hash families with optimal size*.

pub mod analysis;
mod constants;
mod function;
mod recipe;

use std::sync::Arc;

use minwise_extractor::{BlockHash, Regular};
use minwise_kwise::{
    DirectSum, Family, Guarantee, ParameterError, PerBucket, Polynomial, Property, SeedReader,
    SeedSpace, Shift, Truncated, Universe,
};
use minwise_nz_prg::{NisanZuckerman, NisanZuckermanSymbols};
use minwise_rectangle_prg::{Generator, KWise};

use crate::RectangleFamily;
pub use constants::Constants;
use function::Buckets;
pub use function::ChenHuangLiFunction;
pub use recipe::Recipe;

/// A polynomial, cut down to given keys and values.
type Cut = Truncated<Polynomial>;

/// The min-wise family of Theorem 3.1, or the k-min-wise family of Theorem 4.1.
///
/// A polynomial g sends each key to one of ℓ buckets. A [`NisanZuckerman`] generator, with extractor
/// `E` and with seeds from the rectangle generator `G`, gives each bucket a block zᵢ. That block is
/// the seed of the bucket's own function, from the family `B`. Theorem 4.1 adds one more polynomial
/// h₀, common to all buckets. A [`Recipe`] chooses all these parts for you.
///
/// **Guarantee.** The theorems are asymptotic: error 2^−Ω(log N / log log N) from O(k log N) bits,
/// which proves nothing at N = 2^64; a [`Blueprint`](analysis::Blueprint) has the error for wider keys. What holds at every size is exact independence, and
/// with it a [`Certificate`](crate::Certificate). Theorem 4.1's family is as independent as h₀.
/// Theorem 3.1's is as independent as its buckets' polynomial if the extractor is
/// [systematic](Regular::is_systematic), since part of the source is then a polynomial common to all
/// buckets. If it is merely regular, single values are uniform, but even pairs need not be.
///
/// **Seed.** g, the seed of `G`, the extractor's source, then any h₀.
///
/// **Cost.** A member is *prepared*: it holds every bucket's function, which takes ℓ extractions, and
/// a key then costs g, one bucket's function and any h₀. [`seed_only`](Self::seed_only) gives the same
/// values from the seed alone, at one extraction a key.
///
/// **Source.** Chen, Huang and Li, Theorems 3.1 and 4.1.
///
/// ```
/// use minwise_kwise::{Family, HashFunction};
/// use minwise_minhash::Recipe;
///
/// let family = Recipe::min_wise(32).preset()?;
/// let prepared = family.seeded(7);
/// let seed_only = family.seed_only().seeded(7);
/// assert_eq!(prepared.hash(7), seed_only.hash(7));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChenHuangLi<E = BlockHash, G = KWise<Polynomial>, B = Polynomial> {
    name: String,
    buckets: Arc<PerBucket<Cut, B>>,
    blocks: NisanZuckerman<E, G>,
    common: Option<Cut>,
    independence: u32,
    /// The k and the theorem, if the parts are those that the theorem is about.
    theorem: Option<(u32, &'static str)>,
    is_seed_only: bool,
}

impl<E: Regular, G: Generator> ChenHuangLi<E, G, Polynomial> {
    /// Theorem 3.1 with a `polynomial` alone in each bucket. That is the case where the second
    /// generator is the k-wise baseline, since a sum of polynomials is a polynomial.
    ///
    /// The keys and the buckets are the keys and the values of `allocation`. The extractor's seeds are
    /// the symbols of `seeds`, and its output must be as long as a bucket's seed.
    pub fn min_wise(
        allocation: Cut,
        extractor: E,
        seeds: G,
        polynomial: Polynomial,
    ) -> Result<Self, ParameterError> {
        Self::assemble(
            allocation,
            extractor,
            seeds,
            polynomial,
            polynomial.independence(),
            None,
        )
    }
}

impl<E: Regular, G: Generator, H: Generator>
    ChenHuangLi<E, G, DirectSum<Polynomial, RectangleFamily<H>>>
{
    /// Theorem 3.1 in full: as [`min_wise`](ChenHuangLi::min_wise), with the sum of a `polynomial` and
    /// a second `generator` in each bucket.
    pub fn min_wise_with_generator(
        allocation: Cut,
        extractor: E,
        seeds: G,
        polynomial: Polynomial,
        generator: H,
    ) -> Result<Self, ParameterError> {
        let bucket = DirectSum::new(polynomial, RectangleFamily::new(generator)?)?;
        Self::assemble(
            allocation,
            extractor,
            seeds,
            bucket,
            polynomial.independence(),
            None,
        )
    }
}

impl<E: Regular, G: Generator, B: Family> ChenHuangLi<E, G, B> {
    /// Theorem 4.1: as [`min_wise`](ChenHuangLi::min_wise), with any `bucket` family, such as the
    /// [`RectangleFamily`] of a second generator, and the `common` polynomial h₀.
    pub fn k_min_wise(
        allocation: Cut,
        extractor: E,
        seeds: G,
        bucket: B,
        common: Polynomial,
    ) -> Result<Self, ParameterError> {
        let common = Truncated::new(common, allocation.keys(), bucket.values())?;
        Self::assemble(allocation, extractor, seeds, bucket, 0, Some(common))
    }

    /// The same family, name, seeds and values, with members that take space in proportion to their
    /// seed. They rebuild a bucket's function for each key.
    #[must_use]
    pub fn seed_only(self) -> Self {
        Self {
            is_seed_only: true,
            ..self
        }
    }

    /// The buckets. A member that will hash fewer keys than this is cheaper
    /// [`seed_only`](Self::seed_only).
    pub fn buckets(&self) -> Universe {
        self.blocks.indexes()
    }

    /// `polynomial_independence` is that of a polynomial term of `bucket`, or 0.
    fn assemble(
        allocation: Cut,
        extractor: E,
        seeds: G,
        bucket: B,
        polynomial_independence: u32,
        common: Option<Cut>,
    ) -> Result<Self, ParameterError> {
        let (keys, bucket_seeds) = (allocation.keys(), bucket.seed_space());
        if bucket.keys() < keys {
            let valid = format!("at least the allocation's, {keys}");
            return Err(ParameterError::new(
                "a bucket's number of keys",
                bucket.keys(),
                valid,
            ));
        }
        let blocks = SeedSpace::with_bits(extractor.output_bits() as u64);
        let origin = format!(
            "the seed length of each bucket's function, {}",
            bucket.name()
        );
        ParameterError::check_matches("the extractor's output", blocks, bucket_seeds, &origin)?;
        let independence = [
            bucket.independence().min(1),
            if extractor.is_systematic() {
                polynomial_independence
            } else {
                0
            },
            common.map_or(0, |common| common.independence()),
        ];
        let buckets = PerBucket::new(allocation, bucket)?;
        let blocks = NisanZuckerman::new(extractor, seeds, allocation.values().size() as u64)?;
        let common_name = common
            .map(|common| format!("+{}", common.name()))
            .unwrap_or_default();
        Ok(Self {
            name: format!(
                "chen-huang-li({};{}){common_name}",
                buckets.name(),
                blocks.name()
            ),
            buckets: Arc::new(buckets),
            blocks,
            common,
            independence: independence.into_iter().fold(0, u32::max),
            theorem: None,
            is_seed_only: false,
        })
    }
}

impl<E: Regular, G: Generator, B: Family> Family for ChenHuangLi<E, G, B> {
    type Function = ChenHuangLiFunction<NisanZuckermanSymbols<E, G::Output>, B>;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn keys(&self) -> Universe {
        self.buckets.keys()
    }

    fn values(&self) -> Universe {
        self.buckets.values()
    }

    fn seed_space(&self) -> SeedSpace {
        let common = self.common.iter().map(Family::seed_space).product();
        self.buckets.allocation().seed_space()
            * SeedSpace::with_bits(self.blocks.seed_bits())
            * common
    }

    fn independence(&self) -> u32 {
        self.independence
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match (property, self.theorem) {
            (Property::MinWise { k, .. }, Some((most, theorem))) if k <= most => {
                Guarantee::Asymptotic(theorem)
            }
            _ => Guarantee::None,
        }
    }

    fn function_bytes(&self) -> u64 {
        if self.is_seed_only {
            return self.seed_space().whole_bits().div_ceil(8);
        }
        self.buckets.function_bytes() + self.common.map_or(0, |common| common.function_bytes())
    }

    fn shift(&self) -> Option<Shift> {
        // Any independence beyond 1 comes from a polynomial that is common to all buckets.
        (self.independence > 1).then_some(Shift::XOR)
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        let allocation = self.buckets.allocation().read(seed);
        let blocks = self.blocks.read_seeds_first(seed);
        let buckets = if self.is_seed_only {
            Buckets::SeedOnly {
                family: Arc::clone(&self.buckets),
                allocation,
                blocks,
            }
        } else {
            Buckets::prepared(&self.buckets, allocation, &blocks)
        };
        let common = self.common.map(|common| common.read(seed));
        ChenHuangLiFunction { buckets, common }
    }
}
