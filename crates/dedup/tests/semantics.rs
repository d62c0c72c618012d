//! What is kept and removed, against a brute-force reading of the definition.

use std::collections::HashSet;

use minwise_dedup::{Deduplicator, Options, Outcome, Pair};
use minwise_kwise::Polynomial;
use proptest::collection::vec;
use proptest::prelude::*;

type Triple = (usize, usize, f64);

fn deduplicator(change: impl FnOnce(&mut Options)) -> Deduplicator {
    let mut options = Options::default();
    change(&mut options);
    Deduplicator::new(&Polynomial::default(), options).unwrap()
}

fn run(mut texts: &[impl AsRef<str> + Sync], change: impl FnOnce(&mut Options)) -> Outcome {
    deduplicator(change).run(&mut texts).unwrap()
}

fn kept(texts: &[impl AsRef<str> + Sync], change: impl FnOnce(&mut Options)) -> Vec<usize> {
    run(texts, change).kept().collect()
}

fn words(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers
        .into_iter()
        .map(|number| format!("w{number} "))
        .collect()
}

fn triples(pairs: &[Pair]) -> Vec<Triple> {
    pairs
        .iter()
        .map(|it| (it.earlier, it.later, it.jaccard))
        .collect()
}

#[test]
fn short_and_empty_texts_match_only_their_like() {
    let texts = [
        "red fox",
        "blue jay",
        "Red, fox.",
        "",
        "",
        "!!!",
        "???",
        "!!!",
        "red",
    ];
    let outcome = run(&texts, |_| ());
    assert_eq!(triples(outcome.removed()), [(0, 2, 1.0), (5, 7, 1.0)]);
    assert_eq!((outcome.document_count(), outcome.empty_count()), (9, 2));
    assert_eq!(kept(&[""; 0], |_| ()), [0; 0]);
}

#[test]
fn a_removed_document_removes_no_other() {
    let chain = [words(1..=100), words(9..=108), words(17..=116)];
    assert_eq!(kept(&chain, |it| it.ngram = 1), [0, 2]);
    let transitive = run(&chain, |it| (it.ngram, it.transitive) = (1, true));
    assert_eq!(
        triples(transitive.removed()),
        [(0, 1, 92.0 / 108.0), (0, 2, 84.0 / 116.0)]
    );
}

#[test]
fn the_threshold_is_included_and_exact() {
    let at =
        |threshold, texts: &[String]| kept(texts, |it| (it.ngram, it.threshold) = (1, threshold));
    assert_eq!(at(0.8, &[words(0..5), words(0..4)]), [0]);
    assert_eq!(at(0.8, &[words(0..5000), words(0..3999)]), [0, 1]);
    assert_eq!(
        at(
            1.0,
            &[words(0..5000), words(1..5000), words((0..5000).rev())]
        ),
        [0, 1]
    );
}

/// Whoever knows the seed can add a few words that change every band.
#[test]
fn an_exact_search_finds_a_pair_that_evades_the_seed() {
    let default = deduplicator(|it| it.ngram = 1);
    let original = words(0..2500);
    let bands = |text: &str| default.signature(text).unwrap().digests().to_vec();
    let ours = bands(&original);
    let shared = |text: &str| {
        bands(text)
            .iter()
            .zip(&ours)
            .filter(|(a, b)| a == b)
            .count()
    };
    let (mut evader, mut left) = (original.clone(), ours.len());
    for number in 2500..10_000 {
        let longer = evader.clone() + &words([number]);
        if let fewer = shared(&longer)
            && fewer < left
        {
            (evader, left) = (longer, fewer);
        }
        if left == 0 {
            break;
        }
    }
    let texts = [original, evader];
    assert_eq!(kept(&texts, |it| it.ngram = 1), [0, 1]);
    let outcome = run(&texts, |it| (it.ngram, it.exact) = (1, true));
    assert!(outcome.removed()[0].jaccard > 0.99);
}

#[test]
fn an_exact_search_takes_no_texts_empty_ones_and_very_long_ones() {
    let exact = |it: &mut Options| it.exact = true;
    assert_eq!(kept(&[""; 0], exact), [0; 0]);
    assert_eq!(
        kept(&["", " ", "", "?", " ", "?"], exact),
        kept(&["", " ", "", "?", " ", "?"], |_| ())
    );
    assert_eq!(
        kept(
            &[words(0..600_000), words(0..5), words(60_000..600_000)],
            exact
        ),
        [0, 1]
    );
    assert_eq!(deduplicator(exact).expected_recall(), 1.0);
}

/// Every run of up to 24 consecutive words, at thresholds that such runs meet exactly, and just above those.
#[test]
fn an_exact_search_is_right_at_the_boundaries_of_rounding() {
    let spans =
        Vec::from_iter((0..24).flat_map(|start| (start + 1..=24).map(move |end| (start, end))));
    let texts = Vec::from_iter(spans.iter().map(|&(start, end)| words(start..end)));
    let mut all = Vec::new();
    for (later, b) in spans.iter().enumerate() {
        for (earlier, a) in spans[..later].iter().enumerate() {
            let shared = a.1.min(b.1).saturating_sub(a.0.max(b.0));
            all.push((
                earlier,
                later,
                shared as f64 / (a.1 - a.0 + b.1 - b.0 - shared) as f64,
            ));
        }
    }
    all.sort_by_key(|it| (it.0, it.1));
    let fractions = [
        1.0 / 24.0,
        0.1,
        0.3,
        1.0 / 3.0,
        0.55,
        0.6,
        2.0 / 3.0,
        0.7,
        0.8,
        0.9,
        23.0 / 24.0_f64,
    ];
    for threshold in fractions.into_iter().flat_map(|it| [it, it.next_up()]) {
        let outcome = run(&texts, |it| {
            (it.ngram, it.threshold, it.exact, it.list_pairs) = (1, threshold, true, true)
        });
        let expected = Vec::from_iter(all.iter().copied().filter(|it| it.2 >= threshold));
        assert!(triples(outcome.pairs()) == expected, "{threshold}");
    }
}

#[test]
fn long_texts_lose_no_ngram_between_batches() {
    for ngram in [1, 5, 40, 3000] {
        let outcome = run(&[words(0..30_000), words(500..30_000)], |it| {
            it.ngram = ngram
        });
        let jaccard = (29_501 - ngram) as f64 / (30_001 - ngram) as f64;
        assert_eq!(triples(outcome.removed()), [(0, 1, jaccard)]);
    }
}

#[test]
fn the_recall_asked_for_is_planned_for_or_the_shortfall_is_known() {
    for threshold in [0.05, 0.3, 0.5, 0.8, 0.95, 1.0] {
        assert!(deduplicator(|it| it.threshold = threshold).expected_recall() >= 0.99);
    }
    let expected = deduplicator(|it| it.threshold = 0.01).expected_recall();
    assert!((expected - (1.0 - 0.99_f64.powi(128))).abs() < 1e-9);
}

/// A long chain, with a low recall so that missed pairs matter too.
#[test]
fn threads_and_the_pair_list_change_nothing() {
    let texts = Vec::from_iter((0..3000).map(|i| i * 37 % 3000).map(|i| words(i..i + 30)));
    for transitive in [false, true] {
        let removed = |threads, list_pairs| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let options = |it: &mut Options| {
                (it.ngram, it.recall) = (1, 0.2);
                (it.transitive, it.list_pairs) = (transitive, list_pairs);
            };
            triples(pool.install(|| run(&texts, options)).removed())
        };
        let expected = removed(1, true);
        assert!(expected.len() > 3000 * 2 / 7);
        assert!([removed(1, false), removed(5, false), removed(5, true)] == [&*expected; 3]);
    }
}

fn similarity(a: &[usize], b: &[usize], n: usize) -> f64 {
    let ngrams =
        |text| HashSet::<&[usize]>::from_iter(<[_]>::windows(text, n.min(text.len()).max(1)));
    let (a, b) = (ngrams(a), ngrams(b));
    a.intersection(&b).count() as f64 / a.union(&b).count() as f64
}

/// The document that each is removed for, or itself.
fn representatives(count: usize, pairs: &[Triple], transitive: bool) -> Vec<usize> {
    let mut firsts = Vec::from_iter(0..count);
    for document in 0..count {
        for &(earlier, _, _) in pairs.iter().filter(|pair| pair.1 == document) {
            let (a, b) = (firsts[earlier], firsts[document]);
            if transitive {
                firsts
                    .iter_mut()
                    .filter(|it| **it == a.max(b))
                    .for_each(|it| *it = a.min(b));
            } else if a == earlier && b == document {
                firsts[document] = earlier;
            }
        }
    }
    firsts
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    #[test]
    fn outcomes_follow_the_definition(
        documents in vec(vec(0..5_usize, 0..12), 0..40),
        ngram in 1..4_usize,
        threshold in prop::sample::select(vec![0.3, 0.5, 0.6, 0.8, 1.0]),
        transitive: bool,
        list_pairs: bool,
    ) {
        let triple = |a: usize, b: usize| (a, b, similarity(&documents[a], &documents[b], ngram));
        let all = (0..documents.len()).flat_map(|a| (a + 1..documents.len()).map(move |b| (a, b)));
        let pairs = Vec::from_iter(all.map(|(a, b)| triple(a, b)).filter(|it| it.2 >= threshold));
        let firsts = representatives(documents.len(), &pairs, transitive).into_iter().enumerate();
        let removed = firsts.filter(|(at, first)| at != first).map(|(at, first)| triple(first, at));

        let texts = Vec::from_iter(documents.iter().map(|it| words(it.iter().copied())));
        let outcome = run(&texts, |it| {
            (it.ngram, it.threshold, it.recall) = (ngram, threshold, 1.0 - 1e-9);
            (it.transitive, it.list_pairs) = (transitive, list_pairs);
        });
        prop_assert_eq!(triples(outcome.removed()), Vec::from_iter(removed));
        prop_assert_eq!(triples(outcome.pairs()), if list_pairs { pairs } else { Vec::new() });
    }
}
