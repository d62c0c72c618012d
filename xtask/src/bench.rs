//! `cargo xtask bench`.

mod peers;
mod scale;

use std::path::Path;

use anyhow::Result;
use minwise_field::Backend;

use crate::process::{cargo, run};
use crate::python::{self, Environment};

#[derive(clap::Args)]
pub(crate) struct Bench {
    /// Run only these parts [default: all]
    parts: Vec<Part>,
    #[command(flatten)]
    scale: scale::Scale,
    #[command(flatten)]
    peers: peers::Peers,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// Hash families and certificates
    Kernels,
    /// Sketching alone, beside other MinHash libraries
    Sketches,
    /// Weighted sketches, beside datasketch and the probminhash crate
    Weights,
    /// Searching a sketch file, beside merely reading it
    Search,
    /// From file to pairs on Debian's documentation, beside other MinHash libraries; needs Debian 12
    Peers,
    /// Time and memory on large synthetic collections: copies, templates, 5 million documents
    Scale,
    /// Time and memory within `--memory`, beside runs without a limit: up to 20 million documents
    Budget,
    /// Collections on which every search is quadratic, beside a screen of all pairs; needs Debian 12
    Hard,
    /// The Python package beside the command, on the same corpus
    Python,
    /// `minwise.spark` beside Spark ML's `MinHashLSH`, on the same corpus; needs Java
    Spark,
}

impl Bench {
    pub(crate) fn run(&self) -> Result<()> {
        let wanted = |part| self.parts.is_empty() || self.parts.contains(&part);
        println!("{}", machine()?);
        if wanted(Part::Kernels) {
            criterion("^(polynomial|min-wise|bins|keyed|certificate)")?;
        }
        if wanted(Part::Sketches) {
            self.peers
                .compare("sketch_speed.py", "sketching", "peer-crates")?;
        }
        if wanted(Part::Weights) {
            self.peers
                .compare("weighted.py", "weights", "peer-weights")?;
        }
        if wanted(Part::Search) {
            criterion("^search")?;
        }
        if [Part::Peers, Part::Scale, Part::Budget]
            .into_iter()
            .any(wanted)
        {
            run(&mut cargo(
                "build --locked --release --package minwise --target-dir target",
            ))?;
        }
        if wanted(Part::Scale) {
            self.scale.run()?;
        }
        if wanted(Part::Budget) {
            self.scale.budgets()?;
        }
        if wanted(Part::Hard) {
            run(python::environment("peers")?()
                .args(["benches/peers/hard_shapes.py", "target/corpus"]))?;
            run(&mut cargo(
                "run --locked --release --package minwise-benches --example hard target/corpus",
            ))?;
        }
        if wanted(Part::Peers) {
            self.peers.file_to_pairs()?;
        }
        if wanted(Part::Python) {
            time_package("against_command.py", &["test"])?;
        }
        if wanted(Part::Spark) {
            python::find_java()?;
            time_package("against_minhash_lsh.py", &["test", "spark"])?;
        }
        Ok(())
    }
}

/// Runs one of the Python package's benchmarks, on release builds of it and of the command.
fn time_package(script: &str, requirements: &[&str]) -> Result<()> {
    let mut build = cargo("build --locked --release --package minwise --package minwise-python");
    run(build.args(["--features", "minwise-python/extension"]))?;
    let environment = Environment::for_package(requirements)?;
    let command = environment.link_package("release")?;
    let mut python = environment.python();
    run(python
        .arg(Path::new("benches/peers").join(script))
        .args([&command, Path::new("target/corpus")]))
}

/// Runs the groups of the criterion benchmarks whose names match.
fn criterion(groups: &str) -> Result<()> {
    run(cargo("bench --locked --package minwise-benches --bench kernels --").arg(groups))
}

/// What the figures depend on.
fn machine() -> Result<String> {
    let facts = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = facts
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let cpu = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let (cores, backend) = (
        std::thread::available_parallelism()?,
        Backend::from_environment()?,
    );
    Ok(format!("{cpu}, {cores} cores, back end {backend}"))
}
