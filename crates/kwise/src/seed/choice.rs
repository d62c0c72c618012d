//! Real seeds, and convenient ones.

use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{ParameterError, Seed, SeedSpace};

/// Where a seed comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SeedChoice {
    /// Stretched from a number by xoshiro256++, so that runs repeat. Every guarantee is over a
    /// uniformly drawn seed, so this is a convenience outside the theorems.
    Expanded(u64),
    /// Given in full.
    Explicit(Seed),
}

impl SeedChoice {
    /// The seed meant, for a construction with this seed space.
    pub fn resolve(&self, space: &SeedSpace) -> Seed {
        match self {
            Self::Expanded(number) => space.sample(&mut Xoshiro256PlusPlus::seed_from_u64(*number)),
            Self::Explicit(seed) => seed.clone(),
        }
    }

    /// As [`resolve`](Self::resolve), but a seed in full is refused unless it [looks random](SeedSpace::looks_random).
    pub fn resolve_random(&self, space: &SeedSpace) -> Result<Seed, ParameterError> {
        match self {
            Self::Explicit(seed) if !space.looks_random(seed) => {
                let valid =
                    format!("{space} drawn at random; for a number, use `SeedChoice::Expanded`");
                Err(ParameterError::new("the seed", "plainly not random", valid))
            }
            _ => Ok(self.resolve(space)),
        }
    }
}

impl Default for SeedChoice {
    fn default() -> Self {
        Self::Expanded(0)
    }
}

impl From<Seed> for SeedChoice {
    fn from(seed: Seed) -> Self {
        Self::Explicit(seed)
    }
}

impl From<u64> for SeedChoice {
    fn from(number: u64) -> Self {
        Self::Expanded(number)
    }
}
