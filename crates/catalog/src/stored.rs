//! The stored form of families and functions.

use minwise_kwise::{Family, Seed};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{NamedFamily, NamedFunction};

const VERSION: u32 = 1;

/// Comes first, and fails as it is read, so that a newer form is refused for being newer.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Version(u32);

impl From<Version> for u32 {
    fn from(version: Version) -> Self {
        version.0
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        if version == VERSION {
            return Ok(Self(version));
        }
        Err(format!(
            "the format's version is {version}, but this release reads {VERSION}"
        ))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a stored hash family")]
struct StoredFamily {
    version: Version,
    family: String,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a stored hash function")]
struct StoredFunction {
    version: Version,
    family: String,
    seed: Seed,
}

impl Serialize for NamedFamily {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredFamily {
            version: Version(VERSION),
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

impl Serialize for NamedFunction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (family, seed) = (self.family().name(), self.seed().clone());
        StoredFunction {
            version: Version(VERSION),
            family,
            seed,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for NamedFunction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredFunction { family, seed, .. } = StoredFunction::deserialize(deserializer)?;
        let family = family.parse().map_err(D::Error::custom)?;
        Self::new(family, &seed.into()).map_err(D::Error::custom)
    }
}
