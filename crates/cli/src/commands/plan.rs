//! `minwise plan`.

use minwise_kwise::Family;
use minwise_minhash::{Candidate, Request};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::family::SizeArgs;
use crate::report::{Reporter, guarantee_json, seed_bits, to_stdout};
use crate::table;

/// Find the family with the shortest seed that is proved to meet a min-wise error
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise plan --error 0.001 --k 4 --max-set-size 2^20")]
pub(crate) struct Plan {
    /// The most by which a key's chance of being the minimum may differ from fair, as a share of it
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    error: f64,
    /// Be as fair to every subset of up to this many keys
    #[arg(long, default_value_t = 1)]
    k: u32,
    #[command(flatten)]
    sizes: SizeArgs,
}

impl Plan {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let mut request = Request::new(self.error);
        request.k = self.k;
        request.key_bits = self.sizes.key_bits;
        request.max_set_size = self.sizes.max_set_size;
        let plan = request.plan()?;
        let (best, lower_bound) = (plan.best(), plan.lower_bound());
        if reporter.json {
            let mut report = describe(best);
            report["runners_up"] = plan.runners_up().iter().map(describe).collect();
            report["lower_bound"] =
                json!({ "seed_bits": lower_bound.bits(), "source": lower_bound.source() });
            return reporter.json(&report);
        }
        let row = |rank: &str,
                   Candidate {
                       family, guarantee, ..
                   }: &Candidate| {
            [
                rank.into(),
                family.name(),
                seed_bits(family).to_string(),
                guarantee.to_string(),
            ]
        };
        let others = plan
            .runners_up()
            .iter()
            .map(|candidate| row("also", candidate));
        let rows: Vec<_> = std::iter::once(row("best", best)).chain(others).collect();
        to_stdout(|out| {
            table::write(out, ["", "family", "seed bits", "guarantee"], &rows)?;
            writeln!(out, "\nAny family needs {lower_bound}.")
        })
    }
}

fn describe(
    Candidate {
        family, guarantee, ..
    }: &Candidate,
) -> Value {
    json!({
        "family": family.name(),
        "seed_bits": seed_bits(family),
        "error": guarantee.error(),
        "guarantee": guarantee_json(guarantee),
    })
}
