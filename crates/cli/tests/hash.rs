//! `minwise hash` and `minwise families`.

mod sandbox;

use sandbox::Sandbox;
use serde_json::json;

const LINE: &str = r#"{"version":1,"family":"linear:p=101","seed":"d1"}"#;

#[test]
fn keys_come_from_arguments_or_standard_input() {
    let sandbox = Sandbox::with_files(&[("line", LINE)]);
    assert_eq!(
        sandbox.run("hash --function line 0 40 0x10").success(),
        "7\n26\n55\n"
    );
    let piped = sandbox.pipe("\u{FEFF}0\r\n\n 40 \n16", "hash --function line --json");
    assert_eq!(piped.json()["values"], json!(["7", "26", "55"]));
    assert_eq!(sandbox.pipe("", "hash --json").json()["values"], json!([]));
    assert_eq!(
        sandbox
            .pipe(&"1\n".repeat(9000), "hash --function line")
            .success(),
        "10\n".repeat(9000)
    );
    assert_eq!(sandbox.run("hash 0").success(), "5987356902031041503\n");
}

#[test]
fn a_random_function_can_be_kept() {
    let sandbox = Sandbox::with_files(&[]);
    let values = sandbox.run("hash --seed random --save f 1 2").success();
    assert_eq!(sandbox.run("hash --function f 1 2").success(), values);
    assert_ne!(sandbox.run("hash --seed random 1 2").success(), values);
    sandbox
        .run("hash --function f --save f 1")
        .assert_fails(2, "is an input");
}

#[test]
fn bad_keys_and_functions_are_explained() {
    let sandbox = Sandbox::with_files(&[("newer", &LINE.replace(":1,", ":3,"))]);
    sandbox
        .run("hash 1 x")
        .assert_fails(2, "\"x\" is not a whole number");
    sandbox
        .run("hash --family linear:p=7 7")
        .assert_fails(2, "the family's keys end at 6");
    sandbox
        .pipe("1\n-2\n", "hash")
        .assert_fails(1, "stdin:2: \"-2\" is not");
    sandbox
        .pipe("1\0\n\x002\0\n\0", "hash --keys -")
        .assert_fails(1, "stdin:1: a zero byte");
    sandbox
        .run("hash --function newer 1")
        .assert_fails(1, "newer: the format's version is 3");
    sandbox
        .run("hash --family md5 1")
        .assert_fails(2, "there is no family \"md5\"");
}

#[test]
fn families_are_listed_with_their_guarantees() {
    let sandbox = Sandbox::with_files(&[]);
    let report = sandbox.run("families --json").json();
    let families = report["families"].as_array().unwrap();
    let kind =
        |name: &str| &families.iter().find(|it| it["name"] == name).unwrap()["guarantee"]["kind"];
    for name in [
        "polynomial",
        "rectangle",
        "chen-huang-li",
        "chen-huang-li-k",
    ] {
        assert_eq!(kind(name), "proved");
    }
    for name in ["linear", "multiply-shift", "tabulation", "mixed-tabulation"] {
        assert_eq!(kind(name), "none");
    }
    let table = sandbox
        .run("families polynomial:t=32 --k 4 --key-bits 16")
        .success();
    assert!(
        table.contains(
            "polynomial:t=32,keys=16  2^16  2^64    2048       32            proved error ≤ 0.00306"
        ),
        "{table}"
    );
}
