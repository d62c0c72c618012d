//! The certificate's integrals, straight from their definition. It shares no code and no closed form with the
//! library.
//!
//! At each λ the slack is the least value of a quadratic form, which is solved for in whole numbers. The tail is
//! a running maximum. Only the integral over λ is approximate: it is a midpoint rule.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::Side;

const POINTS: u32 = 800;
/// e^−λ is taken to this many bits. A slack is its difference from a fraction, and can be as small as 2^−200.
const PRECISION: u32 = 320;

/// The bound for subsets of exactly `size` keys.
pub(super) fn integral(side: Side, independence: u32, size: u32) -> f64 {
    let moments = independence - size;
    let limit = f64::from(moments + 1);
    let orders = Vec::from_iter((1 + u32::from(side == Side::Above)..=moments).step_by(2));
    let (mut tail, mut best, mut sum) = (0.0_f64, 0, 0.0);
    // λ = (t/2) · u/(1 − u) maps the unit interval onto the range. The tail needs its far end first.
    for odd in (0..POINTS).rev().map(|at| 2 * at + 1) {
        let ratio = [independence * odd, 2 * (2 * POINTS - odd)];
        let lambda = f64::from(ratio[0]) / f64::from(ratio[1]);
        let width = 8.0 * f64::from(independence * POINTS) / f64::from(ratio[1]).powi(2);
        let head: f64 = exponential_terms(lambda)
            .take(moments as usize / 2 + 1)
            .sum();
        tail = tail.max(1.0 / head - (-lambda).exp());
        let mut least = if side == Side::Above {
            tail
        } else {
            (-lambda).exp()
        };
        if lambda < limit {
            // The best order grows as λ falls, a step at a time.
            let decay = decay(ratio);
            let term = |at: usize| slack(orders[at], (moments - orders[at]) / 2, ratio, &decay);
            let mut lowest = term(best);
            while best + 1 < orders.len()
                && let next = term(best + 1)
                && next < lowest
            {
                (best, lowest) = (best + 1, next);
            }
            least = least.min(lowest / (1.0 - lambda / limit));
        }
        sum += width
            * exponential_terms(lambda)
                .nth(size as usize - 1)
                .unwrap_or(0.0)
            * least;
    }
    sum * (1..=size)
        .map(|i| 1.0 + f64::from(i) / limit)
        .product::<f64>()
}

/// λⁿ/n!, from n = 0.
fn exponential_terms(lambda: f64) -> impl Iterator<Item = f64> {
    (1..).scan(1.0, move |term, n: u32| {
        Some(std::mem::replace(term, *term * lambda / f64::from(n)))
    })
}

/// e^−λ · 2^`PRECISION`, for λ = `above` / `below`.
fn decay([above, below]: [u32; 2]) -> BigInt {
    let (mut term, mut growth, mut n) = (BigInt::one() << PRECISION, BigInt::zero(), 0);
    while !term.is_zero() {
        growth += &term;
        n += 1;
        term = term * above / (n * below);
    }
    (BigInt::one() << (2 * PRECISION)) / growth
}

/// The least Σ C(z−1, j) · r(z)² · Poi(z) over z > j, for r of this `degree` with r(0) = 1.
///
/// As a polynomial, C(z−1, j) vanishes from 1 to j and is (−1)ʲ at 0. So the sum is the mean of a polynomial,
/// less (−1)ʲ e^−λ. The least such mean is a quotient of two determinants of moments.
fn slack(order: u32, degree: u32, [above, below]: [u32; 2], decay: &BigInt) -> f64 {
    // `means[i]` is the mean of the product so far times Z(Z−1)…(Z−i+1), scaled by `unit`. It starts as λⁱ.
    let top = order + 2 * degree;
    let mut means = vec![BigInt::from(below).pow(top)];
    for i in 0..top as usize {
        means.push(&means[i] / below * above);
    }
    let unit = &means[0] * (1..=order).map(BigInt::from).product::<BigInt>();
    let mut moments = Vec::new();
    for root in (1..=order).chain((0..2 * degree).map(|_| 0)) {
        moments.extend((root == 0).then(|| means[0].clone()));
        let times_factor = |i: usize| &means[i + 1] + &means[i] * (i as i64 - i64::from(root));
        means = (0..means.len() - 1).map(times_factor).collect();
    }
    moments.append(&mut means);

    // Bareiss's elimination, from the last row up, leaves the whole determinant in the corner.
    let size = degree as usize + 1;
    let mut matrix = Vec::from_iter(moments.windows(size).map(<[_]>::to_vec));
    let mut minor = BigInt::one();
    while matrix.len() > 1
        && let Some(pivots) = matrix.pop()
    {
        let last = matrix.len();
        for row in &mut matrix {
            *row = (0..last)
                .map(|at| (&row[at] * &pivots[last] - &row[last] * &pivots[at]) / &minor)
                .collect();
        }
        minor = pivots[last].clone();
    }
    let (divisor, sign) = (minor * unit, if order.is_multiple_of(2) { 1 } else { -1 });
    let scaled = (&matrix[0][0] << PRECISION) - decay * &divisor * sign;
    BigRational::new_raw(scaled, divisor << PRECISION)
        .to_f64()
        .unwrap_or(f64::NAN)
}
