//! CSV and TSV.

use minwise_corpus::{Format, Quoting};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::fixture::{assert_starts, file};

#[test]
fn ordinary_files_give_the_same_records() {
    let variants = [
        "id,text\n1,\"a, b\"\n2,c\n",
        "\u{FEFF}id,text\r\n1,\"a, b\"\r\n\r\n  \r\n2,c",
        "id,text\r1,\"a, b\"\r2,c\r",
        "id,text\r\r\n1,\"a, b\"\r\r\n2,c\r\r\n",
        "id;text\n1;a, b\n2;c\n",
        "id\ttext\n1\ta, b\n2\tc\n",
        "id|text\n1|a, b\n2|c\n",
        "sep=:\nid:text\n1:a, b\n2:c\n",
        "\"ID\",\"Text \"\n\"1\",\"a, b\"\n\"2\",\"c\"\n",
        "text, id\n\"a, b\", 1\nc, \"2\"\n",
        ",id,text,\n0,1,\"a, b\",\n1,2,c,\n,,,\n",
        "Report, 2024\n\nid,text\n1,\"a, b\"\n2,c\n",
        "Text,\nid,text\n1,\"a, b\"\n2,c\n",
        "Text\nid,text\n1,\"a, b\"\n2,c\n",
        "id,\"wrapped\nname\",text\n1,,\"a, b\"\n2,,c\n",
    ];
    for bytes in variants {
        for name in ["in.csv", "in.TSV", "in.txt"] {
            let scanned = file(name, bytes).scan();
            assert_eq!(scanned.texts, ["a, b", "c"], "{bytes:?}");
            assert_eq!(scanned.ids(), ["1", "2"], "{bytes:?}");
        }
    }
    assert_eq!(file("in.csv", "id,text\n1,a,\n2,b,\n").texts(), ["a", "b"]);
    assert_eq!(
        file("in.csv", "text\na, b; c\n\"\"\n\n\"d\ne\"\n").texts(),
        ["a, b; c", "", "", "d\ne"]
    );
}

#[test]
fn what_is_passed_over_is_pointed_out() {
    let bytes = "Title\n\nid,text\n1,\n,\nid,text\n,b\n,\n";
    let scanned = file("in.csv", bytes).scan();
    assert_eq!(scanned.texts, ["", "b"]);
    assert_eq!(scanned.ids(), ["1", "in.csv:2"]);
    let warnings = [
        "in.csv:3: this is the header; what stands above it is taken as a title",
        "in.csv:5: a row of empty fields is taken as a blank line (2 times in all)",
        "in.csv:6: the header stands here again, and is passed over",
    ];
    assert_eq!(scanned.warnings(), warnings);
    assert_eq!(
        scanned.written_text("out.csv", &[1]),
        "Title\n\nid,text\n,b\n"
    );
}

#[test]
fn a_header_is_not_guessed() {
    let error = file("in.csv", "id;kind;body\n1;text;a\n2;text;b\n").error();
    assert!(
        error.ends_with(r#"the fields found are ["id", "kind", "body"]"#),
        "{error}"
    );
    let error = file("in.csv", "Text,TEXT\na,b\n").error();
    assert_starts(&error, "in.csv:1: columns 1 and 2 are both called \"text\"");
    assert_eq!(file("in.csv", "Text,text\na,b\n").texts(), ["b"]);
}

#[test]
fn a_row_of_data_is_not_taken_for_the_header() {
    for bytes in [
        "id,type,content,\n1,image,a cat,\n2,text,hello there,\n3,text,good morning,\n",
        "id,type\n1,text,\n2,text,\n",
        "id,,type\n1,,text\n2,,b\n",
        "id,title\n1,a\n\n2,text\n3,b\n4,b\n",
        "id,title\n\n2,text\n3,b\n",
        "name,kind\nx,a\n\ny,text\nz,b\n",
        "body\na\ntext\nb\nb\n",
        "body\ntext\nb\n",
        "body\na\n\ntext\nb\n",
        "body\nwell, text\nb\n",
    ] {
        let error = file("in.csv", bytes).error();
        assert_starts(&error, "in.csv: no record has the text field");
    }
    for bytes in [
        "Export of May\ntext\na\n",
        "Export\n\ntext\na\n",
        "Export of May\nby us\n\ntext\na\n",
        "Export,May,\nid,text,url\n1,a,b\n",
        "Author,us\nYear,2024\n\nid,text\n1,a\n",
    ] {
        assert_eq!(file("in.csv", bytes).texts(), ["a"], "{bytes:?}");
    }
}

#[test]
fn one_column_is_told_by_its_name_and_its_blank_lines_are_nulls() {
    for bytes in ["text\na\n\nb\n\n", "text\r\na\r\n\r\nb\r\n\r\n"] {
        let scanned = file("in", bytes).scan();
        assert_eq!(scanned.texts, ["a", "", "b", ""]);
        assert_starts(
            &scanned.warnings()[0],
            "in:3: a blank line is taken as a row",
        );
        assert_eq!(scanned.written_text("out", &[0, 1, 2, 3]), bytes);
    }
}

#[test]
fn labels_that_the_header_of_one_column_leaves_out_are_no_part_of_the_text() {
    for (name, bytes) in [
        ("in.csv", "text\n0,a\n1,\"b, \"\"c\"\"\n\"\n2,\n"),
        (
            "in.csv",
            "\"text\"\n\"x\";\"a\"\n\"y\";\"b, \"\"c\"\"\n\"\n\"z\";\n",
        ),
        ("in.csv", "text\nx,0,a\nx,1,\"b, \"\"c\"\"\n\"\ny,0,\n"),
        ("in.tsv", "text\n7\ta\n3\t\"b, \"\"c\"\"\n\"\n3\t\n"),
    ] {
        let scanned = file(name, bytes).scan();
        assert_eq!(scanned.texts, ["a", "b, \"c\"\n", ""]);
        assert!(scanned.warnings()[0].contains("taken as the row's label"));
        assert_eq!(scanned.written_text("out", &[0, 1, 2]), bytes);
    }
    for texts in [
        ["Well, yes", "No, never"],
        ["1,000 foxes", "a jay"],
        ["we won,joy", "I left,joy"],
        ["won;joy", "left;joy"],
        ["1;", "2;"],
    ] {
        assert_eq!(
            file("in.csv", format!("text\n{}", texts.join("\n"))).texts(),
            texts
        );
    }
    let labelled = || file("in.csv", "text\n5, a\n9, b\n");
    assert_eq!(labelled().texts(), [" a", " b"]);
    let whole = labelled().with(|it| it.quoting = Some(minwise_corpus::Quoting::None));
    assert_eq!(whole.texts(), ["5, a", "9, b"]);
    let doubtful = file("in.csv", "text\ndoc a,fox\ndoc b,jay\n").scan();
    assert!(doubtful.warnings()[0].contains("is read as one text"));
    let wider = file("in.csv", "id,text\n0,1,a\n").error();
    assert!(wider.ends_with("start the header with a separator"));
}

#[test]
fn a_late_backslash_quote_names_the_option() {
    let bytes = format!("id,text\n{}2,\"a\\\",b\"\n", "1,\"c\"\n".repeat(100_000));
    assert!(
        file("in.csv", bytes)
            .error()
            .ends_with("pass --quoting backslash")
    );
}

#[test]
fn the_rows_tell_how_a_file_quotes() {
    let cases: [(&str, &str, &[&str]); 6] = [
        (
            "in.tsv",
            "id\ttext\n1\t\"a\" b\n2\t\"c\n3\t\"d\"\n",
            &["\"a\" b", "\"c", "\"d\""],
        ),
        (
            "in.tsv",
            "id\ttext\n1\t\"a\n2\tb\"\n3\t5\" c\n",
            &["\"a", "b\"", "5\" c"],
        ),
        (
            "in.tsv",
            "id\ttext\n1\t\"a\n\tb\"\n2\t\"c\"\"\"\n",
            &["a\n\tb", "c\""],
        ),
        ("in.tsv", "text\n\"a\" b\nc\n", &["\"a\" b", "c"]),
        (
            "in.csv",
            "id,text\n1,\"a \\\"b\\\", \\\\\"\n2,c\\d\n",
            &["a \"b\", \\", "c\\d"],
        ),
        (
            "in.csv",
            "id,text\n1,\"C:\\\"\n2,5\" disk\n",
            &["C:\\", "5\" disk"],
        ),
    ];
    for (name, bytes, texts) in cases {
        assert_eq!(file(name, bytes).texts(), texts);
    }
    let late = format!(
        "id\ttext\n{}2\t\"a\n3\tb\n",
        format!("1\t{:x<999}\n", "").repeat(600)
    );
    assert_eq!(file("in.tsv", late).texts()[600..], ["\"a", "b"]);
}

#[test]
fn a_shard_whose_rows_do_not_tell_quotes_as_its_siblings_do() {
    let rows = ["0,plain\n", "1,\"a \\\"b\\\"\"\n", "2,\"C:\\\\d, e\"\n"];
    let shard = |at: usize| format!("id,text\n{}", rows[at]);
    let spark = || {
        file("in/0.csv", shard(0))
            .and("in/1.csv", shard(1))
            .and("in/2.csv", shard(2))
    };
    let scanned = spark().scan();
    assert_eq!(scanned.texts, ["plain", "a \"b\"", r"C:\d, e"]);
    let written = scanned.written_text("out.csv", &[0, 1, 2]);
    assert_eq!(written, format!("id,text\n{}", rows.concat()));

    assert_eq!(spark().and("other/0.csv", shard(2)).texts()[3], r"C:\\d, e");
    assert_eq!(
        spark().and("in/3.csv", "id,text\n3,\"C:\\\"\n").texts()[3],
        r"C:\"
    );
    assert_eq!(
        spark().and("in/3.csv", "id,text\n3,\"a\"\"\"\n").texts()[2],
        r"C:\\d, e"
    );
    let unquoted =
        file("in/0.tsv", "id\ttext\n0\t\"a\"\n").and("in/1.tsv", "id\ttext\n1\t\"b\" c\n");
    assert_eq!(unquoted.texts(), ["\"a\"", "\"b\" c"]);
}

#[test]
fn two_stray_quotation_marks_are_not_taken_for_a_pair_in_silence() {
    let tsv = || file("in.tsv", "id\ttext\n1\t\"a\n2\tb\n3\tc\"\n");
    assert_starts(&tsv().error(), "in.tsv:2: this is either one row");
    assert_eq!(
        tsv().with(|it| it.quoting = Some(Quoting::None)).texts(),
        ["\"a", "b", "c\""]
    );
    assert_eq!(
        tsv().with(|it| it.quoting = Some(Quoting::Doubled)).texts(),
        ["a\n2\tb\n3\tc"]
    );

    let warnings = file("in.csv", "id,text\n1,\"a\n2,b\n3,c\"\n")
        .scan()
        .warnings();
    assert_starts(
        &warnings[0],
        "in.csv:2: a quoted field runs over lines that look like rows",
    );
    assert!(
        file("in.csv", "id,text\n1,\"Hello\nWell, yes\"\n")
            .scan()
            .warnings()
            .is_empty()
    );
}

#[test]
fn a_broken_row_costs_only_itself() {
    let cases = [
        (
            "2,\"open\n3,c\n4,d\n",
            "a quotation mark opens a field that is never closed",
        ),
        (
            "2,\"open\n3,c\n4,\"d\"\n",
            "a field that starts with a quotation mark goes on",
        ),
        (
            "2,b,b\n3,c\n4,d",
            "the row that starts `2,b,b` has 3 fields, but the header has 2",
        ),
        (
            "2\n3,c\n4,d",
            "the row that starts `2` has 1 field, but the header has 2",
        ),
    ];
    for (rows, cause) in cases {
        let bytes = format!("id,text\n1,\"a\nb\"\n{rows}");
        assert_starts(
            &file("in.csv", &bytes).error(),
            &format!("in.csv:4: {cause}"),
        );
        let scanned = file("in.csv", &bytes).skipping().scan();
        assert_eq!(scanned.ids(), ["1", "3", "4"]);
        assert_eq!(scanned.skipped_places(), ["in.csv:4"]);
    }
}

#[test]
fn fields_and_stray_quotation_marks_may_span_blocks() {
    let (huge, row) = ("a, \"b\"\n".repeat(100_000), format!("3,{:x<998}\n", ""));
    let bytes = format!(
        "id,text\n1,\"{}\"\n2,\"open\n{}",
        huge.replace('"', "\"\""),
        row.repeat(900)
    );
    let scanned = file("in.csv", bytes).skipping().scan();
    assert!(scanned.texts[0] == huge);
    assert_eq!(
        (scanned.texts.len(), scanned.skipped_places()),
        (901, vec!["in.csv:100003".into()])
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn what_the_csv_crate_writes_is_read_back(
        rows in vec(["[a-c]{1,3}", "[a ,;\t\"\r\né\\\\]{0,8}", "[a,\"\n]{0,3}"], 0..8),
        separator in proptest::sample::select(&b",;\t"[..]),
        quotes_all: bool,
        is_crlf: bool,
    ) {
        let mut writer = csv::WriterBuilder::new()
            .delimiter(separator)
            .quote_style(if quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary })
            .terminator(if is_crlf { csv::Terminator::CRLF } else { csv::Terminator::Any(b'\n') })
            .from_writer(Vec::new());
        writer.write_record(["id", "text", "other"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let bytes = writer.into_inner().unwrap();
        let scanned = file("in", &bytes).read_as(Format::Csv).scan();
        prop_assert_eq!(scanned.ids(), Vec::from_iter(rows.iter().map(|row| row[0].clone())));
        prop_assert_eq!(&scanned.texts, &Vec::from_iter(rows.iter().map(|row| row[1].clone())));
        prop_assert_eq!(scanned.written("out", &Vec::from_iter(0..rows.len())), bytes);
    }
}
