//! Times the probminhash crate's fastest weighted sketch, for `weighted.py` to set beside minwise.
//!
//! It estimates the *probability* Jaccard similarity, so its error is given against that, and against the
//! weighted one too.

#[path = "../../../../weights/trial.rs"]
mod trial;

use indexmap::IndexMap;
use probminhash::probminhasher::ProbMinHash3a;
use rustc_hash::FxHasher;
use trial::{SLOTS, Vector, run, weighted_jaccard};

fn main() {
    let prepare = |vector: &Vector| IndexMap::<u64, f64>::from_iter(vector.iter().copied());
    let sketch = |map: &IndexMap<u64, f64>| {
        let mut sketcher = ProbMinHash3a::<u64, FxHasher>::new(SLOTS, 0);
        sketcher.hash_weigthed_idxmap(map);
        sketcher.get_signature().clone()
    };
    run(
        "probminhash, for its own measure",
        prepare,
        sketch,
        probability_jaccard,
    );
    run("probminhash", prepare, sketch, weighted_jaccard);
}

/// The sum over shared keys i of 1 / Σⱼ max(aⱼ/aᵢ, bⱼ/bᵢ).
fn probability_jaccard([a, b]: &[Vector; 2]) -> f64 {
    let shared = a.iter().zip(b).filter(|(a, b)| a.0 == b.0);
    let mut shared = Vec::from_iter(shared.map(|(a, b)| (a.1, b.1)));
    // In this order, the maximum is the first term for the keys up to i, and the second for those after it.
    shared.sort_by(|x, y| (y.0 / y.1).total_cmp(&(x.0 / x.1)));
    let total = |vector: &Vector| vector.iter().map(|it| it.1).sum::<f64>();
    let mut of_a = total(a) - shared.iter().map(|it| it.0).sum::<f64>();
    let mut of_b = total(b);
    let term = |&(a, b): &(f64, f64)| {
        (of_a, of_b) = (of_a + a, of_b - b);
        1.0 / (of_a / a + of_b / b)
    };
    shared.iter().map(term).sum()
}
