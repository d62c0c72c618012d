//! One module a command.

mod dedup;

use crate::failure::Failure;
use crate::report::Reporter;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Dedup(dedup::Dedup),
}

impl Command {
    pub(crate) fn run(self, reporter: &Reporter) -> Result<(), Failure> {
        match self {
            Self::Dedup(command) => command.run(reporter),
        }
    }
}
