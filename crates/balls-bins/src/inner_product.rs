//! Random affine maps from vectors to their field.

use minwise_field::{BinaryField, Field};
use minwise_kwise::{Family, HashFunction, ParameterError, SeedReader, SeedSpace, Universe};

/// x ↦ c + a₁x₁ + … + aₖxₖ over GF(2^b), where the xᵢ are the b-bit digits of the key, lowest first.
///
/// **Guarantee.** Exactly pairwise independent, and so 2-universal. That does not balance loads:
/// see [`BadKeys`](crate::BadKeys).
///
/// **Seed.** c, then the aᵢ: (k + 1)b bits.
///
/// **Cost.** k products a key.
///
/// **Source.** Carter and Wegman, *Universal classes of hash functions*.
///
/// ```
/// use minwise_balls_bins::InnerProduct;
/// use minwise_kwise::{Family, HashFunction};
///
/// let h = InnerProduct::new(4, 2)?.seeded(7);
/// assert_eq!(h.hash(0x30) ^ h.hash(0x05), h.hash(0x35) ^ h.hash(0));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InnerProduct {
    field: BinaryField,
    digits: u32,
}

impl InnerProduct {
    /// The family with values of `bits` bits, and keys of so many `digits`: 64 bits at most.
    pub fn new(bits: u32, digits: u32) -> Result<Self, ParameterError> {
        Ok(Self {
            field: BinaryField::new(bits)?,
            digits: ParameterError::check("the number of digits", digits, 1..=64 / bits)?,
        })
    }
}

impl Family for InnerProduct {
    type Function = InnerProductFunction;

    fn name(&self) -> String {
        format!(
            "inner-product(bits={},digits={})",
            self.field.bits(),
            self.digits
        )
    }

    fn keys(&self) -> Universe {
        Universe::up_to(u64::MAX >> (64 - self.digits * self.field.bits()))
    }

    fn values(&self) -> Universe {
        Universe::up_to(self.field.max_element())
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::of(self.values()).pow(self.digits + 1)
    }

    fn independence(&self) -> u32 {
        2
    }

    fn read(&self, seed: &mut SeedReader) -> InnerProductFunction {
        InnerProductFunction {
            field: self.field,
            offset: seed.choose(self.values()),
            slopes: (0..self.digits)
                .map(|_| seed.choose(self.values()))
                .collect(),
        }
    }
}

/// A member of [`InnerProduct`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InnerProductFunction {
    field: BinaryField,
    offset: u64,
    slopes: Box<[u64]>,
}

impl HashFunction for InnerProductFunction {
    fn hash(&self, key: u64) -> u64 {
        let terms = self.slopes.iter().zip(0..).map(|(&slope, place)| {
            let digit = key >> (place * self.field.bits()) & self.field.max_element();
            self.field.mul(slope, digit)
        });
        terms.fold(self.offset, |sum, term| sum ^ term)
    }
}
