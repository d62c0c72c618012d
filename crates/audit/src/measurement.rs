//! A measured number, and how sure it is.

use std::collections::HashMap;
use std::fmt;

use num_bigint::BigUint;
use num_rational::Ratio;
use num_traits::ToPrimitive;
use statrs::distribution::{Binomial, DiscreteCDF};

use crate::method::Trials;

/// The chance that any interval of an audit misses, at most.
const RISK: f64 = 0.001;

pub(crate) type Fraction = Ratio<BigUint>;

/// A number found by enumeration, and then exact; or by sampling, and then within an interval.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    value: f64,
    low: f64,
    high: f64,
    fraction: Option<Fraction>,
}

impl Measurement {
    /// The number, or its estimate.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The least that it can be.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The most that it can be.
    pub fn high(&self) -> f64 {
        self.high
    }

    /// The exact number, if every seed was tried.
    pub fn fraction(&self) -> Option<&Ratio<BigUint>> {
        self.fraction.as_ref()
    }

    pub(crate) fn exact(fraction: Fraction) -> Self {
        let value = number(&fraction);
        Self {
            value,
            low: value,
            high: value,
            fraction: Some(fraction),
        }
    }

    pub(crate) fn between(low: f64, value: f64, high: f64) -> Self {
        Self {
            value,
            low,
            high,
            fraction: None,
        }
    }

    pub(crate) fn times(&self, factor: &Fraction) -> Self {
        if let Some(fraction) = &self.fraction {
            return Self::exact(fraction * factor);
        }
        let factor = number(factor);
        Self::between(self.low * factor, self.value * factor, self.high * factor)
    }

    /// The absolute difference from `ideal`.
    pub(crate) fn distance_from(&self, ideal: &Fraction) -> Self {
        if let Some(fraction) = &self.fraction {
            return Self::exact(fraction.max(ideal) - fraction.min(ideal));
        }
        let ideal = number(ideal);
        let (above, below) = (self.high - ideal, ideal - self.low);
        Self::between(
            (-above.min(below)).max(0.0),
            (self.value - ideal).abs(),
            above.max(below),
        )
    }

    /// The greater of two numbers of one audit.
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            value: self.value.max(other.value),
            low: self.low.max(other.low),
            high: self.high.max(other.high),
            fraction: self.fraction.max(other.fraction),
        }
    }
}

/// The fraction if it is short, else the value; or the estimate and its interval, rounded outwards.
impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            value,
            low,
            high,
            fraction,
        } = self;
        match fraction {
            Some(fraction) if fraction.denom().bits() <= 40 => write!(f, "{fraction}"),
            Some(_) => write!(f, "{value:.6}"),
            None => {
                let (low, high) = ((low * 1e4).floor() / 1e4, (high * 1e4).ceil() / 1e4);
                write!(f, "{value:.4} ({low:.4} to {high:.4})")
            }
        }
    }
}

pub(crate) fn fraction(numerator: impl Into<BigUint>, denominator: impl Into<BigUint>) -> Fraction {
    Ratio::new(numerator.into(), denominator.into())
}

fn number(fraction: &Fraction) -> f64 {
    fraction.to_f64().unwrap_or(f64::NAN)
}

/// Turns an audit's counts into probabilities. The risk is shared equally among its intervals' ends.
pub(crate) struct Estimator {
    trials: u64,
    is_exhaustive: bool,
    risk_per_end: f64,
    known: HashMap<u64, Measurement>,
}

impl Estimator {
    pub(crate) fn new(trials: &Trials, intervals: usize) -> Self {
        Self {
            trials: trials.count,
            is_exhaustive: trials.is_exhaustive(),
            risk_per_end: risk_per_end(intervals),
            known: HashMap::new(),
        }
    }

    /// The probability of an event that happened `hits` times: the exact binomial interval of Clopper
    /// and Pearson.
    pub(crate) fn probability(&mut self, hits: u64) -> Measurement {
        let Self {
            trials,
            is_exhaustive,
            risk_per_end,
            ..
        } = *self;
        let measure = || {
            if is_exhaustive {
                return Measurement::exact(fraction(hits, trials));
            }
            let least = |hits| least_probability(hits, trials, risk_per_end);
            Measurement::between(
                least(hits),
                hits as f64 / trials as f64,
                1.0 - least(trials - hits),
            )
        };
        self.known.entry(hits).or_insert_with(measure).clone()
    }

    /// The mean of a number between 0 and 1, from its sum and its sum of squares: the empirical
    /// Bernstein interval of Maurer and Pontil.
    pub(crate) fn mean(&self, sum: f64, squares: f64) -> Measurement {
        let (trials, log) = (self.trials as f64, (2.0 / self.risk_per_end).ln());
        let mean = sum / trials;
        let variance = (squares - sum * mean).max(0.0) / (trials - 1.0);
        let margin = (2.0 * variance * log / trials).sqrt() + 7.0 * log / (3.0 * (trials - 1.0));
        Measurement::between((mean - margin).max(0.0), mean, (mean + margin).min(1.0))
    }
}

pub(crate) fn risk_per_end(intervals: usize) -> f64 {
    RISK / (2 * intervals) as f64
}

/// Below this probability, so many `hits` or more have a chance of at most `risk`.
fn least_probability(hits: u64, trials: u64, risk: f64) -> f64 {
    let estimate = hits as f64 / trials as f64;
    // The incomplete beta function loses accuracy for huge counts. Chernoff's bound on the tail does
    // not, and is nearly as tight there.
    let tail = |p: f64| match Binomial::new(p, trials) {
        Ok(binomial) if hits.min(trials - hits) <= 1 << 20 => binomial.sf(hits - 1),
        _ => {
            let divergence = estimate * (estimate / p).ln()
                + (1.0 - estimate) * ((p - estimate) / (1.0 - p)).ln_1p();
            (-divergence * trials as f64).exp()
        }
    };
    let (mut low, mut high) = (0.0, estimate);
    while high - low > 1e-9 * high.min(1.0 - low).max(1e-6) {
        let middle = f64::midpoint(low, high);
        if tail(middle) <= risk {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn interval_ends_are_those_of_clopper_and_pearson() {
        assert_eq!(least_probability(0, 100, 0.025), 0.0);
        assert!((least_probability(100, 100, 0.025) - 0.025_f64.powf(0.01)).abs() < 1e-8);
        assert!((least_probability(1, 100, 0.025) - (1.0 - 0.975_f64.powf(0.01))).abs() < 1e-10);
        // For large counts the end lies 4.26 standard errors away; Chernoff's bound puts it at 4.80.
        for (hits, trials) in [
            (1 << 16, 1 << 20),
            (1 << 20, 1 << 21),
            (1 << 20, 1 << 36),
            (1 << 30, 1 << 32),
        ] {
            let p = hits as f64 / trials as f64;
            let errors = (p - least_probability(hits, trials, 1e-5))
                / (p * (1.0 - p) / trials as f64).sqrt();
            let expected = if hits > 1 << 20 { 4.80 } else { 4.26 };
            assert!(
                (errors - expected).abs() < 0.03,
                "{hits} of {trials}: {errors}"
            );
        }
    }
}
