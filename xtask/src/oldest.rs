//! `cargo xtask oldest`: the versions that `Cargo.toml` states are enough.
//!
//! `Cargo.lock` has recent ones, but a dependant's lock file may have any that we admit.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{cargo, read, root, run};

pub(crate) fn check() -> Result<()> {
    // In a copy, so that the checkout's lock file stays as it is.
    let copy = tempfile::tempdir()?;
    let files = read(Command::new("git").args(["ls-files", "-z"]))?;
    for file in files.split_terminator('\0').map(Path::new) {
        let target = copy.path().join(file);
        fs::create_dir_all(target.parent().unwrap_or(&target))?;
        fs::copy(file, target).with_context(|| file.display().to_string())?;
    }
    // Only choosing the versions needs an unstable flag.
    let mut choose = cargo("generate-lockfile -Z direct-minimal-versions");
    run(choose.env("RUSTC_BOOTSTRAP", "1").current_dir(&copy))?;
    let mut check = cargo("check --locked --workspace --all-targets --all-features --target-dir");
    run(check.arg(root().join("target/oldest")).current_dir(&copy))
}
