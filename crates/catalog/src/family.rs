//! From a name to a family.

use std::fmt;
use std::str::FromStr;

use minwise_kwise::{
    AnyFamily, AnyFunction, Family, HashFunction, MAX_FUNCTION_BYTES, ParameterError,
    forward_family,
};

use crate::composed::{MAX_ENTRIES, Parser};
use crate::syntax::check_brackets;
use crate::term::{Term, sum};
use crate::{Error, Storable};

const MAX_NAME_BYTES: usize = 4096;

/// What a name means where it is silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defaults {
    /// Bits in a key: 64.
    pub key_bits: u32,
    /// The largest set that a family is to be fair on: 2^32.
    pub max_set_size: u64,
    /// The number of bins of a family for load balancing: 2^16.
    pub bins: u64,
}

impl Default for Defaults {
    fn default() -> Self {
        Self {
            key_bits: 64,
            max_set_size: 1 << 32,
            bins: 1 << 16,
        }
    }
}

/// A family that its name alone can rebuild.
///
/// It serialises as `{"version": 1, "family": NAME}`, and deserialises through the parser's checks.
#[derive(Clone, Debug)]
pub struct NamedFamily {
    terms: Vec<Term>,
    sum: AnyFamily,
}

impl NamedFamily {
    /// The family that `name` means. It may have 4,096 bytes and 16 terms.
    pub fn parse(name: &str, defaults: &Defaults) -> Result<Self, Error> {
        let in_sum = |cause| Error::Parameter {
            family: "the sum",
            cause,
        };
        if name.len() > MAX_NAME_BYTES || name.matches('+').count() >= MAX_ENTRIES {
            let limit =
                format!("a family's name may have {MAX_NAME_BYTES} bytes and {MAX_ENTRIES} terms");
            return Err(Error::Syntax(limit));
        }
        check_brackets(name)?;
        let terms = Parser::new(defaults).terms(name)?;
        let sum = sum(&terms, u64::MAX).map_err(in_sum)?;
        let bytes = sum.function_bytes();
        ParameterError::check("its memory in bytes", bytes, 0..=MAX_FUNCTION_BYTES)
            .map_err(in_sum)?;
        Ok(Self { terms, sum })
    }

    /// The family that has the name of `family`, so that it can be stored. That works for whatever is composed
    /// of minwise's own parts. It is an error if the name means nothing here, or a family with other values.
    ///
    /// ```
    /// use minwise_balls_bins::Binned;
    /// use minwise_catalog::NamedFamily;
    /// use minwise_kwise::Polynomial;
    ///
    /// let family = NamedFamily::of(&Binned::new(Polynomial::new(5)?, 272)?)?;
    /// assert_eq!(serde_json::to_string(&family)?, r#"{"version":1,"family":"binned(polynomial:t=5;272)"}"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of(family: &impl Family) -> Result<Self, Error> {
        let name = family.name();
        let named: Self = name.parse()?;
        let has_same_values = || {
            let (ours, theirs) = (named.clone().tuned_for(8).seeded(0), family.seeded(0));
            let mut keys = (0..8_u64).map(|it| it.wrapping_mul(0x9E37_79B9_7F4A_7C15));
            keys.all(|key| ours.hash(key) == theirs.hash(key))
        };
        let ranges = (family.keys(), family.values(), family.seed_space());
        if (named.keys(), named.values(), named.seed_space()) == ranges && has_same_values() {
            return Ok(named);
        }
        Err(Error::Syntax(format!(
            "the name {name:?} belongs to another family, with other values"
        )))
    }

    /// The same family, with members that remember their seeds and so can be stored.
    pub fn storable(self) -> Storable {
        Storable(self)
    }

    /// The same family, with members that are cheapest if each hashes about `key_count` keys: for
    /// few, they may skip building a table. No value depends on this.
    #[must_use]
    pub fn tuned_for(self, key_count: u64) -> Self {
        let sum = sum(&self.terms, key_count).expect("a term's forms have the same values");
        Self { sum, ..self }
    }
}

impl FromStr for NamedFamily {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::parse(name, &Defaults::default())
    }
}

impl fmt::Display for NamedFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name())
    }
}

impl Family for NamedFamily {
    type Function = AnyFunction;

    forward_family!(|this| this.sum);
}
