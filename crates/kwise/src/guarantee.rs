//! What is known about a construction, as a value.

use std::fmt;

/// Something that a family may be asked to guarantee. Each variant says what its error measures.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Property {
    /// In any set X of at most `max_set_size` keys, any j ≤ `k` of them take the j least values
    /// with probability (1 ± error) / C(|X|, j). A tie counts as a failure.
    ///
    /// Ask `minwise_minhash::guarantee` for this. [`Family::guarantee`](crate::Family::guarantee) leaves out what follows from
    /// independence, which for a polynomial is everything.
    MinWise {
        /// The largest subset: 1 for plain min-wise independence.
        k: u32,
        /// The largest set.
        max_set_size: u64,
    },
    /// Any parity of the bits of the values at up to `keys` keys, bar the empty one, is even with
    /// probability (1 ± error) / 2.
    Bias {
        /// The most keys.
        keys: u64,
    },
    /// The chance that every key's value lies in a set chosen for that key is within the error of
    /// that chance for a truly random function.
    Rectangle,
    /// A branching program that reads each value once accepts with a probability within the error
    /// of that for truly random values.
    Program {
        /// The most states in a layer.
        width: u64,
        /// Whether it may read in any fixed order, or only in that of the keys.
        any_order: bool,
    },
    /// Of any `balls` keys, the share that take the commonest value is at most the error, except
    /// with probability `failure`.
    MaxLoad {
        /// The number of keys.
        balls: u64,
        /// The chance that the bound may fail.
        failure: f64,
    },
    /// Any two different keys take the same value with a probability of at most the error.
    Collision,
}

/// What is known about an error, for given parameters. A measurement is never a guarantee.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The error is proved to be zero.
    Exact,
    /// The error is proved to be at most a number below 1.
    Proved(Bound),
    /// A theorem applies as the parameters grow, but gives no number for these.
    Asymptotic(&'static str),
    /// Nothing is known. From [`Family::guarantee`](crate::Family::guarantee), it means nothing beyond what independence proves.
    None,
}

/// A proved upper bound on an error, and the conditions of its proof.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound {
    error: f64,
    conditions: String,
}

impl Bound {
    /// The bound, between 0 and 1.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// When the bound holds, in words.
    pub fn conditions(&self) -> &str {
        &self.conditions
    }
}

impl Guarantee {
    /// Records a proof that the error is at most `error`. A bound of 1 or more says nothing and
    /// gives [`None`](Self::None). One of 0 is taken for an underflow and raised to the least
    /// normal number: exactness is claimed only by writing [`Exact`](Self::Exact).
    pub fn proved(error: f64, conditions: impl Into<String>) -> Self {
        if !(0.0..1.0).contains(&error) {
            return Self::None;
        }
        Self::Proved(Bound {
            error: error.max(f64::MIN_POSITIVE),
            conditions: conditions.into(),
        })
    }

    /// The proved bound on the error, if there is one.
    pub fn error(&self) -> Option<f64> {
        match self {
            Self::Exact => Some(0.0),
            Self::Proved(bound) => Some(bound.error),
            Self::Asymptotic(_) | Self::None => None,
        }
    }

    /// `exact`, `proved`, `asymptotic` or `none`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Proved(_) => "proved",
            Self::Asymptotic(_) => "asymptotic",
            Self::None => "none",
        }
    }

    /// The guarantee of a construction whose error is at most the sum of its parts' errors.
    pub fn sum(parts: impl IntoIterator<Item = Self>, conditions: impl Into<String>) -> Self {
        match parts.into_iter().map(|part| part.error()).sum() {
            Some(0.0) => Self::Exact,
            Some(error) => Self::proved(error, conditions),
            None => Self::None,
        }
    }

    /// The [`sum`](Self::sum) of `count` errors like this one.
    #[must_use]
    pub fn times(self, count: u64) -> Self {
        match self {
            Self::Proved(Bound { error, conditions }) => {
                Self::proved(error * count as f64, conditions)
            }
            other => other,
        }
    }

    /// The stronger of two guarantees about the same error; `self` if they are equally strong.
    #[must_use]
    pub fn best(self, other: Self) -> Self {
        let weakness = |guarantee: &Self| match guarantee {
            Self::Asymptotic(_) => 1.0,
            _ => guarantee.error().unwrap_or(2.0),
        };
        if weakness(&other) < weakness(&self) {
            other
        } else {
            self
        }
    }
}

/// A bound is shown to three digits, rounded up so that what is printed is true. It is a probability
/// over a uniformly drawn seed and promises nothing for any one seed, so it always says that.
impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact => write!(f, "exact"),
            Self::Proved(Bound { error, conditions }) => {
                let error = round_up(*error);
                write!(
                    f,
                    "proved error ≤ {error} ({conditions}; over a random seed)"
                )
            }
            Self::Asymptotic(theorem) => write!(f, "asymptotic only ({theorem})"),
            Self::None => write!(f, "no guarantee"),
        }
    }
}

fn round_up(error: f64) -> String {
    let nearest = |x: f64| format!("{x:.2e}").parse().unwrap_or(x);
    let mut shown: f64 = nearest(error);
    if shown < error {
        shown = nearest(shown + 10_f64.powf(error.log10().floor() - 2.0));
    }
    if shown < 1e-3 {
        format!("{shown:e}")
    } else {
        shown.to_string()
    }
}
