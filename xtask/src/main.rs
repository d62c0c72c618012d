//! The project's own tasks.

mod bench;
mod checks;
mod layers;
mod process;
mod python;
mod sweep;
mod verify;

use clap::Parser;

/// The project's own tasks
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test, on aarch64 too if qemu-user and a cross compiler are installed
    Test,
    /// Check formatting, lints, docs and the layer order, then run every test and `verify --quick`
    Ci,
    /// Check every claim that the library makes, and print a line for each
    Verify(verify::Verify),
    /// Time minwise beside its peers
    Bench(bench::Bench),
    /// Run parameter sweeps, and write each as CSV and SVG
    Sweep(sweep::Sweep),
}

fn main() -> anyhow::Result<()> {
    std::env::set_current_dir(process::root())?;
    match Task::parse() {
        Task::Test => checks::test(),
        Task::Ci => {
            checks::lint()?;
            checks::test()?;
            verify::Verify::quick().run()
        }
        Task::Verify(verify) => verify.run(),
        Task::Bench(bench) => bench.run(),
        Task::Sweep(sweep) => sweep.run(),
    }
}
