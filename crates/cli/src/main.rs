//! The `minwise` command: arguments in, reports out.

mod commands;
mod destinations;
mod failure;
mod family;
mod keys;
mod reading;
mod report;
mod resources;
mod seed;
#[cfg(unix)]
mod signals;
mod sketching;
mod table;

use std::process::ExitCode;

use clap::Parser;
use minwise_field::Backend;

use commands::Command;
use failure::Failure;
use report::Reporter;

/// Near-duplicate removal with a MinHash that proves its fairness
#[derive(Parser)]
#[command(
    version,
    max_term_width = 100,
    after_help = "\
Example:
  minwise dedup articles.jsonl -o kept.jsonl

Exit status: 0 on success, 1 on bad data or I/O, 2 on bad usage.
MINWISE_BACKEND forces a multiplier: portable, pclmulqdq, avx2, avx512 or pmull."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    reporter: Reporter,
}

fn main() -> ExitCode {
    let Cli { command, reporter } = Cli::parse();
    silence_handled_panics();
    #[cfg(unix)]
    if let Err(cause) = signals::watch() {
        return Failure::io("cannot watch for signals", &cause).report();
    }
    let backend = Backend::from_environment().map_err(Failure::from);
    match backend.and_then(|_| command.run(&reporter)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

/// A damaged Parquet file gets an error of its own, with no message from the decoder before it.
fn silence_handled_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !minwise_corpus::is_panic_handled() {
            print(panic);
        }
    }));
}
