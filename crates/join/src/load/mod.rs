//! The third stage: the full sets of those who may match, and their exact similarities.

mod cache;
mod key_set;

pub(crate) use cache::{SetCache, Workspace};
pub(crate) use key_set::KeySet;

use crate::Error;

/// Where a [`Join`](crate::Join) gets the full sets from. It asks only for those that may match, and may ask for one
/// several times.
pub trait Sets: Sync {
    /// Passes the keys of the set at `position` to `take`, in any number of batches. Keys may repeat. Similar sets are
    /// compared fastest if their keys come in a similar order.
    ///
    /// It must not use the current rayon pool, whose other threads may be waiting for this set.
    fn keys(&self, position: usize, take: &mut dyn FnMut(&[u64])) -> Result<(), Error>;

    /// Is told once, before any keys are asked for, which sets may be asked for or be in a pair of the result. It may use
    /// the current rayon pool.
    fn prepare(&self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) -> Result<(), Error> {
        let _ = is_wanted;
        Ok(())
    }
}

/// A set's position, and roughly how many keys it has.
#[derive(Clone, Copy)]
pub(crate) struct SetRef {
    pub(crate) position: u32,
    pub(crate) key_count: usize,
}

/// Two sets whose sizes add up to `sizes` share at least this many keys if they match: J ≥ t means
/// that the overlap is at least t/(1 + t) of that sum. The margin is far more than any rounding.
pub(crate) fn least_overlap(threshold: f64, sizes: usize) -> f64 {
    threshold / (1.0 + threshold) * sizes as f64 * (1.0 - 1e-12)
}

/// A set of this `size` shares at least so many keys with any match, since their union is no smaller than it.
/// That is also the size of its smallest match. The margin is far more than any rounding.
pub(crate) fn least_shared(size: usize, threshold: f64) -> usize {
    (threshold * size as f64 * (1.0 - 1e-12)).ceil() as usize
}

/// Keys may be related, as small numbers and the fingerprints of similar n-grams are. Every bit of this depends on all of the key's.
#[inline]
pub(crate) fn scramble(key: u64) -> u64 {
    let product = u128::from(key) * 0x9E37_79B9_7F4A_7C15;
    product as u64 ^ (product >> 64) as u64
}
