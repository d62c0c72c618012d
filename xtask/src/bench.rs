//! `cargo xtask bench`.

use anyhow::Result;

use crate::process::{cargo, run};
use crate::python;

#[derive(clap::Args)]
pub(crate) struct Bench {
    /// Run only these parts [default: all]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// The criterion benchmarks
    Kernels,
    /// From file to pairs on Debian's documentation, beside other MinHash libraries; needs Debian 12
    Peers,
}

impl Bench {
    pub(crate) fn run(&self) -> Result<()> {
        let wanted = |part| self.parts.is_empty() || self.parts.contains(&part);
        if wanted(Part::Kernels) {
            run(&mut cargo("bench --locked --package minwise-benches"))?;
        }
        if wanted(Part::Peers) {
            run(&mut cargo(
                "build --locked --release --package minwise --target-dir target",
            ))?;
            let python = python::environment("peers")?;
            let arguments = ["target/release/minwise", "target/corpus"];
            run(python()
                .arg("benches/peers/file_to_pairs.py")
                .args(arguments))?;
        }
        Ok(())
    }
}
