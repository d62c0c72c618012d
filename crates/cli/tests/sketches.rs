//! `compare`, `sketch`, `merge`, `search` and `dedup --against`.

mod sandbox;

use sandbox::Sandbox;
use serde_json::json;

fn words(range: std::ops::Range<u32>) -> String {
    String::from_iter(range.map(|it| format!("w{it} ")))
}

fn records(documents: &[(&str, String)]) -> String {
    let line = |(id, text): &(&str, String)| format!("{}\n", json!({"id": id, "text": text}));
    documents.iter().map(line).collect()
}

fn sandbox() -> Sandbox {
    let old = [
        ("far", words(900..1000)),
        ("none", "".into()),
        ("half", words(30..130)),
    ];
    let new = [
        ("fresh", words(300..400)),
        ("again", words(900..1000)),
        ("echo", words(301..400)),
        ("blank", "".into()),
    ];
    Sandbox::with_files(&[
        ("old.jsonl", &records(&old)),
        ("more.jsonl", &records(&[("same\u{1b}[2J", words(0..100))])),
        ("new.jsonl", &records(&new)),
        ("a.txt", &words(0..100)),
        ("b.txt", &words(0..200)),
        ("empty.txt", ""),
    ])
}

#[test]
fn compare_gives_an_interval_or_the_truth() {
    let sandbox = sandbox();
    let exact = sandbox
        .run("compare a.txt b.txt --ngram 1 --exact --json")
        .json();
    for (key, truth) in [
        ("jaccard", 0.5),
        ("low", 0.5),
        ("high", 0.5),
        ("a_in_b", 1.0),
        ("b_in_a", 0.5),
        ("union", 200.0),
    ] {
        assert_eq!(exact[key], truth, "{key}");
    }
    let estimate = sandbox.run("compare a.txt b.txt --ngram 1 --json").json();
    let [low, high] = ["low", "high"].map(|key| estimate[key].as_f64().unwrap());
    assert!(low < 0.5 && 0.5 < high && high - low < 0.2);
    assert_eq!(estimate["a_in_b"], 1.0);
    assert!(estimate["bias_bound"].as_f64().unwrap() < 0.006);
    let piped = sandbox
        .pipe(&words(0..100), "compare a.txt - --json")
        .json();
    assert_eq!(piped["jaccard"], 1.0);
    assert_eq!(
        sandbox.run("compare a.txt empty.txt --json").json()["high"],
        0.0
    );
    sandbox
        .run("compare a.txt gone.txt")
        .assert_fails(1, "gone.txt");
    sandbox.run("compare - -").assert_fails(2, "standard input");
}

#[test]
fn merged_files_are_searched_with_their_own_parameters() {
    let sandbox = sandbox();
    std::fs::write(
        sandbox.path("seed"),
        Vec::from_iter((0..40_000_u64).map(|it| (it * it / 7) as u8)),
    )
    .unwrap();
    let options =
        "--ngram 2 --tokens whitespace --slots 64 --family polynomial:t=9 --seed-file seed";
    for name in ["old", "more"] {
        sandbox
            .run(&format!("sketch {name}.jsonl -o {name}.pq {options}"))
            .success();
    }
    assert_eq!(
        sandbox.run("merge old.pq more.pq -o all.pq --json").json()["documents"],
        4
    );
    let at_once = sandbox.run(&format!(
        "sketch old.jsonl more.jsonl -o once.pq --json {options}"
    ));
    assert_eq!(at_once.json()["documents"], 4);
    let bytes = |name| std::fs::read(sandbox.path(name)).unwrap();
    assert_eq!(bytes("all.pq"), bytes("once.pq"));

    let found = sandbox.run("search all.pq a.txt --json").json();
    assert_eq!(
        found["matches"][0],
        json!({"id": "same\u{1b}[2J", "jaccard": 1.0})
    );
    assert_eq!(found["matches"][1]["id"], "half");
    assert!(found["matches"][2].is_null());
    let shown = sandbox.run("search all.pq a.txt --top 1");
    assert_eq!(shown.success(), "jaccard  id\n1.000    same\\u{1b}[2J\n");
    assert!(shown.stderr.contains("estimates"));
}

#[test]
fn files_that_do_not_fit_are_named_and_leave_no_output() {
    let sandbox = sandbox();
    sandbox.run("sketch old.jsonl -o old.pq").success();
    sandbox
        .run("sketch more.jsonl -o more.pq --seed 1")
        .success();
    let whole = std::fs::read(sandbox.path("old.pq")).unwrap();
    std::fs::write(sandbox.path("cut.pq"), &whole[..whole.len() / 2]).unwrap();
    let before = sandbox.files();
    let fails = |arguments, status, message| sandbox.run(arguments).assert_fails(status, message);
    fails(
        "merge old.pq more.pq -o x.pq",
        1,
        "old.pq and more.pq: the sketches differ in seed: 0 and 1",
    );
    fails(
        "merge old.pq cut.pq -o x.pq",
        1,
        "cut.pq: cannot be read as Parquet",
    );
    fails("search old.jsonl a.txt", 1, "old.jsonl: not a sketch file");
    fails(
        "dedup new.jsonl --against cut.pq -o x.jsonl",
        1,
        "cut.pq: cannot be read as Parquet",
    );
    fails(
        "dedup new.jsonl --against old.pq --ngram 3",
        1,
        "differ in tokenizer",
    );
    fails(
        "dedup new.jsonl --against old.pq --key-bits 32",
        1,
        "differ in hash family",
    );
    fails(
        "dedup new.jsonl --against old.pq --removed old.pq",
        2,
        "never overwritten",
    );
    fails(
        "sketch old.jsonl -o x.csv.gz",
        1,
        "x.csv.gz: would hold Parquet",
    );
    fails("merge old.pq -o x.npy", 1, "x.npy: would hold Parquet");
    fails("merge old.pq -o old.pq", 2, "never overwritten");
    assert_eq!(sandbox.files(), before);
}

#[test]
fn dedup_against_removes_by_estimate_and_says_so() {
    let sandbox = sandbox();
    sandbox
        .run("sketch old.jsonl -o old.pq --ngram 1 --seed random")
        .success();
    let run = sandbox.run("dedup new.jsonl --against old.pq --ngram 1 --removed gone.tsv --pairs pairs.tsv -o kept.jsonl --json");
    let summary = run.json();
    assert_eq!(
        [&summary["kept"], &summary["removed"], &summary["empty"]],
        [2, 2, 1]
    );
    assert!(run.stderr.contains("1 more by estimate") && run.stderr.contains("% at 0.7"));
    assert_eq!(
        sandbox.read("gone.tsv"),
        "id\tkept_id\tjaccard\nagain\tfar\t1.000000\necho\tfresh\t0.990000\n"
    );
    assert_eq!(
        sandbox.read("pairs.tsv"),
        "id_a\tid_b\tjaccard\nfar\tagain\t1.000000\nfresh\techo\t0.990000\n"
    );
    assert_eq!(
        sandbox.read("kept.jsonl"),
        records(&[("fresh", words(300..400)), ("blank", "".into())])
    );
}

#[test]
fn a_query_that_is_a_record_is_read_as_one() {
    let record = "{\"id\":\"fox\",\"url\":\"https://example.org/a\",\"body\":\"a red\\nfox\"}\n";
    let sandbox = Sandbox::with_files(&[
        ("one.jsonl", record),
        ("one.json", record),
        ("two.jsonl", &record.repeat(2)),
        ("plain.txt", "A red fox."),
    ]);
    sandbox
        .run("sketch one.jsonl --text-field body -o s")
        .success();
    for query in ["one.jsonl", "one.json", "-", "plain.txt"] {
        let run = sandbox.pipe(
            record,
            &format!("search s {query} --text-field body --json"),
        );
        assert_eq!(run.json()["matches"][0]["jaccard"], 1.0, "{query}");
    }
    let compared = sandbox.run("compare one.jsonl plain.txt --text-field body --json");
    assert_eq!(compared.json()["jaccard"], 1.0);

    std::fs::write(sandbox.path("ok.json"), "{\"text\":\"OK\",\"body\":\"a\"}").unwrap();
    let unasked = sandbox.run("compare ok.json plain.txt -q").stderr;
    assert!(unasked.contains("ok.json is a record, so only its text field is compared"));

    let several = sandbox.run("search s two.jsonl --text-field body");
    several.assert_fails(1, "two.jsonl: holds 2 records, not one document");
    sandbox
        .run("search s one.jsonl")
        .assert_fails(1, "no record has the text field");
    sandbox.run("search s two.jsonl --format text").success();
    // Any JSON file may be meant as a text.
    for arguments in ["search s one.json", "compare one.json two.jsonl"] {
        let run = sandbox.run(arguments);
        assert!(
            run.status == Some(0) && run.stderr.contains("the whole file is taken as one text")
        );
    }
}

#[test]
fn documents_in_place_of_sketches_are_called_that() {
    let sandbox = Sandbox::with_files(&[("in.jsonl", "{\"text\":\"a\"}\n"), ("q", "a")]);
    for arguments in [
        "search in.jsonl q",
        "merge in.jsonl -o s",
        "dedup q --against in.jsonl",
    ] {
        let cause = "in.jsonl: not a sketch file: it is not Parquet; if it holds documents";
        sandbox.run(arguments).assert_fails(1, cause);
    }
}

#[test]
fn whatever_says_proved_says_whether_the_seed_is_random() {
    let sandbox = Sandbox::with_files(&[("in.jsonl", "{\"text\":\"a\"}\n"), ("q", "a")]);
    for (seed, is_random) in [("", false), ("--seed 7", false), ("--seed random", true)] {
        for arguments in [
            &format!("sketch in.jsonl -o s {seed}"),
            &format!("dedup in.jsonl {seed}"),
            &format!("compare q q {seed}"),
            "dedup in.jsonl --against s",
        ] {
            let run = sandbox.run(&format!("{arguments} --json"));
            assert_eq!(run.json()["random_seed"], is_random, "{arguments}");
            assert!(run.stderr.contains("over a random seed"), "{}", run.stderr);
            let has_caveat = run.stderr.contains("proofs assume real random bits");
            assert!(has_caveat != is_random || arguments.starts_with("compare"));
        }
    }
}
