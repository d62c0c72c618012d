//! The tables of `--removed` and `--pairs`: their formats, and ids that stay text.

mod sandbox;

use sandbox::Sandbox;
use serde_json::{Value, json};

/// A file `in` of copies with these ids.
fn copies(ids: &[&str]) -> Sandbox {
    let record = |id| format!("{}\n", json!({"id": id, "text": "red fox"}));
    Sandbox::with_files(&[("in", &String::from_iter(ids.iter().map(record)))])
}

#[test]
fn a_table_has_the_format_that_its_name_says() {
    let sandbox = copies(&["a", "b\n\"", "c"]);
    let run = sandbox.run("dedup in -q --removed r.jsonl --pairs p.json");
    assert_eq!((run.success(), run.stderr), Default::default());
    let expected = r#"{"id":"b\n\"","kept_id":"a","jaccard":1.0}
{"id":"c","kept_id":"a","jaccard":1.0}
"#;
    assert_eq!(sandbox.read("r.jsonl"), expected);
    let pairs: Value = serde_json::from_str(&sandbox.read("p.json")).unwrap();
    assert_eq!(
        pairs[2],
        json!({"id_a": "b\n\"", "id_b": "c", "jaccard": 1.0})
    );

    sandbox.run("dedup in --removed r.parquet").success();
    let again = sandbox.run("dedup r.parquet --format parquet --text-field kept_id --removed -");
    assert_eq!(
        again.success(),
        "id\tkept_id\tjaccard\nc\t\"b\n\"\"\"\t1.000000\n"
    );
}

#[test]
fn a_table_without_rows_is_valid() {
    let sandbox = copies(&["a"]);
    sandbox
        .run("dedup in --removed r.parquet --pairs p.json")
        .success();
    assert_eq!(sandbox.read("p.json"), "[\n]\n");
    let again = sandbox.run("dedup r.parquet --text-field id --json");
    assert_eq!(again.json()["documents"], 0);
}

#[test]
fn a_csv_name_keeps_its_tabs_until_commas_are_asked_for() {
    let sandbox = copies(&["a", "b,"]);
    for (option, table, warns) in [
        ("", "id\tkept_id\tjaccard\nb,\ta\t1.000000\n", true),
        (
            "--table-format tsv",
            "id\tkept_id\tjaccard\nb,\ta\t1.000000\n",
            false,
        ),
        (
            "--table-format csv",
            "id,kept_id,jaccard\n\"b,\",a,1.000000\n",
            false,
        ),
    ] {
        let run = sandbox.run(&format!("dedup in -q --removed r.csv {option}"));
        assert_eq!(sandbox.read("r.csv"), table);
        assert_eq!(run.stderr.contains("--table-format csv"), warns);
    }
}

#[test]
fn an_id_like_a_formula_is_text_in_csv_and_pointed_out_in_tsv() {
    let sandbox = copies(&["-7", "=1+1", " @x", "'+a", "'b"]);
    let ids = |table: String, separator| {
        Vec::from_iter(
            table
                .lines()
                .skip(1)
                .map(|it| it.split(separator).next().unwrap().to_owned()),
        )
    };
    let csv = sandbox.run("dedup in -q --removed - --table-format csv");
    assert_eq!(ids(csv.success(), ','), ["'=1+1", "' @x", "''+a", "'b"]);
    assert!(csv.stdout.contains(",-7,"));
    let tsv = sandbox.run("dedup in -q --removed -");
    assert_eq!(ids(tsv.success(), '\t'), ["=1+1", " @x", "'+a", "'b"]);
    assert!(
        tsv.stderr.contains("would run the id \"=1+1\""),
        "{}",
        tsv.stderr
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_no_control_characters_from_ids_or_records() {
    use std::io::Read;

    use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};

    let sandbox = copies(&["a\u{9b}", "\u{1b}[2J\n\u{202e}"]);
    for (option, shown) in [
        ("--removed -", "\\u001b[2J\\u000a\\u202e\ta\\u009b\t"),
        ("--pairs /dev/stdout --table-format jsonl", r#""a\u009b""#),
        ("-o -", r#""a\u009b""#),
    ] {
        let screen =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        unlockpt(&screen).unwrap();
        let name = ptsname(&screen, []).unwrap().into_string().unwrap();
        let terminal = std::fs::File::options().write(true).open(name).unwrap();
        sandbox
            .run_with(&format!("dedup in -q {option}"), |it| it.stdout(terminal))
            .success();
        let mut printed = Vec::new();
        // Once its last writer is gone, reading a terminal ends with an error.
        let _ = std::fs::File::from(screen).read_to_end(&mut printed);
        let printed = String::from_utf8(printed).unwrap();
        assert!(printed.contains(shown), "{printed:?}");
        assert!(!printed.contains(['\u{1b}', '\u{9b}', '\u{202e}']));
    }
}
