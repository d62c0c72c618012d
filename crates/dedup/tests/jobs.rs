//! A job bounds, watches and cancels a run, and never changes its outcome.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use minwise_dedup::corpus::Output;
use minwise_dedup::job::{self, Job, Stage};
use minwise_dedup::{Deduplicator, Error, Options, SketchFile, SketchWriter, TextSketcher};
use minwise_kwise::Polynomial;

/// Each text is near the one 20,000 before it.
fn texts(numbers: impl Iterator<Item = usize>) -> Vec<String> {
    let text = |number: usize| {
        (0..14)
            .map(|word| number % 20_000 * 20 + word)
            .chain([number])
            .join(" ")
    };
    numbers.map(text).collect()
}

fn deduplicator(exact: bool) -> Deduplicator {
    let mut options = Options::default();
    options.exact = exact;
    Deduplicator::new(&Polynomial::default(), options).unwrap()
}

/// The marks of 45,000 documents take several slices of the least budget.
#[test]
fn a_run_against_sketches_is_the_same_in_slices() {
    let (deduplicator, folder) = (deduplicator(false), tempfile::tempdir().unwrap());
    let path = folder.path().join("old.parquet");
    let mut writer = SketchWriter::new(
        Output::create(&path).unwrap(),
        deduplicator.sketcher().identity(),
    )
    .unwrap();
    let old_texts = texts((0..20_000).step_by(9));
    writer
        .push_all(deduplicator.sketcher(), &mut &old_texts[..], |_, at| {
            at.to_string().into()
        })
        .unwrap();
    writer.finish().unwrap();

    let (old, new) = (SketchFile::open(&path).unwrap(), texts(0..45_000));
    let free = deduplicator.run_against(&old, &mut &new[..]).unwrap();
    let job = Job::new().with_memory(Job::LEAST_MEMORY);
    assert!(
        deduplicator
            .run_against_with(&old, &mut &new[..], &job)
            .unwrap()
            == free
    );
    assert!(free.known().last().unwrap().position > 44_000 && free.removed_count() > 20_000);

    let sketcher = TextSketcher::from_identity(old.identity()).unwrap();
    assert_eq!(
        sketcher.sketch(&new[0]),
        deduplicator.sketcher().sketch(&new[0])
    );
}

#[test]
fn a_run_can_be_cancelled_in_each_stage() {
    let texts = texts((0..6000).chain(20_000..21_000));
    let stages = [
        (false, &[Stage::Sign, Stage::Group, Stage::Decide][..]),
        (
            true,
            &[Stage::Sign, Stage::Prefixes, Stage::Group, Stage::Decide],
        ),
    ];
    for (exact, stages) in stages {
        for (index, &last) in stages.iter().enumerate() {
            let (flag, seen) = (
                Arc::new(AtomicBool::new(false)),
                Arc::new(Mutex::new(Vec::new())),
            );
            let log = Arc::clone(&seen);
            let job = Job::new()
                .with_memory(Job::LEAST_MEMORY)
                .with_cancellation(Arc::clone(&flag))
                .with_progress(move |it| {
                    log.lock().unwrap().push(it.stage);
                    flag.fetch_or(it.stage == last && it.done > 0, Ordering::Relaxed);
                });
            let result = deduplicator(exact).run_with(&mut &texts[..], &job);
            assert!(
                matches!(result, Err(Error::Job(job::Error::Cancelled))),
                "{last:?}"
            );
            assert!(seen.lock().unwrap().iter().dedup().eq(&stages[..=index]));
        }
    }
}

#[test]
fn too_small_a_budget_is_refused_with_the_least_that_works() {
    let (deduplicator, texts) = (deduplicator(true), vec![""; 3_000_000]);
    let refusal = |memory: u64| {
        deduplicator
            .run_with(&mut &texts[..], &Job::new().with_memory(memory << 20))
            .err()
    };
    assert_eq!(
        refusal(8).unwrap().to_string(),
        "8 MiB of memory is too little for any run; --memory must be at least 32M"
    );
    let message = refusal(32).unwrap().to_string();
    assert!(
        message.contains("3000000 documents, at 16 bytes each; --memory must be at least 46M"),
        "{message}"
    );
    assert!(refusal(46).is_none());
}
