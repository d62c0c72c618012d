//! Inputs that cannot be read at a given place give the same records again, in any order and any memory.

use std::fs;

use itertools::Itertools;
use minwise_corpus::job::{Job, Stage};
use minwise_corpus::{Collection, Documents, Error, Output, ReadOptions};

use crate::fixture::{file, gzip, zstd};

/// They fill several blocks, and some span several pages.
fn records() -> Vec<String> {
    let text = |number: usize| {
        format!("{number} ").repeat(if number % 500 == 7 { 9000 } else { number % 40 })
    };
    Vec::from_iter((0..9000).map(|it| format!("{{\"id\":\"n{it}\",\"text\":\"{}\"}}\n", text(it))))
}

fn scan(collection: &mut Collection) -> Vec<String> {
    let batches =
        collection.scan(|(): &mut (), texts: &mut Vec<_>, text| texts.push(text.to_owned()));
    batches.unwrap().concat()
}

#[test]
fn prefetched_texts_need_the_file_no_more_and_others_are_still_there() {
    let records = records();
    let files =
        file("a.gz", gzip(records[..4000].concat())).and("b.zst", zstd(records[4000..].concat()));
    for memory in [0, 1 << 30] {
        let (paths, job) = (
            ["a.gz", "b.zst"].map(|it| files.path(it)),
            Job::new().with_memory(memory),
        );
        let mut collection = Collection::open_with(&paths, ReadOptions::default(), &job).unwrap();
        let texts = scan(&mut collection);
        let is_wanted = |at: usize| at % 5 == 2 && !(2000..6000).contains(&at);
        collection.prefetch(&is_wanted).unwrap();

        let mut backwards = (0..texts.len()).rev().step_by(3);
        assert!(backwards.all(|at| collection.id(at) == format!("n{at}")));
        assert!(
            (0..4000)
                .rev()
                .step_by(3)
                .all(|at| collection.text(at).unwrap() == texts[at])
        );
        let moved = fs::read(&paths[1]).unwrap();
        fs::write(&paths[1], "changed").unwrap();
        assert!(
            (0..texts.len())
                .filter(|&at| is_wanted(at))
                .all(|at| collection.text(at).unwrap() == texts[at])
        );
        assert!(
            collection
                .text(8998)
                .unwrap_err()
                .to_string()
                .contains("the file changed")
        );
        fs::write(&paths[1], moved).unwrap();
    }
}

/// The folder does not exist, so whatever outgrows the memory is an error.
#[test]
fn scanning_and_writing_keep_no_copy_of_a_compressed_file() {
    let records = records();
    let files = file("in.zst", zstd(records.concat()));
    // The index just fits this, and a copy, even compressed, would not fit beside it.
    let index_bytes = (0..records.len())
        .map(|it| 24 + format!("n{it}").len() as u64)
        .sum::<u64>()
        + 1000;
    let job = Job::new()
        .with_memory(4 * index_bytes)
        .with_temp_dir("no/such/folder");
    let mut collection =
        Collection::open_with(&[files.path("in.zst")], ReadOptions::default(), &job).unwrap();
    scan(&mut collection);
    let mut output = Output::create(&files.path("out.jsonl")).unwrap();
    collection
        .write((0..records.len()).step_by(2), &mut output)
        .unwrap();
    Output::commit([output]).unwrap();
    assert!(
        fs::read_to_string(files.path("out.jsonl")).unwrap() == records.iter().step_by(2).join("")
    );
    assert!(
        collection
            .text(0)
            .unwrap_err()
            .to_string()
            .contains("no/such/folder")
    );
}

#[test]
fn records_are_written_in_any_order() {
    let records = records();
    let scanned = file("a.gz", gzip(records[..4000].concat()))
        .and("b.zst", zstd(records[4000..].concat()))
        .scan();
    let order = [8999, 7, 4000, 3999, 3999, 0, 4507];
    assert_eq!(
        scanned.written_text("out.jsonl", &order),
        order.map(|at| &*records[at]).concat()
    );
}

#[test]
fn a_cancelled_job_ends_a_scan() {
    let files = file("in.jsonl", records().concat());
    let flag = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let job = Job::new()
        .with_cancellation(flag.clone())
        .with_progress(move |it| {
            assert!(it.stage == Stage::Sign && Some(it.done) <= it.total);
            flag.store(it.done > 0, std::sync::atomic::Ordering::Relaxed);
        });
    let mut collection =
        Collection::open_with(&[files.path("in.jsonl")], ReadOptions::default(), &job).unwrap();
    let scanned = collection.scan(|(): &mut (), (): &mut (), _| ());
    assert!(matches!(
        scanned,
        Err(Error::Job(minwise_corpus::job::Error::Cancelled))
    ));
}

#[test]
fn an_output_can_be_kept_apart_from_the_inputs() {
    let files = file("data/a.jsonl", "{}");
    fs::hard_link(files.path("data/a.jsonl"), files.path("link")).unwrap();
    for (output, input) in [("data/a.jsonl", "data"), ("link", "data/a.jsonl")] {
        let refused = Output::create_apart(&files.path(output), &[files.path(input)]);
        assert!(matches!(refused, Err(Error::IsInput { .. })), "{output}");
    }
    Output::create_apart(&files.path("new"), &[files.path("data")]).unwrap();
}

#[test]
fn the_tokenizer_is_still_at_its_released_paths() {
    use minwise_corpus::{Normalization, TokenBuffer, Tokenizer, Tokens};

    let (tokenizer, mut count) = (Tokenizer::new(Tokens::Chars, Normalization::None), 0);
    tokenizer.split("abc", &mut TokenBuffer::default(), |_, spans| {
        count += spans.len()
    });
    assert_eq!(count, 3);
}
