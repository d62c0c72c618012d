//! The worst that a binomial's first moments allow at each threshold. That bounds what t-wise
//! independence allows, though no one family need be so bad at all thresholds at once.
//!
//! Fix the values of a subset of k keys, and call the greatest θ. The number Z of other keys below θ has
//! the first d = t − k moments of a binomial count, and nothing else is known of it. The least and the
//! greatest Pr[Z = 0] are linear programmes. They are solved exactly at each θ, by the dual simplex method
//! in whole numbers. Only the integral over θ is a midpoint rule.
//!
//! A basis is 0 and d other values of Z. Its dual solution is the polynomial that is 1 at 0 and vanishes at
//! those, which bounds Pr[Z = 0] if it keeps one sign on the positive counts.

use anyhow::{Context, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::Side;

const POINTS: u32 = 300;

/// A bound on how far the chance that the subset wins can be from fair, as a share of that.
pub(super) fn worst_error(side: Side, independence: u32, size: u32, key_count: u32) -> Result<f64> {
    let others = key_count - size;
    let mut basis = Basis::new(side, independence - size, others);
    let mut sum = 0.0;
    for at in 0..POINTS {
        // θ = u³ puts most points where few keys are expected below.
        let [above, below] = [2 * at + 1, 2 * POINTS].map(|it| BigInt::from(it).pow(3));
        let extreme = basis.solve(&above, &below)?.max(0.0);
        let u = (f64::from(at) + 0.5) / f64::from(POINTS);
        let (threshold, width) = (u.powi(3), 3.0 * u * u / f64::from(POINTS));
        let density = f64::from(size) * threshold.powi(size as i32 - 1);
        sum += width * density * (extreme - (1.0 - threshold).powi(others as i32)).abs();
    }
    let subsets = (0..size).map(|i| f64::from(key_count - i) / f64::from(i + 1));
    Ok(sum * subsets.product::<f64>())
}

struct Basis {
    side: Side,
    /// The d positive values.
    roots: Vec<u32>,
    /// The greatest value of Z.
    others: u32,
}

impl Basis {
    fn new(side: Side, moments: u32, others: u32) -> Self {
        let mut basis = Self {
            side,
            roots: (1..=moments).collect(),
            others,
        };
        if !basis.is_bound() {
            basis.roots[moments as usize - 1] = others;
        }
        basis
    }

    /// Whether the polynomial has the right sign just past 0 and past each root, and so everywhere.
    fn is_bound(&self) -> bool {
        let after = self.roots.iter().map(|root| root + 1).chain([1]);
        let mut gaps = after.filter(|z| *z <= self.others && !self.roots.contains(z));
        gaps.all(|z| {
            let sign_changes = self.roots.iter().filter(|&&root| root < z).count();
            sign_changes.is_multiple_of(2) == (self.side == Side::Above)
        })
    }

    /// The extreme of Pr[Z = 0] at θ = `above` / `below`, if that chance could be negative too. The basis
    /// stays, as a start for the next θ.
    fn solve(&mut self, above: &BigInt, below: &BigInt) -> Result<f64> {
        // E Z(Z−1)…(Z−i+1) = m(m−1)…(m−i+1) · θⁱ, all times `below`ᵈ.
        let mut moments = vec![below.pow(self.roots.len() as u32)];
        for i in 0..self.roots.len() {
            moments.push(&moments[i] / below * above * (self.others - i as u32));
        }
        let is_negative =
            |basis: &Self, at: usize| basis.chance(basis.roots[at], &moments).is_negative();
        while let Some(leaving) = (0..self.roots.len()).find(|&at| is_negative(self, at)) {
            self.exchange(leaving)?;
        }
        let chance = self.chance(0, &moments);
        (chance / &moments[0]).to_f64().context("no number")
    }

    /// The chance of `value` in the one distribution on the basis that has these `moments`: the mean of
    /// its Lagrange polynomial.
    fn chance(&self, value: u32, moments: &[BigInt]) -> BigRational {
        // After each factor, `means[i]` is the mean of the product so far times Z(Z−1)…(Z−i+1).
        let (mut means, mut divisor) = (moments.to_vec(), BigInt::from(1));
        for &other in self.roots.iter().chain(&[0]).filter(|&&it| it != value) {
            let times_factor = |i: usize| &means[i + 1] + &means[i] * (i as i64 - i64::from(other));
            means = (0..means.len() - 1).map(times_factor).collect();
            divisor *= i64::from(value) - i64::from(other);
        }
        BigRational::new_raw(means.swap_remove(0) * divisor.signum(), divisor.abs())
    }

    /// Puts in the place of one root the only other value that keeps the polynomial a bound.
    fn exchange(&mut self, leaving: usize) -> Result<()> {
        let neighbours = self.roots.iter().flat_map(|root| [root - 1, root + 1]);
        let mut candidates = Vec::from_iter(neighbours.chain([1, self.others]));
        candidates.retain(|it| (1..=self.others).contains(it) && !self.roots.contains(it));
        let entering = candidates.into_iter().find(|&candidate| {
            self.roots[leaving] = candidate;
            self.is_bound()
        });
        entering.map(drop).context("the programme has no solution")
    }
}
