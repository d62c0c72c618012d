//! Lemma 2.4: the least value of a set, under limited independence.

use std::ops::RangeInclusive;

use libm::{exp, log1p};
use minwise_kwise::ParameterError;

/// Covers rounding in a million products.
const MARGIN: f64 = 1e-9;

/// The proved range of the chance that none of b keys has a value among the least `share` q of all values,
/// if their values are uniform with this `independence` t, which is from 1 to 2^20.
///
/// It is the intersection of the lemma's two statements:
///
/// ```text
/// (1 − q)ᵇ ± C(b, t) · qᵗ
/// at most 1 / Σ C(b, i) · (q / (1 − q))ⁱ  over i ≤ t/2
/// ```
///
/// The first is inclusion–exclusion. The second is Markov's inequality for the square of a polynomial of
/// degree t/2, and stands for the paper's (Ct/bq)^(t/2), whose constant is left open.
///
/// ```
/// let chance = minwise_minhash::analysis::none_below(8, 1000, 0.001)?;
/// assert!(0.3676 < *chance.start() && *chance.end() < 0.3678);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub fn none_below(
    independence: u32,
    key_count: u64,
    share: f64,
) -> Result<RangeInclusive<f64>, ParameterError> {
    let order = ParameterError::check("the independence t", u64::from(independence), 1..=1 << 20)?;
    ParameterError::check_fraction("the share", share)?;
    // C(b, i) · xⁱ, from i = 0.
    let terms = |x: f64| {
        let ratios = (0..key_count).map(move |i| (key_count - i) as f64 / (i + 1) as f64 * x);
        let later = ratios.scan(1.0, |term, ratio| {
            *term *= ratio;
            Some(*term)
        });
        std::iter::once(1.0).chain(later)
    };
    let fair = exp(key_count as f64 * log1p(-share));
    // On t keys or fewer, the function is truly random.
    let gap = terms(share)
        .nth(order as usize)
        .filter(|_| key_count > order);
    let gap = gap.unwrap_or(0.0) * (1.0 + MARGIN) + fair * MARGIN + f64::MIN_POSITIVE;
    let head: f64 = terms(share / (1.0 - share))
        .take(order as usize / 2 + 1)
        .sum();
    let tail = (1.0 + MARGIN) / head.min(1e300);
    Ok((fair - gap).max(0.0)..=(fair + gap).min(tail).min(1.0))
}
