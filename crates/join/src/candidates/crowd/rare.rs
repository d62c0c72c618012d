//! Who holds each of the keys that are not common.
//!
//! Most rare keys have one holder, and need no list. Finding that out takes all of them, so they are
//! spilled, and sorted a part at a time. The keys of one passage have the same holders, and become
//! one list with a weight.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::profile::Profile;
use super::rounds::Rounds;
use crate::Error;
use crate::candidates::lists::{Builder, Lists, digest};
use crate::component::Component;
use crate::load::scramble;
use crate::partitions::Partitions;

/// The size of a part if no key were common.
const PART_KEYS: usize = 1 << 17;
/// Marks the last holder of a list that has been put aside.
const LAST: u64 = 1 << 32;

pub(super) struct RareKeys {
    /// Each word is a key's tag above its holder. Keys with one tag pass for one, which can only
    /// make members seem to share more.
    spill: Partitions,
    tag_bits: u32,
}

impl RareKeys {
    pub(super) fn new(component: &Component<'_>) -> Self {
        Self {
            spill: spill_for(component),
            tag_bits: component.tuning.tag_bits,
        }
    }

    pub(super) fn add(&mut self, key: u64, member: u32) -> Result<(), Error> {
        let tag = scramble(key) >> (64 - self.tag_bits);
        self.spill.push(key, tag << 32 | u64::from(member))
    }

    /// Lists the holders of each key that has several. Whatever two members share beyond their lists'
    /// weights is added to the spare keys in both their `profiles`.
    pub(super) fn into_lists(
        self,
        component: &Component<'_>,
        room_bytes: usize,
        profiles: &mut [Profile],
    ) -> Result<Lists, Error> {
        let state = Mutex::new((Builder::new(room_bytes), None, profiles));
        let list_part = |part| {
            let mut words = self.spill.read(part)?;
            words.sort_unstable();
            let groups = words.chunk_by(|a, b| a >> 32 == b >> 32);
            let shared = Vec::from_iter(groups.filter(|it| it.first() != it.last()));
            let (builder, overflow, profiles) =
                &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            let mut holders = Vec::new();
            for group in shared {
                holders.clear();
                for holder in group.iter().map(|&word| word as u32) {
                    match holders.last() == Some(&holder) {
                        // A list counts its tag once, and this is another key with that tag.
                        true => profiles[holder as usize].spare += 1.0,
                        false => holders.push(holder),
                    }
                }
                if !builder.add(&holders, 1) {
                    put_aside(
                        &holders,
                        overflow.get_or_insert_with(|| spill_for(component)),
                    )?;
                }
            }
            Ok::<_, Error>(())
        };
        (0..self.spill.part_count())
            .into_par_iter()
            .try_for_each(list_part)?;
        drop(self.spill);

        let (builder, overflow, profiles) =
            state.into_inner().unwrap_or_else(PoisonError::into_inner);
        let Some(overflow) = overflow else {
            return Ok(builder.finish(component.len()));
        };
        let (mut rounds, mut holders) = (Rounds::new(builder, room_bytes, profiles), Vec::new());
        for part in 0..overflow.part_count() {
            for list in overflow
                .read(part)?
                .split_inclusive(|word| word & LAST != 0)
            {
                holders.clear();
                holders.extend(list.iter().map(|&word| word as u32));
                rounds.add(&holders);
            }
        }
        Ok(rounds.finish())
    }
}

fn spill_for(component: &Component<'_>) -> Partitions {
    let memory_bytes = (component.task.share * component.tuning.spill_bytes as f64) as usize;
    Partitions::new(
        component.key_count(),
        PART_KEYS,
        memory_bytes,
        component.context.job,
    )
}

/// Equal lists go to the same part, so that they can still become one.
fn put_aside(holders: &[u32], overflow: &mut Partitions) -> Result<(), Error> {
    let key = u64::from(digest(holders));
    holders.iter().try_for_each(|holder| {
        let mark = if Some(holder) == holders.last() {
            LAST
        } else {
            0
        };
        overflow.push(key, mark | u64::from(*holder))
    })
}
