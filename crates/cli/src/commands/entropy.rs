//! `minwise entropy`.

use minwise_balls_bins::{SimpleHashing, Structure, entropy_needed};
use serde_json::json;

use crate::failure::Failure;
use crate::family::count;
use crate::report::{Reporter, to_stdout};
use crate::table;

/// Say how much entropy keys need before simple hashing is proved to do as well as a random function
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise entropy linear-probing --key-count 2^19 --bins 2^20")]
pub(crate) struct Entropy {
    /// What holds the keys
    structure: Kind,
    /// The number of keys that it holds
    #[arg(long, value_name = "N", value_parser = count)]
    key_count: u64,
    /// Its slots or buckets, or the bits in one segment of a Bloom filter
    #[arg(long, value_name = "N", value_parser = count)]
    bins: u64,
    /// The buckets that a key of a chained table chooses among
    #[arg(long, value_name = "D")]
    choices: Option<u32>,
    /// How much worse than with a random function it may do
    #[arg(
        long,
        value_name = "E",
        default_value_t = 0.01,
        allow_negative_numbers = true
    )]
    error: f64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    LinearProbing,
    Chained,
    BloomFilter,
}

impl Entropy {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let structure = self.structure()?;
        let needed = |hashing| entropy_needed(structure, hashing, self.key_count, self.error);
        let universal = needed(SimpleHashing::Universal)?;
        let four_wise = needed(SimpleHashing::FourWise)?;
        if reporter.json {
            return reporter
                .json(&json!({ "universal_bits": universal, "four_wise_bits": four_wise }));
        }
        // Rounded up, so that what is printed is enough.
        let row =
            |name: &str, bits: f64| [name.into(), format!("{:.1}", (bits * 10.0).ceil() / 10.0)];
        let rows = [
            row("2-universal", universal),
            row("4-wise independent", four_wise),
        ];
        to_stdout(|out| {
            table::write(out, ["hashing", "bits of entropy a key"], &rows)?;
            writeln!(
                out,
                "\nProved, if each key has that much collision entropy given all earlier keys:"
            )?;
            writeln!(out, "{}", self.promise())?;
            if universal > 64.0 {
                writeln!(
                    out,
                    "No 64-bit key has more than 64 bits. Fewer bits are often enough, but that is not proved."
                )?;
            }
            Ok(())
        })
    }

    fn structure(&self) -> Result<Structure, Failure> {
        let bins = self.bins;
        Ok(match (self.structure, self.choices) {
            (Kind::LinearProbing, None) => Structure::LinearProbing { slots: bins },
            (Kind::BloomFilter, None) => Structure::BloomFilter { segment_bits: bins },
            (Kind::Chained, None) => Structure::Chained { bins },
            (Kind::Chained, Some(choices)) => Structure::BalancedAllocation { bins, choices },
            (_, Some(_)) => {
                return Err(Failure::Usage(
                    "only a chained table takes --choices".into(),
                ));
            }
        })
    }

    fn promise(&self) -> String {
        let error = self.error;
        match self.structure {
            Kind::LinearProbing => format!(
                "the last insertion takes at most {error} (1 + σ) more probes on average than under a random\n\
                 function, where σ is their standard deviation under one."
            ),
            Kind::Chained => format!(
                "a load that a random function exceeds with probability μ is exceeded with probability at\n\
                 most μ + √(2μ) + {error}."
            ),
            Kind::BloomFilter => format!(
                "the false-positive rate is within {error} of that under two random functions."
            ),
        }
    }
}
