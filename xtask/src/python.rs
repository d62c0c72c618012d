//! Virtual environments under `target/`, and the Python package in them.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::process::{cargo, read, root, run};

/// The package's folder.
pub(crate) const PACKAGE: &str = "crates/python";

/// Fails, saying what is missing, unless an environment for the package can be made.
pub(crate) fn find_python() -> Result<()> {
    let probe = "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))";
    let found = read(Command::new("python3").args(["-c", probe]));
    found.map(drop).context("no Python 3.11 or later with venv")
}

/// Fails unless there is a Java where Spark will look for one.
pub(crate) fn find_java() -> Result<()> {
    let home = std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    let java = home.map_or("java".into(), |home| Path::new(&home).join("bin/java"));
    // Older ones do not know this spelling.
    let found = read(Command::new(java).arg("--version"));
    found.map(drop).context("no Java")
}

/// Installs `benches/peers/requirements-{name}.txt` into an environment of that name, and gives a
/// way to start its Python.
pub(crate) fn environment(name: &str) -> Result<impl Fn() -> Command> {
    let requirements = format!("benches/peers/requirements-{name}.txt");
    let environment = Environment::new(name, [requirements])?;
    Ok(move || environment.python())
}

pub(crate) struct Environment(PathBuf);

impl Environment {
    /// The environment for work on the package, with at least these of its lists of requirements.
    pub(crate) fn for_package(lists: &[&str]) -> Result<Self> {
        let file = |list| format!("{PACKAGE}/requirements/{list}.txt");
        Self::new("package", lists.iter().map(file))
    }

    fn new(name: &str, requirements: impl IntoIterator<Item = String>) -> Result<Self> {
        let environment = Self(root().join("target/python").join(name));
        if !environment.0.join("bin/pip").exists() {
            let mut venv = Command::new("python3");
            run(venv.args(["-m", "venv", "--clear"]).arg(&environment.0))?;
        }
        // Few of the modules are ever imported, so compiling them all would be a waste.
        let mut pip = environment.module("pip install --quiet --no-compile");
        for file in requirements {
            pip.args(["--requirement", &file]);
        }
        run(&mut pip)?;
        Ok(environment)
    }

    pub(crate) fn python(&self) -> Command {
        Command::new(self.0.join("bin/python"))
    }

    /// `python -m`, with `arguments` split at spaces.
    pub(crate) fn module(&self, arguments: &str) -> Command {
        let mut command = self.python();
        command.arg("-m").args(arguments.split(' '));
        command
    }

    /// Builds the extension and the command for tests, and [links](Self::link_package) the package.
    pub(crate) fn build_package(&self) -> Result<PathBuf> {
        // These select the features that the Rust tests have, so no dependency is compiled again.
        run(&mut cargo(
            "build --locked --workspace --all-features --lib --bins --examples",
        ))?;
        self.link_package("debug")
    }

    /// Makes the package importable from its source, with the extension that was last built in the
    /// `profile`'s folder. Gives the command that was built with it.
    ///
    /// maturin would choose the dependencies' features anew, and so compile them all again.
    pub(crate) fn link_package(&self, profile: &str) -> Result<PathBuf> {
        #[derive(Deserialize)]
        struct Metadata {
            target_directory: PathBuf,
        }
        let metadata = read(&mut cargo("metadata --locked --no-deps --format-version 1"))?;
        let Metadata { target_directory } = serde_json::from_str(&metadata)?;
        let built = target_directory.join(profile);
        let library = built.join(format!("{DLL_PREFIX}minwise_python{DLL_SUFFIX}"));
        let source = root().join(PACKAGE).join("python");
        // Writing over the old library would crash any process that has it loaded.
        let partial = source.join("minwise/_native.partial.so");
        fs::copy(&library, &partial).with_context(|| library.display().to_string())?;
        fs::rename(partial, source.join("minwise/_native.abi3.so"))?;

        let ask = "import sysconfig; print(sysconfig.get_path('purelib'), end='')";
        let packages = read(self.python().args(["-c", ask]))?;
        let path = source.as_os_str().as_encoded_bytes();
        fs::write(Path::new(&packages).join("minwise.pth"), path)?;
        Ok(built.join("minwise"))
    }
}
