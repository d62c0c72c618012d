//! `cargo xtask bench scale`: how the time and memory of `minwise dedup` grow.

mod inputs;

use std::fs;
use std::io::read_to_string;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use inputs::{Input, Shape};

const BINARY: &str = "target/release/minwise";
const INPUT: &str = "target/scale.jsonl";
/// A run is repeated, and the fastest counts, until there have been so many or they have taken so
/// many seconds.
const REPEATS: (usize, f64) = (5, 1.0);
/// A run's memory should stay below so many bytes, and so many more for each document.
const MEMORY_LIMIT: (f64, f64) = (200e6, 1e3);

const HEADER: &str =
    "| input | documents | words | options | removed | seconds | ratio | target | peak MB | limit |
|---|---|---|---|---|---|---|---|---|---|";

/// Shapes, their documents and words, their options, and a budget in MiB.
const BUDGETS: &[(&str, Shape, usize, usize, &str, usize)] = &[
    (
        "a tenth are duplicates",
        Shape::Unrelated,
        20_000_000,
        20,
        "",
        1024,
    ),
    (
        "a tenth are duplicates",
        Shape::Unrelated,
        5_000_000,
        20,
        "--exact",
        1024,
    ),
    (
        "a tenth are duplicates",
        Shape::Unrelated,
        2_000_000,
        20,
        "--threads 64",
        32,
    ),
    (
        "near-identical",
        Shape::NearIdentical,
        1_000_000,
        200,
        "",
        128,
    ),
    ("template, one block", Shape::Block, 200_000, 200, "", 128),
];

const PLAIN: &[&str] = &[""];
const BOTH_RULES: &[&str] = &["", "--transitive"];
const ALL_MODES: &[&str] = &["", "--transitive", "--pairs target/scale.tsv"];

/// Shapes for short documents, their options, and their target in times the unrelated documents'.
const SHORT: &[(&str, Shape, &[&str], f64)] = &[
    ("identical", Shape::Identical, BOTH_RULES, 1.0),
    ("near-identical", Shape::NearIdentical, BOTH_RULES, 1.0),
    ("two groups at 0.79", Shape::TwoGroups, BOTH_RULES, 10.0),
    ("template, one block", Shape::Block, ALL_MODES, 10.0),
    ("template, uneven block", Shape::UnevenBlock, PLAIN, 10.0),
    (
        "template, fields of 50,000 values",
        Shape::Fields(50_000),
        ALL_MODES,
        10.0,
    ),
    (
        "template, fields of 100 values",
        Shape::Fields(100),
        BOTH_RULES,
        10.0,
    ),
    ("template, edits anywhere", Shape::Edits, PLAIN, 10.0),
];
const LONG: &[(&str, Shape, &[&str], f64)] = &[
    ("near-identical", Shape::NearIdentical, PLAIN, 1.0),
    ("template, one block", Shape::Block, PLAIN, 10.0),
    (
        "template, fields of 50,000 values",
        Shape::Fields(50_000),
        PLAIN,
        10.0,
    ),
];

#[derive(clap::Args)]
pub(crate) struct Scale {
    /// For `scale` and `budget`: divide the number of documents by this
    #[arg(long, value_name = "N", default_value_t = 1,
          value_parser = clap::value_parser!(u16).range(1..=100))]
    shrink: u16,
}

impl Scale {
    /// Prints a table in Markdown. The release binary must have been built.
    pub(crate) fn run(&self) -> Result<()> {
        println!("{HEADER}");
        self.shapes(200, SHORT)?;
        self.shapes(2000, LONG)?;
        self.growth()?;
        self.memory()?;
        fs::remove_file("target/scale.tsv")?;
        Ok(fs::remove_file(INPUT)?)
    }

    /// The same table for runs within `--memory`, each beside one without a limit.
    pub(crate) fn budgets(&self) -> Result<()> {
        println!("{HEADER}");
        for &(name, shape, document_count, word_count, options, budget) in BUDGETS {
            let period = (shape != Shape::NearIdentical).then_some(10);
            let input = self.input(shape, document_count, word_count, period)?;
            let base = measure(name, &input, &format!("{options} --memory 1000000M"), None)?;
            // The small budgets are there to show the price of a bound, and have no target.
            let target = if budget >= 1024 { 1.5 } else { f64::INFINITY };
            measure(
                name,
                &input,
                &format!("{options} --memory {budget}M"),
                Some((base, target)),
            )?;
        }
        Ok(fs::remove_file(INPUT)?)
    }

    /// Each shape beside as many unrelated documents. Templates hide a duplicate in every hundred.
    fn shapes(&self, word_count: usize, cases: &[(&str, Shape, &[&str], f64)]) -> Result<()> {
        let unrelated = self.input(Shape::Unrelated, 100_000, word_count, None)?;
        let base = measure("unrelated", &unrelated, "", None)?;
        for &(name, shape, modes, target) in cases {
            let period = name.starts_with("template").then_some(100);
            let input = self.input(shape, 100_000, word_count, period)?;
            for options in modes {
                measure(name, &input, options, Some((base, target)))?;
            }
        }
        Ok(())
    }

    /// Each size beside a tenth of it.
    fn growth(&self) -> Result<()> {
        let mut base = None;
        for document_count in [50_000, 500_000, 5_000_000] {
            let input = self.input(Shape::Unrelated, document_count, 40, Some(10))?;
            let seconds = measure("a tenth are duplicates", &input, "", base)?;
            base = Some((seconds, 12.0));
        }
        Ok(())
    }

    /// The most bands, and texts too long to compare in memory.
    fn memory(&self) -> Result<()> {
        let input = self.input(Shape::Unrelated, 1_000_000, 40, Some(2))?;
        measure("half are duplicates", &input, "--threshold 0.2", None)?;
        let input = self.input(Shape::NearIdentical, 8, 3_000_000, None)?;
        measure("near-identical", &input, "", None).map(drop)
    }

    /// Writes the input for the next runs.
    fn input(
        &self,
        shape: Shape,
        document_count: usize,
        word_count: usize,
        duplicate_period: Option<usize>,
    ) -> Result<Input> {
        let input = Input {
            shape,
            document_count: (document_count / usize::from(self.shrink)).max(2),
            word_count,
            duplicate_period,
        };
        input.write(INPUT.as_ref()).context(INPUT)?;
        Ok(input)
    }
}

/// Prints a row, and gives its seconds. `base` has the seconds to compare with, and the target ratio.
fn measure(name: &str, input: &Input, options: &str, base: Option<(f64, f64)>) -> Result<f64> {
    let mut runs = vec![Run::new(options)?];
    while runs.len() < REPEATS.0 && runs.iter().map(|it| it.seconds).sum::<f64>() < REPEATS.1 {
        runs.push(Run::new(options)?);
    }
    let removed_count = runs[0].removed_count;
    ensure!(
        removed_count >= input.planted_count(),
        "{name}: only {removed_count} documents were removed, of {} duplicates",
        input.planted_count(),
    );
    let seconds = runs.iter().map(|it| it.seconds).fold(f64::MAX, f64::min);
    let peak = runs.iter().map(|it| it.peak_bytes).fold(0.0, f64::max);
    let budget = options
        .strip_suffix('M')
        .and_then(|it| it.rsplit(' ').next()?.parse::<f64>().ok());
    let usual = MEMORY_LIMIT.0 + MEMORY_LIMIT.1 * input.document_count as f64;
    let limit = budget.map_or(usual, |mebibytes| 1.25 * mebibytes * f64::from(1 << 20));
    let missed = |is_missed| if is_missed { ", missed" } else { "" };
    let ratio = base.map_or("|".into(), |(base, target)| {
        let ratio = seconds / base;
        format!("{ratio:.2} | {target}{}", missed(ratio > target))
    });
    println!(
        "| {name} | {} | {} | {} | {removed_count} | {seconds:.2} | {ratio} | {:.0} | {:.0}{} |",
        input.document_count,
        input.word_count,
        options.trim_end_matches(" target/scale.tsv"),
        peak / 1e6,
        limit / 1e6,
        missed(peak > limit),
    );
    Ok(seconds)
}

struct Run {
    seconds: f64,
    peak_bytes: f64,
    removed_count: usize,
}

impl Run {
    fn new(options: &str) -> Result<Self> {
        let mut command = Command::new(BINARY);
        command
            .args(["dedup", INPUT, "--json", "--quiet"])
            .args(options.split_whitespace());
        let started = Instant::now();
        let mut child = command.stdout(Stdio::piped()).spawn().context(BINARY)?;
        let summary = read_to_string(child.stdout.take().context("no pipe from the command")?)?;
        let ended = child.wait4()?;
        let seconds = started.elapsed().as_secs_f64();
        ensure!(
            ended.status.success(),
            "{command:?} failed: {}",
            ended.status
        );
        let mut summary: serde_json::Value = serde_json::from_str(&summary)?;
        Ok(Self {
            seconds,
            peak_bytes: ended.rusage.maxrss as f64,
            removed_count: serde_json::from_value(summary["removed"].take())?,
        })
    }
}
