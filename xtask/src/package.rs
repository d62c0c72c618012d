//! `cargo xtask package`: the release, tried as its users will get it.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::process::{cargo, read, root, run};

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The crates that are to be light on their own, and the most others that each may bring.
const LIGHT: [(&str, usize); 2] = [("minwise-kwise", 15), ("minwise-minhash", 20)];
const SAMPLE: &str = "articles.jsonl";
const PYTHON_JOB: &str = "import json, sys, minwise
texts = [json.loads(line).get('text') for line in open(sys.argv[1], encoding='utf-8')]
print(len(minwise.dedup(texts).kept))";

pub(crate) fn check() -> Result<()> {
    let release = Release::package()?;
    release.test_crates()?;
    for (name, most) in LIGHT {
        release.build_on(name, most)?;
    }
    let packaged = release.unpacked("minwise");
    let url = format!("file://{}", root().display());
    let kept = [
        release.install("crates", &["--path", &packaged.to_string_lossy()])?,
        release.install("git", &["--locked", "--git", &url, "minwise"])?,
        release.install_wheel()?,
    ];
    let documents = fs::read_to_string(release.path("job").join(SAMPLE))?
        .lines()
        .count();
    let summary = format!("the crates, git and the wheel keep {kept:?} of {documents} documents");
    ensure!(
        kept == [kept[0]; 3] && (1..documents).contains(&kept[0]),
        summary
    );
    println!("{summary}");
    Ok(())
}

/// A folder outside the checkout, in which the packaged crates stand in for published ones.
struct Release(TempDir);

impl Release {
    fn package() -> Result<Self> {
        let release = Self(tempfile::tempdir()?);
        // Cargo verifies through a registry in this folder, and never unpacks a registry's version
        // twice. In a folder that it had seen, it would build on the crates of an earlier run.
        let packaged = release.path("packaged");
        run(cheaply(&mut cargo("package --locked --target-dir")).arg(&packaged))?;
        for folder in ["crates", ".cargo", "job"] {
            fs::create_dir(release.path(folder))?;
        }
        let mut patches = String::from("[patch.crates-io]\n");
        for name in published()? {
            let archive = packaged.join(format!("package/{name}-{VERSION}.crate"));
            run(Command::new("tar")
                .arg("-xzmf")
                .arg(archive)
                .current_dir(release.path("crates")))?;
            let folder = release.unpacked(&name);
            for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
                ensure!(folder.join(file).is_file(), "{name} has no {file}");
            }
            if name != "minwise" {
                patches += &format!("{name}.path = {folder:?}\n");
            }
        }
        fs::write(release.path(".cargo/config.toml"), patches)?;
        let sample = release.unpacked("minwise").join("samples").join(SAMPLE);
        fs::copy(sample, release.path("job").join(SAMPLE))?;
        Ok(release)
    }

    /// Shows that no test or doc needs a file that was left out. Unoptimised, the enumerations would
    /// take too long, so only the tests of the crates that open files are run.
    fn test_crates(&self) -> Result<()> {
        let workspace = "[workspace]\nmembers = [\"minwise-*\"]\nresolver = \"3\"\n";
        fs::write(self.path("crates/Cargo.toml"), workspace)?;
        fs::copy("Cargo.lock", self.path("crates/Cargo.lock"))?;
        for arguments in [
            "test --quiet --no-run",
            "test --quiet --doc",
            "test --quiet --tests -p minwise-text -p minwise-corpus -p minwise-dedup -p minwise",
        ] {
            run(cheaply(&mut cargo(arguments)).current_dir(self.path("crates")))?;
        }
        Ok(())
    }

    /// Runs the example of a crate's README as a new project that depends on that crate alone.
    fn build_on(&self, name: &str, most_dependencies: usize) -> Result<()> {
        let project = self.path(&format!("on-{name}"));
        let readme = fs::read_to_string(self.unpacked(name).join("README.md"))?;
        let example = readme
            .split("```")
            .find_map(|part| part.strip_prefix("rust\n"));
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/main.rs"), example.context("no example")?)?;
        let manifest = format!(
            "[package]\nname = \"example\"\nedition = \"2024\"\n\n[dependencies]\n{name} = \"{VERSION}\"\n"
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        run(cheaply(&mut cargo("run --quiet")).current_dir(&project))?;

        let tree = read(cargo("tree --edges normal,build --prefix none").current_dir(&project))?;
        let mut names = BTreeSet::from_iter(tree.lines().filter_map(|it| it.split(' ').next()));
        names.retain(|&it| it != "example" && it != name);
        println!("{name} brings {} crates: {names:?}", names.len());
        ensure!(
            names.len() <= most_dependencies,
            "{name} may bring {most_dependencies}"
        );
        Ok(())
    }

    /// Installs the command from `source`, and tells how many documents of the sample it keeps.
    fn install(&self, label: &str, source: &[&str]) -> Result<usize> {
        let prefix = self.path(&format!("from-{label}"));
        run(cheaply(&mut cargo("install --quiet --debug --root"))
            .arg(&prefix)
            .args(source))?;
        let kept = format!("kept-{label}.jsonl");
        let mut job = Command::new(prefix.join("bin/minwise"));
        run(job
            .args(["dedup", SAMPLE, "-o", &kept])
            .current_dir(self.path("job")))?;
        Ok(fs::read_to_string(self.path("job").join(kept))?
            .lines()
            .count())
    }

    /// As [`install`](Self::install), for the wheel in an environment that has nothing else.
    fn install_wheel(&self) -> Result<usize> {
        run(Command::new("python3")
            .args(["-m", "venv"])
            .arg(self.path("venv")))?;
        let python = || Command::new(self.path("venv/bin/python"));
        run(cheaply(&mut python())
            .args([
                "-m",
                "pip",
                "wheel",
                "--quiet",
                "--no-deps",
                "./crates/python",
                "--wheel-dir",
            ])
            .arg(self.path("wheels"))
            .env("MATURIN_PEP517_ARGS", "--profile dev"))?;
        let wheel = fs::read_dir(self.path("wheels"))?
            .next()
            .context("no wheel")??;
        run(python()
            .args(["-m", "pip", "install", "--quiet"])
            .arg(wheel.path()))?;
        let kept = read(
            python()
                .args(["-I", "-c", PYTHON_JOB, SAMPLE])
                .current_dir(self.path("job")),
        )?;
        Ok(kept.trim().parse()?)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn unpacked(&self, name: &str) -> PathBuf {
        self.path(&format!("crates/{name}-{VERSION}"))
    }
}

/// The crates that go to a registry.
fn published() -> Result<Vec<String>> {
    let metadata = read(&mut cargo("metadata --locked --no-deps --format-version 1"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("no packages")?;
    let published = packages.iter().filter(|it| it["publish"].is_null());
    Ok(published
        .filter_map(|it| Some(it["name"].as_str()?.into()))
        .collect())
}

/// Makes every build unoptimised, and share one folder.
fn cheaply(command: &mut Command) -> &mut Command {
    command
        .env("CARGO_TARGET_DIR", root().join("target/packaging"))
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .env("CARGO_INCREMENTAL", "0")
}
