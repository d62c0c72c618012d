//! One order of all keys, with the rare ones first.

use std::sync::atomic::AtomicU16;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::Error;
use crate::component::Component;
use crate::sets::Desk;

/// The most counters. Every key looks one up, so they must fit a core's cache. Keys that share one seem more
/// frequent than they are, which costs only time.
const MAX_COUNTERS: usize = 1 << 19;
/// The sample has up to about so many keys for each counter, as far as the texts' lengths tell.
const KEYS_PER_COUNTER: usize = 4;

/// How many documents of a sample have each key.
pub(super) struct Order {
    /// Four times the logarithm of each count plus one.
    levels: Vec<u8>,
    key_count: usize,
}

impl Order {
    pub(super) fn sample(component: &Component<'_>) -> Result<Self, Error> {
        let most_keys = component.key_count();
        let counter_count = most_keys.next_power_of_two().min(MAX_COUNTERS);
        let counts = Vec::from_iter((0..counter_count).map(|_| AtomicU16::new(0)));
        let count = |desk: &mut Desk, &document: &u32| {
            let mut size = 0;
            component.sets.distinct_keys_once(document, desk, |keys| {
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
        let step = most_keys.div_ceil(KEYS_PER_COUNTER * counter_count).max(1);
        let sizes = component
            .documents
            .par_iter()
            .step_by(step)
            .map_init(Desk::default, count);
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

/// Fingerprints are linear in the text, so similar n-grams have related ones.
#[inline]
fn scramble(key: u64) -> u64 {
    let product = u128::from(key) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}

/// The `counter_count` is a power of two.
#[inline]
fn counter(scrambled: u64, counter_count: usize) -> usize {
    scrambled as usize & (counter_count - 1)
}
