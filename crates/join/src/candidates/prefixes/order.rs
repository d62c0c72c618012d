//! One order of all keys, with the rare ones first.

use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::Error;
use crate::load::{SetCache, SetRef, Workspace, scramble};

/// The most counters. Every key looks one up, so they must fit a core's cache. Keys that share one seem more
/// frequent than they are, which costs only time.
const MAX_COUNTERS: usize = 1 << 19;
/// The sample has up to about so many keys for each counter.
const KEYS_PER_COUNTER: usize = 4;

/// How many sets of a sample have each key.
pub(crate) struct Order {
    /// Four times the logarithm of each count plus one.
    levels: Vec<u8>,
    key_count: usize,
}

impl Order {
    /// Samples those that `set_at` gives for the indices below `set_count`. They have roughly `most_keys` in all.
    pub(crate) fn sample(
        sets: &SetCache<'_>,
        set_count: usize,
        most_keys: usize,
        set_at: impl Fn(usize) -> Result<Option<SetRef>, Error> + Sync,
    ) -> Result<Self, Error> {
        let counter_count = most_keys.next_power_of_two().min(MAX_COUNTERS);
        let counts = Vec::from_iter((0..counter_count).map(|_| AtomicU16::new(0)));
        let step = most_keys.div_ceil(KEYS_PER_COUNTER * counter_count).max(1);
        let count = |workspace: &mut Workspace, start: usize| {
            // A fixed place in each step would miss one of two sources that alternate.
            let index = start + scramble(start as u64) as usize % step.min(set_count - start);
            let Some(set) = set_at(index)? else {
                return Ok(0);
            };
            let mut size = 0;
            sets.distinct_keys_once(set, workspace, |keys| {
                size += keys.len();
                for &key in keys {
                    // Two threads may count as one, which does no harm.
                    let count = &counts[counter(scramble(key), counter_count)];
                    count.store(count.load(Relaxed).saturating_add(1), Relaxed);
                }
                Ok(())
            })?;
            Ok::<_, Error>(size)
        };
        let sizes = (0..set_count)
            .into_par_iter()
            .step_by(step)
            .map_init(Workspace::default, count);
        let sampled = sizes.try_reduce(|| 0, |a, b| Ok(a + b))?;
        Ok(Self {
            levels: counts
                .into_iter()
                .map(|count| (u128::from(count.into_inner()) + 1).pow(4).ilog2() as u8)
                .collect(),
            key_count: sampled * step,
        })
    }

    /// An estimate of the sum of all the sets' sizes.
    pub(super) fn key_count(&self) -> usize {
        self.key_count
    }

    /// A key's place in the order: its level, above 56 bits that break ties. Two keys may still have one rank.
    #[inline]
    pub(super) fn rank(&self, key: u64) -> u64 {
        let scrambled = scramble(key);
        u64::from(self.levels[counter(scrambled, self.levels.len())]) << 56 | scrambled >> 8
    }
}

/// The `counter_count` is a power of two.
#[inline]
fn counter(scrambled: u64, counter_count: usize) -> usize {
    scrambled as usize & (counter_count - 1)
}
