//! Keys, from arguments and from files.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use minwise_catalog::parse_number;
use minwise_kwise::{Fingerprinter, SeedChoice, Universe};

use crate::failure::Failure;
use crate::report::{counted, warn};

const MAX_LINE_BYTES: u64 = 16 << 20;
/// Lines of text are fingerprinted under this fixed seed, so that a line is always the same key.
const FINGERPRINT_SEED: SeedChoice = SeedChoice::Expanded(u64::MAX);

pub(crate) struct Key {
    pub(crate) number: u64,
    /// The line, if `number` is its fingerprint.
    pub(crate) text: Option<String>,
}

/// What a file's lines may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lines {
    Numbers,
    NumbersOrText,
}

/// Reads one key, which must be in `universe`.
pub(crate) fn parse(text: &str, universe: Universe) -> Result<u64, String> {
    let shown = format!("{text:.60}");
    let not_a_number = || format!("{shown:?} is not a whole number; for text, use --keys");
    let key = u64::try_from(parse_number(text).ok_or_else(not_a_number)?).ok();
    let too_large = || {
        format!(
            "{shown} is too large: the family's keys end at {}",
            universe.largest()
        )
    };
    key.filter(|&key| key <= universe.largest())
        .ok_or_else(too_large)
}

/// The keys of a file that has one on each line that is not blank. `-` is standard input.
pub(crate) struct KeyFile {
    name: String,
    input: Box<dyn BufRead>,
    universe: Universe,
    fingerprinter: Option<Fingerprinter>,
    line: Vec<u8>,
    line_number: u64,
}

impl KeyFile {
    pub(crate) fn open(path: &Path, universe: Universe, lines: Lines) -> Result<Self, Failure> {
        let (name, input): (String, Box<dyn BufRead>) = if path == "-" {
            ("stdin".into(), Box::new(io::stdin().lock()))
        } else {
            let file = File::open(path).map_err(|cause| Failure::io(path.display(), &cause))?;
            (path.display().to_string(), Box::new(BufReader::new(file)))
        };
        let space = Fingerprinter::seed_space();
        let fingerprinter = space.unpack(&FINGERPRINT_SEED.resolve(&space), Fingerprinter::read)?;
        let fingerprinter = (lines == Lines::NumbersOrText).then_some(fingerprinter);
        Ok(Self {
            name,
            input,
            universe,
            fingerprinter,
            line: Vec::new(),
            line_number: 0,
        })
    }

    /// The key of the line just read, unless that is blank.
    fn key(&self) -> Result<Option<Key>, String> {
        if self.line.len() as u64 == MAX_LINE_BYTES {
            return Err("the line is longer than 16 MiB".into());
        }
        if let ([0xFF, 0xFE, ..] | [0xFE, 0xFF, ..], 1) = (&self.line[..], self.line_number) {
            return Err("this is UTF-16, not UTF-8".into());
        }
        let line = self
            .line
            .strip_prefix("\u{FEFF}".as_bytes())
            .unwrap_or(&self.line);
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let text = String::from_utf8_lossy(line);
        let trimmed = text.trim();
        // Among text, only one spelling of a number is that number, so different words stay different.
        let is_plain = trimmed
            .parse::<u64>()
            .is_ok_and(|number| number.to_string() == trimmed);
        Ok(match &self.fingerprinter {
            _ if trimmed.is_empty() => None,
            Some(fingerprinter) if !is_plain => Some(Key {
                number: self.universe.reduce(fingerprinter.string(line)),
                text: Some(text.into_owned()),
            }),
            _ => Some(Key {
                number: parse(trimmed, self.universe)?,
                text: None,
            }),
        })
    }
}

impl Iterator for KeyFile {
    type Item = Result<Key, Failure>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.line.clear();
            self.line_number += 1;
            match self
                .input
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', &mut self.line)
            {
                Err(cause) => return Some(Err(Failure::io(&self.name, &cause))),
                Ok(0) => return None,
                Ok(_) => {}
            }
            if let Some(key) = self.key().transpose() {
                let place =
                    |cause| Failure::Data(format!("{}:{}: {cause}", self.name, self.line_number));
                return Some(key.map_err(place));
            }
        }
    }
}

#[derive(clap::Args)]
#[group(id = "source", required = true, multiple = false)]
pub(crate) struct SetArgs {
    /// The keys from A to B, both included
    #[arg(long, value_name = "A..=B", value_parser = range)]
    set: Option<RangeInclusive<u64>>,
    /// A file with a key on each line: a decimal number, or any text, which is fingerprinted
    #[arg(long, value_name = "FILE")]
    pub(crate) keys: Option<PathBuf>,
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let end = |text: &str| u64::try_from(parse_number(text.trim())?).ok();
    let ends = text
        .split_once("..=")
        .and_then(|(first, last)| Some(end(first)?..=end(last)?));
    ends.filter(|ends| !ends.is_empty())
        .ok_or("expected A..=B with A ≤ B < 2^64, such as 0..=100")
}

impl SetArgs {
    /// The distinct keys, in order: as many as `sizes` allows.
    pub(crate) fn read(
        &self,
        universe: Universe,
        sizes: RangeInclusive<usize>,
    ) -> Result<Vec<Key>, Failure> {
        let wanted = format!("from {} to {} distinct keys", sizes.start(), sizes.end());
        if let Some(range) = self.set.clone() {
            parse(&range.end().to_string(), universe).map_err(Failure::Usage)?;
            let size =
                usize::try_from(range.end() - range.start()).map(|size| size.saturating_add(1));
            if !size.is_ok_and(|size| sizes.contains(&size)) {
                return Err(Failure::Usage(format!("--set must have {wanted}")));
            }
            return Ok(range.map(|number| Key { number, text: None }).collect());
        }
        let mut file = KeyFile::open(
            self.keys.as_deref().unwrap_or(Path::new("-")),
            universe,
            Lines::NumbersOrText,
        )?;
        let (mut keys, mut seen, mut repeats) = (Vec::new(), HashSet::new(), 0);
        while keys.len() <= *sizes.end()
            && let Some(key) = file.next().transpose()?
        {
            if seen.insert(key.number) {
                keys.push(key);
            } else {
                repeats += 1;
            }
        }
        if !sizes.contains(&keys.len()) {
            return Err(Failure::Data(format!(
                "{}: the file must have {wanted}",
                file.name
            )));
        }
        if repeats > 0 {
            warn(&format!(
                "{}: left out {} with the key of an earlier one",
                file.name,
                counted(repeats, "line")
            ));
        }
        Ok(keys)
    }
}
