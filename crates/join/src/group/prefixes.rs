//! Components for an exact search.
//!
//! Deciding about a component indexes its members' prefixes anyway. So a collection that fits the memory is taken as one
//! component, and only a larger one is first split by the posting lists of all prefixes.

use itertools::Itertools;
use minwise_job::{Blob, Sorter, Stage, Store};
use rayon::prelude::*;

use super::Components;
use super::entries::Entries;
use crate::Error;
use crate::candidates::{Order, Parities, Postings};
use crate::copies::Census;
use crate::forest::Forest;
use crate::join::Context;
use crate::partitions::Partitions;

/// The sets whose parities are stored together.
const PAGE_SETS: usize = 1024;

pub(crate) fn by_prefixes(context: &Context<'_>, census: &Census) -> Result<Components, Error> {
    let Context {
        signatures,
        tuning,
        job,
        ..
    } = *context;
    if context.component_bytes(census.participant_count, census.key_count) <= tuning.component_bytes
    {
        return all_in_one(context, census);
    }
    let (postings, pages) = post_all(context, census)?;
    let parities_of = |position: u32| {
        let start = position as usize % PAGE_SETS * Parities::BYTES;
        let bytes =
            pages[position as usize / PAGE_SETS].read_range(start..start + Parities::BYTES)?;
        Ok(Parities::read(&bytes))
    };

    let forest = Forest::new(signatures.count());
    job.begin(Stage::Group, Some(postings.part_count() as u64))?;
    let (threads, threshold) = (rayon::current_num_threads(), context.join.rule.threshold);
    let most_entries = tuning.working_bytes / 4 / size_of::<u64>() / threads;
    (0..threads).into_par_iter().try_for_each(|first| {
        let mut entries = Entries::new(0, most_entries, &forest, tuning.few);
        for part in (first..postings.part_count()).step_by(threads) {
            postings.for_each_chunk(part, |chunk| {
                chunk
                    .iter()
                    .for_each(|&it| entries.push(u64::from_ne_bytes(it)))
            })?;
            entries.connect(parities_of, |a, b| a.may_match(b, threshold))?;
            job.advance(1)?;
        }
        Ok::<_, Error>(())
    })?;
    Components::of(&forest, context)
}

/// The postings of all prefixes, by position; and every set's parities, in pages.
fn post_all(context: &Context<'_>, census: &Census) -> Result<(Partitions, Vec<Blob>), Error> {
    let Context {
        signatures,
        tuning,
        job,
        ..
    } = *context;
    job.begin(Stage::Prefixes, Some(signatures.count() as u64))?;
    let participant = |position: usize| {
        census
            .takes_part
            .contains(position)
            .then(|| signatures.set(position as u32))
            .transpose()
    };
    let order = Order::sample(
        &context.sets,
        signatures.count(),
        census.key_count,
        participant,
    )?;
    let postings = Postings::new(
        context,
        order,
        census.participant_count,
        tuning.working_bytes / 4,
    );

    let store = Store::new(job);
    let post_page = |scratch: &mut _, page: usize| {
        let positions = page * PAGE_SETS..signatures.count().min((page + 1) * PAGE_SETS);
        let mut bytes = Vec::with_capacity(positions.len() * Parities::BYTES);
        for position in positions.clone() {
            match participant(position)? {
                Some(set) => postings
                    .add(set, set.position, scratch)?
                    .parities
                    .write(&mut bytes),
                None => bytes.extend([0; Parities::BYTES]),
            }
        }
        job.advance(positions.len() as u64)?;
        Ok(store.put(&bytes)?)
    };
    let pages = (0..signatures.count().div_ceil(PAGE_SETS)).into_par_iter();
    let pages: Vec<Blob> = pages
        .map_init(Default::default, post_page)
        .collect::<Result<_, Error>>()?;
    Ok((postings.finish(), pages))
}

fn all_in_one(context: &Context<'_>, census: &Census) -> Result<Components, Error> {
    let positions = census.takes_part.iter();
    let (positions, mut rows) = (
        positions.map(|it| it as u32).collect_vec(),
        Sorter::new(context.job),
    );
    positions
        .iter()
        .try_for_each(|&position| rows.push([positions[0], position]))?;
    Ok(Components {
        rows: rows.finish()?,
    })
}
