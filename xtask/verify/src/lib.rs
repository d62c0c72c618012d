//! `cargo xtask verify`: every claim that the library makes, checked from the bottom layer up.
//!
//! Each layer has a module, which lists its *sections*. A section is a function that adds rows to a
//! `Checker`. Most layers are checked in three ways:
//!
//! - *definitions*: each construction gives the values of a slow, plain second implementation, at full size;
//! - *bounds*: each reported number is that of a second computation in fractions or in intervals;
//! - the claims themselves, by enumeration, rank or sampling, beside a bad construction that must be caught.
//!
//! A second implementation may use the layers below it, as those have been checked by then.

#[expect(
    missing_docs,
    missing_debug_implementations,
    reason = "only `xtask` uses it"
)]
pub mod accuracy;
mod audit;
mod balls_bins;
mod checker;
mod extractor;
mod field;
mod figures;
mod instances;
mod kwise;
pub mod ledger;
mod minhash;
#[cfg(test)]
mod mutant;
mod nz_prg;
pub mod parallel;
mod real;
mod rectangle_prg;
mod sketch;
mod table;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use clap::builder::PossibleValuesParser;
use minwise_field::Backend;
use rayon::prelude::*;

use checker::{Checker, Depth, Row, Verdict};

type Section = fn(&mut Checker) -> Result<()>;

const LAYERS: &[(&str, &[Section])] = &[
    ("field", field::SECTIONS),
    ("kwise", kwise::SECTIONS),
    ("extractor", extractor::SECTIONS),
    ("rectangle-prg", rectangle_prg::SECTIONS),
    ("nz-prg", nz_prg::SECTIONS),
    ("minhash", minhash::SECTIONS),
    ("balls-bins", balls_bins::SECTIONS),
    ("audit", audit::SECTIONS),
    ("sketch", sketch::SECTIONS),
];

/// What to check, and how to print it.
#[derive(clap::Args, Debug)]
pub struct Verify {
    /// Check only these crates [default: all]
    #[arg(value_parser = PossibleValuesParser::new(LAYERS.iter().map(|(name, _)| name)))]
    crates: Vec<String>,
    /// Smaller instances and fewer samples
    #[arg(long)]
    quick: bool,
    /// Larger instances and more samples
    #[arg(long, conflicts_with = "quick")]
    full: bool,
    /// Print one JSON object in place of the lines
    #[arg(long)]
    json: bool,
}

/// The rows of a run in which every claim held.
#[derive(Debug)]
pub struct Passed(Vec<Row>);

impl Verify {
    /// As `cargo xtask verify --quick`.
    pub fn quick() -> Self {
        Self {
            crates: Vec::new(),
            quick: true,
            full: false,
            json: false,
        }
    }

    /// Prints the rows. It is an error if any of them fails.
    pub fn run(&self) -> Result<Passed> {
        let (started, backend) = (Instant::now(), Backend::from_environment()?);
        let rows = self.rows();
        let failed = rows.iter().filter(|row| !row.passed).count();
        let passed = rows.len() - failed;
        let unrefuted = rows.iter().filter(|row| row.verdict == Verdict::Unrefuted);
        if self.json {
            let report = serde_json::json!({
                "backend": backend.name(),
                "passed": passed,
                "unrefuted": unrefuted.count(),
                "failed": failed,
                "claims": rows,
            });
            writeln!(std::io::stdout(), "{report}")?;
        }
        self.print(&table::totals(&rows));
        let seconds = started.elapsed().as_secs_f64();
        eprintln!(
            "\n{seconds:.1} s on the {backend} back end\nverify: {passed} passed, {failed} failed"
        );
        ensure!(failed == 0, "some claims do not hold");
        Ok(Passed(rows))
    }

    fn rows(&self) -> Vec<Row> {
        let depth = match (self.quick, self.full) {
            (true, _) => Depth::Quick,
            (_, true) => Depth::Full,
            _ => Depth::Usual,
        };
        self.print(table::LEGEND);
        let mut rows = Vec::new();
        for (layer, sections) in LAYERS {
            if self.crates.is_empty() || self.crates.iter().any(|name| name == layer) {
                self.print(&table::heading(layer));
                for row in check_layer(layer, sections, depth) {
                    self.print(&table::row(&row));
                    rows.push(row);
                }
            }
        }
        rows
    }

    fn print(&self, lines: &str) {
        if !self.json {
            table::print(lines);
        }
    }
}

fn check_layer(layer: &'static str, sections: &[Section], depth: Depth) -> Vec<Row> {
    let of_each = sections
        .par_iter()
        .with_max_len(1)
        .flat_map_iter(|it| check_section(layer, *it, depth));
    let mut rows: Vec<Row> = of_each.collect();
    if !rows.iter().any(|row| row.control) {
        rows.extend(check_section(
            layer,
            |_| Err(anyhow!("the layer has no control")),
            depth,
        ));
    }
    rows
}

/// A broken construction may fail or panic before it is measured. That is a failed row like any other.
fn check_section(layer: &'static str, section: Section, depth: Depth) -> Vec<Row> {
    let mut checker = Checker::new(depth, layer);
    let outcome = catch_unwind(AssertUnwindSafe(|| section(&mut checker)));
    if let Err(error) = outcome.unwrap_or_else(|_| Err(anyhow!("a panic"))) {
        checker.fail(&format!("{error:#}"));
    }
    checker.into_rows()
}
