//! From sets to the posting lists of their prefixes.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::order::Order;
use super::outline::{Outline, SPARE_SHARE};
use crate::Error;
use crate::candidates::lists::{Builder, Lists, digest};
use crate::join::Context;
use crate::load::{SetRef, Workspace};
use crate::partitions::Partitions;

/// About so many postings are sorted at a time.
const PART_POSTINGS: usize = 1 << 16;
/// More would make the chunks of each too small to write efficiently.
const MOST_SHARDS: usize = 4;
/// The memory that [`list`] takes for each posting, if most keys have several holders.
const POSTING_BYTES: f64 = 16.0;

/// The postings of many prefixes. A *posting* is a key's tag, which is 32 of its bits, above the number of a set that holds it.
pub(crate) struct Postings<'a> {
    context: &'a Context<'a>,
    order: Order,
    /// Each thread fills one of these, so that they seldom wait for each other.
    shards: Vec<Mutex<Partitions>>,
}

impl<'a> Postings<'a> {
    /// The memory that the posting lists of sets with so many keys in all may take.
    pub(crate) fn list_bytes(key_count: usize, threshold: f64) -> usize {
        (POSTING_BYTES * prefix_share(threshold) * key_count as f64) as usize
    }

    /// Makes room for the prefixes of so many sets. What exceeds `memory_bytes` goes to a temporary file.
    pub(crate) fn new(
        context: &'a Context<'a>,
        order: Order,
        set_count: usize,
        memory_bytes: usize,
    ) -> Self {
        let expected = (prefix_share(context.join.rule.threshold) * order.key_count() as f64)
            as usize
            + set_count;
        let shard_count = rayon::current_num_threads().min(MOST_SHARDS);
        let shard = |_| {
            Partitions::new(
                expected,
                PART_POSTINGS,
                memory_bytes / shard_count,
                context.job,
            )
            .into()
        };
        Self {
            context,
            order,
            shards: (0..shard_count).map(shard).collect(),
        }
    }

    /// Posts the prefix of `set` under the number `holder`, and gives its outline.
    pub(crate) fn add(
        &self,
        set: SetRef,
        holder: u32,
        (workspace, ranks): &mut (Workspace, Vec<u64>),
    ) -> Result<Outline, Error> {
        ranks.clear();
        self.context
            .sets
            .distinct_keys_once(set, workspace, |keys| {
                ranks.extend(keys.iter().map(|&key| self.order.rank(key)));
                Ok(())
            })?;
        let outline = Outline::cut(ranks, self.context.join.rule.threshold);
        let tag_mask = u64::MAX >> (64 - self.context.tuning.tag_bits);
        let own = &self.shards[rayon::current_thread_index().unwrap_or(0) % self.shards.len()];
        let mut parts = own.lock().unwrap_or_else(PoisonError::into_inner);
        for &rank in ranks.iter() {
            parts.push(rank, (rank & tag_mask) << 32 | u64::from(holder))?;
        }
        Ok(outline)
    }

    /// All the postings of one key are in one part.
    pub(crate) fn finish(self) -> Partitions {
        let shards = self
            .shards
            .into_iter()
            .map(|it| it.into_inner().unwrap_or_else(PoisonError::into_inner));
        shards.reduce(Partitions::merge).expect("there is a thread")
    }
}

fn prefix_share(threshold: f64) -> f64 {
    1.0 - threshold + SPARE_SHARE
}

/// The posting lists of the tags that have several holders.
///
/// Different keys may have one tag. Between two members, that can only make them seem to share more. Within
/// one member it could hide a shared key, so its outline is told.
pub(super) fn list(postings: Partitions, outlines: &mut [Outline]) -> Result<Option<Lists>, Error> {
    let parts = (0..postings.part_count()).into_par_iter();
    let parts = parts.map(|part| Ok(Part::new(postings.read(part)?)));
    let parts: Vec<Part> = parts.collect::<Result<_, Error>>()?;
    drop(postings);
    for &holder in parts.iter().flat_map(|part| &part.repeats) {
        outlines[holder as usize].hide_one_key();
    }
    // The keys of one passage have the same holders. This order brings their lists together, to become one, and
    // leaves those of one member near each other in memory.
    let keyed = parts
        .par_iter()
        .flat_map_iter(Part::lists)
        .map(|it| ((it[0], digest(it)), it));
    let mut all: Vec<_> = keyed.collect();
    all.par_sort_unstable_by_key(|it| it.0);
    let distinct = all
        .par_chunk_by(|a, b| a == b)
        .map(|equal| (equal[0].1, equal.len() as u32));
    let mut builder = Builder::new(usize::MAX);
    if !distinct
        .collect::<Vec<_>>()
        .into_iter()
        .all(|(holders, weight)| builder.push(holders, weight))
    {
        return Ok(None);
    }
    drop(all);
    drop(parts);
    Ok(Some(builder.finish(outlines.len())))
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
