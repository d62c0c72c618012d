//! `minwise plan`, `audit` and `bins`.

mod sandbox;

use sandbox::Sandbox;
use serde_json::json;

const WORDS: &str = "\u{FEFF}red\r\n7\n007\n\n<b>\u{1b}\nred\n";

#[test]
fn a_plan_names_families_that_the_other_commands_take() {
    let sandbox = Sandbox::with_files(&[]);
    let plan = sandbox.run("plan --error 0.01 --json").json();
    assert_eq!(
        (&plan["family"], &plan["seed_bits"]),
        (&json!("polynomial:t=13"), &json!(832))
    );
    let plan = sandbox
        .run("plan --error 0.1 --key-bits 8 --max-set-size 2 --json")
        .json();
    let candidates = plan["runners_up"].as_array().unwrap();
    assert_eq!(candidates.len(), 6);
    for candidate in candidates.iter().chain([&plan]) {
        let name = candidate["family"].as_str().unwrap();
        let listed = sandbox
            .run(&format!("families {name} --max-set-size 2 --json"))
            .json();
        assert_eq!(
            listed["families"][0]["guarantee"], candidate["guarantee"],
            "{name}"
        );
    }
    sandbox
        .run("plan --error 1e-15")
        .assert_fails(2, "or else the largest set must have about 9223 keys");
}

#[test]
fn an_exhaustive_audit_gives_exact_fractions() {
    let sandbox = Sandbox::with_files(&[]);
    let arguments = "audit --family linear:p=1009 --set 0..=10 --exhaustive";
    let report = sandbox
        .run(&format!("{arguments} --json --plot p.svg"))
        .json();
    let elements = report["elements"].as_array().unwrap();
    assert_eq!((&report["verdict"], elements.len()), (&json!("biased"), 11));
    assert_eq!(
        (&elements[0]["key"], &elements[0]["fraction"]),
        (&json!("0"), &json!("9559/72648"))
    );
    assert_eq!(sandbox.read("p.svg").matches("<circle").count(), 11 + 2);
    let text = sandbox.run(arguments).success();
    assert!(
        text.contains("9559/72648") && text.contains("|██████████████  unfair"),
        "{text}"
    );
}

#[test]
fn sampling_convicts_the_linear_family_and_not_the_default() {
    let sandbox = Sandbox::with_files(&[]);
    let verdict =
        |arguments| sandbox.run(&format!("audit --json {arguments}")).json()["verdict"].clone();
    assert_eq!(
        verdict("--family linear:p=65537 --set 0..=26 --trials 4000"),
        "biased"
    );
    assert_eq!(
        verdict("--family multiply-shift --worst 12 --trials 2000"),
        "biased"
    );
    assert_eq!(verdict("--set 0..=26 --trials 4000"), "no-bias-found");
    assert_eq!(verdict("--set 0..=9 --k 3 --trials 4000"), "no-bias-found");
    assert_eq!(
        verdict("--family exact:n=8 --set 0..=7 --k 2 --exhaustive"),
        "no-bias-found"
    );
}

#[test]
fn lines_of_text_are_keys() {
    let sandbox = Sandbox::with_files(&[("words", WORDS)]);
    let run = sandbox.run("audit --keys words --trials 100 --json");
    assert!(
        run.stderr
            .contains("left out 1 line with the key of an earlier one")
    );
    let elements = run.json()["elements"].as_array().unwrap().clone();
    let texts = Vec::from_iter(elements.iter().map(|element| element["text"].as_str()));
    assert_eq!(texts, [Some("red"), None, Some("007"), Some("<b>\u{1b}")]);
    assert!(
        sandbox
            .run("audit --keys words --trials 100")
            .success()
            .contains(r#""<b>\u{1b}""#)
    );

    let keys = Vec::from_iter([0, 1, 2, 3, 0].map(|at| elements[at]["key"].as_str().unwrap()));
    assert_eq!(
        sandbox.run("hash --keys words").success(),
        sandbox.run(&format!("hash {}", keys.join(" "))).success()
    );
    assert_eq!(
        sandbox.pipe(WORDS, "bins --keys - --bins 1 --json").json()["max_load_mean"],
        4.0
    );
}

#[test]
fn loads_stand_beside_a_random_functions() {
    let sandbox = Sandbox::with_files(&[]);
    let arguments = "bins --family gradual --set 0..=1023 --bins 2^10 --trials 200";
    let report = sandbox.run(&format!("{arguments} --json")).json();
    let [measured, ideal] =
        ["max_load_mean", "ideal_max_load_mean"].map(|key| report[key].as_f64().unwrap());
    assert!((ideal - 5.53).abs() < 0.01 && (measured - ideal).abs() < 0.5);
    assert_eq!(
        (&report["seed_bits"], &report["proved_max_load"]["load"]),
        (&json!(576), &json!(24))
    );
    let two = sandbox
        .run(&format!("{arguments} --choices 2 --json"))
        .json();
    assert!(two["max_load_mean"].as_f64().unwrap() < 3.5 && two["proved_max_load"].is_null());
    assert!(sandbox.run(arguments).success().contains("if random"));
}

#[test]
fn impossible_requests_are_refused_at_once() {
    let sandbox = Sandbox::with_files(&[("one", "1\n"), ("large", "1\n101\n")]);
    let cases = [
        (
            "audit --set 0..=9 --exhaustive",
            2,
            "the seed length is 832 bits",
        ),
        (
            "audit --set 0..=2^64-1",
            2,
            "--set must have from 2 to 1048576",
        ),
        ("audit --set 0..9", 2, "expected A..=B"),
        ("audit --set 0..=9 --k 10", 2, "k is 10"),
        (
            "audit --set 0..=9 --trials 0",
            2,
            "the number of trials is 0",
        ),
        ("audit --set 0..=9 --worst 3", 2, "cannot be used with"),
        ("audit --keys one", 1, "one: the file must have from 2"),
        ("audit --keys one --plot one", 2, "is an input"),
        (
            "audit --keys large --family linear:p=101",
            1,
            "large:2: 101 is too large",
        ),
        ("bins --set 0..=9 --bins 0", 2, "the number of bins is 0"),
        (
            "bins --set 0..=9 --bins 9 --choices 0",
            2,
            "the number of choices is 0",
        ),
        (
            "bins --set 0..=9 --bins 200 --family linear:p=101",
            2,
            "must be from 1 to 101",
        ),
    ];
    for (arguments, status, message) in cases {
        sandbox.run(arguments).assert_fails(status, message);
    }
}

#[test]
fn entropy_is_that_of_the_theorems() {
    let sandbox = Sandbox::with_files(&[]);
    let sizes = "--key-count 2^20 --bins 2^20 --error 0.0078125";
    // MT/ε, with M = 2^20 for each choice.
    for (choices, bits) in [("", 47.0), (" --choices 2", 67.0)] {
        let report = sandbox
            .run(&format!("entropy chained {sizes}{choices} --json"))
            .json();
        assert_eq!(report["universal_bits"], json!(bits));
        assert!(
            report["four_wise_bits"]
                .as_f64()
                .is_some_and(|it| it < bits - 6.9)
        );
    }
    let printed = sandbox
        .run(&format!("entropy bloom-filter {sizes}"))
        .success();
    assert!(
        printed.contains("74.1") && printed.contains("No 64-bit key"),
        "{printed}"
    );
    sandbox
        .run(&format!("entropy bloom-filter {sizes} --choices 2"))
        .assert_fails(2, "only a chained table");
    sandbox
        .run("entropy linear-probing --key-count 9 --bins 8")
        .assert_fails(2, "the number of keys");
}
