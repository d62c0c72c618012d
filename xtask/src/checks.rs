//! `cargo xtask test` and `cargo xtask ci`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{cargo, read, run};
use crate::{layers, python};

const AARCH64: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";

pub(crate) fn lint() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    layers::check()?;
    run(&mut cargo(
        "clippy --locked --workspace --all-targets --all-features -- --deny warnings",
    ))?;
    let mut doc =
        cargo("doc --locked --workspace --all-features --no-deps --document-private-items");
    run(doc.env("RUSTDOCFLAGS", "--deny warnings"))?;
    let python = python::environment("lint")?;
    for tool in ["ruff format --check", "ruff check", "mypy"] {
        run(python()
            .arg("-m")
            .args(tool.split(' '))
            .current_dir("benches/peers"))?;
    }
    Ok(())
}

pub(crate) fn test() -> Result<()> {
    run(&mut cargo(
        "test --locked --workspace --all-features --no-fail-fast",
    ))?;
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
