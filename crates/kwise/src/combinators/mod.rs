//! Families made of families. Each part reads its own share of the seed, in the order of the
//! constructor's arguments.

mod concatenation;
mod direct_sum;
mod per_bucket;
mod truncated;

pub use concatenation::{Concatenation, ConcatenationFunction};
pub use direct_sum::{DirectSum, DirectSumFunction};
pub use per_bucket::{PerBucket, PerBucketFunction};
pub use truncated::{Truncated, TruncatedFunction};

use crate::family::{BATCH, batches};
use crate::{HashFunction, Universe};

/// [`batches`] with every key reduced into `universe`.
fn for_each_batch(
    universe: Universe,
    keys: &[u64],
    values: &mut [u64],
    mut hash: impl FnMut(&[u64], &mut [u64]),
) {
    let mut reduced = [0; BATCH];
    for (keys, values) in batches(keys, values) {
        if universe == Universe::U64 {
            hash(keys, values);
            continue;
        }
        let reduced = &mut reduced[..keys.len()];
        reduced.copy_from_slice(keys);
        universe.reduce_all(reduced);
        hash(reduced, values);
    }
}

/// Two functions on the keys that they have in common.
#[derive(Clone, Debug)]
struct Both<A, B> {
    keys: Universe,
    first: A,
    second: B,
}

impl<A: HashFunction, B: HashFunction> Both<A, B> {
    fn hash(&self, key: u64, join: impl Fn(u64, u64) -> u64) -> u64 {
        let key = self.keys.reduce(key);
        join(self.first.hash(key), self.second.hash(key))
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64], join: impl Fn(u64, u64) -> u64) {
        let mut seconds = [0; BATCH];
        for_each_batch(self.keys, keys, values, |keys, values| {
            self.first.hash_many(keys, values);
            self.second.hash_many(keys, &mut seconds[..keys.len()]);
            for (value, &second) in values.iter_mut().zip(&seconds) {
                *value = join(*value, second);
            }
        });
    }
}
