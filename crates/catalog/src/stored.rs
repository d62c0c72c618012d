//! The stored form of families and functions.

use minwise_kwise::{Family, Seed};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{NamedFamily, NamedFunction};

const FAMILY_VERSION: u32 = 1;
/// From version 2 on a seed keeps its leading zeros, so that one with missing digits is noticed.
const FUNCTION_VERSION: u32 = 2;

/// Comes first, and fails as it is read, so that a newer form is refused for being newer.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version<const NEWEST: u32>(u32);

impl<const NEWEST: u32> From<Version<NEWEST>> for u32 {
    fn from(version: Version<NEWEST>) -> Self {
        version.0
    }
}

impl<const NEWEST: u32> TryFrom<u32> for Version<NEWEST> {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        if (1..=NEWEST).contains(&version) {
            return Ok(Self(version));
        }
        let known = if NEWEST == 1 { "" } else { "1 to " };
        Err(format!(
            "the format's version is {version}, but this release reads {known}{NEWEST}"
        ))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a stored hash family")]
struct StoredFamily {
    version: Version<FAMILY_VERSION>,
    family: String,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a stored hash function")]
struct StoredFunction {
    version: Version<FUNCTION_VERSION>,
    family: String,
    seed: String,
}

impl Serialize for NamedFamily {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredFamily {
            version: Version(FAMILY_VERSION),
            family: self.name(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NamedFamily {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredFamily::deserialize(deserializer)?
            .family
            .parse()
            .map_err(D::Error::custom)
    }
}

/// The hexadecimal digits of every seed of `family`.
fn seed_digits(family: &NamedFamily) -> usize {
    family.seed_space().whole_bits().div_ceil(4).max(1) as usize
}

impl Serialize for NamedFunction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let digits = self.seed().to_string();
        let stored = StoredFunction {
            version: Version(FUNCTION_VERSION),
            family: self.family().name(),
            seed: "0".repeat(seed_digits(self.family()) - digits.len()) + &digits,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NamedFunction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredFunction::deserialize(deserializer)?;
        let family: NamedFamily = stored.family.parse().map_err(D::Error::custom)?;
        let seed: Seed = stored.seed.parse().map_err(D::Error::custom)?;
        let (given, needed) = (stored.seed.len(), seed_digits(&family));
        if stored.version.0 >= 2 && given != needed {
            let fault = format!(
                "the seed is damaged: it has {given} digits, but one of {family} has {needed}"
            );
            return Err(D::Error::custom(fault));
        }
        Self::new(family, &seed.into()).map_err(D::Error::custom)
    }
}
