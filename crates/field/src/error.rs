//! The error that every constructor in minwise returns.

use std::fmt;
use std::ops::RangeInclusive;

/// A parameter has a value that it may not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParameterError {
    parameter: &'static str,
    value: String,
    valid: String,
}

impl ParameterError {
    /// Says that `parameter` is `value`, but must be `valid`.
    pub fn new(
        parameter: &'static str,
        value: impl fmt::Display,
        valid: impl fmt::Display,
    ) -> Self {
        Self {
            parameter,
            value: value.to_string(),
            valid: valid.to_string(),
        }
    }

    /// Passes `value` through if it lies in `valid`.
    pub fn check<T: PartialOrd + fmt::Display>(
        parameter: &'static str,
        value: T,
        valid: RangeInclusive<T>,
    ) -> Result<T, Self> {
        if valid.contains(&value) {
            return Ok(value);
        }
        let valid = format!("from {} to {}", valid.start(), valid.end());
        Err(Self::new(parameter, value, valid))
    }

    /// Passes `value` through if it equals `valid`.
    pub fn check_equal<T: PartialEq + fmt::Display>(
        parameter: &'static str,
        value: T,
        valid: T,
    ) -> Result<T, Self> {
        if value == valid {
            return Ok(value);
        }
        Err(Self::new(parameter, value, valid))
    }

    /// Passes `value` through if it equals the `required` one, which another part fixes. The error names
    /// that `origin`, such as "the extractor's seed length".
    pub fn check_matches<T: PartialEq + fmt::Display>(
        parameter: &'static str,
        value: T,
        required: T,
        origin: &str,
    ) -> Result<T, Self> {
        if value == required {
            return Ok(value);
        }
        Err(Self::new(parameter, value, format!("{required}, {origin}")))
    }

    /// Passes `value` through if it lies strictly between 0 and 1.
    pub fn check_fraction(parameter: &'static str, value: f64) -> Result<f64, Self> {
        if value > 0.0 && value < 1.0 {
            return Ok(value);
        }
        Err(Self::new(parameter, value, "above 0 and below 1"))
    }

    /// The name of the parameter at fault.
    pub fn parameter(&self) -> &'static str {
        self.parameter
    }
}

impl fmt::Display for ParameterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            parameter,
            value,
            valid,
        } = self;
        write!(f, "{parameter} is {value}, but must be {valid}")
    }
}

impl std::error::Error for ParameterError {}
