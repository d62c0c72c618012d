//! Long bit strings in which every parity is nearly balanced.

use std::ops::Range;

use minwise_field::WideField;
use minwise_field::bits::{self, BitVec};

use crate::{
    Family, Guarantee, HashFunction, ParameterError, Property, SeedReader, SeedSpace, Universe,
};

/// A small-bias space: the string b, ba, ba², … for random a and b in GF(2^f), cut to L bits. As a
/// family, it maps a position to the bit there.
///
/// **Guarantee.** Bias at most (⌈L/f⌉ − 1) / 2^f. A parity is the trace of b · p(a) for a non-zero
/// polynomial p of degree below ⌈L/f⌉, and so is balanced unless a is a root of p.
///
/// **Seed.** a, then b: 2f bits.
///
/// **Cost.** One product for each f bits in a row; a power of a to jump anywhere.
///
/// **Source.** Alon, Goldreich, Håstad and Peralta, *Simple constructions of almost k-wise
/// independent random variables*, the powering construction.
///
/// ```
/// use minwise_kwise::{Family, SmallBias};
///
/// let space = SmallBias::for_bias(1 << 40, 1e-6)?; // a terabit
/// assert_eq!(space.seed_space().bits(), 110.0);
/// let string = space.seeded(7);
/// assert_eq!(string.bits(1 << 39..(1 << 39) + 100).len(), 100);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmallBias {
    field: WideField,
    length: u64,
}

impl SmallBias {
    /// Strings of `length` bits over GF(2^`field_bits`).
    pub fn new(field_bits: usize, length: u64) -> Result<Self, ParameterError> {
        Ok(Self {
            field: WideField::new(field_bits)?,
            length: ParameterError::check("the length", length, 1..=u64::MAX)?,
        })
    }

    /// The space with the shortest seed whose bias is at most `bias`.
    pub fn for_bias(length: u64, bias: f64) -> Result<Self, ParameterError> {
        ParameterError::check_fraction("the bias", bias)?;
        let mut space = Self::new(1, length)?;
        while space.bias() > bias {
            space = Self::new(space.field_bits() + 1, length)?;
        }
        Ok(space)
    }

    /// The width f of the field: half the seed.
    pub fn field_bits(&self) -> usize {
        self.field.bits()
    }

    /// The bits in a string.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The bound on the bias. It is 0 only if the string is uniform, and may exceed 1.
    pub fn bias(&self) -> f64 {
        let roots = self.length.div_ceil(self.field_bits() as u64) - 1;
        // Halving is exact, so this is the same on every platform. The cap averts an underflow.
        (0..self.field_bits().min(1022)).fold(roots as f64, |bias, _| bias / 2.0)
    }

    pub(crate) fn bias_guarantee(&self, conditions: String) -> Guarantee {
        match self.bias() {
            0.0 => Guarantee::Exact,
            bias => Guarantee::proved(bias, conditions),
        }
    }
}

impl Family for SmallBias {
    type Function = SmallBiasString;

    fn name(&self) -> String {
        format!("small-bias(f={},length={})", self.field_bits(), self.length)
    }

    fn keys(&self) -> Universe {
        Universe::up_to(self.length - 1)
    }

    fn values(&self) -> Universe {
        Universe::up_to(1)
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::with_bits(2 * self.field_bits() as u64)
    }

    fn independence(&self) -> u32 {
        if self.bias() == 0.0 {
            self.length as u32
        } else {
            0
        }
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::Bias { .. } => self.bias_guarantee("any parity".into()),
            _ => Guarantee::None,
        }
    }

    fn read(&self, seed: &mut SeedReader) -> SmallBiasString {
        SmallBiasString {
            space: *self,
            ratio: seed.words(self.field_bits() as u64),
            first: seed.words(self.field_bits() as u64),
        }
    }
}

/// A member of [`SmallBias`], held as its seed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SmallBiasString {
    space: SmallBias,
    ratio: Vec<u64>,
    first: Vec<u64>,
}

impl SmallBiasString {
    /// The bits at these positions.
    ///
    /// # Panics
    ///
    /// If the range is reversed, or reaches beyond the string.
    pub fn bits(&self, range: Range<u64>) -> BitVec {
        assert!(
            range.start <= range.end && range.end <= self.space.length,
            "no such bits"
        );
        let field = self.space.field;
        let width = field.bits() as u64;
        let skipped = (range.start % width) as usize;
        let wanted = skipped + (range.end - range.start) as usize;
        let mut block = field.mul(&field.pow(&self.ratio, range.start / width), &self.first);
        let mut string = bits::from_words(&block, field.bits());
        while string.len() < wanted {
            block = field.mul(&block, &self.ratio);
            string.extend_from_bitslice(&bits::from_words(&block, field.bits()));
        }
        bits::copy(&string[skipped..wanted])
    }
}

impl HashFunction for SmallBiasString {
    fn hash(&self, key: u64) -> u64 {
        let position = self.space.keys().reduce(key);
        self.bits(position..position + 1)[0].into()
    }
}
