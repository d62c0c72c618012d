//! The public Rust API, compared with that of a release by cargo-semver-checks.

use anyhow::Result;

use crate::process::{run, tool};

/// Each version of the tool reads the output of only a few versions of rustdoc.
const TOOL_VERSION: &str = "0.51.0";

pub(super) fn check(commit: &str) -> Result<()> {
    let mut check = tool("cargo-semver-checks", TOOL_VERSION)?;
    check.args(["--workspace", "--all-features"]);
    // Whatever the version numbers would allow, nothing may break.
    run(check.args(["--release-type", "minor", "--baseline-rev", commit]))
}
