//! What the command does with its files when something goes wrong.

#![cfg(target_os = "linux")]

mod sandbox;

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use sandbox::Sandbox;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

const SAMPLE: &str = include_str!("../samples/articles.jsonl");

/// A shell in the sandbox, in which `$0` is the command.
fn shell(sandbox: &Sandbox, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, env!("CARGO_BIN_EXE_minwise")])
        .current_dir(sandbox.path(""));
    shell
}

/// The exit status and standard error.
fn run(sandbox: &Sandbox, script: &str) -> (Option<i32>, String) {
    let output = shell(sandbox, script).output().unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// Starts a run that writes `kept` under its temporary name, and then waits for a pipe's reader.
fn stuck(sandbox: &Sandbox, before: &str, input: &str) -> Child {
    let script = format!("{before} mkfifo pipe; exec \"$0\" dedup {input} -o kept --pairs pipe -q");
    let mut child = shell(sandbox, &script)
        .stdin(Stdio::null())
        .spawn()
        .unwrap();
    let is_filled = |name: &String| {
        let path = sandbox.path(name);
        name.starts_with(".minwise-")
            && (path.join("a").exists() || fs::read(path).is_ok_and(|it| !it.is_empty()))
    };
    while !sandbox.files().iter().any(is_filled) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

fn signal(sandbox: &Sandbox, child: &Child, number: i32) {
    assert_eq!(
        run(sandbox, &format!("kill -{number} {}", child.id())).0,
        Some(0)
    );
}

#[test]
fn a_signal_leaves_no_file_behind() {
    for (number, input) in [
        (SIGINT, "in"),
        (SIGTERM, "in"),
        (SIGHUP, "in"),
        (SIGINT, "texts"),
    ] {
        // If the tests were started with the signal ignored, the command must not inherit that.
        signal_hook::flag::register_conditional_default(number, Arc::new(true.into())).unwrap();
        let sandbox = Sandbox::with_files(&[("in", SAMPLE)]);
        let mut child = stuck(&sandbox, "mkdir texts; echo a > texts/a;", input);
        signal(&sandbox, &child, number);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(sandbox.files(), ["in", "pipe", "texts"]);
    }
}

#[test]
fn what_a_killed_run_left_is_named_once_that_run_is_gone() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE)]);
    let mut child = stuck(&sandbox, "", "in");
    let warnings = || sandbox.run("dedup in -q -o other --removed removed").stderr;
    assert_eq!(warnings(), "");
    child.kill().unwrap();
    child.wait().unwrap();
    let (warnings, leftover) = (warnings(), &sandbox.files()[0]);
    assert_eq!(warnings.matches(leftover).count(), 1, "{warnings}");
    assert!(warnings.contains("from a run that was killed"));
}

#[test]
fn a_write_protected_output_is_refused() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE), ("kept", "old")]);
    let (status, stderr) = run(&sandbox, "chmod a-w kept; \"$0\" dedup in -o kept");
    assert!(
        status == Some(1) && stderr.contains("kept: is write-protected"),
        "{stderr}"
    );
    assert_eq!(sandbox.read("kept"), "old");
}

#[test]
fn a_run_under_nohup_outlives_a_hangup() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE)]);
    let mut child = stuck(&sandbox, "trap '' HUP;", "in");
    signal(&sandbox, &child, SIGHUP);
    // Opening both ends cannot block, whatever has become of the command.
    let _pipe = fs::File::options()
        .read(true)
        .write(true)
        .open(sandbox.path("pipe"))
        .unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.files(), ["in", "kept", "pipe"]);
}

#[test]
fn a_full_disk_leaves_the_old_files() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE), ("kept", "old")]);
    let cases = [
        (
            "\"$0\" dedup in -o kept --removed removed",
            "error: kept: File too large",
        ),
        (
            "\"$0\" dedup in -o kept.gz",
            "error: kept.gz: File too large",
        ),
        (
            "cat in | \"$0\" dedup - -o kept",
            "error: kept: File too large",
        ),
    ];
    for (script, message) in cases {
        let (status, stderr) = run(&sandbox, &format!("ulimit -f 1; {script}"));
        assert!(status == Some(1) && stderr.starts_with(message), "{stderr}");
        assert_eq!(
            (sandbox.files(), sandbox.read("kept")),
            (vec!["in".into(), "kept".into()], "old".into())
        );
    }
}

#[test]
fn compressed_outputs_read_back_unless_they_are_cut_short() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE)]);
    sandbox
        .run("dedup in -o kept.zst --removed removed.tsv.gz")
        .success();
    assert_eq!(sandbox.run("dedup kept.zst --json").json()["documents"], 8);
    assert_eq!(
        sandbox
            .run("dedup removed.tsv.gz --text-field id --json")
            .json()["documents"],
        4
    );
    let bytes = fs::read(sandbox.path("kept.zst")).unwrap();
    assert!(bytes.starts_with(b"\x28\xB5\x2F\xFD"));
    fs::write(sandbox.path("kept.zst"), &bytes[..bytes.len() - 1]).unwrap();
    sandbox
        .run("dedup kept.zst -o out --skip-bad")
        .assert_fails(1, "kept.zst: the zstd data is cut short");
    assert_eq!(sandbox.files(), ["in", "kept.zst", "removed.tsv.gz"]);
}

#[test]
fn skipped_records_are_listed_and_counted() {
    let sandbox = Sandbox::with_files(&[("in.csv", "id,text\n1,a\n2,\"b\n3,a\n4,\u{1b},\n5,\n")]);
    let run = sandbox.run("dedup in.csv --skip-bad --json -o kept");
    assert_eq!(
        ["documents", "skipped", "empty"].map(|key| run.json()[key].clone()),
        [3, 2, 1]
    );
    assert_eq!(sandbox.read("kept"), "id,text\n1,a\n5,\n");
    for part in [
        "skipped: in.csv:3: ",
        r"skipped: in.csv:5: the row that starts `4,\u{1b},`",
        "skipped  2 broken records",
    ] {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
    assert_eq!(
        sandbox
            .run("sketch in.csv --skip-bad --json -o sketches")
            .json()["skipped"],
        2
    );
}

#[test]
fn a_common_fault_is_listed_a_few_times_and_never_buries_a_rare_one() {
    let broken = String::from_iter((0..1000).map(|it| format!("line {it}\n")));
    let file = format!("{broken}{{\"text\":7}}\n");
    let sandbox = Sandbox::with_files(&[
        ("bad.jsonl", &file),
        ("good.jsonl", SAMPLE),
        ("kept", "old"),
    ]);
    sandbox
        .run("dedup bad.jsonl --skip-bad -o kept")
        .assert_fails(1, "every record is broken (1001 in all)");
    assert_eq!(sandbox.read("kept"), "old");
    let stderr = sandbox
        .run("dedup bad.jsonl good.jsonl --skip-bad -q")
        .stderr;
    let lines = Vec::from_iter(stderr.lines());
    assert!(
        lines.len() == 7 && lines[5].starts_with("skipped: bad.jsonl:1001: "),
        "{stderr}"
    );
    assert_eq!(lines[6], "skipped: 995 more broken records, not listed");
}

#[test]
fn an_output_is_refused_before_the_records_are_read() {
    let sandbox = Sandbox::with_files(&[("in.jsonl", "{}\nbroken")]);
    sandbox
        .run("dedup in.jsonl -o kept.csv")
        .assert_fails(1, "cannot be written as CSV");
    sandbox
        .run("dedup . --removed in.jsonl")
        .assert_fails(2, "inputs are never overwritten");
}

#[test]
fn a_folder_of_copies_that_cannot_work_is_refused_with_the_cause() {
    let sandbox = Sandbox::with_files(&[("a", "red fox"), ("b", "blue jay")]);
    let empty = sandbox.path("empty");
    fs::create_dir(&empty).unwrap();
    sandbox
        .run_with("dedup ../a ../b -o .", |it| it.current_dir(&empty))
        .assert_fails(1, "is the current folder");
    sandbox
        .run("dedup a b a -o kept")
        .assert_fails(1, "a is among the inputs twice");
}

#[test]
fn a_pipe_without_end_is_refused_at_the_limit() {
    let script = "yes | tr -d '\\n' | \"$0\" dedup - --lines --max-record-bytes 1000";
    let (status, stderr) = run(&Sandbox::with_files(&[]), script);
    assert!(
        status == Some(1) && stderr.contains("stdin:1: the record is longer than"),
        "{stderr}"
    );
}

#[test]
fn many_inputs_need_few_descriptors() {
    let sandbox = Sandbox::with_files(&[("in", SAMPLE)]);
    sandbox.run("dedup in -o 0.gz").success();
    for i in 1..100 {
        fs::copy(sandbox.path("0.gz"), sandbox.path(&format!("{i}.gz"))).unwrap();
    }
    let (status, stderr) = run(
        &sandbox,
        "ulimit -n 32; \"$0\" dedup *.gz in -o kept --threads 2",
    );
    assert!(
        status == Some(0) && stderr.contains("812 documents"),
        "{stderr}"
    );
}

#[test]
fn standard_input_is_read_only_once() {
    let sandbox = Sandbox::with_files(&[]);
    for arguments in [
        "dedup - -",
        "dedup - --against -",
        "sketch - /dev/stdin -o s",
        "search - -",
        "merge - - -o s",
        "compare - -",
    ] {
        sandbox
            .pipe("", arguments)
            .assert_fails(2, "only one input can be standard input");
    }
}

#[test]
fn names_that_would_clash_in_a_folder_are_refused() {
    let sandbox = Sandbox::with_files(&[("a.txt", "red fox")]);
    fs::create_dir(sandbox.path("sub")).unwrap();
    sandbox
        .run("dedup a.txt a.txt -o sub --removed sub/removed.tsv")
        .assert_fails(2, "sub/removed.tsv: lies inside another output");
    let (status, stderr) = run(
        &sandbox,
        "cd sub; echo jay > a.txt; \"$0\" dedup a.txt ../a.txt -o kept",
    );
    assert_eq!(status, Some(1));
    assert!(
        stderr.contains("a.txt and ../a.txt would be copied to the same name"),
        "{stderr}"
    );
}

#[test]
fn a_descriptor_is_appended_to() {
    let sandbox = Sandbox::with_files(&[("in.csv", "id,text\n1,a\n"), ("log", "earlier\n")]);
    assert_eq!(
        run(&sandbox, "\"$0\" dedup in.csv --removed /dev/fd/3 3>>log").0,
        Some(0)
    );
    assert_eq!(sandbox.read("log"), "earlier\nid\tkept_id\tjaccard\n");
}
