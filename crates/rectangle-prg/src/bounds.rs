//! The terms of the error bounds, as binary logarithms.
//!
//! Let the sides of a rectangle reject shares of the alphabet that add up to λ. If λ exceeds a *cut*
//! A > 1, drop sides until A − 1 < λ ≤ A. That only raises both acceptance probabilities, and the
//! true one stays below e^(1−A). So each proof may assume λ ≤ A, and pays e^(1−A) for it.
//!
//! Hash values depend on parameters derived from these terms, so they use `libm`, which gives the
//! same results on every platform.

use std::f64::consts::{LN_2, LOG2_E};

use libm::{exp2, lgamma, log2};
use minwise_kwise::Guarantee;

/// Covers rounding in the sums of large logarithms.
const MARGIN: f64 = 1.0 + 1e-6;

/// A^k / k!: the gap between inclusion–exclusion cut at orders k − 1 and k.
pub(crate) fn truncation(cut: f64, order: u64) -> f64 {
    order as f64 * log2(cut) - lgamma(order as f64 + 1.0) / LN_2
}

/// Σ (VA)ʲ / j! over j ≤ k: the Fourier 1-norm of that inclusion–exclusion, over an alphabet of V.
pub(crate) fn truncation_norm(cut: f64, order: u64, symbol_bits: usize) -> f64 {
    let base = cut * exp2(symbol_bits as f64);
    if base <= order as f64 {
        return base * LOG2_E;
    }
    let (mut sum, mut term) = (0.0, 1.0);
    for j in (0..=order).rev() {
        sum += term;
        term *= j as f64 / base;
        if term < 1e-12 {
            break;
        }
    }
    truncation(cut, order) + order as f64 * symbol_bits as f64 + log2(sum)
}

/// 4 (8kA/W)^(k/2): what a level's table costs, with W inputs for each index.
pub(crate) fn level(cut: f64, order: u64, inner_bits: usize) -> f64 {
    2.0 + order as f64 / 2.0 * (log2(8.0 * order as f64 * cut) - inner_bits as f64)
}

/// 5 (3VA)^k: the Fourier 1-norm of a level's bracketing polynomials.
pub(crate) fn level_norm(cut: f64, order: u64, symbol_bits: usize) -> f64 {
    log2(5.0) + order as f64 * (log2(3.0 * cut) + symbol_bits as f64)
}

/// A² / 2^(b+1): what pairwise independence costs within 2^b buckets.
pub(crate) fn crowding(cut: f64, bucket_bits: u32) -> f64 {
    2.0 * log2(cut) - f64::from(bucket_bits + 1)
}

/// The least value over A of e^(1−A) plus the `terms` at A.
pub(crate) fn minimum<const N: usize>(terms: impl Fn(f64) -> [f64; N]) -> f64 {
    let total = |cut: f64| terms(cut).into_iter().fold((1.0 - cut) * LOG2_E, add);
    // The sum is convex in A, so ternary search finds its minimum. Any A would give a valid bound.
    let (mut low, mut high) = (0.0, 40.0);
    for _ in 0..80 {
        let third = (high - low) / 3.0;
        if total(exp2(low + third)) < total(exp2(high - third)) {
            high -= third;
        } else {
            low += third;
        }
    }
    total(exp2(high))
}

/// The [`minimum`] as a guarantee.
pub(crate) fn guarantee<const N: usize>(terms: impl Fn(f64) -> [f64; N]) -> Guarantee {
    Guarantee::proved(MARGIN * exp2(minimum(terms)), "")
}

/// Adds two numbers that are given by their logarithms. The first is finite.
fn add(a: f64, b: f64) -> f64 {
    a.max(b) + log2(1.0 + exp2(-(a - b).abs()))
}
