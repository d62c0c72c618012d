//! Records that are too long or too deep, and files of rubbish.

use std::cell::Cell;

use minwise_corpus::Format;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{assert_starts, file, zstd};

const TOO_LONG: &str = "the record is longer than --max-record-bytes";

/// Each format's first record, the start and the end of its second, and its third.
const FORMATS: [(Format, [&str; 4]); 5] = [
    (
        Format::JsonLines,
        [
            "{\"text\":\"a\"}\n",
            "{\"text\":\"",
            "\"}",
            "\n{\"text\":\"b\"}",
        ],
    ),
    (
        Format::Json,
        [
            "[{\"text\":\"a\"},",
            "{\"text\":\"",
            "\"}",
            ",{\"text\":\"b\"}]",
        ],
    ),
    (Format::Csv, ["id,text\n1,a\n", "2,\"\n", "\n\"", "\r\n3,b"]),
    (Format::Tsv, ["id\ttext\n1\ta\n", "2\t", "", "\n3\tb"]),
    (Format::Lines, ["a\n", "", "", "\r\nb"]),
];

#[test]
fn the_limit_is_exact_and_a_longer_record_can_be_skipped() {
    for (format, [first, start, end, last]) in FORMATS {
        let files = |length: usize| {
            let middle = "x".repeat(length - start.len() - end.len());
            let files = file("in", [first, start, &middle, end, last].concat()).read_as(format);
            files.with(|options| options.max_record_bytes = 100)
        };
        assert_eq!(files(100).texts().len(), 3);
        for length in [101, 700_000] {
            assert!(files(length).error().contains(TOO_LONG), "{format:?}");
            let scanned = files(length).skipping().scan();
            assert_eq!(scanned.texts, ["a", "b"], "{format:?}");
            assert_eq!(scanned.skipped().len(), 1, "{format:?}");
        }
    }
}

/// The file is damaged at its end, so reading that far would give another error.
#[test]
fn a_long_record_is_refused_before_it_is_all_decompressed() {
    let filler = zstd("x".repeat(1 << 20)).repeat(20);
    for (format, [first, start, ..]) in FORMATS.into_iter().chain([(Format::Text, [""; 4])]) {
        let bytes = [&zstd([first, start].concat()), &filler, &b"damage"[..]].concat();
        let files = file("in", bytes).read_as(format);
        let error = files
            .with(|options| options.max_record_bytes = 500_000)
            .error();
        assert!(error.contains(TOO_LONG), "{format:?}: {error}");
    }
}

#[test]
fn nesting_stops_at_a_thousand_levels() {
    let nested = |levels: usize| {
        format!(
            "{{\"text\":\"[[\",\"n\":{}{}}}",
            "[".repeat(levels - 1),
            "]".repeat(levels - 1)
        )
    };
    let too_deep = "the record is nested more than 1000 levels deep";
    for form in ["@\n", "[@]"] {
        assert_eq!(file("in", form.replace('@', &nested(1000))).texts(), ["[["]);
        for record in [nested(1001), nested(100_000), "{\"a\":".repeat(100_000)] {
            let error = file("in", zstd(form.replace('@', &record))).error();
            assert_starts(&error, "in:1: ");
            assert!(error.ends_with(too_deep), "{error}");
        }
    }
}

const STARTS: &[&str] = &[
    "id,text\n",
    "id\ttext\r\n",
    "text\n",
    "[\n{\"text\":\"a\"},\n",
    "{\n\"text\":\"a\"}\n",
];
#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b"{", b"}", b"[", b"]", b"\"", b"\\", b",", b"\t", b":", b"\n", b"\n", b"\r\n", b" ", b"a",
    b"1,a\n", b"\xC3\xA9", b"\xC3", b"NaN", b"\"text\":", b"{\"text\":\"b\"}", b"\xEF\xBB\xBF",
];

/// The fixture also reads each text a second time.
#[test]
fn whatever_is_read_from_rubbish_is_written_so_that_it_reads_the_same() {
    const CASES: u32 = 192;
    let cases_with_texts = Cell::new(0);
    proptest!(ProptestConfig::with_cases(CASES), |(
        start in select(STARTS),
        pieces in vec(select(PIECES), 0..30),
    )| {
        let name = if start.contains('{') { "in.json" } else { "in.csv" };
        if let Ok(scanned) = file(name, [start.as_bytes(), &pieces.concat()].concat()).skipping().try_scan() {
            let all = Vec::from_iter(0..scanned.texts.len());
            prop_assert_eq!(&file("out.jsonl", scanned.written("out.jsonl", &all)).texts(), &scanned.texts);
            cases_with_texts.update(|count| count + u32::from(!all.is_empty()));
        }
    });
    // Some rubbish is refused, but a reader that refused it all would show nothing above.
    assert!(cases_with_texts.get() > CASES / 4, "{cases_with_texts:?}");
}
