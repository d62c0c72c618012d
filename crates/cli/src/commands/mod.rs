//! One module a command.

mod audit;
mod bins;
mod compare;
mod completions;
mod dedup;
mod entropy;
mod families;
mod hash;
mod merge;
mod plan;
mod search;
mod sketch;

use crate::failure::Failure;
use crate::report::Reporter;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Dedup(dedup::Dedup),
    Compare(compare::Compare),
    Sketch(sketch::Sketch),
    Merge(merge::Merge),
    Search(search::Search),
    Families(families::Families),
    Hash(hash::Hash),
    Plan(plan::Plan),
    Audit(audit::Audit),
    Bins(bins::Bins),
    Entropy(entropy::Entropy),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, reporter: &Reporter) -> Result<(), Failure> {
        match self {
            Self::Dedup(command) => command.run(reporter),
            Self::Compare(command) => command.run(reporter),
            Self::Sketch(command) => command.run(reporter),
            Self::Merge(command) => command.run(reporter),
            Self::Search(command) => command.run(reporter),
            Self::Families(command) => command.run(reporter),
            Self::Hash(command) => command.run(reporter),
            Self::Plan(command) => command.run(reporter),
            Self::Audit(command) => command.run(reporter),
            Self::Bins(command) => command.run(reporter),
            Self::Entropy(command) => command.run(reporter),
            Self::Completions(command) => command.run(reporter),
        }
    }
}
