//! Running other programs.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The top of the workspace.
pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Cargo, with `arguments` split at spaces.
pub(crate) fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(arguments.split(' '));
    command
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()]
        .into_iter()
        .chain(command.get_args());
    let line = Vec::from_iter(words.map(|word| word.to_string_lossy())).join(" ");
    eprintln!("$ {line}");
    let status = command
        .status()
        .with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed: {status}");
    Ok(())
}

/// Standard output, if the command succeeds.
pub(crate) fn read(command: &mut Command) -> Result<String> {
    let output = command
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    let [printed, complaint] =
        [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    ensure!(
        output.status.success(),
        "{command:?} failed: {printed}{complaint}"
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// A program from the crate of that `name`: an installed one of this `version`, or else one that is built under
/// `target/`.
pub(crate) fn tool(name: &str, version: &str) -> Result<Command> {
    let folder = root().join("target/tools");
    let own = folder.join("bin").join(name);
    // Cargo gives a subcommand its own name as the first argument.
    let subcommand = name.trim_start_matches("cargo-");
    let is_right = |program: &&Path| {
        read(Command::new(program).args([subcommand, "--version"]))
            .is_ok_and(|it| it.trim().ends_with(version))
    };
    let found = [name.as_ref(), own.as_path()].into_iter().find(is_right);
    if found.is_none() {
        run(cargo("install --locked --debug")
            .args([name, "--version", version, "--root"])
            .arg(&folder))?;
    }
    let mut command = Command::new(found.unwrap_or(&own));
    command.arg(subcommand);
    Ok(command)
}
