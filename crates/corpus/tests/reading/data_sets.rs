//! Folders of shards, what else lies in them, and how they are told from folders of texts.

use minwise_corpus::Format;

use crate::fixture::{Files, assert_starts, file, gzip};

const A_B: &str = "{\"text\":\"a\"}\n{\"text\":\"b\"}\n";
const INFO: &str = "{\n  \"features\": {\"text\": {\"dtype\": \"string\"}}\n}\n";
const CARD: &str = "---\nlicense: mit\n---\n# Foxes\n";

fn shards() -> Files {
    file("in/data/1.json.gz", gzip("{\"text\":\"b\"}")).and("in/data/0.jsonl", "{\"text\":\"a\"}")
}

/// The texts are `a` and `b`, and the one warning names the files `left_out`.
#[track_caller]
fn assert_leaves_out(files: Files, left_out: &str) {
    let scanned = files.scan();
    assert_eq!(scanned.texts, ["a", "b"]);
    let warnings = scanned.warnings();
    assert!(
        warnings.len() == 1 && warnings[0].contains(&format!("left out: {left_out}")),
        "{warnings:?}"
    );
}

#[test]
fn a_folder_of_shards_is_one_collection() {
    assert!(shards().scan().warnings().is_empty());
    let marked = || shards().and("in/_SUCCESS", "");
    assert_leaves_out(marked(), "in/_SUCCESS");
    assert_eq!(marked().read_as(Format::Text).texts().len(), 3);
}

#[test]
fn cards_licences_and_metadata_are_left_out_and_named() {
    for (name, bytes) in [
        ("in/README.md", "# Foxes"),
        ("in/README", ""),
        ("in/data/LICENSE-MIT.txt", "Permission is granted"),
        ("in/dataset_info.json", INFO),
        ("in/label_names.json", "{\"0\": \"fox\"}"),
        ("in/manifest.csv", "file,rows\n0.jsonl,1\n"),
    ] {
        let choice = "to read every file as one document instead, pass --format text";
        assert_leaves_out(shards().and(name, bytes), &format!("{name}; {choice}"));
        assert_leaves_out(shards().and(name, bytes).read_as(Format::Json), name);
    }
}

#[test]
fn records_are_never_left_out_for_their_name() {
    for name in ["in/metadata.json", "in/license.jsonl", "in/notice_2024.gz"] {
        let scanned = shards().and(name, "{\"text\":\"c\"}").scan();
        assert_eq!(scanned.texts, ["a", "b", "c"]);
    }
    // Spark writes no field for a null, and a file for each record may lack one too.
    assert_eq!(shards().and("in/part-2.json", "{}").texts(), ["a", "b", ""]);
    let singles = file("in/fox.json", "{\"text\":\"a\"}").and("in/jay.json", "{}");
    assert_eq!(singles.and("in/dataset_info.json", INFO).texts(), ["a", ""]);
}

#[test]
fn shards_with_another_text_field_get_the_error_that_names_it() {
    for files in [
        file("in/0.jsonl", "{\"body\":\"a\"}").and("in/README.md", "# Foxes"),
        file("in/fox.json", "{\"body\":\"a\"}"),
    ] {
        assert!(files.error().ends_with("the fields found are [\"body\"]"));
    }
}

#[test]
fn a_script_is_left_out_if_a_card_or_the_sizes_say_that_this_is_a_data_set() {
    let script = || shards().and("in/load.py", "import datasets");
    assert_leaves_out(
        script().and("in/README.md", CARD),
        "in/README.md, in/load.py",
    );
    let large = format!("{{\"text\":\"a\",\"url\":\"{}\"}}", "x".repeat(200));
    assert_leaves_out(script().and("in/data/0.jsonl", large), "in/load.py");

    let doubtful = script().scan();
    assert_eq!(doubtful.texts.len(), 3);
    let advice = "in: every file is read as one document, also in/data/0.jsonl and 1 more; to read \
                  the records in such files instead, pass --format jsonl";
    assert_starts(&doubtful.warnings()[0], advice);
    assert_leaves_out(script().read_as(Format::JsonLines), "in/load.py");
}

#[test]
fn a_source_tree_is_a_folder_of_texts() {
    let tree = || file("in/README.md", CARD).and("in/package.json", "{\"name\":\"fox\"}");
    assert_eq!(tree().texts().len(), 2);
    let with_code = (0..9).fold(tree(), |it, n| it.and(&format!("in/src/{n}.js"), "x"));
    let with_fixtures = with_code
        .and("in/tests/data.jsonl", A_B.repeat(100))
        .and("in/tests/_temporary/a.txt", "a")
        .and("in/tests/table/_delta_log/0.json", "{}");
    assert_eq!(with_fixtures.texts().len(), 14);
    let notebooks = file("in/a.ipynb", "{\"cells\":[]}").and("in/b.ipynb", "{\"cells\":[]}");
    assert_eq!(notebooks.texts(), ["{\"cells\":[]}"; 2]);
}

#[test]
fn shards_whose_names_do_not_tell_are_told_by_content() {
    let parts = file("in/part-0", "")
        .and("in/part-1.gz", gzip(A_B))
        .and("in/part.2", "id,text\n1,c\n");
    assert_eq!(parts.texts(), ["a", "b", "c"]);
    for name in [
        "news.2024-05-01.gz",
        "train.00000-of-00002.gz",
        "wiki.en.gz",
        "dump.txt",
    ] {
        let files = |records: &str| {
            let last = gzip(records.lines().next().unwrap());
            file(&format!("in/a{name}"), gzip(records)).and(&format!("in/b{name}"), last)
        };
        assert_eq!(files(A_B).texts(), ["a", "b", "a"], "{name}");
        let renamed = files(&A_B.replace("text", "body")).with(|it| it.text_field = "body".into());
        assert_eq!(renamed.texts(), ["a", "b", "a"], "{name}");
    }
    let misnamed = file("in/dump.txt", A_B).scan();
    assert!(misnamed.warnings()[0].ends_with("pass --format text"));
    let logs = file("in/a.log", "{}\n{}\n").scan();
    assert_starts(
        &logs.warnings()[0],
        "in: every file is read as one document, also in/a.log",
    );
}

#[test]
fn a_shard_that_cannot_be_read_is_never_left_out() {
    let with_card = || shards().and("in/README.md", CARD);
    let error = with_card().and("in/2.jsonl.xz", b"\xFD7zXZ\0").error();
    assert_starts(&error, "in/2.jsonl.xz: this is xz");
    let damaged = file("in/0.dat", A_B)
        .and("in/1.dat", "oops\n")
        .read_as(Format::JsonLines);
    assert_starts(&damaged.error(), "in/1.dat:1: invalid JSON");
}

#[test]
fn what_a_job_never_committed_is_left_out() {
    let attempt = "in/_temporary/0/_temporary/attempt_1/part-00000.json";
    assert_leaves_out(shards().and(attempt, "{\"text\":\"b\"}\n{\"te"), attempt);
    let lines = file("in/part-0.txt", "a\nb").and(attempt, "c");
    assert_leaves_out(lines.read_as(Format::Lines), attempt);
    assert!(file(attempt, A_B).texts().is_empty());
}

#[test]
fn a_table_whose_log_says_which_rows_count_is_refused_by_name() {
    for (log, kind) in [
        ("_delta_log/00000000000000000000.json", "a Delta Lake table"),
        (".hoodie/hoodie.properties", "an Apache Hudi table"),
        ("metadata/v1.metadata.json", "an Apache Iceberg table"),
        ("_spark_metadata/0", "the sink of a Spark stream"),
    ] {
        for table in ["in", "in/sales"] {
            let files = file(&format!("{table}/{log}"), "{}").and(&format!("{table}/0.json"), A_B);
            assert_starts(
                &files.skipping().error(),
                &format!("{table}: is {kind}, whose files"),
            );
        }
    }
    let delta = || file("in/_delta_log/0.json", "{}").and("in/lang=en/0.json", A_B);
    assert!(
        delta()
            .only("in/lang=en")
            .error()
            .contains("in: is a Delta Lake table")
    );
    let named = delta().only("in/lang=en/0.json").scan();
    assert!(named.warnings()[0].contains("its log is not read"));
    assert_eq!(delta().read_as(Format::Text).texts().len(), 2);
    assert_eq!(shards().and("in/metadata/2.jsonl", A_B).texts().len(), 4);
}

#[test]
fn a_shard_that_starts_oddly_is_still_a_shard() {
    let long = format!("{{\"text\":\"{}\"}}\n", "c".repeat(500_000));
    for (name, bytes) in [
        ("in/index.jsonl", &*long),
        ("in/metadata.jsonl", "oops\n{\"text\":\"c\"}\n"),
        ("in/index.csv", "id,text\n1\n2,c\n"),
        ("in/stats.csv", "A title\nid,text\n2,c\n"),
    ] {
        let files = shards()
            .and(name, bytes)
            .and("in/README.md", CARD)
            .and("in/load.py", "x");
        assert_eq!(files.skipping().texts().len(), 3, "{name}");
    }
    let dated = || {
        shards()
            .and("in/notice.2024-05-01.gz", "oops\n{\"text\":\"c\"}\n")
            .skipping()
    };
    assert!(dated().error().ends_with("or --format csv or jsonl"));
    assert_eq!(dated().read_as(Format::JsonLines).texts().len(), 3);
    let vocabulary = long.replace("text", "vocabulary");
    assert_leaves_out(
        shards().and("in/tokenizer.json", vocabulary),
        "in/tokenizer.json",
    );
}

#[test]
fn a_few_records_do_not_make_a_data_set_of_texts() {
    let list = file("in/list.csv", "id,text\n1,a\n");
    let notices = (0..20).fold(list, |it, n| it.and(&format!("in/notice_{n}.txt"), "x"));
    assert_eq!(notices.texts().len(), 21);
    let plain = shards()
        .and("in/README.md", CARD)
        .and("in/train.txt", "fox ".repeat(99));
    assert_eq!(plain.texts().len(), 4);
    let licences = file("in/licenses.json", "[{\"id\":1}]").and("in/LICENSE-MIT", "x");
    assert_eq!(licences.texts().len(), 2);
}

#[test]
fn a_script_does_not_hide_that_the_text_field_is_missing() {
    let other = || file("in/0.jsonl", "{\"body\":\"a\"}").and("in/load.py", "x");
    for files in [
        other().and("in/README.md", CARD),
        other().with(|it| it.text_field = "bdoy".into()),
    ] {
        assert!(files.error().ends_with("the fields found are [\"body\"]"));
    }
}

#[test]
fn text_files_lose_a_failed_attempt_and_lines_lose_their_card() {
    let attempt = "in/_temporary/0/task/part-0.txt";
    assert_leaves_out(
        file("in/part-0.txt", "a")
            .and("in/part-1.txt", "b")
            .and(attempt, "a"),
        attempt,
    );
    let lines = |card| {
        file("in/train.txt", "a\nb")
            .and("in/README.md", card)
            .read_as(Format::Lines)
    };
    assert_leaves_out(
        lines(CARD).and("in/dataset_info.json", INFO),
        "in/README.md, in/dataset_info.json",
    );
    assert_starts(
        &lines("c").scan().warnings()[0],
        "in: the lines of in/README.md are documents too",
    );
}
