//! Virtual environments under `target/`.

use std::process::Command;

use anyhow::Result;

use crate::process::{root, run};

/// Installs `benches/peers/requirements-{name}.txt` into an environment of that name, and gives a
/// way to start its Python.
pub(crate) fn environment(name: &str) -> Result<impl Fn() -> Command> {
    let folder = root().join("target/python").join(name);
    let executable = folder.join("bin/python");
    if !executable.exists() {
        run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
    }
    let python = move || Command::new(&executable);
    let requirements = format!("benches/peers/requirements-{name}.txt");
    run(python().args([
        "-m",
        "pip",
        "install",
        "--quiet",
        "--requirement",
        &requirements,
    ]))?;
    Ok(python)
}
