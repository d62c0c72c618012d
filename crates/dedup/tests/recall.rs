//! The recall that a run promises is met, also on the small sets for which it is least.

use minwise_dedup::{Deduplicator, Options};
use minwise_kwise::Polynomial;

const PAIRS: usize = 10_000;

/// The recall promised, and the share found of pairs that have `shared` of `union` words in common.
fn promised_and_found(shared: usize, union: usize, recall: f64) -> (f64, f64) {
    let mut options = Options::default();
    (options.threshold, options.recall) = (shared as f64 / union as f64, recall);
    options.ngram = 1;
    let text = |pair, size| String::from_iter((0..size).map(|word| format!("p{pair}w{word} ")));
    let texts = Vec::from_iter((0..PAIRS).flat_map(|it| [text(it, union), text(it, shared)]));
    let deduplicator = Deduplicator::new(&Polynomial::default(), options).unwrap();
    let found = deduplicator.run(&mut &texts[..]).unwrap().removed().len();
    (deduplicator.expected_recall(), found as f64 / PAIRS as f64)
}

/// Four standard errors give each case a false alarm in 30,000 seeds. Planned as if slots were
/// independent, the first case falls short by ten.
#[test]
fn the_expected_recall_is_met() {
    for (shared, union, recall) in [(99, 100, 0.5), (19, 20, 0.3), (9, 10, 0.9), (4, 5, 0.99)] {
        let (promised, found) = promised_and_found(shared, union, recall);
        let standard_error = (promised * (1.0 - promised) / PAIRS as f64).sqrt();
        assert!(promised >= recall, "{promised} for {recall}");
        assert!(
            found >= promised - 4.0 * standard_error,
            "{found} of {promised}"
        );
    }
}
