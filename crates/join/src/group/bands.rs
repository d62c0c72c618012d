//! Components from LSH buckets.
//!
//! Signatures are stored set by set, and buckets are found band by band. So the digests are first copied into a
//! *column* for each band. If a band's entries do not fit the memory, its column is read several times, each time for a
//! share of the digests.

use minwise_job::{Blob, Stage, Store};
use rayon::prelude::*;

use super::{Components, connect_buckets};
use crate::Error;
use crate::copies::Census;
use crate::forest::Forest;
use crate::join::Context;
use crate::sign::Lsh;

/// The signatures are read this many times, each time for some of the columns, so that not all of those take room at once.
const ROUNDS: usize = 3;
/// The digests in a page of a column.
const PAGE_DIGESTS: usize = 1 << 14;
/// Each band in hand takes memory for every set, so more threads than this share bands.
const BANDS_AT_ONCE: usize = 4;

pub(crate) fn by_bands(
    context: &Context<'_>,
    census: &Census,
    lsh: &Lsh,
) -> Result<Components, Error> {
    let (set_count, band_count) = (context.signatures.count(), lsh.banding.band_count());
    let working_bytes = context.tuning.working_bytes;
    let room_entries = working_bytes
        .saturating_sub(4 * set_count)
        .max(working_bytes / 4)
        / 8
        + 1;
    let at_once = rayon::current_num_threads().min(BANDS_AT_ONCE);
    // Digests do not fall evenly into shares, so a share is planned to leave some room.
    let most_entries = room_entries.div_ceil(at_once);
    let share_count = (census.participant_count + census.participant_count / 8)
        .div_ceil(most_entries)
        .max(1);
    let search = Search {
        context,
        census,
        lsh,
        forest: Forest::new(set_count),
        share_count,
        most_entries,
    };

    context
        .job
        .begin(Stage::Group, Some((band_count * share_count) as u64))?;
    for bands in Vec::from_iter(0..band_count).chunks(band_count.div_ceil(ROUNDS)) {
        let columns = columns(context, bands)?;
        let task_count = columns.len() * share_count;
        (0..at_once).into_par_iter().try_for_each(|first| {
            let mut entries = Vec::new();
            for task in (first..task_count).step_by(at_once) {
                search.connect(
                    &columns[task / share_count],
                    task % share_count,
                    &mut entries,
                )?;
                context.job.advance(1)?;
            }
            Ok::<_, Error>(())
        })?;
    }
    Components::of(&search.forest, context)
}

/// For each of the `bands`, every set's digest, in pages.
fn columns(context: &Context<'_>, bands: &[usize]) -> Result<Vec<Vec<Blob>>, Error> {
    let (store, set_count) = (Store::new(context.job), context.signatures.count());
    let mut columns = Vec::from_iter(bands.iter().map(|_| Vec::new()));
    let mut pages = vec![Vec::new(); bands.len()];
    context.signatures.scan(|position, row| {
        for (page, &band) in pages.iter_mut().zip(bands) {
            page.push(row.digest(band).to_ne_bytes());
        }
        if (position + 1) % PAGE_DIGESTS == 0 || position + 1 == set_count {
            for (column, page) in columns.iter_mut().zip(&mut pages) {
                column.push(store.put(page.as_flattened())?);
                page.clear();
            }
            context.job.check()?;
        }
        Ok(())
    })?;
    Ok(columns)
}

struct Search<'a> {
    context: &'a Context<'a>,
    census: &'a Census,
    lsh: &'a Lsh,
    forest: Forest,
    share_count: usize,
    /// The most entries that one thread should hold.
    most_entries: usize,
}

impl Search<'_> {
    /// Connects the buckets of one `share` of a `column`'s digests.
    fn connect(&self, column: &[Blob], share: usize, entries: &mut Vec<u64>) -> Result<(), Error> {
        let mut limit = self.most_entries;
        entries.clear();
        entries.reserve(limit.min(self.census.participant_count));
        for (page, first) in column.iter().zip((0..).step_by(PAGE_DIGESTS)) {
            for (&digest, position) in page.read()?.as_chunks().0.iter().zip(first..) {
                let digest = u64::from(u32::from_ne_bytes(digest));
                if (digest * self.share_count as u64) >> 32 != share as u64
                    || !self.census.takes_part.contains(position)
                {
                    continue;
                }
                if entries.len() == limit {
                    self.shed_large_buckets(entries);
                    limit = limit.max(entries.len() + entries.len() / 4 + 1);
                }
                entries.push(digest << 32 | position as u64);
            }
        }
        entries.par_sort_unstable();
        let (signatures, few) = (self.context.signatures, self.context.tuning.few);
        let layout = signatures.layout;
        connect_buckets(
            entries,
            &self.forest,
            few,
            |position| signatures.read(position),
            |a, b| {
                self.lsh
                    .screen
                    .passes(layout.row(a, 0).slot_bytes, layout.row(b, 0).slot_bytes)
            },
        )
    }

    /// Makes room when one bucket outgrows its share, as that of a million near-duplicates does. The members of a large
    /// bucket are all connected anyway, so just enough of them stay to show that it is large.
    #[cold]
    fn shed_large_buckets(&self, entries: &mut Vec<u64>) {
        entries.sort_unstable();
        let (mut first, mut rank) = (None, 0);
        entries.retain(|&entry| {
            let Some(first) = first.filter(|first: &u64| first >> 32 == entry >> 32) else {
                (first, rank) = (Some(entry), 0);
                return true;
            };
            rank += 1;
            let stays = rank <= self.context.tuning.few;
            if !stays {
                self.forest.join(first as u32, entry as u32);
            }
            stays
        });
    }
}
