//! Multiply, add and shift.

use crate::{Family, HashFunction, Name, ParameterError, SeedReader, SeedSpace, Shift, Universe};

/// The top v bits of ax + b mod 2^(w+v), for keys of w bits and values of v.
///
/// **Guarantee.** Exactly pairwise independent. The offset b makes ax + b uniform and independent of
/// a(y − x), whose top v bits are uniform because 2^w does not divide y − x.
///
/// **Seed.** b, then a: 2(w + v) bits.
///
/// **Cost.** Two integer products.
///
/// **Source.** Dietzfelbinger, *Universal hashing and k-wise independent random variables via
/// integer arithmetic without primes*.
///
/// ```
/// use minwise_kwise::{Family, HashFunction, MultiplyShift};
///
/// let function = MultiplyShift::new(64, 20)?.seeded(7);
/// assert!(function.hash(u64::MAX) < 1 << 20);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyShift {
    key_bits: u32,
    value_bits: u32,
}

impl MultiplyShift {
    /// The family with keys and values of 1 to 64 bits.
    pub fn new(key_bits: u32, value_bits: u32) -> Result<Self, ParameterError> {
        Ok(Self {
            key_bits: ParameterError::check("the key width", key_bits, 1..=64)?,
            value_bits: ParameterError::check("the value width", value_bits, 1..=64)?,
        })
    }
}

impl Family for MultiplyShift {
    type Function = MultiplyShiftFunction;

    fn name(&self) -> String {
        let name = Name::new("multiply-shift").unless("keys", self.key_bits, 64);
        name.unless("bits", self.value_bits, 64).into()
    }

    fn keys(&self) -> Universe {
        Universe::of_checked_bits(self.key_bits)
    }

    fn values(&self) -> Universe {
        Universe::of_checked_bits(self.value_bits)
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::with_bits(2 * u64::from(self.key_bits + self.value_bits))
    }

    fn independence(&self) -> u32 {
        2
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::MODULAR)
    }

    fn read(&self, seed: &mut SeedReader) -> MultiplyShiftFunction {
        let mut number = || {
            let low = u128::from(seed.word(self.key_bits));
            low | u128::from(seed.word(self.value_bits)) << self.key_bits
        };
        MultiplyShiftFunction {
            offset: number(),
            multiplier: number(),
            family: *self,
        }
    }
}

/// A member of [`MultiplyShift`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MultiplyShiftFunction {
    offset: u128,
    multiplier: u128,
    family: MultiplyShift,
}

impl HashFunction for MultiplyShiftFunction {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        let key = u128::from(key & self.family.keys().largest());
        let sum = self.multiplier.wrapping_mul(key).wrapping_add(self.offset);
        (sum >> self.family.key_bits) as u64 & self.family.values().largest()
    }
}
