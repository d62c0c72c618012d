//! Stored sketches. The samples of a released format version never change.

use std::fmt::Debug;

use minwise_kwise::{Polynomial, Seed, SeedChoice};
use minwise_sketch::{
    BBitPacker, BBitSignature, BottomK, BottomKSketcher, FastSketcher, KMinsSketcher, LshIndex,
    MinHash, Sketch, Sketcher,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const KEYS: &[u64] = &[1, 2, 3, 4, 5];

fn sample(name: &str) -> Value {
    let samples: Value = serde_json::from_str(include_str!("samples/sketches-v1.json")).unwrap();
    samples[name].clone()
}

fn assert_is_sample<T: Serialize + DeserializeOwned + PartialEq + Debug>(name: &str, made: &T) {
    assert_eq!(&serde_json::from_value::<T>(sample(name)).unwrap(), made);
    assert_eq!(json!(made), sample(name));
}

#[test]
fn the_samples_open_and_are_what_is_written() {
    let (family, seed) = (Polynomial::default(), SeedChoice::Expanded(7));
    let fast = FastSketcher::new(&family, 4, seed.clone())
        .unwrap()
        .with_tokenizer("mine");
    let k_mins = KMinsSketcher::new(&family, 3, seed.clone()).unwrap();
    let words = Vec::from_iter((1..=5).map(|it: u64| it.wrapping_mul(0x9E37_79B9_7F4A_7C15)));
    let explicit = SeedChoice::Explicit(Seed::from_words(&words));
    let bottom_k = BottomKSketcher::new(&Polynomial::new(3).unwrap(), 3, explicit).unwrap();
    assert_is_sample("fast", &fast.sketch(KEYS));
    assert_is_sample("empty", &fast.sketch(&[]));
    assert_is_sample("k-mins", &k_mins.sketch(KEYS));
    assert_is_sample("bottom-k", &bottom_k.sketch(KEYS));
    assert_is_sample(
        "b-bit",
        &BBitPacker::new(3, seed).unwrap().pack(&fast.sketch(KEYS)),
    );

    let mut index = LshIndex::new(fast.identity(), 0.8, 0.9).unwrap();
    index.insert("five".to_owned(), fast.sketch(KEYS)).unwrap();
    assert_eq!(json!(index), sample("index"));
    let opened: LshIndex<String> = serde_json::from_value(sample("index")).unwrap();
    assert_eq!(opened.query(&fast.sketch(KEYS)).unwrap()[0].key, "five");
}

#[track_caller]
fn assert_refused<T: DeserializeOwned + Debug>(name: &str, at: &str, value: Value, cause: &str) {
    let mut stored = sample(name);
    *stored.pointer_mut(at).unwrap() = value;
    let error = serde_json::from_value::<T>(stored).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn what_no_sketcher_could_have_made_is_refused() {
    assert_refused::<MinHash>("fast", "/identity/version", json!(2), "format version 2");
    assert_refused::<MinHash>("fast", "/identity/kind", json!("bottom-k"), "kind");
    assert_refused::<MinHash>("fast", "/identity/size", json!(0), "number of slots");
    assert_refused::<MinHash>("fast", "/identity/seed", json!("seven"), "seed");
    assert_refused::<MinHash>("fast", "/identity/largest_value", json!("9"), "values");
    assert_refused::<MinHash>("fast", "/data", json!([1]), "number of slots");
    assert_refused::<MinHash>("fast", "/data/1", json!(4_u64 << 48), "slot 1");
    assert_refused::<MinHash>("k-mins", "/data/2", json!(u64::MAX), "slot 2");
    assert_refused::<MinHash>("empty", "/data/3", json!(0), "slot 3");
    assert_refused::<BottomK>("bottom-k", "/data", json!([2, 2]), "above the last");
    assert_refused::<BottomK>("bottom-k", "/data", json!([1, 2, 3, 4]), "number of values");
    assert_refused::<BBitSignature>("b-bit", "/data/bits", json!(0), "bits");
    assert_refused::<BBitSignature>("b-bit", "/data/words", json!([1, 1]), "number of words");
    assert_refused::<BBitSignature>("b-bit", "/data/words", json!([1 << 12]), "a word");
    let twice = json!([["a", [1, 2, 3, 4]], ["a", [1, 2, 3, 4]]]);
    assert_refused::<LshIndex<String>>("index", "/data/entries", twice, "twice");
}

#[test]
fn sketches_that_are_read_in_a_row_share_their_seed() {
    let [a, b, other] = ["fast", "empty", "k-mins"]
        .map(|name| serde_json::from_value::<MinHash>(sample(name)).unwrap());
    assert!(std::ptr::eq(a.identity().seed(), b.identity().seed()));
    assert_eq!(other.identity().kind(), "k-mins");
}

#[test]
fn an_index_keeps_its_threshold_to_the_last_bit() {
    let sketcher = FastSketcher::default();
    for threshold in (1..=120).map(|it| f64::from(it) / 120.0) {
        let index = LshIndex::<u8>::new(sketcher.identity(), threshold, 0.99).unwrap();
        let text = serde_json::to_string(&index).unwrap();
        let opened: LshIndex<u8> = serde_json::from_str(&text).unwrap();
        assert_eq!(opened.threshold(), threshold);
    }
}

#[test]
fn the_weighted_sample_opens_and_is_what_is_written() {
    let stored = include_str!("samples/weighted-v1.json").trim();
    let (family, seed) = (Polynomial::default(), SeedChoice::Expanded(7));
    let real = minwise_sketch::WeightedSketcher::new(&family, 4, seed.clone()).unwrap();
    let whole = FastSketcher::new(&family, 4, seed).unwrap();
    let made = [
        real.sketch(&[(1, 0.5), (2, 3.25)]).unwrap(),
        whole.sketch_counts(&[(1, 5), (2, 30)]).unwrap(),
    ];
    assert_eq!(serde_json::to_string(&made).unwrap(), stored);
    assert_eq!(serde_json::from_str::<[MinHash; 2]>(stored).unwrap(), made);
}

#[test]
fn a_loaded_signature_tells_how_to_make_another() {
    let opened: BBitSignature = serde_json::from_value(sample("b-bit")).unwrap();
    let sketch: MinHash = serde_json::from_value(sample("fast")).unwrap();
    assert_eq!(
        BBitPacker::new(opened.bits(), opened.seed().clone())
            .unwrap()
            .pack(&sketch),
        opened
    );
}
