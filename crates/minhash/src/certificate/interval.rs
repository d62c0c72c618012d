//! Real numbers, enclosed between two floats. Every operation rounds outwards.
//!
//! IEEE 754 rounds +, − and × to the nearest float, so one step further out is enough. `libm` takes
//! `exp` and `log` from fdlibm, whose analysis puts their error below one unit in the last place. They
//! get two steps, since that unit halves at a power of two.

use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

use super::Certificate;

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    /// Around `value`, which is not negative and is off by at most this share of itself.
    pub(super) fn around(value: f64, relative_error: f64) -> Self {
        Self::from(value) * Self::rounded(1.0 - relative_error, 1.0 + relative_error)
    }

    fn rounded(low: f64, high: f64) -> Self {
        Self {
            low: low.next_down(),
            high: high.next_up(),
        }
    }

    /// The number must not be negative.
    pub(super) fn ln(self) -> Self {
        let (low, high) = (libm::log(self.low.max(0.0)), libm::log(self.high));
        Self::rounded(low.next_down(), high.next_up())
    }

    pub(super) fn exp(self) -> Self {
        let (low, high) = (libm::exp(self.low), libm::exp(self.high));
        Self::rounded(low.next_down(), high.next_up())
    }

    /// ln n!, for n up to twice the greatest independence.
    pub(super) fn ln_factorial(n: u32) -> Self {
        static TABLE: LazyLock<Vec<Interval>> = LazyLock::new(|| {
            let add_factor = |sum: &mut Interval, factor: u32| {
                *sum = *sum + Interval::from(factor.max(1)).ln();
                Some(*sum)
            };
            let factors = 0..=2 * Certificate::MAX_INDEPENDENCE;
            factors.scan(0.0.into(), add_factor).collect()
        });
        TABLE[n as usize]
    }
}

impl From<f64> for Interval {
    fn from(exact: f64) -> Self {
        Self {
            low: exact,
            high: exact,
        }
    }
}

impl From<u32> for Interval {
    fn from(exact: u32) -> Self {
        f64::from(exact).into()
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            low: -self.high,
            high: -self.low,
        }
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::rounded(self.low + other.low, self.high + other.high)
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::rounded(self.low - other.high, self.high - other.low)
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        let other = other.into();
        let [a, b] = [self.low * other.low, self.low * other.high];
        let [c, d] = [self.high * other.low, self.high * other.high];
        Self::rounded(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_encloses(interval: Interval, value: f64) {
        assert!(
            interval.low < value && value < interval.high,
            "{interval:?}"
        );
        assert!(interval.high - interval.low < 1e-12, "{interval:?}");
    }

    #[test]
    fn results_enclose_the_truth_narrowly() {
        // In floats, each of these is off by a unit or more in the last place.
        assert_encloses(Interval::from(0.1) + 1.0 - 1.0, 0.1);
        assert_encloses(Interval::from(0.1).ln().exp(), 0.1);
        assert_encloses(-Interval::from(3).ln() * -2.0 - Interval::from(9).ln(), 0.0);
        assert_encloses(Interval::ln_factorial(4).exp(), 24.0);
    }
}
