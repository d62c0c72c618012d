//! `cargo xtask compat`: whatever worked with a release still works.
//!
//! cargo-semver-checks compares the Rust API with the release's source. Everything else is compared
//! through *facts*: lines such as `minwise dedup --ngram: default 5`, which are read off the built
//! command, the Python package and the samples. Each release's facts are kept in `xtask/released`,
//! and all of them must still be true. New facts are welcome.

mod command;
mod rust;
mod samples;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::process::read;
use crate::python::{self, Environment, PACKAGE};

/// Each release's version and commit.
const RELEASES: &[(&str, &str)] = &[("0.1.0", "1036de2")];
/// Stands between a Python function and an argument that has no default.
const REQUIRES: &str = " requires ";

type Facts = BTreeSet<String>;

#[derive(clap::Args)]
pub(crate) struct Compat {
    /// Leave out the Rust API, whose check builds a tool and documents every crate twice
    #[arg(long)]
    quick: bool,
    /// Write down the facts of this version, which is being released, and check nothing
    #[arg(long, conflicts_with = "quick")]
    record: bool,
}

impl Compat {
    pub(crate) fn run(&self) -> Result<()> {
        python::find_python()?;
        let environment = Environment::for_package(&["test", "spark"])?;
        let command = environment.build_package()?;
        if self.record {
            return record(&facts(&environment, &command)?);
        }
        check_quickly(&environment, &command)?;
        if !self.quick {
            for (version, commit) in RELEASES {
                rust::check(commit).with_context(|| format!("the Rust API of {version}"))?;
            }
        }
        Ok(())
    }
}

/// All but the Rust API, for a package and a `command` that have just been built.
pub(crate) fn check_quickly(environment: &Environment, command: &Path) -> Result<()> {
    let current = facts(environment, command)?;
    for (version, _) in RELEASES {
        let file = facts_file(version);
        let text = fs::read_to_string(&file).with_context(|| file.display().to_string())?;
        let released = Facts::from_iter(text.lines().map(String::from));
        let breaks = breaks(&released, &current);
        ensure!(
            breaks.is_empty(),
            "this breaks {version}:\n{}",
            breaks.join("\n")
        );
        println!("all {} facts of {version} still hold", released.len());
    }
    samples::open_all(environment)
}

fn facts(environment: &Environment, command: &Path) -> Result<Facts> {
    let script = format!("{PACKAGE}/tests/interface.py");
    let python = read(environment.python().arg(script))?;
    let mut facts = Facts::from_iter(python.lines().map(String::from));
    facts.extend(command::facts(command)?);
    facts.extend(samples::facts()?);
    Ok(facts)
}

fn facts_file(version: &str) -> PathBuf {
    format!("xtask/released/{version}.txt").into()
}

fn record(facts: &Facts) -> Result<()> {
    let file = facts_file(env!("CARGO_PKG_VERSION"));
    let name = file.display();
    ensure!(!file.exists(), "{name} exists, and must never change");
    let lines = String::from_iter(facts.iter().flat_map(|fact| [fact, "\n"]));
    Ok(fs::write(file, lines)?)
}

fn breaks(released: &Facts, current: &Facts) -> Vec<String> {
    // A fact may have become more specific, as when a JSON key that was null has a type now.
    let holds = |fact: &&String| {
        let detailed = format!("{fact}: ");
        let next = current.range(detailed.clone()..).next();
        current.contains(*fact) || next.is_some_and(|it| it.starts_with(&detailed))
    };
    // A required argument is the one kind of fact that may be lost, and must not be gained.
    let lost = released
        .iter()
        .filter(|fact| !fact.contains(REQUIRES) && !holds(fact));
    let gained = current.difference(released).filter(|fact| {
        let function = fact.split_once(REQUIRES).map(|it| it.0);
        function.is_some_and(|it| released.contains(it))
    });
    let lost = lost.map(|fact| format!("no longer true: {fact}"));
    lost.chain(gained.map(|fact| format!("newly true: {fact}")))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn breaks_between(released: &[&str], current: &[&str]) -> Vec<String> {
        let [released, current] =
            [released, current].map(|facts| facts.iter().map(|&it| it.into()).collect());
        breaks(&released, &current)
    }

    #[test]
    fn a_fact_may_be_added_or_refined_but_not_lost() {
        assert!(breaks_between(&["a", "b"], &["a: number", "b", "c"]).is_empty());
        assert_eq!(
            breaks_between(&["a", "b: 1"], &["ab", "b: 10"]),
            ["no longer true: a", "no longer true: b: 1"]
        );
    }

    #[test]
    fn only_a_new_function_may_require_a_new_argument() {
        assert!(breaks_between(&["f", "f requires x"], &["f", "g", "g requires x"]).is_empty());
        assert_eq!(
            breaks_between(&["f"], &["f", "f requires x"]),
            ["newly true: f requires x"]
        );
    }
}
