//! The laws of weighted sketches. `cargo xtask verify` measures their accuracy.

use minwise_kwise::{MultiplyShift, SeedChoice};
use minwise_sketch::{FastSketcher, LshIndex, Sketch, Sketcher, WeightedSketcher};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Few keys, so that vectors overlap, and weights from the least float to the greatest.
fn vectors() -> impl Strategy<Value = Vec<(u64, f64)>> {
    let weight = prop_oneof![8 => 0.0..9.0, 1 => prop::num::f64::POSITIVE | prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::ZERO];
    prop::collection::vec((0..20_u64, weight), 0..12)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_merge_is_the_sketch_of_the_greater_weights(a in vectors(), b in vectors(), slots in 1..300_usize) {
        let sketcher = WeightedSketcher::new(&MultiplyShift::new(32, 32).unwrap(), slots, SeedChoice::Expanded(7)).unwrap();
        let mut merged = sketcher.sketch(&a).unwrap();
        let other = sketcher.sketch(&b).unwrap();
        let jaccard = merged.compare(&other).unwrap().jaccard;
        prop_assert!(jaccard.low <= jaccard.value && jaccard.value <= jaccard.high, "{jaccard:?}");
        merged.merge(&other).unwrap();
        prop_assert_eq!(merged, sketcher.sketch(&[b, a].concat()).unwrap());
    }
}

#[test]
fn bad_weights_are_errors_and_zero_is_absence() {
    let sketcher = WeightedSketcher::default();
    for weight in [-1.0, -f64::MIN_POSITIVE, f64::NAN, f64::INFINITY] {
        let error = sketcher
            .sketch(&[(4, 1.0), (9, weight)])
            .unwrap_err()
            .to_string();
        assert!(error.contains("at index 1, for the key 9"), "{error}");
    }
    assert!(sketcher.sketch(&[(1, 0.0), (2, -0.0)]).unwrap().is_empty());
    assert_eq!(
        sketcher.sketch(&[(1, 0.0), (2, 0.5)]),
        sketcher.sketch(&[(2, 0.5)])
    );
    assert!(
        FastSketcher::default()
            .sketch_counts(&[(1, u64::MAX), (2, 2)])
            .is_err()
    );
}

#[test]
fn a_set_is_the_multiset_whose_weights_are_one() {
    let sketcher = FastSketcher::default();
    assert_eq!(
        sketcher.sketch_counts(&[(1, 1), (2, 1), (3, 0)]),
        Ok(sketcher.sketch(&[1, 2]))
    );
}

#[test]
fn an_index_finds_vectors_by_their_weights() {
    let sketcher = WeightedSketcher::default();
    let sketch = |scale: f64| {
        sketcher
            .sketch(&Vec::from_iter(
                (0..50).map(|key| (key, scale * key as f64)),
            ))
            .unwrap()
    };
    let mut index = LshIndex::new(sketcher.identity(), 0.7, 0.99).unwrap();
    index.insert("near", sketch(0.9)).unwrap();
    index.insert("far", sketch(0.3)).unwrap();
    assert!(
        index
            .query(&sketch(1.0))
            .unwrap()
            .iter()
            .map(|it| *it.key)
            .eq(["near"])
    );
    assert_eq!(index.proved_recall(0.9), Ok(None));
    assert!(index.query(&FastSketcher::default().sketch(&[1])).is_err());
}

/// Around this total, a rank's digits lie where they do in the hash, and must not cancel it in the choice of a bin.
#[test]
fn many_light_keys_fill_all_bins_evenly() {
    let vector = Vec::from_iter((0..400_000).map(|key| (key, 1.0)));
    let total = |number| {
        let sketcher = WeightedSketcher::new(
            &minwise_kwise::Polynomial::default(),
            128,
            SeedChoice::Expanded(number),
        );
        sketcher.unwrap().sketch(&vector).unwrap().count().value
    };
    let mean = (0..16).map(total).sum::<f64>() / 16.0;
    assert!((mean / 400_000.0 - 1.0).abs() < 0.08, "{mean}");
}
