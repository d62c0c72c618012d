//! Every shortcut, forced on for small collections, against the rule applied to every pair.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use minwise_job::{Job, Progress};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Case, default_tuning, rule};
use crate::candidates::{Crowd, Prefixes, Sample, Searcher, Source, Sweep};
use crate::component::{Component, Task};
use crate::join::Context;
use crate::load::SetCache;
use crate::tuning::Tuning;
use crate::{Error, Pair, Rule, Sets};

/// Every pair of `sets` that reaches the threshold, in order.
fn similar_pairs(sets: &[Vec<u64>], threshold: f64) -> Vec<Pair> {
    let sets = Vec::from_iter(sets.iter().map(HashSet::<&u64>::from_iter));
    let pairs = (0..sets.len()).array_combinations().map(|[a, b]| {
        let shared = sets[a].intersection(&sets[b]).count();
        let jaccard = shared as f64 / (sets[a].len() + sets[b].len() - shared).max(1) as f64;
        Pair::new(a as u32, b as u32, jaccard)
    });
    pairs.filter(|pair| pair.jaccard >= threshold).collect()
}

/// Every match, and every removal, by the definition.
fn reference(case: &Case, withdrawn: &[usize]) -> [Vec<Pair>; 2] {
    let (all, options) = (similar_pairs(&case.sets, 0.0), case.join.rule);
    let is_match = |pair: &Pair| {
        let (a, b) = (&case.signatures[pair.earlier], &case.signatures[pair.later]);
        pair.jaccard >= options.threshold
            && !withdrawn
                .iter()
                .any(|it| [pair.earlier, pair.later].contains(it))
            && (case.join.lsh.is_none() || a.digests().iter().zip(b.digests()).any(|(a, b)| a == b))
            && case.join.passes_screen(a.slot_bytes(), b.slot_bytes())
    };
    let matches = Vec::from_iter(all.iter().copied().filter(is_match));
    let mut firsts = Vec::from_iter(0..case.sets.len());
    for pair in matches.iter().sorted_by_key(|it| (it.later, it.earlier)) {
        let (a, b) = (firsts[pair.earlier], firsts[pair.later]);
        if options.transitive {
            let merged = firsts.iter_mut().filter(|first| **first == a.max(b));
            merged.for_each(|first| *first = a.min(b));
        } else if (a, b) == (pair.earlier, pair.later) {
            firsts[b] = a;
        }
    }
    let removed = all.into_iter().filter(|it| firsts[it.later] == it.earlier);
    [matches, removed.sorted_by_key(|it| it.later).collect()]
}

/// Collections in which each set is the words of a template or of an earlier text, with some words replaced,
/// dropped or added. A small vocabulary makes fields that recur; no edit makes a copy.
fn collections() -> impl Strategy<Value = Vec<Vec<u64>>> {
    let shape = (
        1..40_usize,
        0..8_usize,
        select(vec![3_usize, 30, 30_000]),
        0..4_usize,
    );
    shape.prop_flat_map(|(length, most_edits, vocabulary, template_count)| {
        let edit = (0..3_usize, any::<u8>(), 0..vocabulary);
        let recipe = (any::<u8>(), any::<bool>(), vec(edit, 0..=most_edits));
        vec(recipe, 0..100).prop_map(move |recipes| {
            let template = |number: usize| Vec::from_iter(3 * number..3 * number + length);
            let mut texts: Vec<Vec<usize>> = Vec::new();
            for (origin, is_fresh, edits) in recipes {
                let mut words = match usize::from(origin) {
                    origin if is_fresh || texts.is_empty() => {
                        template(origin % (template_count + 1))
                    }
                    origin => texts[origin % texts.len()].clone(),
                };
                for (kind, place, word) in edits {
                    let place = usize::from(place) % (words.len() + 1);
                    let end = words.len().min(place + usize::from(kind > 0));
                    words.splice(place..end, (kind < 2).then_some(100 + word));
                }
                texts.push(words);
            }
            Vec::from_iter(
                texts
                    .iter()
                    .map(|words| Vec::from_iter(words.iter().map(|&it| it as u64))),
            )
        })
    })
}

prop_compose! {
    fn tunings()(
        few in select(vec![1, 8, 1000]),
        (first_patience, best_patience, least_gain) in
            (select(vec![0.0, 0.02, 1e9]), select(vec![0.01, 1e9]), select(vec![0.0, 0.0, 1.0])),
        (working_bytes, component_bytes) in
            (select(vec![0, 900, 1 << 30]), select(vec![9000, 60_000, 1 << 30, 1 << 30])),
        list_bytes in select(vec![0, 300, 2000, 1 << 20]),
        member_bytes in select(vec![0, 700]),
        spill_bytes in select(vec![1 << 10, 1 << 20]),
        cache_bytes in select(vec![4000, 1 << 20]),
        most_keys in select(vec![12, 36, 1000, 1000]),
        tag_bits in select(vec![3, 8, 32]),
        (bin_count, bin_limit) in (select(vec![1, 5, 128]), select(vec![2, 255])),
        leaf_size in select(vec![4, 32]),
    ) -> Tuning {
        Tuning {
            few, first_patience, best_patience, least_gain, working_bytes, component_bytes, list_bytes,
            member_bytes, spill_bytes, cache_bytes, most_keys, tag_bits, bin_count, bin_limit, leaf_size,
            // Even the smallest component gets all the threads.
            worker_cost: 1,
        }
    }
}

fn rules() -> impl Strategy<Value = Rule> {
    let thresholds = select(vec![0.2, 1.0 / 3.0, 0.5, 0.6, 0.75, 0.8, 0.9, 1.0]);
    (thresholds, any::<bool>(), prop::bool::weighted(0.3)).prop_map(|(a, b, c)| rule(a, b, c))
}

/// Gives only the sets that it was told to prepare.
struct Strict<'a>(&'a Case, OnceLock<Vec<bool>>);

impl Sets for Strict<'_> {
    fn keys(&self, position: usize, take: &mut dyn FnMut(&[u64])) -> Result<(), Error> {
        assert!(self.1.get().unwrap()[position]);
        self.0.keys(position, take)
    }

    fn prepare(&self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) -> Result<(), Error> {
        self.1
            .set((0..self.0.sets.len()).map(is_wanted).collect())
            .unwrap();
        Ok(())
    }
}

/// Checks that each source offers every similar pair of `sets`, and none twice.
fn check_sources(sets: Vec<Vec<u64>>, threshold: f64, tuning: Tuning) {
    fn offers(source: &impl Source, count: usize) -> HashSet<(usize, usize)> {
        let (mut searcher, mut offered) = (Searcher::new(count), HashSet::new());
        source.prepare(0..count, &mut searcher);
        for later in 0..count as u32 {
            let offer = |earlier| {
                assert!(earlier < later && offered.insert((earlier as usize, later as usize)));
                Ok(())
            };
            source
                .search(later, &mut searcher, |_| false, offer)
                .unwrap();
        }
        offered
    }

    let (count, job) = (sets.len(), &Job::new());
    let case = Case::new(sets, rule(threshold, false, false), None);
    let (signatures, sets) = (&case.table(job), SetCache::new(&case, tuning, job));
    let context = Context {
        join: &case.join,
        signatures,
        sets,
        tuning,
        job,
    };
    let task = Task {
        reference_count: 0,
        is_self_join: true,
        share: 1.0,
        units: 0,
    };
    let component = Component::new(&context, (0..count as u32).collect(), task).unwrap();
    let all = [
        (
            "crowd",
            offers(
                &Crowd::new(&component, Sample::new(&component).unwrap()).unwrap(),
                count,
            ),
        ),
        (
            "prefixes",
            offers(&Prefixes::new(&component).unwrap().unwrap(), count),
        ),
        ("sweep", offers(&Sweep::new(&component).unwrap(), count)),
    ];
    for (pair, (name, offered)) in similar_pairs(&case.sets, threshold)
        .iter()
        .cartesian_product(&all)
    {
        assert!(
            offered.contains(&(pair.earlier, pair.later)),
            "{name} lost {pair:?}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(800)
    })]

    /// Few slots and a low recall make the sketches miss pairs, which must then stay missed.
    #[test]
    fn no_shortcut_and_no_budget_changes_the_outcome(
        sets in collections(),
        rule in rules(),
        lsh in prop::option::of((select(vec![8, 32]), select(vec![0.3, 0.99]))),
        tuning in tunings(),
        memory in select(vec![0, 4000, 1 << 30]),
        thread_count in 1..4_usize,
        mut withdrawn in vec(0..100_usize, 0..4),
    ) {
        withdrawn.retain(|&it| it < sets.len());
        let (case, reports) = (Case::new(sets, rule, lsh), Arc::new(Mutex::new(Vec::<Progress>::new())));
        let log = Arc::clone(&reports);
        let job = Job::new().with_memory(memory).with_progress(move |it| log.lock().unwrap().push(it));
        let sets = Strict(&case, OnceLock::new());
        let [pairs, removed] = case.run(&sets, &withdrawn, &job, tuning, thread_count).unwrap();

        let [matches, expected] = reference(&case, &withdrawn);
        prop_assert_eq!(&removed, &expected);
        prop_assert_eq!(&pairs, &if rule.list_pairs { matches } else { Vec::new() });
        let was_wanted = sets.1.get().unwrap();
        prop_assert!(removed.iter().chain(&pairs).all(|it| was_wanted[it.earlier] && was_wanted[it.later]));
        for stage in reports.lock().unwrap().chunk_by(|a, b| a.stage == b.stage) {
            let last = stage[stage.len() - 1];
            prop_assert_eq!(Some(last.done), last.total, "{:?}", last.stage);
        }
    }

    /// Here no sketch stands in the way, and no other match can make up for a lost one.
    #[test]
    fn each_source_offers_every_similar_pair_once(mut sets in collections(), rule in rules(), tuning in tunings()) {
        sets.retain(|set| !set.is_empty());
        prop_assume!(!sets.is_empty());
        check_sources(sets, rule.threshold, tuning);
    }
}

/// These fill several of a sweep's blocks, and go beyond what its counters hold. Each set has a subset and a shifted
/// set that lie just at the threshold.
#[test]
fn no_source_loses_a_pair_at_the_threshold_of_any_size() {
    for (shared, all) in [(1, 2), (4, 5), (1, 3)] {
        let units = (1..40)
            .cycle()
            .take(200)
            .chain([300, 420, 700, 1300])
            .zip((0..).step_by(10_000));
        let sets = units.flat_map(|(unit, start): (u64, u64)| {
            let (both, spare) = (shared * unit, (all - shared) * unit);
            [
                0..both + spare,
                0..both,
                0..both + spare / 2,
                spare / 2..both + spare,
            ]
            .map(|keys| keys.map(|key| start + key).collect())
        });
        check_sources(sets.collect(), shared as f64 / all as f64, default_tuning());
    }
}

/// Three in four of these have the label, and so are known to be copies.
#[test]
fn too_many_pairs_are_refused_at_once() {
    let case = Case::new(vec![vec![1]; 130_000], rule(0.8, false, true), None);
    let result = case.run(&case, &[], &Job::new(), default_tuning(), 1);
    assert!(
        matches!(result, Err(Error::TooManyPairs(4_753_076_250))),
        "{result:?}"
    );
}

/// Sets 0 to 2 seem so large that each is a piece, and nothing of the second is kept. Of the chain 3, 5, 6, the last is kept.
#[test]
fn a_piece_that_is_all_removed_changes_nothing() {
    let sets = [0, 0, 5000, 100, 9000, 110, 120].map(|first| (first..first + 100).collect());
    let mut case = Case::new(sets.into(), rule(0.8, false, false), None);
    case.sets[1].push(7777);
    for signature in &mut case.signatures[..3] {
        case.join.sign(10_000, &[], signature);
    }
    // With tags of one bit, all sets are in one component.
    let tuning = Tuning {
        few: 1,
        tag_bits: 1,
        component_bytes: 6000,
        ..default_tuning()
    };
    let [_, removed] = case.run(&case, &[], &Job::new(), tuning, 1).unwrap();
    assert_eq!(removed, reference(&case, &[])[1]);
    assert!(removed.iter().map(|it| it.later).eq([1, 5]));
}
