//! `--seed` and `--seed-file`.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use minwise_kwise::{Seed, SeedChoice, SeedSpace};

use crate::failure::Failure;
use crate::report::warn;

#[derive(clap::Args)]
pub(crate) struct SeedArgs {
    /// A number to expand into a seed, so that runs repeat; `random`, for real seed bits from
    /// the operating system, which is what the guarantees assume; or a whole seed, as 0x and its digits [default: 0]
    #[arg(long, value_name = "N|random|0x…", value_parser = parse)]
    seed: Option<Source>,
    /// Take real seed bits from this file of random bytes
    #[arg(long, value_name = "FILE", conflicts_with = "seed")]
    seed_file: Option<PathBuf>,
    /// Set once a seed in full has been chosen, and does not look random.
    #[arg(skip)]
    is_patterned: AtomicBool,
}

#[derive(Clone)]
enum Source {
    Number(u64),
    System,
    /// With the number of digits that were written.
    Whole(Seed, usize),
}

fn parse(text: &str) -> Result<Source, &'static str> {
    let source = match text.strip_prefix("0x") {
        Some(digits) => digits
            .parse()
            .map(|seed| Source::Whole(seed, digits.len()))
            .ok(),
        None if text == "random" => Some(Source::System),
        None => text.parse().map(Source::Number).ok(),
    };
    source.ok_or("expected a number below 2^64, 0x and hexadecimal digits, or `random`")
}

impl SeedArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.seed.is_some() || self.seed_file.is_some()
    }

    fn source(&self) -> Source {
        self.seed.clone().unwrap_or(Source::Number(0))
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.seed_file.as_deref()
    }

    pub(crate) fn choose(&self, space: &SeedSpace) -> Result<SeedChoice, Failure> {
        let seed = self.read(space)?;
        let all_digits = space.whole_bits().div_ceil(4) as usize;
        if matches!(&seed, SeedChoice::Explicit(seed) if warn_if_patterned(seed, space)) {
            self.is_patterned.store(true, Ordering::Relaxed);
        } else if let Source::Whole(_, digits) = self.source()
            && digits < all_digits
        {
            warn(&format!(
                "the seed has {digits} of its {all_digits} digits, so zeros are put in front; \
                 if it was cut short, this is another function"
            ));
        }
        Ok(seed)
    }

    fn read(&self, space: &SeedSpace) -> Result<SeedChoice, Failure> {
        match (&self.seed_file, self.source()) {
            (Some(path), _) => read(path, space),
            (None, Source::Number(number)) => Ok(SeedChoice::Expanded(number)),
            (None, Source::Whole(seed, _)) => Ok(seed.into()),
            (None, Source::System) => match space.try_sample(&mut getrandom::SysRng) {
                Ok(seed) => Ok(seed.into()),
                Err(cause) => Err(Failure::Data(format!("no random bits to be had: {cause}"))),
            },
        }
    }

    /// A number to start a generator from, for commands that draw many seeds.
    pub(crate) fn number(&self) -> Result<u64, Failure> {
        let space = SeedSpace::with_bits(64);
        match self.read(&space)? {
            SeedChoice::Expanded(number) => Ok(number),
            real => Ok(space.unpack(&real.resolve(&space), |seed| seed.word(64))?),
        }
    }

    /// Whether the seed is real bits, as the guarantees assume. Those that the user gives are taken on trust,
    /// unless they are [patterned](Self::is_patterned).
    pub(crate) fn is_random(&self) -> bool {
        let is_whole = self.seed_file.is_some() || !matches!(self.source(), Source::Number(_));
        is_whole && !self.is_patterned()
    }

    /// Whether the seed that was [chosen](Self::choose) is plainly not random.
    pub(crate) fn is_patterned(&self) -> bool {
        self.is_patterned.load(Ordering::Relaxed)
    }

    /// Where the seed came from, and what that means for a guarantee.
    pub(crate) fn describe(&self) -> String {
        match (&self.seed_file, self.source()) {
            (Some(path), _) => format!("read from {}", path.display()),
            (None, Source::System) => "drawn from the operating system".into(),
            (None, Source::Whole(..)) => "given in full".into(),
            (None, Source::Number(number)) => describe_expanded(number),
        }
    }
}

/// Returns whether it warned.
pub(crate) fn warn_if_patterned(seed: &Seed, space: &SeedSpace) -> bool {
    let is_patterned = !space.looks_random(seed);
    if is_patterned {
        warn(&format!(
            "the seed is plainly not {space} drawn at random, so no guarantee holds; \
             to expand a number into a seed, give it in decimal"
        ));
    }
    is_patterned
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
