//! `cargo xtask test` and `cargo xtask ci`.

use std::path::Path;
use std::process::Command;
use std::thread;

use anyhow::{Context, Result};

use crate::process::{cargo, read, root, run};
use crate::python::{self, Environment, PACKAGE};
use crate::{compat, layers};

const AARCH64: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";

/// Every test that this machine can run. Where `CI` is set, to lack Python or Java is an error.
pub(crate) fn test() -> Result<()> {
    let may_skip = std::env::var_os("CI").is_none_or(|value| value.is_empty());
    let mut skipped = Vec::new();
    let mut has = |tool: Result<()>, tests: &str| match tool {
        Ok(()) => Ok(true),
        Err(missing) if may_skip => {
            skipped.push(format!("skipped: {tests} ({missing})"));
            Ok(false)
        }
        Err(missing) => Err(missing.context(format!("CI may not skip {tests}"))),
    };
    if has(python::find_python(), "the Python and Spark tests")? {
        let with_spark = has(python::find_java(), "the Spark tests")?;
        let lists: &[_] = if with_spark {
            &["test", "spark"]
        } else {
            &["test"]
        };
        let environment = alongside(|| Environment::for_package(lists), test_rust)?;
        test_python(&environment, &environment.build_package()?, with_spark)?;
    } else {
        test_rust()?;
    }
    skipped.iter().for_each(|line| eprintln!("{line}"));
    Ok(())
}

/// The linters, every test, and the quick comparison with the releases.
pub(crate) fn ci() -> Result<()> {
    python::find_python()?;
    python::find_java()?;
    let environment = alongside(lint_python, || lint_rust().and_then(|()| test_rust()))?;
    let command = environment.build_package()?;
    compat::check_quickly(&environment, &command)?;
    test_python(&environment, &command, true)?;
    let stubs = "mypy.stubtest --mypy-config-file pyproject.toml minwise._native";
    run(environment.module(stubs).current_dir(PACKAGE))
}

/// Does two jobs at once, where one leaves a core idle: installing waits for downloads, and the
/// longest tests have a single thread.
fn alongside<T: Send>(
    background: impl FnOnce() -> Result<T> + Send,
    work: impl FnOnce() -> Result<()>,
) -> Result<T> {
    thread::scope(|scope| {
        let background = scope.spawn(background);
        work()?;
        background.join().expect("running programs does not panic")
    })
}

fn lint_python() -> Result<Environment> {
    let environment = Environment::for_package(&["lint", "test", "spark"])?;
    // With one cache, the types of `numpy` and `pyspark` are read only once.
    let cache = root().join("target/python/mypy");
    for folder in ["benches/peers", PACKAGE] {
        for tool in ["ruff format --check", "ruff check", "mypy"] {
            let mut tool = environment.module(tool);
            run(tool.env("MYPY_CACHE_DIR", &cache).current_dir(folder))?;
        }
    }
    Ok(environment)
}

fn lint_rust() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    layers::check()?;
    run(&mut cargo(
        "clippy --locked --workspace --all-targets --all-features -- --deny warnings",
    ))?;
    let mut doc =
        cargo("doc --locked --workspace --all-features --no-deps --document-private-items");
    run(doc.env("RUSTDOCFLAGS", "--deny warnings"))
}

fn test_python(environment: &Environment, command: &Path, with_spark: bool) -> Result<()> {
    let mut pytest = environment.module("pytest --quiet");
    if !with_spark {
        pytest.args(["--ignore=tests/spark", "--ignore=python/minwise/spark"]);
    }
    run(pytest.env("MINWISE_COMMAND", command).current_dir(PACKAGE))
}

fn test_rust() -> Result<()> {
    let native = "test --locked --workspace --all-features --no-fail-fast";
    alongside(test_aarch64, || run(&mut cargo(native)))
}

fn test_aarch64() -> Result<()> {
    if std::env::consts::ARCH == "aarch64" {
        return Ok(());
    }
    match aarch64_tests() {
        Ok(mut command) => run(&mut command),
        Err(missing) if std::env::var_os("MINWISE_AARCH64_RUSTC").is_some() => Err(missing),
        Err(missing) => {
            eprintln!("skipped: the aarch64 back end ({missing}); see docs/contributing.md");
            Ok(())
        }
    }
}

/// The tests of the field's laws and of the pinned hash values, under emulation.
fn aarch64_tests() -> Result<Command> {
    let rustc = std::env::var_os("MINWISE_AARCH64_RUSTC").unwrap_or("rustc".into());
    let libraries =
        read(Command::new(&rustc).args(["--print", "target-libdir", "--target", AARCH64]))?;
    anyhow::ensure!(
        Path::new(libraries.trim()).is_dir(),
        "Rust has no {AARCH64} target"
    );
    for tool in [LINKER, EMULATOR] {
        read(Command::new(tool).arg("--version")).with_context(|| format!("no {tool}"))?;
    }
    let mut command = cargo("test --locked --package minwise-field --package minwise-kwise");
    command
        .args(["--test", "laws", "--test", "oracle", "--test", "vectors"])
        .args(["--test", "kernels"])
        .args(["--target", AARCH64, "--target-dir", "target/aarch64"])
        .env("RUSTC", rustc)
        .env("RUSTFLAGS", "--deny warnings")
        .env_remove("MINWISE_BACKEND")
        .env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", LINKER)
        .env(
            "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
            format!("{EMULATOR} -L /usr/aarch64-linux-gnu"),
        );
    Ok(command)
}
