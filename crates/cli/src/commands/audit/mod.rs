//! `minwise audit`.

mod contract;
mod plot;
mod report;

use std::path::PathBuf;

use minwise_audit::{Method, fairness, usual_trials, worst_set};
use minwise_kwise::Family;

use crate::destinations;
use crate::failure::Failure;
use crate::family::FamilyArgs;
use crate::keys::{Key, SetArgs};
use crate::report::{Reporter, to_stdout, warn};
use crate::seed::SeedArgs;
use report::Report;

/// Audits that a search for the worst set makes.
const SEARCH_STEPS: usize = 100;

/// Measure how often each key of a set takes the least value
///
/// The verdict is `biased` if some key's share is surely not fair, ties aside. A fair family gets
/// that verdict less than once in 1,000 runs. The exit status is 0 whatever the verdict.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise audit --family linear:p=65537 --set 0..=100 --exhaustive --plot linear.svg")]
pub(crate) struct Audit {
    #[command(flatten)]
    set: SetArgs,
    /// Search for a set of this many keys on which the family is unfair
    #[arg(long, value_name = "N", group = "source")]
    worst: Option<usize>,
    /// Check instead that the family does what it declares: its seed length, range, tuned path and
    /// independence. The exit status is 1 if it does not
    #[arg(long, group = "source", conflicts_with_all = ["k", "trials", "exhaustive", "plot", "seed", "seed_file"])]
    contract: bool,
    /// Measure the k least values: each key's share in them, and each small subset's
    #[arg(long, default_value_t = 1)]
    k: usize,
    /// Seeds to sample [default: up to 200000, fewer if they are costly]
    #[arg(long, value_name = "N")]
    trials: Option<u64>,
    /// Try every seed, and give exact fractions
    #[arg(long, conflicts_with = "trials")]
    exhaustive: bool,
    /// Draw every key's share in this SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    seed: SeedArgs,
}

impl Audit {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let family = self.family.family()?;
        if self.contract {
            return contract::run(family, reporter);
        }
        let inputs = Vec::from_iter(self.set.keys.as_deref().into_iter().chain(self.seed.file()));
        let outputs = Vec::from_iter(self.plot.as_deref().into_iter().chain(["-".as_ref()]));
        destinations::check(&outputs, &inputs, false)?;

        let (keys, method, fairness) = if let Some(size) = self.worst {
            let family = family.clone().tuned_for(size as u64);
            let method = self.method(&family, size, SEARCH_STEPS / 5)?;
            let _spinner = reporter.spinner("searching");
            let found = worst_set(&family, size, self.k, SEARCH_STEPS, method)?;
            let key = |share: &minwise_audit::Share| Key::from(share.keys()[0]);
            (found.keys().iter().map(key).collect(), method, found)
        } else {
            let keys = self.set.read(family.keys(), 2..=1 << 20, |key| key)?;
            let family = family.clone().tuned_for(keys.len() as u64);
            let method = self.method(&family, keys.len(), 1)?;
            let _spinner = reporter.spinner("auditing");
            let found = fairness(
                &family,
                &Vec::from_iter(keys.iter().map(|key| key.number)),
                self.k,
                method,
            )?;
            (keys, method, found)
        };
        if !fairness.is_complete() {
            warn(
                "there are too many subsets to measure; the verdict rests on single keys and small subsets",
            );
        }
        let report = Report {
            family: &family,
            keys: &keys,
            k: self.k,
            method,
            fairness: &fairness,
        };
        destinations::write(&[(&self.plot, &|output| {
            output.write_with(|to| plot::draw(&report, to))
        })])?;
        if reporter.json {
            return reporter.json(&report.json());
        }
        to_stdout(|out| report.write(out))
    }

    /// The method for each of some `audits`.
    fn method(
        &self,
        family: &impl Family,
        key_count: usize,
        audits: usize,
    ) -> Result<Method, Failure> {
        if self.exhaustive {
            return Ok(Method::Exhaustive);
        }
        let usual = usual_trials(family, key_count) / audits as u64;
        Ok(Method::Sampled {
            trials: self.trials.unwrap_or(usual.max(200)),
            seed: self.seed.number()?,
        })
    }
}
