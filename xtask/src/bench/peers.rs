//! The parts that run other MinHash libraries beside minwise.

use anyhow::Result;

use crate::process::{cargo, run};
use crate::python;

#[derive(clap::Args)]
#[command(next_help_heading = "Options for `peers`, `sketches` and `weights`")]
pub(super) struct Peers {
    /// How many turns each tool gets
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    turns: u16,
    /// The same, from file to pairs, for the peers that take more than twice as long as the best
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    slow_turns: u16,
}

impl Peers {
    /// Needs the release build of the command.
    pub(super) fn file_to_pairs(&self) -> Result<()> {
        let python = python::environment("peers")?;
        run(python()
            .arg("benches/peers/file_to_pairs.py")
            .args(["target/release/minwise", "target/corpus"])
            .arg(format!("--turns={}", self.turns))
            .arg(format!("--slow-turns={}", self.slow_turns)))
    }

    /// Runs the `script`, which sets our `example` beside the `peer` program and the Python peers.
    pub(super) fn compare(&self, script: &str, example: &str, peer: &str) -> Result<()> {
        let build = "build --locked --release --target-dir";
        run(cargo(build).args(["target", "--package=minwise-benches", "--example", example]))?;
        // These crates choose no instructions at run time, so they are built for this very CPU.
        run(cargo(build)
            .args([
                "target/peers",
                "--manifest-path=benches/peers/crates/Cargo.toml",
            ])
            .env("RUSTFLAGS", "-C target-cpu=native"))?;
        let python = python::environment("peers")?;
        run(python()
            .arg(format!("benches/peers/{script}"))
            .arg(format!("target/release/examples/{example}"))
            .arg(format!("target/peers/release/{peer}"))
            .arg(format!("--turns={}", self.turns)))
    }
}
