//! Linear maps modulo a prime.

use minwise_field::{Field, PrimeField};

use crate::{Family, HashFunction, ParameterError, SeedReader, SeedSpace, Shift, Universe};

/// The permutations x ↦ ax + b mod p with a ≠ 0: the usual hash of MinHash libraries.
///
/// **Guarantee.** Each value is uniform, and two keys take a uniform pair of *distinct* values. It
/// is not min-wise: key 0 is the least of 0..=100 twice as often as it should be.
///
/// **Seed.** b, then a − 1: one of p(p − 1).
///
/// **Cost.** One product and one remainder; no division if p is 2^61 − 1.
///
/// **Source.** Broder, Charikar, Frieze and Mitzenmacher, *Min-wise independent permutations*,
/// section 4.
///
/// ```
/// use minwise_kwise::{Family, HashFunction, Linear};
///
/// let family = Linear::new(101)?;
/// assert_eq!(family.seed_space().count(), Some(101 * 100));
/// let function = family.seeded(7);
/// assert_ne!(function.hash(40), function.hash(41));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Linear {
    field: PrimeField,
}

impl Linear {
    /// The family modulo `prime`.
    pub fn new(prime: u64) -> Result<Self, ParameterError> {
        PrimeField::new(prime).map(|field| Self { field })
    }

    fn slopes(&self) -> Universe {
        Universe::up_to(self.field.max_element() - 1)
    }
}

impl Family for Linear {
    type Function = LinearFunction;

    fn name(&self) -> String {
        format!("linear:p={}", self.field.prime())
    }

    fn keys(&self) -> Universe {
        Universe::up_to(self.field.max_element())
    }

    fn values(&self) -> Universe {
        self.keys()
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::of(self.values()) * SeedSpace::of(self.slopes())
    }

    fn independence(&self) -> u32 {
        1
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::MODULAR.leading())
    }

    fn read(&self, seed: &mut SeedReader) -> LinearFunction {
        LinearFunction {
            field: self.field,
            offset: seed.choose(self.values()),
            slope: 1 + seed.choose(self.slopes()),
        }
    }
}

/// A member of [`Linear`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LinearFunction {
    field: PrimeField,
    offset: u64,
    slope: u64,
}

impl HashFunction for LinearFunction {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        self.field.evaluate(&[self.offset, self.slope], key)
    }
}
