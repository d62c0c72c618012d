//! The plain source of candidates: the members who share a band.
//!
//! It loads no set, and a large group of near-duplicates costs no more than its size, since all but
//! one of them become irrelevant. A bucket of members that do not match costs the square of its size.

use rayon::prelude::*;

use super::lists::{Builder, Lists};
use super::{Searcher, Source};
use crate::Error;
use crate::component::Component;

/// The rough time of a visit to a bucket's member, in nanoseconds.
const VISIT_COST: usize = 10;
/// The bands that are sorted side by side.
const BANDS_AT_ONCE: usize = 4;

pub(crate) struct Buckets {
    /// None if the members are so few that all are candidates.
    lists: Option<Lists>,
}

impl Buckets {
    /// Fails if the buckets need more than `room_bytes`, or if there are no bands.
    pub(crate) fn new(component: &Component<'_>, room_bytes: usize) -> Option<Self> {
        if component.len() <= component.tuning.few {
            return Some(Self { lists: None });
        }
        let band_count = component.context.join.banding()?.band_count();
        let mut builder = Builder::new(room_bytes);
        let mut bucket = Vec::new();
        for bands in Vec::from_iter(0..band_count).chunks(BANDS_AT_ONCE) {
            let sorted: Vec<_> = bands
                .par_iter()
                .map(|&band| entries(component, band))
                .collect();
            let groups = sorted
                .iter()
                .flat_map(|it| it.chunk_by(|a, b| a >> 32 == b >> 32));
            for group in groups.filter(|it| it.len() > 1) {
                bucket.clear();
                bucket.extend(group.iter().map(|&entry| entry as u32));
                builder.add(&bucket, 1).then_some(())?;
            }
        }
        let lists = Some(builder.finish(component.len()));
        Some(Self { lists })
    }
}

/// For each member, its digest in one `band` as the high 32 bits and its number as the low ones; sorted.
fn entries(component: &Component<'_>, band: usize) -> Vec<u64> {
    let entry = |member| u64::from(component.row(member).digest(band)) << 32 | u64::from(member);
    let mut entries = Vec::from_iter((0..component.len() as u32).map(entry));
    entries.sort_unstable();
    entries
}

impl Source for Buckets {
    fn search(
        &self,
        later: u32,
        searcher: &mut Searcher,
        is_irrelevant: impl Fn(u32) -> bool,
        mut offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(lists) = &self.lists else {
            return (0..later)
                .filter(|&it| !is_irrelevant(it))
                .try_for_each(offer);
        };
        let visits = lists.walk(later, is_irrelevant, |earlier| {
            if searcher.is_first_offer(earlier, later) {
                offer(earlier)?;
            }
            Ok(())
        })?;
        searcher.cost += VISIT_COST * visits;
        Ok(())
    }
}
