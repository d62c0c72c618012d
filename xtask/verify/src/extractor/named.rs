//! The extractor that a name describes, put together from the second implementations of its parts.

use std::rc::Rc;

use anyhow::{Result, bail};

use super::algebra::fitted;
use super::definitions::{Extract, block_hash, leftover_hash, powers_at_point};
use crate::instances::joined;

/// The next word or number of a name such as `chain(block-hash(u=9,c=1,j=2);…)`.
fn word<'a>(name: &mut &'a str) -> &'a str {
    const PUNCTUATION: [char; 4] = ['(', ')', ';', ','];
    let rest = name.trim_start_matches(PUNCTUATION);
    let (word, rest) = rest.split_at(rest.find(PUNCTUATION).unwrap_or(rest.len()));
    *name = rest;
    word.rsplit('=').next().unwrap_or(word)
}

fn number(name: &mut &str) -> Result<usize> {
    Ok(word(name).parse()?)
}

/// Reads one extractor from the start of `name`. The lengths are those of its source and its seed.
pub(super) fn by_name(name: &mut &str) -> Result<([usize; 2], Extract)> {
    let leaf = match word(name) {
        "leftover-hash" => leftover_hash(number(name)?, number(name)?)?,
        "block-hash" => block_hash(number(name)?, number(name)?, number(name)?)?,
        composition => return composed(composition, name),
    };
    Ok(([leaf.lengths[0], leaf.lengths[1]], leaf.extract))
}

fn composed(kind: &str, name: &mut &str) -> Result<([usize; 2], Extract)> {
    Ok(match kind {
        "trimmed" => {
            let (([used, seed_bits], inner), length, output) =
                (by_name(name)?, number(name)?, number(name)?);
            (
                [length, seed_bits],
                Rc::new(move |source, seed| fitted(&inner(&source[..used], seed), output)),
            )
        }
        "chain" => {
            let (([cut, _], outer), ([rest, seed_bits], inner)) = (by_name(name)?, by_name(name)?);
            (
                [cut + rest, seed_bits],
                Rc::new(move |source, seed| outer(&source[..cut], &inner(&source[cut..], seed))),
            )
        }
        // The first part is a block hash with one seed element, which leaves the second half of each block.
        "repeat" => {
            let (([length, width], first), ([_, seed_bits], second)) =
                (by_name(name)?, by_name(name)?);
            let extract: Extract = Rc::new(move |source, seed| {
                let left = joined(source.chunks(2 * width).map(|it| &it[width..]));
                joined([first(source, &seed[..width]), second(&left, &seed[width..])])
            });
            ([length, width + seed_bits], extract)
        }
        "condensed" => {
            word(name);
            let [width, count, step, outputs] =
                [number(name)?, number(name)?, number(name)?, number(name)?];
            let ([_, seed_bits], inner) = by_name(name)?;
            let extract: Extract = Rc::new(move |source, seed| {
                inner(
                    &powers_at_point(source, &seed[..width], step, outputs),
                    &seed[width..],
                )
            });
            ([width * count, width + seed_bits], extract)
        }
        _ => bail!("{kind:?} has no second implementation"),
    })
}
