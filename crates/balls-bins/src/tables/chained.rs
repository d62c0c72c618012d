//! Hashing with a list for each bucket.

use minwise_kwise::{HashFunction, ParameterError};

use super::{BalancedAllocation, Statistic};
use crate::BinnedFunction;

/// A map in which each key joins the list of its bin. It is never full.
///
/// ```
/// use minwise_balls_bins::{Binned, ChainedTable};
/// use minwise_kwise::{Family, Polynomial};
///
/// let mut table = ChainedTable::new(Binned::new(Polynomial::new(4)?, 100)?.seeded(7))?;
/// assert_eq!(table.insert(10, "ten"), None);
/// assert_eq!(table.get(10), Some(&"ten"));
/// assert_eq!(table.max_load().measured(), 1.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChainedTable<H, V> {
    /// With one choice and no cap on a bucket, that table is this one.
    table: BalancedAllocation<H, V>,
}

impl<H: HashFunction, V> ChainedTable<H, V> {
    /// An empty table with a bucket for each bin of `function`, in at most 4 GiB.
    pub fn new(function: BinnedFunction<H>) -> Result<Self, ParameterError> {
        BalancedAllocation::new(vec![function], usize::MAX).map(|table| Self { table })
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Sets the value of `key`, and returns the one that it had.
    pub fn insert(&mut self, key: u64, value: V) -> Option<V> {
        let inserted = self.table.insert(key, value).ok();
        inserted.expect("a bucket without a cap is never full")
    }

    /// The value of `key`.
    pub fn get(&self, key: u64) -> Option<&V> {
        self.table.get(key)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        self.table.remove(key)
    }

    /// Every key and its value, in the order of the buckets.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.table.iter()
    }

    /// The length of the longest list.
    pub fn max_load(&self) -> Statistic {
        self.table.max_load()
    }

    /// The mean number of entries read to find a stored key; 1 for an empty table.
    pub fn hit_probes(&self) -> Statistic {
        let loads = self.table.loads().map(|load| load as f64);
        let bucket_count = loads.len() as f64;
        let pairs: f64 = loads.map(|load| load * (load - 1.0) / 2.0).sum();
        let keys = self.len().max(1) as f64;
        Statistic {
            measured: 1.0 + pairs / keys,
            ideal: 1.0 + (keys - 1.0) / (2.0 * bucket_count),
        }
    }
}
