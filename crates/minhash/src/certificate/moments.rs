//! What the first few moments of a Poisson count say about the chance that it is zero.
//!
//! Everything here is a series of positive terms, kept in logarithms, so no digits cancel.

use libm::{exp, expm1, lgamma, log};

/// The logarithm of the least value of Σ C(z−1, j) · r(z)² · Poi(z) over z > j, among polynomials
/// r of degree m with r(0) = 1. Here j is `order` and m is `degree`.
///
/// With y = z − j − 1 the weight is λ^(j+1)/j! · Poi(y) / z. At the minimum, r is orthogonal under
/// it to every multiple of z, hence orthogonal under Poi(y) to every lower degree: r is the
/// Charlier polynomial Cₘ(y), scaled. Orthogonality also turns r² into r, and
/// E[Cₘ(y) uʸ] = (1−u)ᵐ e^(λ(u−1)) integrates against uʲ to give
///
/// ```text
///           λ^(j+1)     e^−λ Σₙ λⁿ/n! · B(j+1+n, m+1)
/// slack  =  ───────  ·  ─────────────────────────────
///             j!         Σᵢ C(m,i) · (j+i)!/j! · λ^−i
/// ```
pub(super) fn ln_slack(order: u32, degree: u32, lambda: f64) -> f64 {
    let (a, m) = (f64::from(order + 1), f64::from(degree));
    let integral = ln_series(|n| lambda * (a + n) / ((n + 1.0) * (a + n + m + 1.0)));
    let charlier = ln_series(|i| (m - i) * (a + i) / ((i + 1.0) * lambda));
    a * log(lambda) - lambda + lgamma(m + 1.0) - lgamma(a + m + 1.0) + integral - charlier
}

/// tail(λ): the greatest value of 1/eₘ(x) − e^−x over x ≥ λ, where eₘ is the exponential series up
/// to degree m.
pub(super) struct Tail {
    degree: f64,
    peak: f64,
}

impl Tail {
    pub(super) fn new(degree: u32) -> Self {
        let degree = f64::from(degree);
        // The gap is a gamma distribution function over eₘ. Both factors are log-concave in ln x,
        // so it has one peak, which ternary search finds.
        let (mut low, mut high) = (0.0, 2.0 * degree + 4.0);
        for _ in 0..50 {
            let third = (high - low) / 3.0;
            if ln_gap(degree, low + third) < ln_gap(degree, high - third) {
                low += third;
            } else {
                high -= third;
            }
        }
        Self { degree, peak: low }
    }

    pub(super) fn ln_at(&self, lambda: f64) -> f64 {
        ln_gap(self.degree, lambda.max(self.peak))
    }
}

/// The logarithm of 1/eₘ(x) − e^−x = Pr[Poi(x) > m] / eₘ(x).
fn ln_gap(m: f64, x: f64) -> f64 {
    let ln_last_term = m * log(x) - lgamma(m + 1.0);
    let ln_head = ln_last_term + ln_series(|i| (m - i) / x);
    let beyond = if x > m {
        -expm1(ln_head - x)
    } else {
        let ln_next_term = ln_last_term + log(x / (m + 1.0));
        exp(ln_next_term + ln_series(|i| x / (m + 2.0 + i)) - x)
    };
    log(beyond) - ln_head
}

/// The logarithm of a sum that starts at 1, term n + 1 being `ratio(n)` times term n. The ratios
/// must not increase.
fn ln_series(ratio: impl Fn(f64) -> f64) -> f64 {
    const HUGE: f64 = 1e200;
    let (mut sum, mut term, mut n, mut ln_scale) = (1.0, 1.0, 0.0, 0.0);
    while term > sum * 1e-12 {
        term *= ratio(n);
        sum += term;
        n += 1.0;
        if sum > HUGE {
            (sum, term, ln_scale) = (sum / HUGE, term / HUGE, ln_scale + log(HUGE));
        }
    }
    ln_scale + log(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The definition: 1 / Σ pᵢ(0)², the pᵢ being orthonormal for the weight (by Stieltjes).
    fn by_orthogonal_polynomials(j: u32, degree: u32, lambda: f64) -> f64 {
        let weight = |z: u32| {
            let (z, j) = (f64::from(z), f64::from(j));
            let ln_choose = lgamma(z) - lgamma(j + 1.0) - lgamma(z - j);
            if z > j {
                exp(ln_choose + z * log(lambda) - lambda - lgamma(z + 1.0))
            } else {
                0.0
            }
        };
        let weights: Vec<f64> = (0..150).map(weight).collect();
        let inner = |p: &[f64], q: &[f64]| (0..150).map(|z| weights[z] * p[z] * q[z]).sum::<f64>();
        let mut basis: Vec<Vec<f64>> = Vec::new();
        let mut next = vec![1.0; 150];
        for _ in 0..=degree {
            for p in &basis {
                let along = inner(&next, p);
                (0..150).for_each(|z| next[z] -= along * p[z]);
            }
            let norm = inner(&next, &next).sqrt();
            basis.push(next.iter().map(|value| value / norm).collect());
            next = (0..150).map(|z| z as f64 * next[z]).collect();
        }
        1.0 / basis.iter().map(|p| p[0] * p[0]).sum::<f64>()
    }

    #[test]
    fn the_closed_form_is_the_minimum() {
        for (order, degree) in [(1, 0), (1, 5), (2, 3), (5, 4), (12, 0), (9, 10)] {
            for lambda in [0.7, 4.0, 15.0] {
                let expected = by_orthogonal_polynomials(order, degree, lambda);
                let ratio = exp(ln_slack(order, degree, lambda)) / expected;
                assert!(
                    (ratio - 1.0).abs() < 1e-8,
                    "{order} {degree} {lambda}: {ratio}"
                );
            }
        }
    }
}
