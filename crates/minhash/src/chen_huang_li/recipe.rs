//! Choosing the parts: for use, or as the paper does.

use minwise_extractor::{BlockHash, Extractor, Recursive};
use minwise_field::BinaryField;
use minwise_kwise::{
    AnyFamily, DirectSum, Family, Name, ParameterError, Polynomial, Truncated, Universe,
};
use minwise_rectangle_prg::{AnyGenerator, KWise, Shape};

use super::analysis::Blueprint;
use super::{ChenHuangLi, Constants, Cut};
use crate::RectangleFamily;

const THEOREM_3_1: &str = "Chen, Huang and Li, Theorem 3.1: for large enough constants and keys";
const THEOREM_4_1: &str = "Chen, Huang and Li, Theorem 4.1: for large enough constants and keys";

/// The most word operations that the extractions for one prepared function may take.
const MAX_PREPARATION: u128 = 1 << 35;

/// Which of the two families to build, and for what keys. Values have 64 bits.
///
/// For keys of n bits there are 2ᵗ buckets, with t = ⌈n / log₂ n⌉, unless you say otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    key_bits: u32,
    /// Absent for Theorem 3.1.
    k: Option<u32>,
    buckets: Option<Universe>,
}

impl Recipe {
    /// Theorem 3.1, for keys of 1 to 64 bits.
    pub fn min_wise(key_bits: u32) -> Self {
        Self {
            key_bits,
            k: None,
            buckets: None,
        }
    }

    /// Theorem 4.1, for keys of 1 to 64 bits and `k` from 1 to 25.
    pub fn k_min_wise(key_bits: u32, k: u32) -> Self {
        Self {
            key_bits,
            k: Some(k),
            buckets: None,
        }
    }

    /// Sets the number of buckets, which must be a power of two from 2 to 2^24.
    #[must_use]
    pub fn with_buckets(self, buckets: Universe) -> Self {
        Self {
            buckets: Some(buckets),
            ..self
        }
    }

    /// The practical form. All arithmetic is in GF(2^64), the extractor is the [`BlockHash`], and both
    /// generators are polynomials.
    ///
    /// | | keys | buckets | g | bucket | h₀ | seed bits | table |
    /// |---|---|---|---|---|---|---|---|
    /// | min-wise | 2^32 | 128 | 16 | 64 | | 18,944 | 64 KiB |
    /// | min-wise | 2^64 | 2,048 | 16 | 64 | | 25,856 | 1 MiB |
    /// | k ≤ 4 | 2^32 | 128 | 8 | 12 | 80 | 13,568 | 12 KiB |
    /// | k ≤ 4 | 2^64 | 2,048 | 8 | 12 | 80 | 17,152 | 192 KiB |
    ///
    /// The middle columns are independences; beyond k = 4, h₀ is 20k-wise. The family is exactly 64-wise
    /// independent, or as independent as h₀. No gain from the buckets is proved.
    pub fn preset(&self) -> Result<ChenHuangLi, ParameterError> {
        let seed_elements = if self.key_bits <= 32 { 2 } else { 3 };
        let seeds = KWise::new(Polynomial::new(44)?, seed_elements)?;
        let (allocation, bucket) = if self.k.is_some() { (8, 12) } else { (16, 64) };
        let allocation = self.allocation(Polynomial::new(allocation)?)?;
        let extractor = BlockHash::new(64, seed_elements, bucket as usize)?;
        let bucket = Polynomial::new(bucket)?;
        let family = match self.k {
            None => ChenHuangLi::min_wise(allocation, extractor, seeds, bucket),
            Some(k) => {
                let common = Polynomial::new(20 * k.max(4))?;
                ChenHuangLi::k_min_wise(allocation, extractor, seeds, bucket, common)
            }
        };
        Ok(ChenHuangLi {
            name: self.name().into(),
            ..family?
        })
    }

    /// The construction as the paper gives it: the [`Recursive`] extractor, [`Shape::Levels`] for its
    /// seeds, and [`Shape::Reduced`] in the buckets. Where there are too few keys for the dimension
    /// reduction to reduce anything, the buckets get levels alone.
    ///
    /// It is refused if the buckets times the extractor's [`cost`](Recursive::cost) exceed 2^35,
    /// which is about a minute to prepare one function.
    ///
    /// ```
    /// use minwise_kwise::Family;
    /// use minwise_minhash::{Constants, Recipe};
    ///
    /// let family = Recipe::min_wise(32).as_in_paper(Constants::new(2, 3))?;
    /// assert_eq!(minwise_minhash::guarantee(&family, 1, 1 << 32).kind(), "asymptotic");
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn as_in_paper(
        &self,
        constants: Constants,
    ) -> Result<ChenHuangLi<Recursive, AnyGenerator, AnyFamily>, ParameterError> {
        ParameterError::check("the constant cg", constants.allocation, 1..=1 << 12)?;
        ParameterError::check("the constant cs", constants.error, 1..=1 << 12)?;
        let blueprint = Blueprint {
            key_bits: self.key_bits,
            value_bits: 64,
            bucket_bits: self.bucket_bits()?,
            k: self.k,
            constants,
        };
        let (t, k) = (blueprint.bucket_bits, blueprint.subset_size());
        let field = BinaryField::new(self.key_bits.max(t))?;
        let allocation = self.allocation(Polynomial::over(field, constants.allocation * k)?)?;

        let (bucket, bucket_independence) = bucket_family(&blueprint)?;
        let block_bits = bucket.seed_space().whole_bits() as usize;
        let scale = blueprint.scale(block_bits).map_err(too_large)?;
        let extractor = blueprint.extractor(scale, block_bits).map_err(too_large)?;
        check_preparation(&extractor, t)?;
        let seeds = Shape::Levels
            .generator(t, extractor.seed_bits(), blueprint.seeds_error_bits(scale))
            .map_err(too_large)?;
        let common = |_| {
            let polynomial = Polynomial::new(blueprint.polynomial_independence(scale))?;
            Truncated::new(polynomial, allocation.keys(), Universe::U64)
        };
        let common = self.k.map(common).transpose()?;

        let theorem = self.k.map_or(THEOREM_3_1, |_| THEOREM_4_1);
        // At 1, the allocation of Theorem 3.1 is a constant, and puts all keys into one bucket.
        let is_covered = t == self.default_bucket_bits()
            && constants.allocation > 1
            && scale > constants.error
            && constants.error > constants.allocation;
        let name = self
            .name()
            .with("cg", constants.allocation)
            .with("cs", constants.error)
            .with("ce", scale);
        let name = constants
            .depth
            .into_iter()
            .fold(name, |name, it| name.with("depth", it));
        Ok(ChenHuangLi {
            name: name.into(),
            theorem: is_covered.then_some((k, theorem)),
            ..ChenHuangLi::assemble(
                allocation,
                extractor,
                seeds,
                bucket,
                bucket_independence,
                common,
            )?
        })
    }

    /// t, after checking the recipe.
    fn bucket_bits(&self) -> Result<u32, ParameterError> {
        ParameterError::check("the key width", self.key_bits, 1..=64)?;
        ParameterError::check("k", self.k.unwrap_or(1), 1..=25)?;
        let Some(buckets) = self.buckets else {
            return Ok(self.default_bucket_bits());
        };
        let invalid = || {
            ParameterError::new(
                "the number of buckets",
                buckets,
                "a power of two from 2 to 2^24",
            )
        };
        buckets
            .bits()
            .filter(|bits| (1..=24).contains(bits))
            .ok_or_else(invalid)
    }

    fn default_bucket_bits(&self) -> u32 {
        Blueprint::usual_bucket_bits(self.key_bits)
    }

    fn allocation(&self, polynomial: Polynomial) -> Result<Cut, ParameterError> {
        let buckets = Universe::with_bits(self.bucket_bits()?)?;
        Truncated::new(polynomial, Universe::with_bits(self.key_bits)?, buckets)
    }

    fn name(&self) -> Name {
        let base = match self.k {
            None => Name::new("chen-huang-li"),
            Some(k) => Name::new("chen-huang-li-k").with("k", k),
        };
        let usual = 1 << self.default_bucket_bits();
        let buckets = self.buckets.map_or(usual, Universe::size);
        base.unless("keys", self.key_bits, 64)
            .unless("buckets", buckets, usual)
    }
}

/// The family of a bucket's function, and the independence of any polynomial in it.
fn bucket_family(blueprint: &Blueprint) -> Result<(AnyFamily, u32), ParameterError> {
    let generator =
        |shape: Shape| shape.generator(blueprint.key_bits, 64, blueprint.part_error_bits());
    let generator = generator(Shape::Reduced).or_else(|_| generator(Shape::Levels));
    let family = RectangleFamily::new(generator.map_err(too_large)?)?;
    if blueprint.k.is_some() {
        return Ok((AnyFamily::new(family), 0));
    }
    let polynomial = Polynomial::new(blueprint.polynomial_independence(0))?;
    Ok((
        AnyFamily::new(DirectSum::new(polynomial, family)?),
        polynomial.independence(),
    ))
}

fn check_preparation(extractor: &Recursive, bucket_bits: u32) -> Result<(), ParameterError> {
    let work = u128::from(extractor.cost()) << bucket_bits;
    if work <= MAX_PREPARATION {
        return Ok(());
    }
    Err(ParameterError::new(
        "the work of preparing a function",
        format!("about 2^{:.1} operations", libm::log2(work as f64)),
        "at most 2^35: take fewer buckets, or a lower cs, ce or k",
    ))
}

/// Blames a part that cannot be built on what the caller chose.
fn too_large(cause: ParameterError) -> ParameterError {
    if cause.parameter().starts_with("the constant") || cause.parameter() == "the depth" {
        return cause;
    }
    ParameterError::new(
        "the construction",
        "too large",
        format!("given a lower cs, ce or k ({cause})"),
    )
}
