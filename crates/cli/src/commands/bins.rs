//! `minwise bins`.

use std::io::{self, Write};

use minwise_balls_bins::{Binned, Gradual, Loads, ideal_bins_with_load, ideal_max_load};
use minwise_catalog::NamedFamily;
use minwise_kwise::{Family, ParameterError};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::family::{FamilyArgs, affordable_trials, count};
use crate::keys::SetArgs;
use crate::report::{Reporter, counted, seed_bits, to_stdout};
use crate::seed::SeedArgs;
use crate::table;

/// The chance that a proved maximum load is exceeded.
const FAILURE: f64 = 0.01;
/// A histogram with more loads than this gathers several into a row.
const MAX_ROWS: usize = 40;

/// Throw keys into bins, and set the loads beside those of a truly random function
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise bins --family gradual --set 0..=65535 --bins 65536 --trials 20")]
pub(crate) struct Bins {
    #[command(flatten)]
    set: SetArgs,
    /// The number of bins, from 1 to 2^32
    #[arg(long, value_name = "N", value_parser = count)]
    bins: u64,
    /// Put each key into the emptiest of this many bins, chosen by independent functions
    #[arg(long, value_name = "D", default_value_t = 1)]
    choices: u32,
    /// Seeds to try [default: up to 1000, fewer if they are costly]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    trials: Option<u32>,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    seed: SeedArgs,
}

/// Sums over the trials.
#[derive(Default)]
struct Totals {
    trials: u64,
    max_loads: u64,
    greatest: u64,
    /// The bins with each load.
    histogram: Vec<u64>,
}

impl Totals {
    fn of(loads: &Loads) -> Self {
        Self {
            trials: 1,
            max_loads: loads.max(),
            greatest: loads.max(),
            histogram: loads.histogram(),
        }
    }

    fn add(mut self, other: Self) -> Self {
        self.histogram
            .resize(self.histogram.len().max(other.histogram.len()), 0);
        self.histogram
            .iter_mut()
            .zip(other.histogram)
            .for_each(|(sum, bins)| *sum += bins);
        self.trials += other.trials;
        self.max_loads += other.max_loads;
        self.greatest = self.greatest.max(other.greatest);
        self
    }
}

struct Report<'a> {
    arguments: &'a Bins,
    family: Binned<NamedFamily>,
    balls: u64,
    totals: Totals,
    ideal_max_load: f64,
    proved_load: Option<u64>,
}

impl Bins {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let family = Binned::new(self.family.family_for_bins(self.bins)?, self.bins)?;
        let keys = self.set.read(family.keys(), 1..=1 << 26)?;
        let keys: Vec<u64> = keys.into_iter().map(|key| key.number).collect();
        let balls = keys.len() as u64;
        let spinner = reporter.spinner("throwing");
        let ideal_max_load = ideal_max_load(balls, self.bins, self.choices)?;
        let totals = self.throw(&family, &keys)?;
        drop(spinner);
        let proved_load = self.proved_load(&family, balls)?;
        let report = Report {
            arguments: self,
            family,
            balls,
            totals,
            ideal_max_load,
            proved_load,
        };
        if reporter.json {
            return reporter.json(&report.json());
        }
        to_stdout(|out| report.write(out))
    }

    fn throw(&self, family: &Binned<NamedFamily>, keys: &[u64]) -> Result<Totals, Failure> {
        let usual =
            (affordable_trials(family, keys.len()) / u64::from(self.choices)).clamp(3, 1000);
        let start = Xoshiro256PlusPlus::seed_from_u64(self.seed.number()?).next_u64();
        let trial = |trial: u64| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(start ^ trial);
            let functions = Vec::from_iter((0..self.choices).map(|_| family.sample(&mut rng)));
            Loads::new(&functions, keys).map(|loads| Totals::of(&loads))
        };
        let trials = (0..self.trials.map_or(usual, u64::from))
            .into_par_iter()
            .map(trial);
        Ok(trials.try_reduce(Totals::default, |a, b| Ok(a.add(b)))?)
    }

    fn proved_load(
        &self,
        family: &Binned<NamedFamily>,
        balls: u64,
    ) -> Result<Option<u64>, ParameterError> {
        if self.choices > 1 {
            return Ok(None);
        }
        let (gradual, name) = (Gradual::new(self.bins)?, family.inner().name());
        let is_gradual = name.split(',').next() == Some(&gradual.name()) && !name.contains('+');
        let own = if is_gradual {
            gradual.max_load_bound(balls, FAILURE)?
        } else {
            None
        };
        let by_independence = family.max_load_bound(balls, FAILURE)?;
        Ok(own.into_iter().chain(by_independence).min())
    }
}

impl Report<'_> {
    fn mean(&self, total: u64) -> f64 {
        total as f64 / self.totals.trials as f64
    }

    /// How many bins a random function gives this load, on average. It is known for one choice.
    fn ideal_bins(&self, load: usize) -> Option<f64> {
        let ideal = ideal_bins_with_load(self.balls, self.arguments.bins, load as u64);
        ideal.ok().filter(|_| self.arguments.choices == 1)
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (family, Bins { bins, choices, .. }) = (self.family.inner(), self.arguments);
        let [keys, bins, choices, trials] = [
            (self.balls, "key"),
            (*bins, "bin"),
            ((*choices).into(), "choice"),
            (self.totals.trials, "trial"),
        ]
        .map(|(count, noun)| counted(count as usize, noun));
        writeln!(
            out,
            "{family}, {} of seed: {keys} in {bins}, {choices}, {trials}\n",
            family.seed_space()
        )?;
        self.write_histogram(out)?;
        let (mean, greatest) = (self.mean(self.totals.max_loads), self.totals.greatest);
        let method = if self.arguments.choices == 1 {
            "computed"
        } else {
            "in the fluid limit"
        };
        writeln!(
            out,
            "\nmaximum load     measured: {mean:.2} on average, {greatest} at most"
        )?;
        writeln!(
            out,
            "random function  {method}: {:.2} on average",
            self.ideal_max_load
        )?;
        match self.proved_load {
            Some(load) => writeln!(
                out,
                "guarantee        proved: above {load} for at most {FAILURE} of the seeds"
            ),
            None => writeln!(out, "guarantee        none"),
        }
    }

    fn write_histogram(&self, out: &mut dyn Write) -> io::Result<()> {
        let histogram = &self.totals.histogram;
        let first = histogram.iter().position(|&bins| bins > 0).unwrap_or(0);
        let step = (histogram.len() - first).div_ceil(MAX_ROWS);
        let groups = Vec::from_iter((first..).step_by(step).zip(histogram[first..].chunks(step)));
        let total = |counts: &[u64]| self.mean(counts.iter().sum());
        let tallest = groups
            .iter()
            .map(|(_, counts)| total(counts))
            .fold(0.0, f64::max);
        let row = |&(load, counts): &(usize, &[u64])| {
            let ideal: Option<f64> = (load..load + step).map(|load| self.ideal_bins(load)).sum();
            [
                if step == 1 {
                    load.to_string()
                } else {
                    format!("{load}–{}", load + step - 1)
                },
                format!("{:.2}", total(counts)),
                ideal.map(|bins| format!("{bins:.2}")).unwrap_or_default(),
                "█".repeat((40.0 * total(counts) / tallest).round() as usize),
            ]
        };
        table::write(
            out,
            ["load", "bins", "if random", ""],
            &Vec::from_iter(groups.iter().map(row)),
        )
    }

    fn json(&self) -> Value {
        let occupied = self
            .totals
            .histogram
            .iter()
            .enumerate()
            .filter(|(_, bins)| **bins > 0);
        let row = |(load, &bins)| json!({ "load": load, "bins": self.mean(bins), "ideal_bins": self.ideal_bins(load) });
        json!({
            "family": self.family.inner().name(),
            "seed_bits": seed_bits(&self.family),
            "keys": self.balls,
            "bins": self.arguments.bins,
            "choices": self.arguments.choices,
            "trials": self.totals.trials,
            "max_load_mean": self.mean(self.totals.max_loads),
            "max_load_greatest": self.totals.greatest,
            "ideal_max_load_mean": self.ideal_max_load,
            "proved_max_load": self.proved_load.map(|load| json!({ "load": load, "failure": FAILURE })),
            "histogram": Vec::from_iter(occupied.map(row)),
        })
    }
}
