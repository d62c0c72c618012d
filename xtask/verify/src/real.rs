//! Real numbers, enclosed between two floats, for working out a bound a second time.
//!
//! Every operation rounds outwards. This shares nothing with the certificate's intervals, and takes `exp` and
//! `ln` from the platform where the library takes them from `libm`.

use std::iter::{Product, Sum};
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::ToPrimitive;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Real {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

pub(crate) fn real(number: impl Into<Real>) -> Real {
    number.into()
}

/// 2 to this power.
pub(crate) fn two_to(exponent: impl Into<Real>) -> Real {
    (real(2).ln() * exponent).exp()
}

/// C(n, k), exactly.
pub(crate) fn choose(n: u64, k: u64) -> BigUint {
    (0..k).fold(1_u8.into(), |ways: BigUint, i| {
        ways * n.saturating_sub(i) / (i + 1)
    })
}

pub(crate) fn factorial(n: impl Into<u64>) -> Real {
    (1..=n.into()).map(real).product()
}

pub(crate) fn whole(number: impl Into<BigInt>) -> BigRational {
    number.into().into()
}

/// Unlike `f64::min`, this keeps a NaN, so that a computation that went wrong cannot pass for a bound.
fn lesser(a: f64, b: f64) -> f64 {
    if a.is_nan() || a < b { a } else { b }
}

impl Real {
    /// The least and the greatest of some results, each of which may be off by a unit in the last place.
    fn around<const N: usize>(results: [f64; N]) -> Self {
        let least = |sign: f64| {
            results
                .iter()
                .map(|it| sign * it)
                .fold(f64::INFINITY, lesser)
        };
        let (low, high) = (least(1.0), -least(-1.0));
        Self {
            low: low.next_down().next_down(),
            high: high.next_up().next_up(),
        }
    }

    /// `function` is monotone.
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::around([function(self.low), function(self.high)])
    }

    pub(crate) fn exp(self) -> Self {
        self.map(f64::exp)
    }

    pub(crate) fn ln(self) -> Self {
        self.map(f64::ln)
    }

    /// ln(1 + x).
    pub(crate) fn ln_1p(self) -> Self {
        self.map(f64::ln_1p)
    }

    pub(crate) fn log2(self) -> Self {
        self.ln() / real(2).ln()
    }

    pub(crate) fn sqrt(self) -> Self {
        self.map(|it| it.clamp(0.0, f64::INFINITY).sqrt())
    }

    /// The number must not be negative.
    pub(crate) fn pow(self, exponent: impl Into<Self>) -> Self {
        let base = self.max(f64::MIN_POSITIVE);
        (base.ln() * exponent).exp()
    }

    pub(crate) fn min(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self {
            low: lesser(self.low, other.low),
            high: lesser(self.high, other.high),
        }
    }

    pub(crate) fn max(self, other: impl Into<Self>) -> Self {
        -(-self).min(-other.into())
    }

    /// A float within it, for making a choice.
    pub(crate) fn value(self) -> f64 {
        self.low.midpoint(self.high)
    }
}

impl From<f64> for Real {
    fn from(exact: f64) -> Self {
        Self {
            low: exact,
            high: exact,
        }
    }
}

/// For numbers that `to_f64` rounds to the nearest float.
macro_rules! from_rounded {
    ($($number:ty),*) => {$(
        impl From<$number> for Real {
            fn from(number: $number) -> Self {
                Self::around([number.to_f64().unwrap_or(f64::NAN)])
            }
        }
    )*};
}
from_rounded!(i32, u32, u64, u128, usize, BigUint, BigRational);

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

/// For operations whose extremes are at the corners. A divisor must not enclose 0.
macro_rules! by_corners {
    ($($operation:ident $method:ident),*) => {$(
        impl<T: Into<Real>> $operation<T> for Real {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other.into());
                Self::around([a.$method(c), a.$method(d), b.$method(c), b.$method(d)])
            }
        }
    )*};
}
by_corners!(Add add, Sub sub, Mul mul, Div div);

impl Sum for Real {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(real(0.0), Add::add)
    }
}

impl Product for Real {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(real(1.0), Mul::mul)
    }
}
