//! Averaging exactly over a family's shift.
//!
//! Given the values, the number of shifts under which a key is the strict minimum is easy to count.
//! A trial then gives every key a small weight, where counting winners gives one key all of it.

use minwise_kwise::{Family, ParameterError, Shift};

use crate::estimator::{Estimator, risk_per_end};
use crate::measurement::{Measurement, fraction};
use crate::trials::{Method, Trials};

/// Squares of weights are summed in fixed point, so that the order of addition does not matter.
const SQUARE_SCALE: f64 = (1_u128 << 80) as f64;

/// Whether the interval for a mean will be narrower than the binomial one. It has a term that falls
/// only with the number of trials, so that takes some wins for each key.
pub(super) fn helps(key_count: usize, method: Method) -> bool {
    let Method::Sampled { trials, .. } = method else {
        return true;
    };
    let fair = 1.0 / key_count as f64;
    let log = (2.0 / risk_per_end(key_count)).ln();
    trials as f64 * fair * (1.0 - fair.sqrt()).powi(2) >= 5.0 * log
}

pub(super) fn measure(
    family: &(impl Family + Sync),
    shift: Shift,
    keys: &[u64],
    method: Method,
) -> Result<Vec<Measurement>, ParameterError> {
    let shifts = family.values().size();
    let stride = u64::try_from(shifts)
        .ok()
        .filter(|_| shift.leads_seed())
        .unwrap_or(1);
    let trials = Trials::with_stride(family.seed_space(), method, keys.len(), stride)?;
    let visit = |values: &[u64], sorted: &mut Vec<(u64, usize)>, sums: &mut [u128]| {
        sorted.clear();
        sorted.extend(values.iter().copied().zip(0..));
        sorted.sort_unstable();
        let mut credit = |at: usize, wins: u128| {
            sums[2 * at] += wins;
            sums[2 * at + 1] +=
                ((wins as f64 / shifts as f64).powi(2) * SQUARE_SCALE).ceil() as u128;
        };
        if shift.is_xor() {
            walk_trie(sorted, shifts, &mut credit);
        } else {
            walk_circle(sorted, shifts, &mut credit);
        }
    };
    let sums = trials.tally_values(family, keys, 2 * keys.len(), visit)?;
    let estimator = Estimator::new(&trials, keys.len());
    let measure = |&[wins, squares]: &[u128; 2]| match trials.is_exhaustive() {
        true => Measurement::exact(fraction(wins, shifts * u128::from(trials.count))),
        false => estimator.mean(wins as f64 / shifts as f64, squares as f64 / SQUARE_SCALE),
    };
    Ok(sums.as_chunks().0.iter().map(measure).collect())
}

/// A value is least whenever the shift puts zero into the gap before it.
fn walk_circle(sorted: &[(u64, usize)], shifts: u128, credit: &mut impl FnMut(usize, u128)) {
    let mut previous = sorted[sorted.len() - 1].0;
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        if let [(value, at)] = *equal {
            credit(
                at,
                (shifts + u128::from(value) - u128::from(previous)) % shifts,
            );
        }
        previous = equal[0].0;
    }
}

/// At the highest bit in which the values differ, each side comes first under half of the shifts.
fn walk_trie(sorted: &[(u64, usize)], shifts: u128, credit: &mut impl FnMut(usize, u128)) {
    if let [(_, at)] = *sorted {
        return credit(at, shifts);
    }
    if let Some(bit) = (sorted[0].0 ^ sorted[sorted.len() - 1].0).checked_ilog2() {
        let (zeros, ones) =
            sorted.split_at(sorted.partition_point(|(value, _)| value >> bit & 1 == 0));
        walk_trie(zeros, shifts / 2, credit);
        walk_trie(ones, shifts / 2, credit);
    }
}
