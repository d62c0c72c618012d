//! `minwise dedup`, as a user runs it.

mod sandbox;

use std::process::Stdio;

use sandbox::Sandbox;
use serde_json::json;

const SAMPLE: &str = include_str!("../samples/articles.jsonl");

fn with_sample() -> Sandbox {
    Sandbox::with_files(&[("in.jsonl", SAMPLE)])
}

fn sample_lines(numbers: &[usize]) -> String {
    let lines: Vec<&str> = SAMPLE.split_inclusive('\n').collect();
    numbers.iter().map(|&number| lines[number - 1]).collect()
}

#[test]
fn an_exact_search_finds_what_one_slot_misses() {
    let sandbox = with_sample();
    let dedup = |options: &str| {
        sandbox.run(&format!(
            "dedup in.jsonl --slots 1 --threshold 0.01 --ngram 1 --pairs pairs --json {options}"
        ))
    };
    let (rough, exact) = (dedup(""), dedup("--exact"));
    assert_eq!(
        [&rough.json()["exact"], &exact.json()["exact"]],
        [false, true]
    );
    assert!(rough.json()["pairs"].as_u64() < exact.json()["pairs"].as_u64());
    assert!(rough.stderr.contains("raise --slots") && !exact.stderr.contains("raise --slots"));
    assert!(
        exact.stderr.contains("exact: no pair is missed"),
        "{}",
        exact.stderr
    );
}

#[test]
fn the_sample_is_deduplicated() {
    let sandbox = with_sample();
    let run = sandbox.run("dedup in.jsonl -o kept --removed removed --pairs pairs --json");
    let report = run.json();
    let counts = ["documents", "kept", "removed", "empty"].map(|key| &report[key]);
    assert_eq!(counts, [12, 8, 4, 1]);
    assert_eq!(report["guarantee"]["kind"], "proved");
    assert_eq!(
        sandbox.read("kept"),
        sample_lines(&[1, 2, 4, 6, 7, 9, 10, 11])
    );
    let removed = "id\tkept_id\tjaccard\nharbour-2\tharbour-1\t0.950000\nharbour-3\tharbour-1\t\
                   0.838710\nlibrary-2\tlibrary-1\t0.886364\nbread-copy\tbread\t1.000000\n";
    assert_eq!(sandbox.read("removed"), removed);
    let pairs = sandbox.read("pairs");
    assert!(pairs.starts_with("id_a\tid_b\tjaccard\nharbour-1\tharbour-2\t0.950000\n"));
    for part in [
        "12 documents",
        "kept     8",
        "polynomial:t=13",
        "proved error ≤ 0.009",
    ] {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
}

#[test]
fn text_options_change_what_matches() {
    let texts = [
        "Red fox",
        "red fox",
        "red, fox",
        "fox red",
        "re\u{301}d",
        "réd",
        "déR",
    ];
    let file: String = texts
        .iter()
        .map(|text| format!("{}\n", json!({"body": text})))
        .collect();
    let sandbox = Sandbox::with_files(&[("in", &file)]);
    let cases = [
        ("", 4),
        ("--ngram 1", 3),
        ("--tokens whitespace", 5),
        ("--normalize nfc", 5),
        ("--normalize none --tokens whitespace", 7),
        ("--tokens chars --ngram 1", 2),
    ];
    for (options, kept) in cases {
        let run = sandbox.run(&format!("dedup in --json --text-field body {options}"));
        assert_eq!(run.json()["kept"], kept, "{options}");
    }
}

#[test]
fn threads_back_ends_and_pipes_change_nothing() {
    let sandbox = with_sample();
    let arguments = "dedup in.jsonl --pairs - --threshold 0.3";
    let expected = sandbox.run(arguments).success();
    assert_eq!(
        sandbox.run(&format!("{arguments} --threads 7")).success(),
        expected
    );
    for backend in minwise_field::Backend::available() {
        let run = sandbox.run_with(arguments, |it| it.env("MINWISE_BACKEND", backend.name()));
        assert_eq!(run.success(), expected);
    }
    let piped = sandbox.pipe(SAMPLE, "dedup - --pairs - --threshold 0.3");
    assert_eq!(piped.success(), expected);
    let run = sandbox.run_with(arguments, |it| it.env("MINWISE_BACKEND", "abacus"));
    run.assert_fails(2, "must be one of portable");
}

#[test]
fn awkward_ids_come_back_unchanged() {
    let ids = ["a\tb", "line\r\nbreak", "\"quoted\"", "C:\\new", ""];
    let file: String = ids
        .iter()
        .map(|id| format!("{}\n", json!({"id": id, "text": "x"})))
        .collect();
    let sandbox = Sandbox::with_files(&[("in", &(file + "{\"text\":\"x\"}"))]);
    let table = sandbox.run("dedup in --removed -").success();
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .from_reader(table.as_bytes());
    let rows: Vec<(String, String, f64)> = reader.deserialize().map(Result::unwrap).collect();
    let expected = ids[1..]
        .iter()
        .chain(&["in:6"])
        .map(|&id| (id.into(), ids[0].into(), 1.0));
    assert_eq!(rows, Vec::from_iter(expected));
}

#[test]
fn bad_data_exits_1_and_leaves_everything_as_it_was() {
    let broken = format!("{SAMPLE}{{\"text\": \"cut sho\n");
    let files = [
        ("broken", &*broken),
        ("kept", "old"),
        ("other", "{\"body\":\"\",\"\\u001b\":1}"),
    ];
    let sandbox = Sandbox::with_files(&files);
    let outputs = "-o kept --pairs pairs";
    let fails = |arguments: &str, message| {
        sandbox
            .run(&format!("dedup {arguments}"))
            .assert_fails(1, message);
        assert_eq!(sandbox.files(), ["broken", "kept", "other"]);
        assert_eq!(sandbox.read("kept"), "old");
    };
    fails(
        &format!("broken {outputs}"),
        "broken:13: invalid JSON: EOF while parsing",
    );
    fails(
        &format!("other {outputs}"),
        r#"the fields found are ["body", "\u{1b}"]"#,
    );
    fails(
        &format!("absent\u{1b} {outputs}"),
        r"absent\u{1b}: No such file",
    );
    fails(
        &format!("other --seed-file broken {outputs}"),
        "the seed takes 3344 bytes",
    );
    fails(
        "other --text-field body -o kept --pairs no/such",
        "no/such: No such file",
    );
    fails(
        "other --text-field body -o kept --pairs new/",
        "new/: names a folder",
    );
    fails(
        &format!("other --text-field body -o kept --pairs {:x<300}", ""),
        "too long",
    );
    #[cfg(target_os = "linux")]
    fails(
        "other --text-field body -o kept --pairs /dev/full",
        "/dev/full: No space left",
    );
}

#[test]
fn bad_usage_exits_2() {
    let sandbox = with_sample();
    std::fs::hard_link(sandbox.path("in.jsonl"), sandbox.path("alias")).unwrap();
    let cases = [
        ("-o ./in.jsonl", "inputs are never overwritten"),
        ("--pairs alias", "inputs are never overwritten"),
        ("-o x --removed ./x", "named for two outputs"),
        ("-o - --pairs -", "named for two outputs"),
        ("-o - --json", "needs standard output"),
        (
            "--threshold 80",
            "the threshold is 80, but must be above 0 and at most 1",
        ),
        ("--threshold NaN", "the threshold is NaN"),
        ("--recall 1", "the recall is 1"),
        ("--ngram 0", "the n-gram length is 0"),
        ("--slots 99999999999", "the number of slots"),
        ("--seed x", "or `random`"),
        ("--tokens lines", "words, whitespace, chars"),
    ];
    for (arguments, message) in cases {
        sandbox
            .run(&format!("dedup in.jsonl {arguments}"))
            .assert_fails(2, message);
    }
    assert_eq!(sandbox.read("in.jsonl"), SAMPLE);
}

#[test]
fn real_seed_bits_are_accepted() {
    let sandbox = with_sample();
    let bytes = Vec::from_iter((1..=3344_u64).map(|i| (i.wrapping_pow(9) % 257) as u8));
    std::fs::write(sandbox.path("seed"), bytes).unwrap();
    for seed in ["--seed random", "--seed-file seed"] {
        let run = sandbox.run(&format!("dedup in.jsonl --json --threshold 1 {seed}"));
        assert_eq!(run.json()["removed"], 1);
        assert!(!run.stderr.contains("expanded"));
    }
    std::fs::write(sandbox.path("zeros"), [0; 3344]).unwrap();
    sandbox
        .run("dedup in.jsonl --seed-file zeros")
        .assert_fails(2, "must be random");
}

#[test]
fn a_recall_out_of_reach_is_a_warning() {
    let run = with_sample().run("dedup in.jsonl --quiet --threshold 0.01");
    assert!(
        run.stderr
            .starts_with("warning: with 128 slots, expect to find 72.37%")
    );
    assert_eq!(run.success(), "");
}

#[test]
fn a_closed_pipe_ends_quietly_and_spares_the_other_outputs() {
    let sandbox = with_sample();
    for arguments in [
        "-o - --removed first",
        "--pairs - --removed second",
        "--json --quiet",
    ] {
        let (_, closed) = std::io::pipe()
            .map(|(reader, writer)| (drop(reader), writer))
            .unwrap();
        let run = sandbox.run_with(&format!("dedup in.jsonl {arguments}"), |command| {
            command.stdout(Stdio::from(closed))
        });
        assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{arguments}");
    }
    assert_eq!(sandbox.files(), ["first", "in.jsonl", "second"]);
}

#[test]
fn fields_that_are_not_found_are_pointed_out() {
    let sandbox = Sandbox::with_files(&[("a", SAMPLE), ("b", r#"{"body":"x"}"#)]);
    let run = sandbox.run("dedup a b --json --quiet --id-field key");
    assert_eq!(run.json()["documents"], 13);
    let warnings = [
        r#"warning: b: no record has the text field "text"; the fields found are ["body"]"#,
        r#"warning: no record has the id field "key""#,
    ];
    assert!(run.stderr.lines().eq(warnings), "{}", run.stderr);
}

#[cfg(unix)]
#[test]
fn links_and_redirections_are_written_through() {
    let sandbox = Sandbox::with_files(&[("in.jsonl", SAMPLE), ("log", "precious\n")]);
    let appending = |arguments, name| {
        let file = std::fs::File::options()
            .append(true)
            .open(sandbox.path(name));
        sandbox.run_with(arguments, |command| command.stdout(file.unwrap()))
    };
    appending("dedup in.jsonl --removed /dev/stdout", "log").success();
    assert!(sandbox.read("log").starts_with("precious\nid\tkept_id"));
    appending("dedup in.jsonl --json", "in.jsonl").assert_fails(2, "stdout: is an input");
    sandbox
        .run("dedup in.jsonl -o - --pairs /dev/stdout")
        .assert_fails(2, "two outputs");

    std::os::unix::fs::symlink("target", sandbox.path("link")).unwrap();
    sandbox.run("dedup in.jsonl --removed link").success();
    assert!(sandbox.path("link").is_symlink() && sandbox.read("target").starts_with("id\t"));
}

#[test]
fn any_wide_enough_family_will_do() {
    let sandbox = with_sample();
    let families = [
        ("linear", "none"),
        ("mixed-tabulation+polynomial", "proved"),
        ("chen-huang-li-k:k=4", "proved"),
        ("polynomial:bits=32", "none"),
        ("polynomial:t=32,keys=32", "none"),
    ];
    for (family, guarantee) in families {
        let report = sandbox
            .run(&format!("dedup in.jsonl --json --family {family}"))
            .json();
        assert_eq!(
            (&report["removed"], &report["guarantee"]["kind"]),
            (&json!(4), &json!(guarantee))
        );
    }
    let narrow = sandbox.run("dedup in.jsonl --family linear:p=1009");
    narrow.assert_fails(
        2,
        "linear:p=1009: the family's number of values is 1009, but must be at least 2^32",
    );
    sandbox
        .run("dedup in.jsonl --family chen-huang-li:buckets=2^18")
        .assert_fails(2, "memory");
}
