//! A function that remembers where it came from.

use minwise_kwise::{
    AnyFunction, Family, HashFunction, ParameterError, Seed, SeedChoice, SeedReader,
    forward_family, forward_function,
};

use crate::NamedFamily;

/// A member of a [`NamedFamily`], with its seed.
///
/// It serialises as `{"version": 2, "family": NAME, "seed": HEXADECIMAL}`, and deserialises through
/// the checks of the name and of the seed. [`NamedFamily::storable`] lets you sample one.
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
    forward_function!(|this| this.function);
}

/// A [`NamedFamily`] whose members are [`NamedFunction`]s, from [`NamedFamily::storable`]. Whatever is sampled
/// from it can be stored, and so can a Bloom filter that is built on it.
///
/// ```
/// use minwise_balls_bins::{BloomFilter, BloomShape};
/// use minwise_catalog::{NamedFamily, NamedFunction};
/// use minwise_kwise::Polynomial;
///
/// let shape = BloomShape::for_rate(1000, 0.01)?;
/// let mut filter = BloomFilter::seeded(shape, &NamedFamily::of(&Polynomial::new(5)?)?.storable(), 7)?;
/// filter.insert(42);
///
/// let stored = serde_json::to_string(&filter)?;
/// assert!(serde_json::from_str::<BloomFilter<NamedFunction>>(&stored)?.contains(42));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Storable(pub(crate) NamedFamily);

impl Family for Storable {
    type Function = NamedFunction;
    forward_family!(|this| this.0 => name, keys, values, seed_space, independence, guarantee, shift);

    fn function_bytes(&self) -> u64 {
        self.0.function_bytes() + self.seed_space().whole_bits() / 8
    }

    fn read(&self, seed: &mut SeedReader) -> NamedFunction {
        let seed = seed.seed(&self.seed_space());
        NamedFunction::new(self.0.clone(), &seed.into())
            .expect("a part of a seed lies in its space")
    }
}
