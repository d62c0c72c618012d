//! The public Rust API, compared with that of a release by cargo-semver-checks.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::process::{run, tool};

/// Each version of the tool reads the output of only a few versions of rustdoc.
const TOOL_VERSION: &str = "0.51.0";

pub(super) fn check(commit: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (release, archive) = (
        folder.path().join("release"),
        folder.path().join("release.tar"),
    );
    run(Command::new("git")
        .args(["archive", "--prefix=release/", commit, "--output"])
        .arg(&archive))?;
    run(Command::new("tar")
        .arg("-xf")
        .arg(&archive)
        .current_dir(folder.path()))?;
    if !release.join("crates/text").exists() {
        move_tokenizer(&release.join("crates"))?;
    }
    let mut check = tool("cargo-semver-checks", TOOL_VERSION)?;
    check.args(["--workspace", "--all-features"]);
    // A package that had no library in the release has no API to keep.
    for entry in fs::read_dir("crates")? {
        let name = entry?.file_name();
        if !release
            .join("crates")
            .join(&name)
            .join("src/lib.rs")
            .exists()
        {
            check.arg("--exclude").arg(match name.to_str() {
                Some("cli") => "minwise".into(),
                _ => format!("minwise-{}", name.display()),
            });
        }
    }
    // Whatever the version numbers would allow, nothing may break.
    run(check
        .args(["--release-type", "minor", "--baseline-root"])
        .arg(release))
}

/// The tool does not follow a re-export into another crate, so it would take the tokenizer for lost. This gives a release
/// that had it in `corpus` the crate `text` too, and so its API is compared there. A test of `corpus` names the old paths.
fn move_tokenizer(crates: &Path) -> Result<()> {
    let (corpus, text) = (crates.join("corpus"), crates.join("text"));
    fs::create_dir_all(text.join("src"))?;
    fs::rename(corpus.join("src/text"), text.join("src/text"))?;
    fs::copy(corpus.join("src/places.rs"), text.join("src/places.rs"))?;
    fs::write(
        text.join("src/lib.rs"),
        "mod places;\nmod text;\npub use text::*;\n",
    )?;
    let manifest = fs::read_to_string(corpus.join("Cargo.toml"))?;
    fs::write(
        text.join("Cargo.toml"),
        manifest.replace("minwise-corpus", "minwise-text"),
    )?;
    let with_text = manifest.replace(
        "[dependencies]",
        "[dependencies]\nminwise-text.path = \"../text\"",
    );
    fs::write(corpus.join("Cargo.toml"), with_text)?;
    let root = fs::read_to_string(corpus.join("src/lib.rs"))?;
    Ok(fs::write(
        corpus.join("src/lib.rs"),
        root.replace("mod text;", "use minwise_text as text;"),
    )?)
}
