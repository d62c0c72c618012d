//! Stored sketches of streams. The samples of a released format version never change.

use std::fmt::Debug;

use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::stream::{
    GraphSketch, GraphSketcher, L0Sampler, L0Sketch, Rarity, RaritySketcher, WindowRarity,
    WindowSketcher,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const KEYS: &[u64] = &[1, 2, 3, 2, 4, 5, 4, 4];

fn sample(name: &str) -> Value {
    let samples: Value = serde_json::from_str(include_str!("samples/streams-v1.json")).unwrap();
    samples[name].clone()
}

fn assert_is_sample<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, made: &T) {
    assert_eq!(&serde_json::from_value::<T>(sample(name)).unwrap(), made);
    assert_eq!(json!(made), sample(name));
}

#[test]
fn the_samples_open_and_are_what_is_written() {
    let (family, seed) = (Polynomial::default(), || SeedChoice::Expanded(7));
    let whole = RaritySketcher::new(&family, 3, seed()).unwrap();
    assert_is_sample("rarity", &whole.sketch(KEYS));
    assert_is_sample("empty", &whole.sketch(&[]));
    let windowed = WindowSketcher::new(&family, 2, 6, 1, seed()).unwrap();
    assert_is_sample("window", &windowed.sketch(KEYS));
    let sampler = L0Sampler::new(&family, 2, seed()).unwrap();
    assert_is_sample("l0", &sampler.sketch(KEYS));
    let graphs = GraphSketcher::new(&family, 4, 2, seed()).unwrap();
    assert_is_sample("graph", &graphs.sketch(&[[0, 1], [2, 1]]).unwrap());
}

/// Each damage is a place in the sample, a value to put there, and words of the error.
fn assert_refused<T: DeserializeOwned + Debug>(name: &str, damages: &[(&str, Value, &str)]) {
    let of_any_sketch = [
        ("/identity/version", json!(2), "format version 2"),
        ("/identity/kind", json!("fast"), "kind"),
        ("/identity/size", json!(0), "is 0"),
        ("/identity/size", json!(9), "given"),
    ];
    for (place, value, cause) in of_any_sketch.iter().chain(damages) {
        let mut stored = sample(name);
        *stored.pointer_mut(place).unwrap() = value.clone();
        let error = serde_json::from_value::<T>(stored).unwrap_err().to_string();
        assert!(error.contains(cause), "{name} at {place}: {error}");
    }
}

#[test]
fn impossible_counts_and_times_are_refused() {
    assert_refused::<Rarity>("rarity", &[("/data/1/count", json!(0), "count")]);
    assert_refused::<Rarity>("empty", &[("/data/1/rank", json!(0), "count")]);
    let slot = |arrivals: &[(u64, u64)]| {
        Value::from_iter(
            arrivals
                .iter()
                .map(|it| json!({"time": it.0, "rank": it.1})),
        )
    };
    let damages = [
        ("/data/window", json!(0), "the window"),
        ("/data/max_count", json!(256), "the largest count"),
        ("/data/now", json!(7), "time"),
        ("/data/now", json!(99), "time"),
        ("/data/slots/1", slot(&[]), "slot 1"),
        ("/data/slots/1", slot(&[(7, 2), (8, 1)]), "slot 1"),
        ("/data/slots/1", slot(&[(6, 1), (7, 1), (8, 1)]), "slot 1"),
    ];
    assert_refused::<WindowRarity>("window", &damages);
}

#[test]
fn impossible_sums_are_refused() {
    let damages = [
        ("/data/0", json!([[u64::MAX, 0, 0, 0]]), "a sum"),
        ("/data/0", json!([[0, 0, 0, 0]]), "top level"),
        ("/data/0", json!(vec![[1; 4]; 65]), "number of levels"),
        ("/data/0", json!([]), "total"),
    ];
    assert_refused::<L0Sketch>("l0", &damages);
    let damages = [
        ("/data/0", json!([]), "number of vertices"),
        ("/data/1", json!([[]]), "number of vertices given"),
        ("/data/0/3", json!(vec![[1; 4]; 8]), "number of levels"),
        ("/data/1/0", json!([]), "one vertex"),
    ];
    assert_refused::<GraphSketch>("graph", &damages);
}

#[test]
fn a_loaded_window_tells_its_parameters() {
    let sketcher =
        WindowSketcher::new(&Polynomial::default(), 2, 1000, 3, SeedChoice::default()).unwrap();
    let opened: WindowRarity = serde_json::from_value(json!(sketcher.sketch(&[1]))).unwrap();
    assert_eq!((opened.window(), opened.max_count()), (1000, 3));
}
