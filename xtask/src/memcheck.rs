//! `cargo xtask memcheck`: the tests of the `unsafe` kernels, under two checkers of memory.
//!
//! Valgrind's CPU has neither VPCLMULQDQ nor AVX-512, so it runs the narrower back ends. The address
//! sanitizer runs natively, and so on every back end that the real CPU has. The tests print which ran.

use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{cargo, read, run};

/// For each `arch` module, the tests that take it to the ends of its slices.
const TESTS: [(&str, &str); 5] = [
    ("minwise-field", "--test kernels"),
    ("minwise-sketch", "--test fast -- updates_of_every_size"),
    ("minwise-sketch", "--lib -- every_sieve"),
    ("minwise-text", "--lib"),
    ("minwise-corpus", "--lib -- json::text::"),
];

/// By default, valgrind forgives an aligned vector load that starts inside an allocation.
const RUNNER: &str =
    "target.'cfg(all())'.runner='valgrind --quiet --error-exitcode=1 --partial-loads-ok=no'";

#[derive(clap::Args)]
pub(crate) struct Memcheck {
    /// Run only these checkers [default: both]
    checkers: Vec<Checker>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Checker {
    /// Valgrind, which must be installed
    Valgrind,
    /// LLVM's address sanitizer, which comes with Rust on x86-64 Linux
    Sanitizer,
}

impl Memcheck {
    pub(crate) fn run(&self) -> Result<()> {
        let wanted = |checker| self.checkers.is_empty() || self.checkers.contains(&checker);
        if wanted(Checker::Valgrind) {
            read(Command::new("valgrind").arg("--version")).context("no valgrind")?;
            for tests in TESTS {
                run(&mut test(tests, &["--config", RUNNER]))?;
            }
        }
        if wanted(Checker::Sanitizer) {
            for tests @ (package, _) in TESTS {
                // Only the package itself is instrumented, so its dependencies are built just once.
                let flags =
                    format!("profile.dev.package.{package}.rustflags=['-Zsanitizer=address']");
                // Neither that setting nor sanitizers are stable yet, and the variable unlocks them.
                run(test(tests, &["-Zprofile-rustflags", "--config", &flags])
                    .env("RUSTC_BOOTSTRAP", "1"))?;
            }
        }
        Ok(())
    }
}

fn test((package, tests): (&str, &str), options: &[&str]) -> Command {
    let mut command = cargo("test --locked --package");
    command.arg(package).args(options).args(tests.split(' '));
    command.env_remove("MINWISE_BACKEND");
    command
}
