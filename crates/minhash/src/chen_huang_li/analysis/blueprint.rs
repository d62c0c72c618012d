//! The paper's construction on paper: the sizes of its parts, for keys of any width.

use libm::log2;
use minwise_extractor::{Extractor, Recursive};
use minwise_kwise::ParameterError;
use minwise_rectangle_prg::Shape;

use super::proof::Proof;
use super::{Allocation, SHAVE};
use crate::Constants;

/// The greatest `C_e`.
const MAX_SCALE: u32 = 1 << 20;

/// The family of Theorem 3.1 or 4.1, for keys far too wide to build it: its seed length, and the error that
/// the theorem's own proof gives.
///
/// [`Recipe::as_in_paper`](crate::Recipe::as_in_paper) builds the same construction, for keys of up to 64
/// bits. There the proof gives nothing.
///
/// ```
/// use minwise_minhash::Constants;
/// use minwise_minhash::analysis::Blueprint;
///
/// // Keys of 1,024 bits have 2^103 buckets, and the theorem aims for an error of 2^−103.
/// let family = Blueprint::min_wise(1024, 1200, Constants::new(16, 41))?;
/// assert!(family.error_bits()? > 103.0);
/// assert!(family.seed_bits()? < 200_000_000);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blueprint {
    pub(crate) key_bits: u32,
    pub(crate) value_bits: u32,
    pub(crate) bucket_bits: u32,
    /// Absent for Theorem 3.1.
    pub(crate) k: Option<u32>,
    pub(crate) constants: Constants,
}

impl Blueprint {
    /// Theorem 3.1, for keys of up to 2^24 bits and values that are no shorter. The constants `C_g` and `C_s`
    /// are at most 8,192.
    pub fn min_wise(
        key_bits: u32,
        value_bits: u32,
        constants: Constants,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the constant cg", constants.allocation, 1..=1 << 13)?;
        ParameterError::check("the constant cs", constants.error, 1..=1 << 13)?;
        Ok(Self {
            key_bits: ParameterError::check("the key width", key_bits, 1..=1 << 24)?,
            value_bits: ParameterError::check("the value width", value_bits, key_bits..=1 << 25)?,
            bucket_bits: Self::usual_bucket_bits(key_bits),
            k: None,
            constants,
        })
    }

    /// Theorem 4.1, likewise, for `k` from 1 to 25.
    pub fn k_min_wise(
        key_bits: u32,
        value_bits: u32,
        k: u32,
        constants: Constants,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            k: Some(ParameterError::check("k", k, 1..=25)?),
            ..Self::min_wise(key_bits, value_bits, constants)?
        })
    }

    /// The k-min-wise error is **proved** to be at most 2^−this, on sets of any size. It is 0 if nothing is
    /// proved.
    ///
    /// It fails where [`extractor_constant`](Self::extractor_constant) does.
    pub fn error_bits(&self) -> Result<f64, ParameterError> {
        let scale = self.extractor_constant()?;
        let (k, [source, entropy]) = (self.subset_size(), self.source_bits(scale));
        let proof = Proof {
            allocation: Allocation::new(self.constants.allocation, k, self.bucket_bits)?,
            k,
            keys: self.key_bits.into(),
            values: self.value_bits.into(),
            buckets: self.bucket_bits.into(),
            independence_left: self.polynomial_independence(scale) - k,
            deficiency: (source - entropy) as f64,
            bucket_error: 1.0 - self.part_error_bits(),
            seeds_error: -self.part_error_bits() * f64::from(k),
        };
        Ok((-proof.error() - SHAVE).max(0.0))
    }

    /// `C_e`: the least with which this library's extractor has room for the seeds of its generators.
    ///
    /// It is an error if the constants give one that is too small, or if the parts are too large even to plan, as
    /// they are once `C_s` · log ℓ exceeds 2^22.
    pub fn extractor_constant(&self) -> Result<u32, ParameterError> {
        self.scale(self.block_bits()?)
    }

    /// The seed length, with this library's extractor and generators.
    pub fn seed_bits(&self) -> Result<u64, ParameterError> {
        let block_bits = self.block_bits()?;
        let scale = self.scale(block_bits)?;
        let seeds = Shape::Levels.seed_bits(
            self.bucket_bits,
            self.extractor_seed_bits(scale, block_bits)?,
            self.seeds_error_bits(scale),
        )?;
        let allocation = self.constants.allocation * self.subset_size();
        let common = self.k.map_or(0, |_| self.polynomial_independence(scale));
        Ok(u64::from(allocation) * u64::from(self.key_bits)
            + seeds
            + self.source_bits(scale)[0]
            + u64::from(common) * u64::from(self.value_bits))
    }

    /// t = ⌈n / log n⌉.
    pub(crate) fn usual_bucket_bits(key_bits: u32) -> u32 {
        let n = f64::from(key_bits.max(2));
        (n / log2(n)).ceil() as u32
    }

    pub(crate) fn subset_size(&self) -> u32 {
        self.k.unwrap_or(1)
    }

    /// The error of the extractor, and that of the second generator, is 2^−this.
    pub(crate) fn part_error_bits(&self) -> f64 {
        f64::from(self.constants.error) * f64::from(self.bucket_bits)
    }

    /// The error of the first generator is 2^−this.
    pub(crate) fn seeds_error_bits(&self, scale: u32) -> f64 {
        f64::from(self.constants.error + scale) * f64::from(self.bucket_bits * self.subset_size())
            + 2.0
    }

    /// That of each bucket's polynomial in Theorem 3.1, and of the common one in Theorem 4.1.
    pub(crate) fn polynomial_independence(&self, scale: u32) -> u32 {
        match self.k {
            None => self.constants.error.div_ceil(10) + 1,
            Some(k) => (scale + 1) * k,
        }
    }

    /// The seed length of a bucket's function.
    fn block_bits(&self) -> Result<usize, ParameterError> {
        let generator = |shape: Shape| {
            shape.seed_bits(
                self.key_bits,
                self.value_bits as usize,
                self.part_error_bits(),
            )
        };
        let generator = generator(Shape::Reduced).or_else(|_| generator(Shape::Levels))?;
        let polynomial = match self.k {
            None => u64::from(self.polynomial_independence(0)) * u64::from(self.value_bits),
            Some(_) => 0,
        };
        Ok(length(generator + polynomial))
    }

    /// The extractor's source and its min-entropy, if `scale` is `C_e`.
    fn source_bits(&self, scale: u32) -> [u64; 2] {
        let copies = self.k.map_or(1, |k| 10 * k);
        let source = u64::from(copies) * u64::from(scale) * u64::from(self.key_bits);
        [source, 6 * source / 10]
    }

    fn asked_scale(&self) -> Result<Option<u32>, ParameterError> {
        let check = |scale| ParameterError::check("the constant ce", scale, 1..=MAX_SCALE);
        self.constants.extractor.map(check).transpose()
    }

    /// `C_e`: the least that lets the extractor's output hold `block_bits` bits, and `C_e` · t its seed.
    pub(crate) fn scale(&self, block_bits: usize) -> Result<u32, ParameterError> {
        let asked = self.asked_scale()?;
        let output_tenths = self.k.map_or(3, |_| 10) * self.key_bits as usize;
        let mut scale = (10 * block_bits)
            .div_ceil(output_tenths)
            .max(asked.unwrap_or(0) as usize);
        loop {
            ParameterError::check("the constant ce", scale, 1..=MAX_SCALE as usize)?;
            let needed = match self.extractor_seed_bits(scale as u32, block_bits) {
                Ok(seed_bits) => seed_bits.div_ceil(self.bucket_bits as usize),
                // A recursion that is asked for needs a longer source than the output alone does.
                Err(cause)
                    if cause.parameter() == "the min-entropy" && self.constants.depth.is_some() =>
                {
                    scale + scale.div_ceil(8)
                }
                Err(cause) => return Err(cause),
            };
            if needed <= scale {
                break;
            }
            scale = needed;
        }
        if let Some(asked) = asked.filter(|&asked| asked as usize != scale) {
            let valid = format!("large enough for the seeds that it must hold, as {scale} is");
            return Err(ParameterError::new("the constant ce", asked, valid));
        }
        Ok(scale as u32)
    }

    fn extractor_seed_bits(&self, scale: u32, block_bits: usize) -> Result<usize, ParameterError> {
        if self.constants.depth.is_some() {
            return self.extractor(scale, block_bits).map(|it| it.seed_bits());
        }
        let [source, entropy] = self.source_bits(scale).map(length);
        Recursive::seed_bits_for(source, entropy, block_bits, self.part_error_bits() as u32)
    }

    pub(crate) fn extractor(
        &self,
        scale: u32,
        block_bits: usize,
    ) -> Result<Recursive, ParameterError> {
        let [source, entropy] = self.source_bits(scale).map(length);
        let error_bits = self.part_error_bits() as u32;
        match self.constants.depth {
            Some(depth) => Recursive::with_depth(source, entropy, block_bits, error_bits, depth),
            None => Recursive::new(source, entropy, block_bits, error_bits),
        }
    }
}

/// A length that does not fit is still too long for the extractor, which says so.
fn length(bits: u64) -> usize {
    usize::try_from(bits).unwrap_or(usize::MAX >> 4)
}
