//! The moment inequalities for one bin, in exact fractions.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::real::whole;

/// Keys that each land in a bin with some chance, with limited and perhaps biased independence.
pub(crate) struct Throw {
    balls: u64,
    mean: BigRational,
    /// For each order j, at least the mean of X(X−1)…(X−j+1), where X is the bin's load.
    factorial_moments: Vec<BigRational>,
    /// Likewise for (X − mean)ʲ, if the chance is at most ½.
    central_moments: Vec<BigRational>,
}

impl Throw {
    pub(crate) fn new(balls: u64, chance: BigRational, bias: BigRational, order: u32) -> Self {
        let (mean, order) = (whole(balls) * &chance, u64::from(order).min(64));
        let falling = |j: u64| {
            whole(
                (0..j)
                    .map(|i| BigInt::from(balls.saturating_sub(i)))
                    .product::<BigInt>(),
            )
        };
        let factorial_moments = (0..=order)
            .map(|j| falling(j) * (chance.pow(j as i32) + &bias))
            .collect();

        // After each factor, `means[i]` is the mean of (X − mean)ʲ · X(X−1)…(X−i+1), times the chance's
        // denominator to the power i + j.
        let (above, below) = (chance.numer(), chance.denom());
        let mut means =
            Vec::from_iter((0..=order).map(|i| falling(i).to_integer() * above.pow(i as u32)));
        let mut central_moments = Vec::new();
        while let Some(moment) = means.first()
            && chance <= whole(1) / whole(2)
        {
            let j = central_moments.len() as u32;
            central_moments.push(
                BigRational::new(moment.clone(), below.pow(j)) + &bias * whole(balls).pow(j as i32),
            );
            let times_factor = |i: usize| &means[i + 1] + &means[i] * (below * i - above * balls);
            means = (0..means.len() - 1).map(times_factor).collect();
        }
        Self {
            balls,
            mean,
            factorial_moments,
            central_moments,
        }
    }

    /// The same, for trials of which only the factorial moments are known.
    pub(super) fn without_central_moments(self) -> Self {
        Self {
            central_moments: Vec::new(),
            ..self
        }
    }

    pub(crate) fn central_moment(&self, order: usize) -> BigRational {
        self.central_moments[order].clone()
    }

    /// The least bound on Pr[X ≥ `load`] that Markov's inequality gives, on any of the moments.
    pub(super) fn tail(&self, load: u64) -> BigRational {
        // Fractions are left unreduced, as finding common factors would take most of the time.
        let over = |a: &BigRational, b: &BigRational| {
            BigRational::new_raw(a.numer() * b.denom(), a.denom() * b.numer())
        };
        let (mut falling, mut bounds) = (BigInt::one(), vec![BigRational::one()]);
        for (moment, j) in self.factorial_moments[1..].iter().zip(0..load) {
            falling *= load - j;
            bounds.push(over(moment, &falling.clone().into()));
        }
        let excess = whole(load) - &self.mean;
        let even = self
            .central_moments
            .iter()
            .zip(0..)
            .step_by(2)
            .filter(|_| excess.is_positive());
        bounds.extend(even.map(|(moment, j)| over(moment, &excess.pow(j))));
        bounds.into_iter().min().unwrap_or_default()
    }

    /// The least load that is shown to be exceeded with at most this `chance`.
    pub(super) fn bound(&self, chance: &BigRational) -> u64 {
        let (mut low, mut high) = (0, self.balls);
        while low < high {
            match low.midpoint(high) {
                middle if self.tail(middle + 1) <= *chance => high = middle,
                middle => low = middle + 1,
            }
        }
        high
    }
}
