//! `--memory`, `--temp-dir`, and the progress of each stage.

#![cfg(target_os = "linux")]

mod sandbox;

use std::fmt::Write;
use std::io::Read;
use std::process::Command;

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
use sandbox::Sandbox;

const BINARY: &str = env!("CARGO_BIN_EXE_minwise");

/// Records of 12 random words. A third are near an earlier one, and a fifteenth are near the first, and so form one group.
fn sandbox(count: u64) -> Sandbox {
    let mut records = String::new();
    for number in 0..count {
        let origin = match number % 15 {
            0 => 0,
            1..=5 => number / 2 / 15 * 15 + 6,
            _ => number,
        };
        let mut dice = Xoshiro256PlusPlus::seed_from_u64(origin);
        write!(records, r#"{{"id":"record-{number}","text":""#).unwrap();
        (0..12).for_each(|_| write!(records, "{:x} ", dice.next_u32()).unwrap());
        writeln!(records, r#"{}"}}"#, number % 7001).unwrap();
    }
    Sandbox::with_files(&[("in.jsonl", &records)])
}

/// The exit status and standard error of a `script`, in which `$0` is the command.
fn run(sandbox: &Sandbox, script: &str) -> (Option<i32>, String) {
    let output = Command::new("sh")
        .args(["-c", script, BINARY])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// The peak MiB of the last command of `script`. The system's own account of a child starts from this process's peak.
fn peak_of(sandbox: &Sandbox, script: &str) -> u64 {
    let watch = "& while line=$(grep VmHWM /proc/$!/status); do peak=$line; sleep 0.02; done 2>&-; wait $! && echo $peak >&2";
    let (status, stderr) = run(sandbox, &format!("{script} {watch}"));
    assert_eq!(status, Some(0), "{stderr}");
    stderr
        .split_whitespace()
        .nth_back(1)
        .unwrap()
        .parse::<u64>()
        .unwrap()
        >> 10
}

#[test]
fn the_budget_bounds_the_peak_and_changes_no_result() {
    let sandbox = sandbox(300_000);
    for options in ["", "--exact --transitive"] {
        let script = |input: &str, memory: &str| {
            format!(
                "\"$0\" dedup {input} -q {options} --threads 8 --memory {memory} -o {memory}.jsonl --removed {memory}.tsv"
            )
        };
        let free = peak_of(&sandbox, &script("in.jsonl", "8G"));
        let piped = "rm -f pipe; mkfifo pipe; cat in.jsonl > pipe &";
        let bounded = peak_of(&sandbox, &format!("{piped} {}", script("pipe", "48M")));
        assert!(
            bounded <= 60 && free > 90,
            "{bounded} and {free} MiB with {options:?}"
        );
        assert!(
            sandbox.read("48M.jsonl") == sandbox.read("8G.jsonl")
                && sandbox.read("48M.tsv") == sandbox.read("8G.tsv")
        );
        assert!(sandbox.read("48M.tsv").lines().count() > 100_000);
    }
}

#[test]
fn a_full_temporary_folder_is_named_with_its_option() {
    let sandbox = sandbox(50_000);
    std::fs::create_dir(sandbox.path("scratch")).unwrap();
    for command in [
        "\"$0\" dedup in.jsonl",
        "cat in.jsonl in.jsonl in.jsonl | \"$0\" dedup - in.jsonl",
    ] {
        let (status, stderr) = run(
            &sandbox,
            &format!("ulimit -f 1; {command} --memory 32M --temp-dir scratch -o kept"),
        );
        let message = "cannot use a temporary file in scratch (--temp-dir or TMPDIR names another folder): File too large";
        assert!(status == Some(1) && stderr.contains(message), "{stderr}");
        assert_eq!(sandbox.files(), ["in.jsonl", "scratch"]);
        assert_eq!(
            std::fs::read_dir(sandbox.path("scratch")).unwrap().count(),
            0
        );
    }
}

#[test]
fn a_budget_or_a_folder_that_cannot_work_is_refused_first() {
    let sandbox = sandbox(1);
    sandbox
        .run("dedup in.jsonl --memory 31M")
        .assert_fails(2, "the least that works is 32M");
    sandbox
        .run("dedup in.jsonl --memory lots")
        .assert_fails(2, "not a size, such as 512M or 8G");
    sandbox
        .run("dedup in.jsonl --temp-dir absent")
        .assert_fails(1, "temporary file in absent (--temp-dir");
    sandbox.run("dedup in.jsonl --memory 1.5GiB").success();
}

#[test]
fn each_stage_has_a_bar_of_its_own() {
    let sandbox = sandbox(30_000);
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    unlockpt(&screen).unwrap();
    let name = ptsname(&screen, []).unwrap().into_string().unwrap();
    let terminal = std::fs::File::options().write(true).open(name).unwrap();
    let reader = std::thread::spawn(|| {
        let mut printed = Vec::new();
        // Once its last writer is gone, reading a terminal ends with an error.
        let _ = std::fs::File::from(screen).read_to_end(&mut printed);
        String::from_utf8(printed).unwrap()
    });
    sandbox
        .run_with("dedup in.jsonl -o kept.jsonl", |it| {
            it.stderr(terminal)
                .env("TERM", "xterm")
                .env_remove("NO_COLOR")
        })
        .success();
    let printed = reader.join().unwrap();
    let mut frames = printed.split('\r');
    for stage in ["reading", "grouping", "checking pairs", "writing"] {
        assert!(
            frames.any(|it| it.contains(stage) && it.contains('%') && it.contains("left")),
            "{stage}: {printed:?}"
        );
    }
}

#[test]
fn the_summary_names_a_budget_that_needs_no_pieces() {
    let records = String::from_iter(
        (0..9000).map(|number| format!("a b c d e f g h i j k l m n o p {number}\n")),
    );
    let sandbox = Sandbox::with_files(&[("in.txt", &records)]);
    let summary = |memory: &str| {
        sandbox
            .run(&format!(
                "dedup in.txt --lines --threads 1 --memory {memory}"
            ))
            .stderr
    };
    let tight = summary("32M");
    let (_, advice) = tight
        .split_once("in pieces; it would fit --memory ")
        .expect(&tight);
    let roomy = summary(advice.lines().next().unwrap());
    assert!(
        roomy.contains("removed  8,999") && !roomy.contains("pieces"),
        "{roomy}"
    );
}
