//! The project's own tasks.

mod bench;
mod checks;
mod compat;
mod layers;
mod ledger;
mod memcheck;
mod mutants;
mod oldest;
mod package;
mod process;
mod python;
mod sweep;

use clap::Parser;

/// The project's own tasks
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test; those of aarch64, Python and Spark only if their tools are installed
    Test,
    /// Check formatting, lints, docs and the layer order, then run every test, `compat --quick` and
    /// `verify --quick`, and check the ledger
    Ci,
    /// Check that whatever worked with a release still works
    Compat(compat::Compat),
    /// Check every claim that the library makes, and print a line for each
    Verify(verify::Verify),
    /// Run `verify --quick`, and write the ledger of the papers' statements from its rows
    Ledger,
    /// Measure the share of planted faults that `verify --quick` catches
    Mutants(mutants::Mutants),
    /// Run the tests of the `unsafe` kernels under valgrind and the address sanitizer
    Memcheck(memcheck::Memcheck),
    /// Compile everything with the oldest version of each dependency that the manifests admit
    Oldest,
    /// Package the crates and the wheel of the last commit, then install and use them from elsewhere
    Package,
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
            checks::ci()?;
            ledger::check(&verify::Verify::quick().run()?)
        }
        Task::Compat(compat) => compat.run(),
        Task::Verify(verify) => verify.run().map(drop),
        Task::Ledger => ledger::write(&verify::Verify::quick().run()?),
        Task::Mutants(mutants) => mutants.run(),
        Task::Memcheck(memcheck) => memcheck.run(),
        Task::Oldest => oldest::check(),
        Task::Package => package::check(),
        Task::Bench(bench) => bench.run(),
        Task::Sweep(sweep) => sweep.run(),
    }
}

#[cfg(test)]
mod tests {
    use clap::error::ErrorKind;

    use super::*;

    #[test]
    fn the_tasks_in_the_manual_parse() -> anyhow::Result<()> {
        let mut manual = std::fs::read_to_string(process::root().join("README.md"))?;
        for entry in std::fs::read_dir(process::root().join("docs"))? {
            let path = entry?.path();
            if path.is_file() {
                manual += &std::fs::read_to_string(path)?;
            }
        }
        assert!(manual.contains("cargo xtask "));
        for rest in manual.split("cargo xtask ").skip(1) {
            let line = rest.split(['`', '#', '&', '\n']).next().unwrap_or(rest);
            let parsed = Task::try_parse_from(["xtask"].into_iter().chain(line.split_whitespace()));
            let error = parsed
                .err()
                .filter(|it| it.kind() != ErrorKind::DisplayHelp);
            assert!(error.is_none(), "cargo xtask {line}");
        }
        Ok(())
    }
}
