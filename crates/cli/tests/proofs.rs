//! Seeds in full, contracts and proved intervals, from the command line.

mod sandbox;

use sandbox::Sandbox;
use serde_json::{Value, json};

fn texts() -> Sandbox {
    let words =
        |range: std::ops::Range<u32>| Vec::from_iter(range.map(|it| format!("w{it}"))).join(" ");
    Sandbox::with_files(&[("a", &words(0..900)), ("b", &words(100..1000))])
}

#[test]
fn a_seed_may_be_given_in_full() {
    let sandbox = Sandbox::with_files(&[]);
    let values = sandbox.run("hash --seed random --save f 1 2").success();
    let stored: Value = serde_json::from_str(&sandbox.read("f")).unwrap();
    let again = sandbox.run(&format!(
        "hash --seed 0x{} 1 2",
        stored["seed"].as_str().unwrap()
    ));
    assert_eq!(
        (again.success(), again.stderr.contains("plainly")),
        (values, false)
    );

    let cut = sandbox.run(&format!(
        "hash --seed 0x{} 1 2",
        &stored["seed"].as_str().unwrap()[..206]
    ));
    assert!(
        cut.stderr.contains("206 of its 208 digits"),
        "{}",
        cut.stderr
    );

    let small = sandbox.run("hash --seed 0x2a --save small 1 2");
    assert!(
        sandbox
            .run("hash --function small 1")
            .stderr
            .contains("plainly")
    );
    assert_eq!(small.success(), "42\n42\n");
    assert!(
        small
            .stderr
            .contains("plainly not 832 bits drawn at random"),
        "{}",
        small.stderr
    );
    sandbox
        .run("hash --seed 0xg 1")
        .assert_fails(2, "hexadecimal");
    sandbox
        .run("hash --family linear:p=7 --seed 0xff 1")
        .assert_fails(2, "below the number of seeds");
}

#[test]
fn no_guarantee_is_reported_for_a_patterned_seed() {
    let sandbox = texts();
    let seed = "--seed 0x9e3779b97f4a7c15bf58476d1ce4e5b9";
    let compared = sandbox.run(&format!("compare a b --json {seed}")).json();
    assert_eq!(
        [&compared["random_seed"], &compared["bias_bound"]],
        [&json!(false), &Value::Null]
    );
    let run = sandbox.run(&format!("dedup a b --format text --json {seed}"));
    assert_eq!(run.json()["random_seed"], false);
    assert!(
        !run.stdout.contains("proved") && !run.stderr.contains("proved error"),
        "{}{}",
        run.stdout,
        run.stderr
    );
}

#[test]
fn compare_says_which_intervals_are_proved() {
    let sandbox = texts();
    for (options, kind) in [
        ("", "random-function"),
        ("--exact", "exact"),
        ("--sketch k-mins", "proved"),
        ("--sketch k-mins --seed random --slots 8", "proved"),
        ("--sketch bottom-k", "proved"),
        ("--sketch bottom-k --slots 20000", "exact"),
        ("--sketch k-mins --family tabulation", "random-function"),
    ] {
        let run = sandbox.run(&format!("compare a b --ngram 1 --json {options}"));
        let found = run.json();
        assert_eq!(found["interval_kinds"]["jaccard"], kind, "{options}");
        assert_eq!(
            run.stderr.contains("no interval is proved"),
            options.contains("tabulation")
        );
        let [low, high] = ["low", "high"].map(|end| found[end].as_f64().unwrap());
        assert!(
            options.contains("random") || (low..=high).contains(&0.8),
            "{found}"
        );
    }
}

#[test]
fn a_contract_is_checked_by_name() {
    let sandbox = Sandbox::with_files(&[]);
    let found = sandbox.run("audit --contract --json").json();
    assert_eq!(
        (&found["undecided"], &found["checks"][3]["evidence"]),
        (&json!(0), &json!("rank"))
    );
    let printed = sandbox
        .run("audit --contract --family truncated(multiply-shift;2^20;2^20)")
        .success();
    assert!(
        printed.contains("undecided") && printed.contains("reduction of keys"),
        "{printed}"
    );
    sandbox
        .run("audit --contract --set 0..=9")
        .assert_fails(2, "cannot be used with");
}

#[test]
fn bins_that_are_not_exactly_uniform_state_their_collisions() {
    let sandbox = Sandbox::with_files(&[]);
    let name = "binned(tabulation+polynomial:t=5;272)";
    assert!(
        sandbox
            .run(&format!("families {name}"))
            .success()
            .contains("proved error ≤ 0.00368")
    );
    let family = &sandbox.run(&format!("families {name} --json")).json()["families"][0];
    assert_eq!(
        (&family["name"], &family["collision"]["kind"]),
        (&json!("binned"), &json!("proved"))
    );
}
