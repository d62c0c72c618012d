//! A function that remembers where it came from.

use minwise_kwise::{AnyFunction, Family, HashFunction, ParameterError, Seed, SeedChoice};

use crate::NamedFamily;

/// A member of a [`NamedFamily`], with its seed.
///
/// It serialises as `{"version": 1, "family": NAME, "seed": HEXADECIMAL}`, and deserialises through
/// the checks of the name and of the seed.
#[derive(Clone, Debug)]
pub struct NamedFunction {
    family: NamedFamily,
    seed: Seed,
    function: AnyFunction,
}

impl NamedFunction {
    /// The member of `family` with this seed.
    pub fn new(family: NamedFamily, seed: &SeedChoice) -> Result<Self, ParameterError> {
        let seed = seed.resolve(&family.seed_space());
        let function = family.from_seed(&seed)?;
        Ok(Self {
            family,
            seed,
            function,
        })
    }

    /// The family.
    pub fn family(&self) -> &NamedFamily {
        &self.family
    }

    /// The seed, in full.
    pub fn seed(&self) -> &Seed {
        &self.seed
    }
}

impl HashFunction for NamedFunction {
    fn hash(&self, key: u64) -> u64 {
        self.function.hash(key)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.function.hash_many(keys, values);
    }
}
