//! The load bounds' arithmetic, done again in exact fractions and at full size.

use anyhow::Result;
use minwise_balls_bins::Binned;
use minwise_kwise::Polynomial;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::checker::{Checker, Observed};

const FAILURE: f64 = 1.0 / 1024.0;

fn whole(number: u64) -> BigRational {
    BigInt::from(number).into()
}

/// Keys thrown into a power of two of bins, with limited independence.
struct Throw {
    balls: u64,
    mean: BigRational,
    /// For each order j, the mean of X(X−1)…(X−j+1), where X is a bin's load.
    factorial_moments: Vec<BigRational>,
    /// Likewise, the mean of (X − mean)ʲ.
    central_moments: Vec<BigRational>,
}

impl Throw {
    fn new(balls: u64, bins: u64, independence: u32) -> Self {
        let mean = whole(balls) / whole(bins);
        let mut factorial_moments = vec![whole(1)];
        for j in 0..u64::from(independence) {
            factorial_moments.push(&factorial_moments[j as usize] * whole(balls - j) / whole(bins));
        }
        // After each factor, `means[i]` is the mean of (X − mean)ʲ · X(X−1)…(X−i+1).
        let (mut means, mut central_moments) = (factorial_moments.clone(), Vec::new());
        while let Some(moment) = means.first() {
            central_moments.push(moment.clone());
            let times_factor = |i: usize| &means[i + 1] + &means[i] * (whole(i as u64) - &mean);
            means = (0..means.len() - 1).map(times_factor).collect();
        }
        Self {
            balls,
            mean,
            factorial_moments,
            central_moments,
        }
    }

    /// Whether Markov's inequality, on any of the moments, shows that Pr[X ≥ `load`] ≤ `chance`.
    fn is_rare(&self, load: u64, chance: &BigRational) -> bool {
        let (excess, mut falling) = (whole(load) - &self.mean, whole(1));
        (1..self.factorial_moments.len()).any(|j| {
            falling *= whole((load + 1).saturating_sub(j as u64));
            let by_factorial = !falling.is_zero() && self.factorial_moments[j] <= chance * &falling;
            let may_centre = j.is_multiple_of(2) && excess.is_positive();
            by_factorial || (may_centre && self.central_moments[j] <= chance * excess.pow(j as i32))
        })
    }

    /// The least load that is shown to be exceeded with at most this `chance`.
    fn bound(&self, chance: &BigRational) -> u64 {
        let (mut low, mut high) = (0, self.balls);
        while low < high {
            match low.midpoint(high) {
                middle if self.is_rare(middle + 1, chance) => high = middle,
                middle => low = middle + 1,
            }
        }
        high
    }
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    // Factorial moments decide when bins are nearly empty, and central ones when they are full.
    for (t, ball_bits, bin_bits) in [
        (2, 10, 20),
        (5, 16, 16),
        (13, 20, 20),
        (32, 20, 24),
        (13, 24, 10),
        (6, 40, 20),
    ] {
        let (balls, bins) = (1 << ball_bits, 1 << bin_bits);
        let reported = Binned::new(Polynomial::new(t)?, bins)?.max_load_bound(balls, FAILURE)?;
        // The library leaves 0.1% of the chance for rounding.
        let throw = Throw::new(balls, bins, t);
        let range = [1024, 1026].map(|it| throw.bound(&whole(it * bins).recip()) as f64);
        let instance =
            format!("{t}-wise, 2^{ball_bits} keys in 2^{bin_bits} bins: the load proved");
        c.claim("moment bound", instance)
            .between(range, Observed::computed(reported.unwrap_or(balls) as f64))?;
    }
    Ok(())
}
