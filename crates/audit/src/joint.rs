//! The joint distribution of the values at a few keys.

use itertools::Itertools;
use minwise_kwise::{Family, ParameterError};

use crate::estimator::Estimator;
use crate::measurement::{Measurement, fraction};
use crate::trials::{Method, Trials, check_keys};

/// The most outcomes that an audit counts.
pub(crate) const MAX_CELLS: usize = 1 << 22;

/// The greatest statistical distance from uniform of the values at any `t` of these `keys`. It is 0 if
/// the family is t-wise independent on them.
///
/// The subsets times their tuples of values may be 2^22; cut wider values with
/// [`Truncated`](minwise_kwise::Truncated).
pub fn independence(
    family: &(impl Family + Sync),
    keys: &[u64],
    t: usize,
    method: Method,
) -> Result<Measurement, ParameterError> {
    let (trials, counts, cells) = histograms(family, keys, t, method)?;
    let mut estimator = Estimator::new(&trials, counts.len());
    let distances = counts
        .chunks(cells)
        .map(|counts| distance_from_uniform(counts, &trials, &mut estimator));
    Ok(distances
        .reduce(Measurement::max)
        .expect("there is a subset"))
}

/// The greatest bias of any parity of the bits of the values at `t` of these `keys`. The limits are
/// those of [`independence`].
pub fn bias(
    family: &(impl Family + Sync),
    keys: &[u64],
    t: usize,
    method: Method,
) -> Result<Measurement, ParameterError> {
    if !matches!(family.values().bits(), Some(1..)) {
        return Err(ParameterError::new(
            "the number of values",
            family.values(),
            "2, 4, 8, …",
        ));
    }
    let (trials, counts, cells) = histograms(family, keys, t, method)?;
    let mut estimator = Estimator::new(&trials, counts.len());
    let imbalances = counts
        .chunks(cells)
        .flat_map(|counts| walsh_hadamard(counts).into_iter().skip(1));
    let greatest = imbalances.map(i64::unsigned_abs).max().unwrap_or(0);
    let commoner_parity = estimator.probability(trials.count.midpoint(greatest));
    Ok(commoner_parity
        .distance_from(&fraction(1_u8, 2_u8))
        .times(&fraction(2_u8, 1_u8)))
}

/// For each subset in turn, how often each tuple of values occurs; and the number of tuples.
fn histograms(
    family: &(impl Family + Sync),
    keys: &[u64],
    t: usize,
    method: Method,
) -> Result<(Trials, Vec<u64>, usize), ParameterError> {
    ParameterError::check("t", t, 1..=keys.len().min(64))?;
    check_keys(family, keys)?;
    let too_many = || {
        let outcomes = format!("C({}, {t}) · ({})^{t}", keys.len(), family.values());
        ParameterError::new("the number of outcomes", outcomes, "at most 2^22")
    };
    let cells = family
        .values()
        .size()
        .checked_pow(t as u32)
        .filter(|&it| it <= MAX_CELLS as u128);
    let cells = cells.ok_or_else(too_many)? as usize;
    let subsets = (0..keys.len()).combinations(t);
    if subsets.size_hint().0 > MAX_CELLS / cells {
        return Err(too_many());
    }
    let subsets: Vec<Vec<usize>> = subsets.collect();
    let radix = family.values().size() as usize;
    let trials = Trials::new(family.seed_space(), method, subsets.len() * t)?;
    let visit = |values: &[u64], (): &mut (), counts: &mut [u64]| {
        for (subset, counts) in subsets.iter().zip(counts.chunks_mut(cells)) {
            counts[subset
                .iter()
                .fold(0, |cell, &at| cell * radix + values[at] as usize)] += 1;
        }
    };
    let counts = trials.tally_values(family, keys, subsets.len() * cells, visit)?;
    Ok((trials, counts, cells))
}

pub(crate) fn distance_from_uniform(
    counts: &[u64],
    trials: &Trials,
    estimator: &mut Estimator,
) -> Measurement {
    let (cells, total) = (counts.len() as u128, u128::from(trials.count));
    let excess = |&count: &u64| (u128::from(count) * cells).saturating_sub(total);
    let observed = Measurement::exact(fraction(
        counts.iter().map(excess).sum::<u128>(),
        cells * total,
    ));
    if trials.is_exhaustive() {
        return observed;
    }
    // The distance is the total excess over uniform, and equally the total shortfall.
    let (mut sure_excess, mut sure_shortfall, mut possible_excess) = (0.0, 0.0, 0.0);
    for &count in counts {
        let (probability, uniform) = (estimator.probability(count), 1.0 / cells as f64);
        sure_excess += (probability.low() - uniform).max(0.0);
        sure_shortfall += (uniform - probability.high()).max(0.0);
        possible_excess += (probability.high() - uniform).max(0.0);
    }
    Measurement::between(
        f64::max(sure_excess, sure_shortfall),
        observed.value(),
        f64::min(possible_excess, 1.0),
    )
}

/// For each parity, the trials in which it is even, less those in which it is odd.
fn walsh_hadamard(counts: &[u64]) -> Vec<i64> {
    let mut sums: Vec<i64> = counts.iter().map(|&count| count as i64).collect();
    for bit in 0..counts.len().ilog2() {
        for block in sums.chunks_mut(2 << bit) {
            let (zeros, ones) = block.split_at_mut(1 << bit);
            for (zero, one) in zeros.iter_mut().zip(ones) {
                (*zero, *one) = (*zero + *one, *zero - *one);
            }
        }
    }
    sums
}
