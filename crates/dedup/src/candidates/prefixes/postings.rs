//! From the members' texts to the posting lists of their prefixes.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::order::Order;
use super::outline::{Outline, SPARE_SHARE};
use crate::Error;
use crate::candidates::lists::{Builder, Lists, digest};
use crate::component::Component;
use crate::sets::Desk;
use crate::spill::Spill;

/// About so many postings are sorted at a time.
const PART_POSTINGS: usize = 1 << 16;

/// Each member's outline, and the postings of all prefixes. A posting is a key's tag above its holder.
pub(super) fn post(
    component: &Component<'_>,
    order: &Order,
) -> Result<(Vec<Outline>, Spill), Error> {
    let Component {
        threshold, tuning, ..
    } = *component;
    let expected = (1.0 - threshold + SPARE_SHARE) * order.key_count() as f64;
    let postings = Mutex::new(Spill::new(
        expected as usize + component.len(),
        PART_POSTINGS,
        tuning.spill_bytes,
    ));
    let post_one = |(desk, ranks): &mut (Desk, Vec<u64>), member: u32| {
        ranks.clear();
        component
            .sets
            .distinct_keys_once(component.document(member), desk, |keys| {
                ranks.extend(keys.iter().map(|&key| order.rank(key)));
                Ok(())
            })?;
        let outline = Outline::cut(ranks, threshold);
        let tag_mask = u64::MAX >> (64 - tuning.tag_bits);
        let mut postings = postings.lock().unwrap_or_else(PoisonError::into_inner);
        for &rank in ranks.iter() {
            postings.push(rank, (rank & tag_mask) << 32 | u64::from(member))?;
        }
        Ok(outline)
    };
    let members = (0..component.len() as u32).into_par_iter();
    let outlines = members
        .map_init(Default::default, post_one)
        .collect::<Result<_, Error>>()?;
    Ok((
        outlines,
        postings
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner),
    ))
}

/// The posting lists of the tags that have several holders.
///
/// Different keys may have one tag. Between two members, that can only make them seem to share more. Within
/// one member it could hide a shared key, so its outline is told.
pub(super) fn list(postings: Spill, outlines: &mut [Outline]) -> Result<Lists, Error> {
    let parts = (0..postings.part_count()).into_par_iter();
    let parts = parts.map(|part| Ok(Part::new(postings.read(part)?)));
    let parts: Vec<Part> = parts.collect::<Result<_, Error>>()?;
    drop(postings);
    for &holder in parts.iter().flat_map(|part| &part.repeats) {
        outlines[holder as usize].hide_one_key();
    }
    // The keys of one passage have the same holders. This order brings their lists together, to become one, and
    // leaves those of one member near each other in memory.
    let mut all = Vec::from_iter(
        parts
            .iter()
            .flat_map(Part::lists)
            .map(|it| ((it[0], digest(it)), it)),
    );
    all.par_sort_unstable_by_key(|it| it.0);
    let mut builder = Builder::new(usize::MAX);
    for equal in all.chunk_by(|a, b| a == b) {
        if !builder.push(equal[0].1, equal.len() as u32) {
            return Err(Error::TooManyPostings);
        }
    }
    drop(all);
    drop(parts);
    Ok(builder.finish(outlines.len()))
}

/// The lists of some of the tags.
#[derive(Default)]
struct Part {
    /// One list after another, each in increasing order.
    holders: Vec<u32>,
    lengths: Vec<u32>,
    /// The holder of each posting that repeats another in a list.
    repeats: Vec<u32>,
}

impl Part {
    fn new(mut postings: Vec<u64>) -> Self {
        postings.sort_unstable();
        let (mut part, groups) = (
            Self::default(),
            postings.chunk_by(|a, b| a >> 32 == b >> 32),
        );
        for group in groups.filter(|it| it.first() != it.last()) {
            let start = part.holders.len();
            for holder in group.iter().map(|&posting| posting as u32) {
                match part.holders[start..].last() == Some(&holder) {
                    true => part.repeats.push(holder),
                    false => part.holders.push(holder),
                }
            }
            part.lengths.push((part.holders.len() - start) as u32);
        }
        part
    }

    fn lists(&self) -> impl Iterator<Item = &[u32]> {
        let lengths = self.lengths.iter();
        lengths.scan(&self.holders[..], |rest, &length| {
            rest.split_off(..length as usize)
        })
    }
}
