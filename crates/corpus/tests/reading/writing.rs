//! What form the output takes.

use std::fs;

use minwise_corpus::{Format, Output};

use crate::fixture::{assert_starts, file};

#[test]
fn records_are_written_unchanged_and_only_on_commit() {
    let first = "{ \"text\":\"a\"}\r\n{}\n\n{\"n\":1.0}";
    let scanned = file("0", first).and("1", "{\"text\":\"\\u0062\"}\n").scan();
    let mut output = Output::create(&scanned.files.path("out")).unwrap();
    scanned.collection.write([0], &mut output).unwrap();
    drop(output);
    assert_eq!(fs::read_dir(scanned.files.path("")).unwrap().count(), 2);
    let expected = "{ \"text\":\"a\"}\r\n{\"n\":1.0}\r\n{\"text\":\"\\u0062\"}\n";
    assert_eq!(scanned.written_text("out", &[0, 2, 3]), expected);
    assert_eq!(
        scanned.written_text("out", &[1, 1, 0]),
        "{}\n{}\n{ \"text\":\"a\"}\r\n"
    );
}

#[test]
fn if_one_output_cannot_have_its_name_all_the_old_ones_stay() {
    let files = file("old", "old");
    fs::create_dir(files.path("empty")).unwrap();
    let names = || {
        let entries = fs::read_dir(files.path("")).unwrap();
        let mut names = Vec::from_iter(entries.map(|it| it.unwrap().file_name()));
        names.sort();
        names
    };
    let stage = || {
        ["old", "new", "empty", "late", "last"].map(|name| {
            let mut output = Output::create(&files.path(name)).unwrap();
            assert_eq!(output.append(b"new").is_ok(), name != "empty");
            output
        })
    };
    let outputs = stage();
    // No file can take the place of a folder.
    fs::create_dir_all(files.path("late/inside")).unwrap();
    let error = Output::commit(outputs).unwrap_err().to_string();
    assert!(error.contains("late: "), "{error}");
    assert_eq!(names(), ["empty", "late", "old"]);
    assert_eq!(fs::read(files.path("old")).unwrap(), b"old");

    fs::remove_dir_all(files.path("late")).unwrap();
    Output::commit(stage()).unwrap();
    assert_eq!(names(), ["empty", "last", "late", "new", "old"]);
    assert_eq!(fs::read(files.path("old")).unwrap(), b"new");
}

#[test]
fn no_documents_give_valid_output() {
    let cases = [
        ("in.jsonl", "", "out.jsonl", ""),
        ("in.jsonl", "\n", "out.json", "[]\n"),
        ("in.json", "", "out.json", "[]\n"),
        ("in.json", " [\n]", "out", "[]\n"),
        ("in.csv", "", "out.csv", ""),
        ("in.csv", "id;text", "out.csv", "id;text\n"),
        ("in.csv", "id;text", "out.tsv", "id\ttext\n"),
        ("in.txt", "", "out.txt", ""),
    ];
    for (input, bytes, output, expected) in cases {
        let scanned = file(input, bytes).scan();
        assert!(scanned.texts.is_empty());
        assert_eq!(scanned.written_text(output, &[]), expected, "{input}");
    }
}

#[test]
fn the_name_of_the_output_asks_for_a_conversion() {
    let (lines, pretty) = (
        "{\"text\": \"a  b\"}\n",
        "[\n  {\n    \"text\": \"a  b\"\n  }\n]\n",
    );
    let cases = [
        (
            "in.jsonl",
            lines,
            "out.json",
            "[\n{\"text\": \"a  b\"}\n]\n",
        ),
        ("in.json", lines, "out.json", lines),
        ("in.json", pretty, "out.ndjson", lines),
        (
            "in.csv",
            "id;text\n01;\"a\"\"\"\n",
            "out.jsonl",
            "{\"id\":\"01\",\"text\":\"a\\\"\"}\n",
        ),
        (
            "in.tsv",
            "id\ttext\n1\ta, \"b\"\n",
            "out.csv",
            "id,text\n1,\"a, \"\"b\"\"\"\n",
        ),
        (
            "in.csv",
            "id\ttext\n1\ta, b\n",
            "out.csv",
            "id\ttext\n1\ta, b\n",
        ),
    ];
    for (input, bytes, output, expected) in cases {
        assert_eq!(
            file(input, bytes).scan().written_text(output, &[0]),
            expected
        );
    }
    let scanned = file("in", "a\n").read_as(Format::Lines).scan();
    assert_eq!(
        scanned.written_text("out.jsonl", &[0]),
        "{\"id\":\"in:1\",\"text\":\"a\"}\n"
    );
    for name in ["out.csv", "out.parquet", "out.txt"] {
        let refusal = file("in", lines).scan().refusal(name);
        assert_starts(
            &refusal,
            &format!("{name}: in is JSON Lines, which cannot be written as"),
        );
    }
    assert_eq!(
        file("in", lines).scan().refusal("out/"),
        "out/: names a folder, not a file"
    );
}

#[test]
fn several_inputs_take_the_form_of_the_first() {
    let both = |first: (&str, &str), second: (&str, &str)| {
        file("empty.csv", "")
            .and(first.0, first.1)
            .and(second.0, second.1)
            .scan()
    };
    let table = ("a.csv", "Title\nid,text\n1,a\n");
    let cases = [
        (
            table,
            ("b.csv", "ID,Text\n2,\"b\"\n"),
            "Title\nid,text\n1,a\n2,\"b\"\n",
        ),
        (
            table,
            ("b.csv", "id;text\r2;b, c\r"),
            "Title\nid,text\n1,a\n2,\"b, c\"\n",
        ),
        (
            ("a.tsv", "id\ttext\n1\ta\n"),
            ("b.tsv", "id\ttext\n2\t\"b\n"),
            "id\ttext\n1\ta\n2\t\"b\n",
        ),
        (
            ("a", "{}\n"),
            ("b", "[{\n\"text\": \"b\"\n}]"),
            "{}\n{\"text\": \"b\"}\n",
        ),
        (("b", "[{}]"), table, "[{},{\"id\":\"1\",\"text\":\"a\"}]\n"),
    ];
    for (first, second, expected) in cases {
        assert_eq!(both(first, second).written_text("out", &[0, 1]), expected);
    }
    let refusal = both(table, ("b.csv", "text,url\nb,c\n")).refusal("out");
    assert_starts(
        &refusal,
        r#"out: a.csv has the columns ["id", "text"] and b.csv has ["text", "url"]"#,
    );
    assert_starts(
        &both(table, ("b", "{}")).refusal("out"),
        "out: b is JSON Lines, which cannot",
    );
}

#[test]
fn a_lone_column_is_quoted_for_its_new_format() {
    let tsv = file("in.tsv", "text\nx, y\n\"z\" z\n").scan();
    assert_eq!(
        tsv.written_text("out.csv", &[0, 1]),
        "text\n\"x, y\"\n\"\"\"z\"\" z\"\n"
    );
    assert_eq!(
        tsv.written_text("out.tsv", &[0, 1]),
        "text\nx, y\n\"z\" z\n"
    );
    let csv = file("in.csv", "text\nx\ty\n\" \"\n").scan();
    assert_eq!(
        csv.written_text("out.tsv", &[0, 1]),
        "text\n\"x\ty\"\n\" \"\n"
    );
}

#[test]
fn the_name_of_a_format_that_is_not_written_is_refused() {
    let scanned = file("in.csv", "id,text\n1,a\n").scan();
    for name in ["out.XLSX", "out.feather", "out.tar.gz", "out.sqlite"] {
        assert_starts(&scanned.refusal(name), &format!("{name}: cannot write ."));
    }
}
