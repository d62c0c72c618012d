//! The certificate's integrals, straight from their definition: each slack from orthogonal polynomials,
//! the tail from a running maximum, and the integral by a fine midpoint rule. It shares no code and no
//! closed form with the library.

use rayon::prelude::*;

use super::Side;

const POINTS: u32 = 3000;

/// The bound for subsets of exactly `size` keys.
pub(super) fn integral(side: Side, independence: u32, size: u32) -> f64 {
    let moments = independence - size;
    let (limit, scale) = (f64::from(moments + 1), f64::from(independence) / 2.0);
    // λ = scale · u / (1 − u) maps the unit interval onto the range. These are λ and dλ, from the far end.
    let node = |at: u32| {
        let u = (f64::from(at) + 0.5) / f64::from(POINTS);
        (
            scale * u / (1.0 - u),
            scale / (1.0 - u).powi(2) / f64::from(POINTS),
        )
    };
    let nodes = Vec::from_iter((0..POINTS).rev().map(node));
    let least_slack = |&(lambda, _): &(f64, f64)| {
        let orders = (1 + u32::from(side == Side::Above)..=moments).step_by(2);
        let terms = orders
            .filter(|_| lambda < limit)
            .map(|j| slack(j, (moments - j) / 2, lambda) / (1.0 - lambda / limit));
        terms.fold(f64::INFINITY, f64::min)
    };
    let slacks: Vec<f64> = nodes.par_iter().map(least_slack).collect();
    let (mut tail, mut sum) = (0.0_f64, 0.0);
    for ((lambda, width), slack) in nodes.into_iter().zip(slacks) {
        let head: f64 = exponential_terms(lambda)
            .take(moments as usize / 2 + 1)
            .sum();
        tail = tail.max(1.0 / head - (-lambda).exp());
        let cap = if side == Side::Above {
            tail
        } else {
            (-lambda).exp()
        };
        let weight = exponential_terms(lambda).nth(size as usize - 1);
        sum += width * weight.unwrap_or(0.0) * cap.min(slack);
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

/// The least Σ C(z−1, j) · r(z)² · Poi(z) over z > j, for r of this `degree` with r(0) = 1. That is
/// 1 / Σ pᵢ(0)², where the pᵢ are orthonormal for the weight.
fn slack(order: u32, degree: u32, lambda: f64) -> f64 {
    let length = (order + 3 * degree + 60) as usize + 4 * lambda as usize;
    let choose = |z: usize| {
        (1..=order)
            .map(|i| (z as f64 - f64::from(i)) / f64::from(i))
            .product::<f64>()
    };
    let weight = |(z, term): (usize, f64)| match z > order as usize {
        true => choose(z) * term * (-lambda).exp(),
        false => 0.0,
    };
    let weights = Vec::from_iter(
        exponential_terms(lambda)
            .take(length)
            .enumerate()
            .map(weight),
    );
    let inner = |p: &[f64], q: &[f64]| (0..length).map(|z| weights[z] * p[z] * q[z]).sum::<f64>();
    let (mut basis, mut next) = (Vec::<Vec<f64>>::new(), vec![1.0; length]);
    for _ in 0..=degree {
        for earlier in basis.iter().rev() {
            let along = inner(&next, earlier);
            (0..length).for_each(|z| next[z] -= along * earlier[z]);
        }
        let norm = inner(&next, &next).sqrt();
        let unit = Vec::from_iter(next.iter().map(|value| value / norm));
        next = Vec::from_iter((0..length).map(|z| z as f64 * unit[z]));
        basis.push(unit);
    }
    1.0 / basis.iter().map(|p| p[0] * p[0]).sum::<f64>()
}
