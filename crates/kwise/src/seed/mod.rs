//! Seeds: natural numbers below an exact count.
//!
//! A composite seed is a numeral in mixed radix, its first part lowest. When every part's count is
//! a power of two, that is the concatenation of their bits, from bit 0.

mod choice;
mod reader;
mod space;

use std::fmt;
use std::str::FromStr;

use minwise_field::bits::{self, BitSlice};
use num_bigint::BigUint;

pub use choice::SeedChoice;
pub use reader::SeedReader;
pub use space::SeedSpace;

use crate::ParameterError;

/// A natural number that picks one function from a family. It prints, parses and serialises in
/// hexadecimal.
///
/// It is the function's whole description, such as all the coefficients of a polynomial, and is often
/// hundreds of bits long. To get a function from a small number, use [`Family::seeded`](crate::Family::seeded).
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Seed(BigUint);

impl Seed {
    /// The seed with these bytes, lowest first.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(BigUint::from_bytes_le(bytes))
    }

    /// The seed with these words, lowest first.
    pub fn from_words(words: &[u64]) -> Self {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        Self::from_bytes(&bytes)
    }
}

/// For enumerating a small family, or for spelling out one particular member.
///
/// **This does not expand the number.** The rest of the seed is zeros, so `Seed::from(42)` is the
/// polynomial that hashes every key to 42. [`Family::seeded`](crate::Family::seeded) and [`SeedChoice::Expanded`] do expand it.
impl From<u64> for Seed {
    fn from(number: u64) -> Self {
        Self(number.into())
    }
}

impl From<&BitSlice> for Seed {
    fn from(bits: &BitSlice) -> Self {
        Self::from_words(&bits::to_words(bits))
    }
}

impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:x}", self.0)
    }
}

impl fmt::Debug for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Seed(0x{self})")
    }
}

impl FromStr for Seed {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        let invalid = |value| ParameterError::new("the seed", value, "hexadecimal digits");
        if let Some((at, found)) = text.char_indices().find(|(_, c)| !c.is_ascii_hexdigit()) {
            return Err(invalid(format!("text with {found:?} at byte {at}")));
        }
        let number = BigUint::parse_bytes(text.as_bytes(), 16);
        number.map(Self).ok_or_else(|| invalid("empty".into()))
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Seed {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Seed {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}
