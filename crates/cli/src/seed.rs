//! `--seed` and `--seed-file`.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use minwise_kwise::{SeedChoice, SeedSpace};

use crate::failure::Failure;

#[derive(clap::Args)]
pub(crate) struct SeedArgs {
    /// A number to expand into a seed, so that runs repeat; or `random`, for real seed bits from
    /// the operating system, which is what the guarantees assume [default: 0]
    #[arg(long, value_name = "N|random", value_parser = parse)]
    seed: Option<Source>,
    /// Take real seed bits from this file of random bytes
    #[arg(long, value_name = "FILE", conflicts_with = "seed")]
    seed_file: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Source {
    Number(u64),
    System,
}

fn parse(text: &str) -> Result<Source, &'static str> {
    match text {
        "random" => Ok(Source::System),
        _ => text
            .parse()
            .map(Source::Number)
            .or(Err("expected a number below 2^64, or `random`")),
    }
}

impl SeedArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.seed.is_some() || self.seed_file.is_some()
    }

    fn source(&self) -> Source {
        self.seed.unwrap_or(Source::Number(0))
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.seed_file.as_deref()
    }

    pub(crate) fn choose(&self, space: &SeedSpace) -> Result<SeedChoice, Failure> {
        match (&self.seed_file, self.source()) {
            (Some(path), _) => read(path, space),
            (None, Source::Number(number)) => Ok(SeedChoice::Expanded(number)),
            (None, Source::System) => match space.try_sample(&mut getrandom::SysRng) {
                Ok(seed) => Ok(seed.into()),
                Err(cause) => Err(Failure::Data(format!("no random bits to be had: {cause}"))),
            },
        }
    }

    /// A number to start a generator from, for commands that draw many seeds.
    pub(crate) fn number(&self) -> Result<u64, Failure> {
        let space = SeedSpace::with_bits(64);
        match self.choose(&space)? {
            SeedChoice::Expanded(number) => Ok(number),
            real => Ok(space.unpack(&real.resolve(&space), |seed| seed.word(64))?),
        }
    }

    /// Whether the seed is real bits, as the guarantees assume. Those of a file are taken on trust.
    pub(crate) fn is_random(&self) -> bool {
        self.seed_file.is_some() || matches!(self.source(), Source::System)
    }

    /// Where the seed came from, and what that means for a guarantee.
    pub(crate) fn describe(&self) -> String {
        match (&self.seed_file, self.source()) {
            (Some(path), _) => format!("read from {}", path.display()),
            (None, Source::System) => "drawn from the operating system".into(),
            (None, Source::Number(number)) => describe_expanded(number),
        }
    }
}

pub(crate) fn describe_expanded(number: u64) -> String {
    format!("expanded from {number}; proofs assume real random bits (--seed random)")
}

fn read(path: &Path, space: &SeedSpace) -> Result<SeedChoice, Failure> {
    match File::open(path).and_then(|file| space.sample_from(file)) {
        Ok(seed) => Ok(seed.into()),
        Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
            let bytes = space.whole_bits().div_ceil(8);
            let is_whole = space.string_bits().is_some();
            let retries = if is_whole {
                ""
            } else {
                " a try, and up to half of all tries fail"
            };
            let path = path.display();
            Err(Failure::Data(format!(
                "{path}: too short: the seed takes {bytes} bytes{retries}"
            )))
        }
        Err(cause) => Err(Failure::io(path.display(), &cause)),
    }
}
