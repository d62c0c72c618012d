//! How full one bin can get under limited, or almost limited, independence.
//!
//! Let X count the keys, of at most B, that land in a bin, each with probability at most p. Let the
//! values be k-wise independent, or bit strings whose parities on up to k keys have bias at most β
//! while a bin fixes some of their bits. For j ≤ k, Markov's inequality gives
//!
//! ```text
//! Pr[X ≥ L] ≤ C(B, j) (p^j + β) / C(L, j)
//! Pr[X ≥ L] ≤ (Mⱼ + β B^j) / (L − Bp)^j      for even j, L > Bp and p ≤ 1/2
//! ```
//!
//! Mⱼ is the j-th central moment of Binomial(B, p), which grows with B. A key with a lower chance than
//! p may be given a coin of its own to make it up: that keeps the independence, and only adds to X. The bias terms
//! arise because the Fourier coefficients of "this key lands in the bin" sum to 1 in absolute
//! value, and to less once the mean is taken off.

use libm::{pow, sqrt};

/// Covers rounding: every sum below has non-negative terms, and so loses little.
const MARGIN: f64 = 1.001;
/// Any lower order is sound, and this one keeps the arithmetic in range.
const MAX_ORDER: u32 = 64;
/// Beyond this many balls, rounding in the moments could outgrow the margin.
const MAX_BALLS: u64 = 1 << 48;

/// B, p, k and β.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Throw {
    pub(crate) balls: u64,
    pub(crate) chance: f64,
    pub(crate) order: u32,
    pub(crate) bias: f64,
}

impl Throw {
    /// The least load that either inequality shows is exceeded with probability at most `failure`.
    pub(crate) fn load_bound(&self, failure: f64) -> u64 {
        self.factorial_bound(failure)
            .min(self.central_bound(failure))
    }

    /// As [`load_bound`](Self::load_bound), from the first inequality alone. That one needs only
    /// B trials of which any j succeed with probability at most p^j + β.
    pub(crate) fn factorial_bound(&self, failure: f64) -> u64 {
        let (mut low, mut high) = (0, self.balls);
        while low < high {
            let middle = low + (high - low) / 2;
            if MARGIN * self.factorial_tail(middle + 1) <= failure.next_down() {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        high
    }

    /// The chance of a `load` of at least this much, from 1 to B, by either inequality. There must be no bias.
    pub(crate) fn tail(&self, load: u64) -> f64 {
        let mut least = self.factorial_tail(load);
        let excess = load as f64 - self.balls as f64 * self.chance * (1.0 + 1e-14);
        if self.chance <= 0.5 && self.balls <= MAX_BALLS && excess >= 1.0 {
            let even_moments = self.central_moments(excess).into_iter().step_by(2);
            least = even_moments.fold(least, f64::min);
        }
        (MARGIN * least).min(1.0)
    }

    fn factorial_tail(&self, load: u64) -> f64 {
        let (mut fair, mut biased, mut least) = (1.0, self.bias, 1.0_f64);
        for j in 0..load.min(self.order.min(MAX_ORDER).into()) {
            let ratio = (self.balls - j) as f64 / (load - j) as f64;
            fair = (fair * ratio * self.chance).max(f64::MIN_POSITIVE);
            biased *= ratio;
            least = least.min(fair + biased);
        }
        least
    }

    fn central_bound(&self, failure: f64) -> u64 {
        if self.chance > 0.5 || self.balls > MAX_BALLS {
            return self.balls;
        }
        let balls = self.balls as f64;
        let mean = balls * self.chance;
        let unit = 1.0 + sqrt(mean);
        let moments = self.central_moments(unit);
        let deviation = |j: usize| {
            let j_real = j as f64;
            let biased = pow(pow(self.bias, 1.0 / j_real) * balls / unit, j_real);
            unit * pow(MARGIN * (moments[j] + biased) / failure, 1.0 / j_real)
        };
        let orders = (2..moments.len()).step_by(2);
        let least = orders.map(deviation).fold(f64::INFINITY, f64::min);
        (((mean + least) * (1.0 + 1e-14)) as u64).min(self.balls)
    }

    /// Mⱼ / `unit`^j for every j up to the order: a power of one ball's generating function.
    fn central_moments(&self, unit: f64) -> Vec<f64> {
        let (p, q) = (self.chance, 1.0 - self.chance);
        let mut factorials = vec![1.0, 1.0];
        let mut one = vec![1.0, 0.0];
        for j in 2..=self.order.min(MAX_ORDER) {
            let factorial = factorials[j as usize - 1] * f64::from(j);
            let moment = p * pow(q / unit, j.into()) + q * pow(-p / unit, j.into());
            factorials.push(factorial);
            one.push(moment.max(0.0) / factorial);
        }
        let times = |a: &[f64], b: &[f64]| -> Vec<f64> {
            let coefficient = |j| (0..=j).map(|i| a[i] * b[j - i]).sum();
            (0..a.len()).map(coefficient).collect()
        };
        let mut all = vec![0.0; one.len()];
        all[0] = 1.0;
        for bit in (0..u64::BITS - self.balls.leading_zeros()).rev() {
            all = times(&all, &all);
            if self.balls >> bit & 1 == 1 {
                all = times(&all, &one);
            }
        }
        all.iter().zip(factorials).map(|(a, b)| a * b).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn binomial(balls: u64, chance: f64) -> Vec<f64> {
        let mut masses = vec![pow(1.0 - chance, balls as f64)];
        for k in 0..balls {
            let ratio = (balls - k) as f64 / (k + 1) as f64 * chance / (1.0 - chance);
            masses.push(masses[k as usize] * ratio);
        }
        masses
    }

    #[test]
    fn moments_and_bounds_agree_with_the_binomial_distribution() {
        for (balls, chance) in [(7, 0.5), (100, 0.25), (900, 0.5), (1000, 0.001)] {
            let throw = Throw {
                balls,
                chance,
                order: 20,
                bias: 0.0,
            };
            let masses = binomial(balls, chance);
            let moments = throw.central_moments(1.0);
            for j in (2..=20).step_by(2) {
                let term = |(k, mass)| mass * pow(k as f64 - balls as f64 * chance, j as f64);
                let direct: f64 = masses.iter().enumerate().map(term).sum();
                assert!((moments[j] / direct - 1.0).abs() < 1e-9);
            }
            let tail = |load: u64| masses[load as usize + 1..].iter().sum::<f64>();
            let load = throw.load_bound(0.01);
            assert!(tail(load) <= 0.01 && tail(load - 1) > 1e-5, "{balls}");
        }
    }
}
