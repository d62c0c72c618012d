//! Which groups and pairs the page shows.

use std::cmp::Reverse;

use itertools::Itertools;
use minwise_job::Sorter;

use crate::{Error, Outcome, Pair};

/// A kept document, and those that were removed for it.
pub(super) struct Group {
    pub(super) kept: usize,
    pub(super) removed_count: usize,
    pub(super) least_similarity: f64,
}

/// The number of groups, and the `count` largest.
pub(super) fn largest_groups(
    outcome: &Outcome,
    count: usize,
) -> Result<(usize, Vec<Group>), Error> {
    // Similarities are not negative, so their bits sort as they do, and each group starts with its least.
    let mut by_group = Sorter::new(&outcome.job);
    for pair in outcome.iter_removed() {
        let bits = pair.jaccard.to_bits();
        by_group.push([pair.earlier as u32, (bits >> 32) as u32, bits as u32])?;
    }
    let mut group_count = 0;
    let largest = by_group.finish()?.iter().process_results(|rows| {
        let groups = rows.dedup_by_with_count(|a, b| a[0] == b[0]).map(
            |(removed_count, [kept, high, low])| {
                group_count += 1;
                let least_similarity = f64::from_bits(u64::from(high) << 32 | u64::from(low));
                Group {
                    kept: kept as usize,
                    removed_count,
                    least_similarity,
                }
            },
        );
        groups
            .k_smallest_by_key(count, |it| (Reverse(it.removed_count), it.kept))
            .collect()
    })?;
    Ok((group_count, largest))
}

/// Up to `count` of the least similar pairs within `low..high`, each from another group. Pairs
/// of exactly one similarity tend to show the same edit, so only one of them is taken.
pub(super) fn least_similar(outcome: &Outcome, low: f64, high: f64, count: usize) -> Vec<Pair> {
    let mut chosen: Vec<Pair> = Vec::new();
    for _ in 0..count {
        let is_new = |pair: &Pair| {
            let differs = |it: &Pair| it.earlier != pair.earlier && it.jaccard != pair.jaccard;
            chosen.iter().all(differs)
        };
        let within = outcome
            .iter_removed()
            .filter(|it| (low..high).contains(&it.jaccard));
        let next = within
            .filter(is_new)
            .min_by(|a, b| a.jaccard.total_cmp(&b.jaccard));
        chosen.extend(next);
    }
    chosen
}
