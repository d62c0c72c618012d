//! `cargo xtask verify`: every claim that the library makes, checked from the bottom layer up.

mod audit;
mod balls_bins;
mod certificate;
mod checker;
mod extractor;
mod field;
mod generators;
mod kwise;
mod loads;
mod minhash;
mod permutations;
mod rank;
mod sketch;
mod table;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};
use clap::builder::PossibleValuesParser;
use minwise_field::{Backend, BinaryField};
use minwise_kwise::{Family, Polynomial, Truncated, Universe};
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use checker::{Checker, Depth, Verdict};

type Section = fn(&mut Checker) -> Result<()>;

const LAYERS: &[(&str, &[Section])] = &[
    ("field", field::SECTIONS),
    ("kwise", kwise::SECTIONS),
    ("extractor", extractor::SECTIONS),
    ("rectangle-prg", generators::RECTANGLE_SECTIONS),
    ("nz-prg", generators::PROGRAM_SECTIONS),
    ("minhash", minhash::SECTIONS),
    ("balls-bins", balls_bins::SECTIONS),
    ("audit", audit::SECTIONS),
    ("sketch", sketch::SECTIONS),
];

#[derive(clap::Args)]
pub(crate) struct Verify {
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

impl Verify {
    pub(crate) fn quick() -> Self {
        Self {
            crates: Vec::new(),
            quick: true,
            full: false,
            json: false,
        }
    }

    pub(crate) fn run(&self) -> Result<()> {
        let (started, backend) = (Instant::now(), Backend::from_environment()?);
        let depth = match (self.quick, self.full) {
            (true, _) => Depth::Quick,
            (_, true) => Depth::Full,
            _ => Depth::Usual,
        };
        let mut checker = Checker::new(depth, !self.json);
        checker.print(table::LEGEND);
        for (layer, sections) in LAYERS {
            if self.crates.is_empty() || self.crates.iter().any(|name| name == layer) {
                check_layer(layer, sections, &mut checker);
            }
        }
        let rows = checker.into_rows();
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
        } else {
            table::print(&table::totals(&rows));
        }
        let seconds = started.elapsed().as_secs_f64();
        eprintln!(
            "\n{seconds:.1} s on the {backend} back end\nverify: {passed} passed, {failed} failed"
        );
        ensure!(failed == 0, "some claims do not hold");
        Ok(())
    }
}

/// A broken construction may fail or panic before it is measured. That is a failed row like any other.
fn check_layer(layer: &'static str, sections: &[Section], checker: &mut Checker) {
    checker.start(layer);
    for section in sections {
        let outcome = catch_unwind(AssertUnwindSafe(|| section(checker)));
        if let Err(error) = outcome.unwrap_or_else(|_| Err(anyhow!("a panic"))) {
            checker.fail(&format!("{error:#}"));
        }
    }
    if !checker.has_control() {
        checker.fail("the layer has no control");
    }
}

fn rng() -> Xoshiro256PlusPlus {
    rng_from(1)
}

fn rng_from(number: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(number)
}

fn polynomial(independence: u32, bits: u32) -> Result<Polynomial> {
    Ok(Polynomial::over(BinaryField::new(bits)?, independence)?)
}

/// The low `bits` bits of `family`.
fn cut<F: Family>(family: F, bits: u32) -> Result<Truncated<F>> {
    Ok(Truncated::with_values(family, Universe::with_bits(bits)?)?)
}

fn first_keys(count: u64) -> Vec<u64> {
    (0..count).collect()
}

/// Every member of a small family.
fn members<F: Family>(family: &F) -> Result<Vec<F::Function>> {
    let seeds = family
        .seed_space()
        .seeds()
        .ok_or(anyhow!("too many seeds"))?;
    Ok(seeds
        .map(|seed| family.from_seed(&seed))
        .collect::<Result<_, _>>()?)
}

#[cfg(test)]
mod tests {
    use super::checker::Observed;
    use super::*;

    #[test]
    fn an_interval_across_the_bound_is_neither_ok_nor_caught() -> Result<()> {
        let mut checker = Checker::new(Depth::Quick, false);
        for value in [0.4, 0.49, 0.51, 0.6] {
            let figure = crate::accuracy::Figure {
                value,
                standard_error: 0.01,
            };
            checker.claim("", "").at_most(0.5, figure)?;
            checker.claim("", "").at_least(0.5, figure)?;
            checker.control("").at_most(0.5, figure)?;
        }
        let verdicts = Vec::from_iter(checker.into_rows().iter().map(|row| row.verdict));
        let across = [Verdict::Unrefuted, Verdict::Unrefuted, Verdict::Missed];
        let expected = [
            [Verdict::Ok, Verdict::Failed, Verdict::Missed],
            across,
            across,
            [Verdict::Failed, Verdict::Ok, Verdict::Caught],
        ];
        assert_eq!(verdicts, expected.concat());
        Ok(())
    }

    #[test]
    fn every_way_to_go_wrong_is_a_failed_row() {
        let sections: &[Section] = &[
            |c| c.claim("holds", "").at_most(0.5, Observed::enumerated(0.5)),
            |c| {
                c.claim("exceeded", "")
                    .at_most(0.5, Observed::enumerated(0.6))
            },
            |c| {
                c.claim("not a number", "")
                    .at_most(0.5, Observed::enumerated(f64::NAN))
            },
            |c| {
                c.claim("not reached", "")
                    .at_least(0.5, Observed::enumerated(0.4))
            },
            |c| {
                c.claim("unproved", "")
                    .meets(&minwise_kwise::Guarantee::None, Observed::enumerated(0.0))
            },
            |c| c.claim("different", "").equals("1/2", "1/3"),
            |_| panic!("broken"),
        ];
        let mut checker = Checker::new(Depth::Quick, false);
        check_layer("without a control", sections, &mut checker);
        check_layer(
            "with an idle control",
            &[|c| c.control("").at_most(0.5, Observed::enumerated(0.5))],
            &mut checker,
        );
        let passed = Vec::from_iter(checker.into_rows().iter().map(|row| row.passed));
        assert_eq!(passed, [&[true][..], &[false; 8]].concat());
    }
}
