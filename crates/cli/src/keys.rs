//! Keys, from arguments and from files.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use minwise_catalog::parse_number;
use minwise_kwise::Universe;

use crate::failure::Failure;

/// No number needs a longer line.
const MAX_LINE_BYTES: u64 = 1 << 16;

/// Reads one key, which must be in `universe`.
pub(crate) fn parse(text: &str, universe: Universe) -> Result<u64, String> {
    let shown = format!("{text:.60}");
    let number = parse_number(text).ok_or_else(|| format!("{shown:?} is not a whole number"))?;
    let key = u64::try_from(number)
        .ok()
        .filter(|&key| key <= universe.largest());
    key.ok_or_else(|| {
        format!(
            "{shown} is too large: the family's keys end at {}",
            universe.largest()
        )
    })
}

/// The keys of a file that has one on each line. `-` is standard input.
pub(crate) fn read(
    path: &Path,
    universe: Universe,
) -> Result<impl Iterator<Item = Result<u64, Failure>> + use<>, Failure> {
    let (name, mut input): (String, Box<dyn BufRead>) = if path == "-" {
        ("stdin".into(), Box::new(io::stdin().lock()))
    } else {
        let file = File::open(path).map_err(|cause| Failure::io(path.display(), &cause))?;
        (path.display().to_string(), Box::new(BufReader::new(file)))
    };
    let (mut line, mut number) = (Vec::new(), 0);
    Ok(std::iter::from_fn(move || {
        loop {
            line.clear();
            number += 1;
            let key = match input
                .by_ref()
                .take(MAX_LINE_BYTES)
                .read_until(b'\n', &mut line)
            {
                Err(cause) => return Some(Err(Failure::io(&name, &cause))),
                Ok(0) => return None,
                Ok(length) if length as u64 == MAX_LINE_BYTES => Err("the line is too long".into()),
                Ok(_) => match String::from_utf8_lossy(&line)
                    .trim_start_matches('\u{FEFF}')
                    .trim()
                {
                    "" => continue,
                    text => parse(text, universe),
                },
            };
            return Some(key.map_err(|cause| Failure::Data(format!("{name}:{number}: {cause}"))));
        }
    }))
}
