//! What users have stored: the samples of released formats are as they were, and they open.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Facts;
use crate::process::{cargo, read};
use crate::python::{Environment, PACKAGE};

/// The test that opens a sample, and compares all that it holds with what is made today.
enum Test {
    /// A test target, and a part of the names of tests in it.
    Rust(&'static str, &'static str),
    /// A node id of pytest's.
    Python(&'static str),
}

/// Files under `crates/` that must never change.
const SAMPLES: &[(&str, Test)] = &[
    (
        "catalog/tests/samples/family-v1.json",
        Test::Rust("names", "stored_samples_open_and_are_written_alike"),
    ),
    (
        "catalog/tests/samples/function-v1.json",
        Test::Rust("names", "stored_samples_open_and_are_written_alike"),
    ),
    (
        "catalog/tests/samples/function-v2.json",
        Test::Rust("names", "stored_samples_open_and_are_written_alike"),
    ),
    (
        "catalog/tests/samples/bloom-v1.json",
        Test::Rust("composed", "the_bloom_sample_opens"),
    ),
    (
        "sketch/tests/samples/weighted-v1.json",
        Test::Rust("stored", "the_weighted_sample_opens"),
    ),
    (
        "sketch/tests/samples/sketches-v1.json",
        Test::Rust("stored", "the_samples_open_and_are_what_is_written"),
    ),
    (
        "sketch/tests/samples/streams-v1.json",
        Test::Rust("stream_stored", "the_samples_open_and_are_what_is_written"),
    ),
    (
        "dedup/tests/samples/sketches-v1.parquet",
        Test::Rust("sketch_file", "the_sample_opens_whole"),
    ),
    (
        "python/tests/samples/v1.pickle",
        Test::Python("tests/test_pickles.py::test_the_committed_sample_loads"),
    ),
];

/// Files under `crates/` of expected values, which may gain lines and must lose none.
const PINNED: &[(&str, Test)] = &[
    (
        "kwise/tests/vectors.tsv",
        Test::Rust("vectors", "keep_their_values"),
    ),
    (
        "catalog/tests/vectors.tsv",
        Test::Rust("names", "keep_their_values"),
    ),
    (
        "text/tests/samples/tokens-v1.tsv",
        Test::Rust("tokens", "every_tag_keeps_its_tokens"),
    ),
];

pub(super) fn facts() -> Result<Facts> {
    let mut facts = Facts::new();
    // A fact leaves out the folder, so that a file may move with the code that it tests.
    let name = |path: &'static str| path.rsplit('/').next().unwrap_or(path);
    for (path, _) in SAMPLES {
        let mut hash = Command::new("git");
        let blob = read(hash.arg("hash-object").arg(format!("crates/{path}")))?;
        facts.insert(format!("sample {}: git blob {}", name(path), blob.trim()));
    }
    for (path, _) in PINNED {
        let text = fs::read_to_string(format!("crates/{path}")).context(*path)?;
        let values = text.lines().filter(|line| !line.starts_with('#'));
        facts.extend(values.map(|line| format!("sample {}: {line}", name(path))));
    }
    Ok(facts)
}

pub(super) fn open_all(environment: &Environment) -> Result<()> {
    for (path, test) in SAMPLES.iter().chain(PINNED) {
        let printed = match test {
            Test::Rust(target, name) => {
                // With the whole workspace's features, what `cargo xtask test` built is used again.
                let mut test = cargo("test --locked --workspace --all-features --test");
                read(test.args([target, name]))
            }
            Test::Python(node) => {
                let mut test = environment.module("pytest --quiet");
                read(test.arg(node).current_dir(PACKAGE))
            }
        };
        let printed = printed.with_context(|| format!("{path} does not open as it did"))?;
        // A filter that matches no test succeeds too.
        ensure!(!printed.contains("running 0 tests"), "no test opens {path}");
        println!("opens: crates/{path}");
    }
    Ok(())
}
