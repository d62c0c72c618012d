//! One module a command.

mod dedup;
mod families;
mod hash;

use crate::failure::Failure;
use crate::report::Reporter;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Dedup(dedup::Dedup),
    Families(families::Families),
    Hash(hash::Hash),
}

impl Command {
    pub(crate) fn run(self, reporter: &Reporter) -> Result<(), Failure> {
        match self {
            Self::Dedup(command) => command.run(reporter),
            Self::Families(command) => command.run(reporter),
            Self::Hash(command) => command.run(reporter),
        }
    }
}
