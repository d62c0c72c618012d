//! What the first few moments of a Poisson count say about the chance that it is zero.
//!
//! Everything here is a series of positive terms, kept in logarithms, so no digits cancel.
//!
//! Each bound is split by its shape as a function of x = ln λ. The logarithm of a sum of positive
//! multiples of powers of λ is convex in x. So is λ itself. A convex part lies below its chords, and a
//! concave part below its [`Tangent`]s, which is how the integrals are bounded from above.

use super::interval::Interval;

/// A value of λ, which is exact, and its logarithm.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) lambda: f64,
    pub(super) x: Interval,
}

impl Point {
    pub(super) fn new(lambda: f64) -> Self {
        let x = Interval::from(lambda).ln();
        Self { lambda, x }
    }

    /// The logarithm of λⁿ/n!.
    pub(super) fn ln_term(self, n: u32) -> Interval {
        self.x * n - Interval::ln_factorial(n)
    }
}

/// A line in x that touches a concave function at `point`, and so lies above it everywhere.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    point: Point,
    value: Interval,
    pub(super) slope: Interval,
}

impl Tangent {
    /// To the logarithm of e^−λ.
    pub(super) fn to_decay(point: Point) -> Self {
        let value = Interval::from(-point.lambda);
        Self {
            point,
            value,
            slope: value,
        }
    }

    pub(super) fn at(&self, point: Point) -> Interval {
        self.value + self.slope * (point.x - self.point.x)
    }
}

/// The least value of Σ C(z−1, j) · r(z)² · Poi(z) over z > j, among polynomials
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
#[derive(Clone, Copy)]
pub(super) struct Slack {
    pub(super) order: u32,
    pub(super) degree: u32,
}

impl Slack {
    /// The logarithm of the series above the line, over its first term.
    pub(super) fn convex_part(self, point: Point) -> Interval {
        let (a, m) = (f64::from(self.order + 1), f64::from(self.degree));
        Series::sum(|n| point.lambda * (a + n) / ((n + 1.0) * (a + n + m + 1.0))).ln
    }

    /// The logarithm of all the rest.
    pub(super) fn concave_part(self, point: Point) -> Tangent {
        let (a, m) = (f64::from(self.order + 1), f64::from(self.degree));
        let charlier = Series::sum(|i| (m - i) * (a + i) / ((i + 1.0) * point.lambda));
        let constant = Interval::ln_factorial(self.degree)
            - Interval::ln_factorial(self.order + 1 + self.degree);
        Tangent {
            point,
            value: point.x * a - point.lambda + constant - charlier.ln,
            slope: charlier.mean_index + a - point.lambda,
        }
    }
}

/// tail(λ): the greatest value of the gap 1/eₘ − e^−λ at or beyond λ, where eₘ is the exponential series
/// up to degree m.
///
/// The gap is Pr(Poi > m) / eₘ. That chance is a gamma distribution function, and the logarithm of a gamma
/// variable has a log-concave density. So the gap's logarithm is concave in x, and any of its tangents
/// that falls lies above the tail too.
pub(super) struct Tail {
    degree: u32,
    /// It falls, though hardly.
    just_past_peak: Tangent,
}

impl Tail {
    pub(super) fn new(degree: u32) -> Self {
        let falls = |lambda| gap(degree, Point::new(lambda)).slope.high < 0.0;
        let (mut before, mut past) = (0.0, 1.0);
        while !falls(past) {
            past *= 2.0;
        }
        for _ in 0..30 {
            match (before + past) / 2.0 {
                middle if falls(middle) => past = middle,
                middle => before = middle,
            }
        }
        Self {
            degree,
            just_past_peak: gap(degree, Point::new(past)),
        }
    }

    pub(super) fn tangent(&self, point: Point) -> Tangent {
        let tangent = gap(self.degree, point);
        match tangent.slope.high {
            ..0.0 => tangent,
            _ => self.just_past_peak,
        }
    }
}

/// The tangent to the logarithm of Pr(Poi > m) / eₘ.
fn gap(degree: u32, point: Point) -> Tangent {
    let (m, lambda) = (f64::from(degree), point.lambda);
    // From the last term down.
    let head = Series::sum(|i| (m - i) / lambda);
    let ln_head = point.ln_term(degree) + head.ln;
    let ln_beyond = if lambda > m + 1.0 {
        (-(ln_head - lambda).exp() + 1.0).ln()
    } else {
        point.ln_term(degree + 1) + Series::sum(|i| lambda / (m + 2.0 + i)).ln - lambda
    };
    // The derivative of Pr[Poi > m] in λ is Poi(m).
    let beyond_slope = (point.x + point.ln_term(degree) - lambda - ln_beyond).exp();
    Tangent {
        point,
        value: ln_beyond - ln_head,
        slope: beyond_slope + head.mean_index - m,
    }
}

/// A sum of positive terms, cut off where the rest is negligible.
struct Series {
    /// Encloses the logarithms of both the whole sum and the part that was added up.
    ln: Interval,
    /// The mean of the index, weighted by the terms of that part. If term n goes with λ^±n, this is ± the
    /// slope of the part's logarithm. The part is less than the whole, so its tangent serves as well.
    mean_index: Interval,
}

impl Series {
    /// The sum starts at 1, and term n + 1 is `ratio(n)` times term n. The ratios must not increase, and
    /// each may have been rounded six times.
    fn sum(ratio: impl Fn(f64) -> f64) -> Self {
        /// A power of two, so that dividing by it is exact.
        const HUGE: f64 = f64::from_bits((1023 + 600) << 52);
        const NEGLIGIBLE: f64 = 1e-12;
        let (mut sum, mut weighted, mut term, mut n) = (1.0, 0.0, 1.0, 0.0);
        let mut ln_scale = Interval::from(0.0);
        loop {
            let ratio = ratio(n);
            term *= ratio;
            // What is left is at most a geometric series from this term.
            if ratio < 0.99 && term < NEGLIGIBLE * sum * (1.0 - ratio) {
                break;
            }
            n += 1.0;
            (sum, weighted) = (sum + term, weighted + n * term);
            if sum > HUGE {
                (sum, weighted, term) = (sum / HUGE, weighted / HUGE, term / HUGE);
                ln_scale = ln_scale + Interval::from(HUGE).ln();
            }
        }
        // No term has been rounded more than 8n + 1 times on its way into a sum, each time by at most half
        // of EPSILON, and positive terms keep their relative errors. This allows twice that.
        let rounding = 8.0 * (n + 1.0) * f64::EPSILON;
        Self {
            ln: ln_scale + Interval::around(sum, rounding + 2.0 * NEGLIGIBLE).ln(),
            mean_index: Interval::around(weighted / sum, 2.0 * rounding),
        }
    }
}

#[cfg(test)]
mod tests {
    use libm::{exp, lgamma, log};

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
                let (slack, point) = (Slack { order, degree }, Point::new(lambda));
                let found = slack.concave_part(point).at(point) + slack.convex_part(point);
                let ratio = exp(found.high) / expected;
                assert!(
                    (ratio - 1.0).abs() < 1e-8,
                    "{order} {degree} {lambda}: {ratio}"
                );
            }
        }
    }

    /// A slope that is off would put the line below the curve on one side.
    #[test]
    fn tangents_lie_above_their_curves() {
        for degree in [2, 6, 40, 250] {
            let (slack, tail) = (Slack { order: 3, degree }, Tail::new(degree));
            let curves: [&dyn Fn(Point) -> Tangent; 3] = [
                &|point| slack.concave_part(point),
                &|point| tail.tangent(point),
                &Tangent::to_decay,
            ];
            for (curve, share) in curves
                .iter()
                .flat_map(|it| [0.1, 0.9, 1.5, 30.0].map(|share| (it, share)))
            {
                let lambda = share * f64::from(degree);
                for other in [0.1, 0.999, 1.001, 10.0].map(|it| Point::new(it * lambda)) {
                    let (line, value) =
                        (curve(Point::new(lambda)).at(other), curve(other).at(other));
                    assert!(line.high >= value.low, "{degree} {lambda} {}", other.lambda);
                }
            }
        }
    }
}
