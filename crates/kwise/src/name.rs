//! Spelling a family's name.

use std::fmt::{Display, Write};

/// Builds a name of the form `base:key=value,…`.
///
/// ```
/// use minwise_kwise::Name;
///
/// let name = Name::new("mine").with("t", 5).unless("bits", 64, 64).unless("keys", 32, 64);
/// assert_eq!(String::from(name), "mine:t=5,keys=32");
/// ```
#[derive(Clone, Debug)]
pub struct Name(String);

impl Name {
    /// A name with no parameters yet.
    pub fn new(base: &str) -> Self {
        Self(base.into())
    }

    /// Adds a parameter.
    #[must_use]
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        let separator = if self.0.contains(':') { ',' } else { ':' };
        write!(self.0, "{separator}{key}={value}").expect("a string takes any text");
        self
    }

    /// Adds `error`, unless it is the usual 0.01. A tiny one gets an exponent.
    #[must_use]
    pub fn with_error(self, error: f64) -> Self {
        if error == 0.01 {
            self
        } else {
            self.with("error", format_args!("{error:?}"))
        }
    }

    /// Adds a parameter, unless it has its `default` value.
    #[must_use]
    pub fn unless<T: Display + PartialEq>(self, key: &str, value: T, default: T) -> Self {
        if value == default {
            self
        } else {
            self.with(key, value)
        }
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.0
    }
}
