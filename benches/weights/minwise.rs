//! Times minwise's weighted sketches, for `benches/peers/weighted.py` to set beside the peers'.

mod trial;

use minwise_sketch::{FastSketcher, Sketcher, WeightedSketcher};
use trial::{Vector, run, weighted_jaccard};

fn main() {
    let real = WeightedSketcher::default();
    let sketch = |vector: &Vector| real.sketch(vector).expect("valid weights").slots().into();
    run("minwise", Vector::clone, sketch, weighted_jaccard);

    // Counts of about 3.5 on average, as of the words in a text.
    let round = |vector: &Vector| {
        Vector::from_iter(
            vector
                .iter()
                .map(|&(key, weight)| (key, (3.0 * weight).ceil())),
        )
    };
    let counts = |vector: &Vector| {
        Vec::from_iter(
            round(vector)
                .iter()
                .map(|&(key, count)| (key, count as u64)),
        )
    };
    let whole = FastSketcher::default();
    let sketch = |counts: &Vec<_>| {
        whole
            .sketch_counts(counts)
            .expect("a small total")
            .slots()
            .into()
    };
    run("minwise, whole numbers", counts, sketch, |pair| {
        weighted_jaccard(&pair.each_ref().map(round))
    });
}
