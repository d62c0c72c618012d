//! `cargo xtask mutants`: how many planted faults `verify --quick` catches.
//!
//! cargo-mutants lists the small changes that it can make to the code that `.cargo/mutants.toml` names. A seeded
//! sample of them is built, one at a time, with `verify --quick` as the test. A mutant that passes is *missed*,
//! unless `xtask/equivalent-mutants.tsv` says why it changes no behaviour.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use minwise_field::Backend;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::process::{read, tool};

const TOOL_VERSION: &str = "27.1.0";
/// Its columns are a file, a change, the changed line, and why that changes nothing.
const EQUIVALENT: &str = "xtask/equivalent-mutants.tsv";
/// The share of the mutants that change behaviour which must be caught.
const TARGET: f64 = 0.9;
/// A run takes about 25 s on one core.
const TIMEOUT_SECONDS: &str = "90";
/// As cargo-mutants names its lists.
const OUTCOMES: [&str; 4] = ["caught", "timeout", "missed", "unviable"];

#[derive(clap::Args)]
pub(crate) struct Mutants {
    /// The mutants to try. Some of them will not compile
    #[arg(long, default_value_t = 360)]
    count: usize,
    /// Which sample to draw
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The mutants to try at once, each in a copy of the workspace
    #[arg(long, default_value_t = 2)]
    jobs: usize,
    /// Keep the outcomes of earlier runs. That is right only if the code has not changed since
    #[arg(long)]
    resume: bool,
}

impl Mutants {
    pub(crate) fn run(&self) -> Result<()> {
        let folder = Path::new("target/mutants");
        if !self.resume && folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
        let listed = read(cargo_mutants()?.arg("--list"))?;
        let (sample, known) = (self.sample(&listed), outcomes(folder)?);
        let is_wanted = |name: &&str| sample.contains(name) && !known.contains_key(*name);
        let (wanted, skipped): (Vec<_>, Vec<_>) = listed.lines().partition(is_wanted);
        if !wanted.is_empty() {
            // Its own baseline would run the mutated crates' tests, which are not what is measured.
            verify::Verify::quick().run()?;
            // Its filters let some kinds of mutant through, but `--iterate` skips exactly those that it is given.
            let output = folder.join(fs::read_dir(folder)?.count().to_string());
            fs::create_dir_all(output.join("mutants.out"))?;
            fs::write(
                output.join("mutants.out/previously_caught.txt"),
                skipped.join("\n"),
            )?;
            let mut command = cargo_mutants()?;
            command
                .args(["--baseline=skip", "--timeout", TIMEOUT_SECONDS])
                .args(["--iterate", "--jobs", &self.jobs.to_string(), "--output"])
                .arg(output);
            // It fails if any mutant is missed. One that it left untried is noticed below.
            command.env("CARGO_PROFILE_DEV_DEBUG", "false").status()?;
        }
        report(&sample, &outcomes(folder)?)
    }

    fn sample<'a>(&self, listed: &'a str) -> Vec<&'a str> {
        // The fast sketch runs only the vector code of the active back end.
        let own = format!("/{}.rs", Backend::active());
        let mut names = Vec::from_iter(
            listed
                .lines()
                .filter(|it| !it.contains("fast/arch/avx") || it.contains(&own)),
        );
        eprintln!("{} of {} mutants", self.count.min(names.len()), names.len());
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        names.sort_by_cached_key(|_| rng.next_u64());
        names.truncate(self.count);
        names
    }
}

fn cargo_mutants() -> Result<Command> {
    let mut command = tool("cargo-mutants", TOOL_VERSION)?;
    command.arg("--workspace");
    Ok(command)
}

/// The outcome of every mutant that a run in `folder` has tried.
fn outcomes(folder: &Path) -> Result<BTreeMap<String, &'static str>> {
    let runs = fs::read_dir(folder)?
        .map(|it| Ok(it?.path()))
        .collect::<Result<Vec<PathBuf>>>()?;
    let mut outcomes = BTreeMap::new();
    for (run, outcome) in runs.iter().flat_map(|run| OUTCOMES.map(|it| (run, it))) {
        let names =
            fs::read_to_string(run.join(format!("mutants.out/{outcome}.txt"))).unwrap_or_default();
        outcomes.extend(names.lines().map(|name| (name.to_owned(), outcome)));
    }
    Ok(outcomes)
}

/// The first three columns of the list of equivalent mutants, for one named as `file:line:column: change`. They
/// give the line's text, with a mark where the change begins, so that they outlast edits elsewhere in the file.
fn describe(name: &str) -> Result<String> {
    let [file, line, column, change] = Vec::from_iter(name.splitn(4, ':'))[..] else {
        anyhow::bail!("{name:?} names no mutant");
    };
    let code = fs::read_to_string(file)?;
    let line = code
        .lines()
        .nth(line.parse::<usize>()? - 1)
        .context("no such line")?;
    let mut marked = Vec::from_iter(line.chars());
    marked.insert(column.parse::<usize>()? - 1, '‸');
    Ok(format!(
        "{file}\t{}\t{}\t",
        change.trim(),
        String::from_iter(marked).trim()
    ))
}

fn report(sample: &[&str], outcomes: &BTreeMap<String, &'static str>) -> Result<()> {
    let equivalent =
        fs::read_to_string(EQUIVALENT).with_context(|| format!("cannot read {EQUIVALENT}"))?;
    let mut counts = BTreeMap::<&str, u32>::new();
    for &name in sample {
        let mut outcome = *outcomes
            .get(name)
            .with_context(|| format!("{name} was not tried: go on with --resume"))?;
        let description = describe(name)?;
        match outcome {
            "missed" if equivalent.lines().any(|it| it.starts_with(&description)) => {
                outcome = "equivalent"
            }
            "missed" => println!("missed: {description}"),
            _ => {}
        }
        *counts.entry(outcome).or_default() += 1;
    }
    let count = |outcome: &str| counts.get(outcome).copied().unwrap_or(0);
    let (caught, missed) = (count("caught") + count("timeout"), count("missed"));
    let share = f64::from(caught) / f64::from(caught + missed);
    println!(
        "{} do not compile, and {} change no behaviour",
        count("unviable"),
        count("equivalent")
    );
    println!(
        "verify catches {caught} of the other {}: {:.1}%, {} by not ending",
        caught + missed,
        100.0 * share,
        count("timeout")
    );
    ensure!(share >= TARGET, "that is below {}%", 100.0 * TARGET);
    Ok(())
}
