//! Components from LSH buckets.
//!
//! Signatures are stored set by set, and buckets are found band by band. So the digests are first copied into a
//! *column* for each band. If a band's entries do not fit the memory, its column is read several times, each time for a
//! share of the digests.

use std::borrow::Cow;

use minwise_job::{Blob, Stage, Store};
use rayon::prelude::*;

use super::Components;
use super::entries::Entries;
use crate::Error;
use crate::copies::Census;
use crate::forest::Forest;
use crate::join::Context;
use crate::sign::Lsh;

/// The signatures are read this many times, each time for some of the columns, so that not all of those take room at once.
const ROUNDS: usize = 3;
/// A page of a column has the digests of the participants among so many sets.
const PAGE_SETS: usize = 1 << 13;
/// Each band that is being sorted takes memory for every set, so only this many are at once.
const BANDS_AT_ONCE: usize = 7;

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
    let forest = Forest::new(set_count);
    let layout = context.signatures.layout;
    let passes = |a: &Cow<'_, [u8]>, b: &Cow<'_, [u8]>| {
        lsh.screen
            .passes(layout.row(a, 0).slot_bytes, layout.row(b, 0).slot_bytes)
    };

    context
        .job
        .begin(Stage::Group, Some((band_count * share_count) as u64))?;
    for bands in Vec::from_iter(0..band_count).chunks(band_count.div_ceil(ROUNDS)) {
        let pages = columns(context, census, bands)?;
        let task_count = bands.len() * share_count;
        (0..at_once).into_par_iter().try_for_each(|first| {
            let mut entries = Entries::new(
                census.participant_count,
                most_entries,
                &forest,
                context.tuning.few,
            );
            for task in (first..task_count).step_by(at_once) {
                collect(
                    pages.iter().map(|page| &page[task / share_count]),
                    (task % share_count, share_count),
                    census,
                    &mut entries,
                )?;
                entries.connect(|position| context.signatures.read(position), passes)?;
                context.job.advance(1)?;
            }
            Ok::<_, Error>(())
        })?;
    }
    Components::of(&forest, context)
}

/// The columns of some `bands`: for each page, that of each band.
fn columns(
    context: &Context<'_>,
    census: &Census,
    bands: &[usize],
) -> Result<Vec<Vec<Blob>>, Error> {
    let (store, set_count) = (Store::new(context.job), context.signatures.count());
    let make_page = |digests: &mut Vec<Vec<[u8; 4]>>, first: usize| {
        context.job.check()?;
        digests.iter_mut().for_each(Vec::clear);
        context
            .signatures
            .scan(first..set_count.min(first + PAGE_SETS), |position, row| {
                if census.takes_part.contains(position) {
                    digests
                        .iter_mut()
                        .zip(bands)
                        .for_each(|(column, &band)| column.push(row.digest(band).to_ne_bytes()));
                }
                Ok(())
            })?;
        digests
            .iter()
            .map(|it| Ok(store.put(it.as_flattened())?))
            .collect()
    };
    let firsts = (0..set_count).into_par_iter().step_by(PAGE_SETS);
    firsts
        .map_init(|| vec![Vec::new(); bands.len()], make_page)
        .collect()
}

/// Adds the participants whose digests in `column` fall into one `share` of so many.
fn collect<'a>(
    column: impl Iterator<Item = &'a Blob>,
    (share, share_count): (usize, usize),
    census: &Census,
    entries: &mut Entries<'_>,
) -> Result<(), Error> {
    let mut positions = census.takes_part.iter();
    for page in column {
        for (&digest, position) in page.read()?.as_chunks().0.iter().zip(&mut positions) {
            let digest = u64::from(u32::from_ne_bytes(digest));
            if (digest * share_count as u64) >> 32 == share as u64 {
                entries.push(digest << 32 | position as u64);
            }
        }
    }
    Ok(())
}
