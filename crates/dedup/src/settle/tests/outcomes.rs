//! Every shortcut, forced on for small collections, against the rule applied to every pair.

use std::collections::HashSet;

use itertools::Itertools;
use minwise_kwise::Polynomial;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::candidates::{Crowd, Source, Tally};
use crate::component::Component;
use crate::sets::Sets;
use crate::settle::settle;
use crate::shingle::Scratch;
use crate::signatures::Signatures;
use crate::tuning::Tuning;
use crate::{Deduplicator, Options, Pair};

/// Every pair whose sets reach the threshold, in order.
fn similar_pairs(texts: &[String], deduplicator: &Deduplicator, threshold: f64) -> Vec<Pair> {
    let set = |text: &String| HashSet::<u64>::from_iter(deduplicator.sketcher().keys(text));
    let sets = Vec::from_iter(texts.iter().map(set));
    let pairs = (0..sets.len()).array_combinations().map(|[a, b]| {
        let shared = sets[a].intersection(&sets[b]).count();
        let jaccard = shared as f64 / (sets[a].len() + sets[b].len() - shared).max(1) as f64;
        Pair::new(a as u32, b as u32, jaccard)
    });
    pairs.filter(|pair| pair.jaccard >= threshold).collect()
}

/// Every match, and every removal, by the definition.
fn reference(texts: &[String], deduplicator: &Deduplicator, options: &Options) -> [Vec<Pair>; 2] {
    let sign = |text: &String| {
        let mut signature = Signatures::default();
        deduplicator.sign(text, &mut Scratch::default(), &mut signature);
        signature
    };
    let signatures = Vec::from_iter(texts.iter().map(sign));
    let all = similar_pairs(texts, deduplicator, 0.0);
    let is_match = |pair: &Pair| {
        let (a, b) = (&signatures[pair.earlier], &signatures[pair.later]);
        pair.jaccard >= options.threshold
            && (options.exact
                || a.digests.iter().zip(&b.digests).any(|(a, b)| a == b)
                    && deduplicator.screen.passes(&a.bytes, &b.bytes))
    };
    let matches = Vec::from_iter(all.iter().copied().filter(is_match));
    let mut firsts = Vec::from_iter(0..texts.len());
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

/// Collections in which each text is a template or an earlier text, with some words replaced,
/// dropped or added. A small vocabulary makes fields that recur; no edit makes a copy.
fn collections() -> impl Strategy<Value = Vec<String>> {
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
            Vec::from_iter(texts.iter().map(|words| words.iter().join(" ")))
        })
    })
}

prop_compose! {
    fn tunings()(
        few in select(vec![1, 8, 1000]),
        bucket_patience in select(vec![0.0, 0.02, 1e9]),
        crowd_patience in select(vec![0.05, 1e9]),
        list_bytes in select(vec![0, 300, 2000, 1 << 20]),
        document_bytes in select(vec![0, 700]),
        spill_bytes in select(vec![1 << 10, 1 << 20]),
        cache_bytes in select(vec![4000, 1 << 20]),
        most_keys in select(vec![36, 1000, 1000]),
        tag_bits in select(vec![3, 8, 32]),
        bin_count in select(vec![1, 5, 128]),
        bin_limit in select(vec![2, 255]),
        leaf_size in select(vec![4, 32]),
    ) -> Tuning {
        Tuning {
            few, bucket_patience, crowd_patience, list_bytes, document_bytes, spill_bytes,
            cache_bytes, most_keys, tag_bits, bin_count, bin_limit, leaf_size,
            // Even the smallest component gets all the threads.
            worker_cost: 1,
        }
    }
}

prop_compose! {
    /// Few slots and a low recall make the sketches miss pairs, which must then stay missed.
    fn options()(
        threshold in select(vec![0.2, 0.5, 0.6, 0.75, 0.8, 0.9, 1.0]),
        recall in select(vec![0.3, 0.99]),
        slot_count in select(vec![8, 32]),
        ngram in 1..4_usize,
        transitive: bool,
        list_pairs in prop::bool::weighted(0.3),
    ) -> Options {
        Options { threshold, recall, slot_count, ngram, transitive, list_pairs, ..Options::default() }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(600))]

    #[test]
    fn no_shortcut_changes_the_outcome(
        texts in collections(),
        options in options(),
        tuning in tunings(),
        thread_count in 1..4_usize,
        withdrawn in vec(0..100_usize, 0..4),
        exact: bool,
    ) {
        let options = Options { exact, ..options };
        let deduplicator = Deduplicator::new(&Polynomial::default(), options.clone()).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(thread_count).build().unwrap();
        let mut left = texts.clone();
        let outcome = pool.install(|| {
            let mut roster = deduplicator.scan(&mut &texts[..]).unwrap();
            for document in withdrawn.into_iter().filter(|&it| it < texts.len()) {
                roster.withdraw(document);
                left[document].clear();
            }
            let shingler = deduplicator.sketcher().shingler();
            settle(&&texts[..], roster, shingler, &options, tuning).unwrap()
        });
        let [matches, removed] = reference(&left, &deduplicator, &options);
        prop_assert_eq!(outcome.removed(), removed);
        prop_assert_eq!(outcome.pairs(), if options.list_pairs { matches } else { Vec::new() });
    }

    /// Here no sketch stands in the way, and no other match can make up for a lost one.
    #[test]
    fn a_crowd_offers_every_similar_pair_once(
        texts in collections(),
        options in options(),
        tuning in tunings(),
    ) {
        let texts = Vec::from_iter(texts.into_iter().filter(|text| !text.is_empty()));
        prop_assume!(!texts.is_empty());
        let deduplicator = Deduplicator::new(&Polynomial::default(), options.clone()).unwrap();
        let mut documents = &texts[..];
        let roster = deduplicator.scan(&mut documents).unwrap();
        let sets = Sets::new(&documents, deduplicator.sketcher().shingler(), &roster, tuning);
        let component = Component {
            documents: &roster.participants(),
            share: 1.0,
            roster: &roster,
prefixes: None,
            sets: &sets,
            threshold: options.threshold,
            tuning,
        };
        let crowd = Crowd::new(&component).unwrap();
        let (mut tally, mut offered) = (Tally::new(texts.len()), HashSet::new());
        for later in 0..texts.len() as u32 {
            let offer = |earlier| {
                assert!(earlier < later && offered.insert((earlier as usize, later as usize)));
                Ok(())
            };
            crowd.search(later, &mut tally, |_| false, offer).unwrap();
        }
        for pair in similar_pairs(&texts, &deduplicator, options.threshold) {
            prop_assert!(offered.contains(&(pair.earlier, pair.later)), "{pair:?}");
        }
    }
}
