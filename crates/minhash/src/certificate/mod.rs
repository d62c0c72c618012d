//! How min-wise t-wise independence is, as a number.
//!
//! Let h be t-wise independent, X a set of n keys and Y ⊂ X a set of k. With d = t − k,
//!
//! ```text
//! below = c ∫ λ^(k−1)/(k−1)! · min( e^−λ,    S_j(λ) for odd  j ≤ d ) dλ
//! above = c ∫ λ^(k−1)/(k−1)! · min( tail(λ), S_j(λ) for even j ≤ d ) dλ
//! c     = Π (1 + i/(d+1)) over 1 ≤ i ≤ k
//! S_j   = slack_j(λ) / (1 − λ/(d+1)), or ∞ from λ = d + 1 on
//! ```
//!
//! Here λ is the expected number of other keys below the greatest value of Y. Each term of a
//! minimum bounds how far the chance that there are none can lie from its truly random value.
//! `docs/guarantees.md` has the proof.
//!
//! The numbers are upper bounds on these integrals, not approximations. [`moments`] splits each term into
//! a convex and a concave part, [`integrand`] bounds those on a panel by a chord and a tangent, and
//! [`quadrature`] adds up the panels. All of it is computed in [`interval`]s.

mod integrand;
mod interval;
mod moments;
mod quadrature;

use minwise_kwise::Guarantee;

use crate::set_size::on_sets;
use integrand::{Integrand, Side};
use moments::Tail;

/// Bounds on how unfair a t-wise independent function can be, on sets of any size.
///
/// If no value has probability above α, then for every set X of n keys and every Y ⊂ X of j ≤ k,
///
/// ```text
/// 1 − below − nα  ≤  C(n, j) · Pr[max h(Y) < min h(X∖Y)]  ≤  1 + above.
/// ```
///
/// The values need not be uniform, but they must be *exactly* t-wise independent and identically
/// distributed. Almost independence does not do: its error is multiplied by about nᵗ.
///
/// ```
/// use minwise_minhash::Certificate;
///
/// let certificate = Certificate::new(13, 1).expect("13 is enough for k = 1");
/// assert!(certificate.below() < 0.0097 && certificate.above() < 0.0075);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Certificate {
    below: f64,
    above: f64,
}

impl Certificate {
    /// Independence beyond this is treated as this much, which is sound and keeps the cost bounded.
    pub const MAX_INDEPENDENCE: u32 = 512;

    /// The certificate for subsets of up to `k` keys. It exists if `k` ≥ 1 and `independence` ≥
    /// 3`k` + 2; with less, the bound from above diverges.
    pub fn new(independence: u32, k: u32) -> Option<Self> {
        let largest = Self::for_size(independence, k)?;
        (1..k).try_fold(largest, |all, size| {
            let one = Self::for_size(independence, size)?;
            Some(Self {
                below: all.below.max(one.below),
                above: all.above.max(one.above),
            })
        })
    }

    /// The part of a certificate that covers subsets of exactly this `size`.
    pub(crate) fn for_size(independence: u32, size: u32) -> Option<Self> {
        let independence = independence.min(Self::MAX_INDEPENDENCE);
        if size == 0 || independence.checked_sub(size)? / 2 <= size {
            return None;
        }
        let moments = independence - size;
        let integrate = |side| quadrature::upper_bound(&Integrand::new(side, size, moments));
        Some(Self {
            below: integrate(Side::Below),
            above: integrate(Side::Above(Tail::new(moments / 2))),
        })
    }

    /// The `k`-min-wise guarantee, on sets of up to `max_set_size` keys, of any function with this
    /// `independence` whose likeliest value has probability `point_mass`.
    pub fn certify(independence: u32, k: u32, max_set_size: u64, point_mass: f64) -> Guarantee {
        if !(0.0..=1.0).contains(&point_mass) {
            return Guarantee::None;
        }
        let ties = ((max_set_size as f64).next_up() * point_mass).next_up();
        let error = if max_set_size <= independence.into() {
            ties // The function is truly random on such sets.
        } else {
            let k = u64::from(k).min(max_set_size - 1) as u32;
            let error = |Self { below, above }| above.max((below + ties).next_up());
            Self::new(independence, k).map_or(f64::INFINITY, error)
        };
        let conditions = format!(
            "from {independence}-wise independence, {}",
            on_sets(max_set_size)
        );
        Guarantee::proved(error, conditions)
    }

    /// How far below fair a probability can be, as a fraction of it, ties aside.
    pub fn below(&self) -> f64 {
        self.below
    }

    /// How far above fair a probability can be, as a fraction of it.
    pub fn above(&self) -> f64 {
        self.above
    }
}
