//! Large groups of similar sets cost work in proportion to their size.
//!
//! With no cache, every verification asks for a set again, so the reads count the verifications.

use minwise_job::Job;

use super::{Case, default_tuning, rule};
use crate::tuning::Tuning;
use crate::{Pair, Rule};

const COUNT: u64 = 3000;
const LSH: Option<(usize, f64)> = Some((128, 0.99));

/// The pairs, the removals, and the number of sets that were read.
fn run_with(
    sets: &[Vec<u64>],
    rule: Rule,
    lsh: Option<(usize, f64)>,
    tuning: Tuning,
    thread_count: usize,
) -> ([Vec<Pair>; 2], u64) {
    let case = Case::new(sets.to_vec(), rule, lsh);
    let found = case
        .run(
            &case,
            &[],
            &Job::new(),
            Tuning {
                cache_bytes: 0,
                ..tuning
            },
            thread_count,
        )
        .unwrap();
    (found, case.read_count.into_inner() as u64)
}

/// The kept sets, and the number that were read. More threads could repeat a varying amount of each other's work.
fn run(
    sets: &[Vec<u64>],
    transitive: bool,
    lsh: Option<(usize, f64)>,
    thread_count: usize,
) -> (Vec<u64>, u64) {
    let ([_, removed], read_count) = run_with(
        sets,
        rule(0.8, transitive, false),
        lsh,
        default_tuning(),
        thread_count,
    );
    let is_kept = |at: &u64| {
        removed
            .binary_search_by_key(at, |it| it.later as u64)
            .is_err()
    };
    ((0..sets.len() as u64).filter(is_kept).collect(), read_count)
}

fn near_duplicates() -> impl Iterator<Item = Vec<u64>> {
    (0..COUNT).map(|i| (0..60).chain([1000 + i]).collect())
}

#[test]
fn only_likely_duplicates_are_read() {
    let half_alike = (1..500).map(|i| (100..130).chain(i * 200..i * 200 + 20).collect());
    let sets = Vec::from_iter(near_duplicates().chain(half_alike));
    for transitive in [false, true] {
        let (kept, read_count) = run(&sets, transitive, LSH, 1);
        assert_eq!(
            kept,
            Vec::from_iter([0].into_iter().chain(COUNT..COUNT + 499))
        );
        assert!(read_count < 2 * COUNT + 250, "{read_count}");
    }
}

#[test]
fn threads_check_each_of_a_group_of_near_duplicates_once() {
    for transitive in [false, true] {
        let (kept, read_count) = run(&Vec::from_iter(near_duplicates()), transitive, LSH, 4);
        assert_eq!(kept, [0]);
        assert!(read_count < 2 * COUNT, "{read_count}");
    }
}

/// In 30 pieces, all pairs of pieces would take 30 times the reads. A near miss in each piece, which stays, must not bring
/// that back.
#[test]
fn near_duplicates_that_do_not_fit_the_memory_stay_cheap() {
    let tuning = Tuning {
        component_bytes: 240_000,
        ..default_tuning()
    };
    for (miss_count, most_reads) in [(0, 6), (33, 20)] {
        let mut sets = Vec::from_iter(near_duplicates());
        for index in (45..sets.len()).step_by(90).take(miss_count) {
            sets[index].extend((0..16).map(|key| 100 * (1000 + index as u64) + key));
        }
        for transitive in [false, true] {
            let ([_, removed], read_count) =
                run_with(&sets, rule(0.8, transitive, false), LSH, tuning, 1);
            assert_eq!(removed.len(), sets.len() - 1 - miss_count);
            assert!(read_count < most_reads * COUNT, "{read_count}");
        }
    }
}

/// Across the groups, every similarity is 54/68.
#[test]
fn two_large_groups_that_nearly_match_stay_apart() {
    let set = |i: u64| (i % 2 * 6..i % 2 * 6 + 60).chain([1000 + i]).collect();
    let sets = Vec::from_iter((0..COUNT).map(set));
    // An exact search reads each set twice more, for its order and its prefixes.
    for (transitive, lsh, most_reads) in [
        (false, LSH, 8),
        (true, LSH, 8),
        (false, None, 10),
        (true, None, 10),
    ] {
        let (kept, read_count) = run(&sets, transitive, lsh, 1);
        assert_eq!(kept, [0, 1]);
        assert!(read_count < most_reads * COUNT, "{read_count}");
    }
}

/// Any two have a similarity of 40/60, but each hundredth is nearly the one before it.
#[test]
fn duplicates_are_found_among_sets_that_share_a_template() {
    let set = |i: u64| {
        let own = 10 * i + if i % 100 == 99 { 91 } else { 100 };
        (0..40).chain(own..own + 10).collect()
    };
    let sets = Vec::from_iter((0..COUNT).map(set));
    let hidden = Vec::from_iter(
        (99..COUNT as u32)
            .step_by(100)
            .map(|i| Pair::new(i - 1, i, 49.0 / 51.0)),
    );
    for (transitive, list_pairs) in [(false, false), (true, false), (false, true)] {
        let ([pairs, removed], read_count) = run_with(
            &sets,
            rule(0.8, transitive, list_pairs),
            LSH,
            default_tuning(),
            1,
        );
        assert_eq!(removed, hidden);
        assert_eq!(pairs.len(), if list_pairs { hidden.len() } else { 0 });
        assert!(read_count < 2 * COUNT, "{read_count}");
    }
}

/// Each set shares each of its 40 fields with another set, and the lists take several rounds. The sets are too large for a sweep.
#[test]
fn lists_that_outgrow_their_memory_still_keep_a_crowd_apart() {
    let fields = |i: u64| (1..=40).map(move |field| 1000 * field + i.min(i ^ field));
    let set = |i| {
        Vec::from_iter(
            (0..150)
                .chain(fields(i))
                .flat_map(|key| 3 * key..3 * key + 3),
        )
    };
    let sets = Vec::from_iter((0..640).map(set).chain([[set(321), vec![450]].concat()]));
    let tuning = Tuning {
        list_bytes: 1 << 16,
        ..default_tuning()
    };
    let ([_, removed], read_count) = run_with(&sets, rule(0.8, false, false), LSH, tuning, 1);
    assert_eq!(removed, [Pair::new(321, 640, 570.0 / 571.0)]);
    assert!(read_count < 4 * sets.len() as u64, "{read_count}");
}
