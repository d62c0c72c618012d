//! The public Rust API, compared with that of a release by cargo-semver-checks.

use std::process::Command;

use anyhow::Result;

use crate::process::{cargo, read, root, run};

/// Each version of the tool reads the output of only a few versions of rustdoc.
const TOOL_VERSION: &str = "0.51.0";

pub(super) fn check(commit: &str) -> Result<()> {
    let mut check = tool()?;
    check.args(["semver-checks", "--workspace", "--all-features"]);
    // Whatever the version numbers would allow, nothing may break.
    run(check.args(["--release-type", "minor", "--baseline-rev", commit]))
}

/// The tool: an installed one of the right version, or else one that is built under `target/`.
fn tool() -> Result<Command> {
    let folder = root().join("target/tools");
    let own = folder.join("bin/cargo-semver-checks");
    for program in ["cargo-semver-checks".as_ref(), own.as_path()] {
        let version = read(Command::new(program).arg("--version"));
        if version.is_ok_and(|it| it.trim().ends_with(TOOL_VERSION)) {
            return Ok(Command::new(program));
        }
    }
    let mut install = cargo("install cargo-semver-checks --locked --debug --version");
    run(install.args([TOOL_VERSION, "--root"]).arg(folder))?;
    Ok(Command::new(own))
}
