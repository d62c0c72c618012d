//! Hashing with a list for each bucket.

use std::mem;

use minwise_kwise::{HashFunction, ParameterError};

use super::{Statistic, allocate};
use crate::{BinnedFunction, ideal};

/// A map in which each key joins the list of its bin. It is never full.
///
/// ```
/// use minwise_balls_bins::{Binned, ChainedTable};
/// use minwise_kwise::{Family, Polynomial};
/// use rand_core::SeedableRng;
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
/// let mut table = ChainedTable::new(Binned::new(Polynomial::new(4)?, 100)?.sample(&mut rng))?;
/// assert_eq!(table.insert(10, "ten"), None);
/// assert_eq!(table.get(10), Some(&"ten"));
/// assert_eq!(table.max_load().measured(), 1.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChainedTable<H, V> {
    function: BinnedFunction<H>,
    buckets: Vec<Vec<(u64, V)>>,
    len: usize,
}

impl<H: HashFunction, V> ChainedTable<H, V> {
    /// An empty table with a bucket for each bin of `function`, in at most 4 GiB.
    pub fn new(function: BinnedFunction<H>) -> Result<Self, ParameterError> {
        Ok(Self {
            buckets: allocate("the number of buckets", function.bins())?,
            function,
            len: 0,
        })
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Sets the value of `key`, and returns the one that it had.
    pub fn insert(&mut self, key: u64, value: V) -> Option<V> {
        let bucket = &mut self.buckets[self.function.hash(key) as usize];
        if let Some((_, old)) = bucket.iter_mut().find(|entry| entry.0 == key) {
            return Some(mem::replace(old, value));
        }
        bucket.push((key, value));
        self.len += 1;
        None
    }

    /// The value of `key`.
    pub fn get(&self, key: u64) -> Option<&V> {
        let bucket = &self.buckets[self.function.hash(key) as usize];
        bucket
            .iter()
            .find(|entry| entry.0 == key)
            .map(|(_, value)| value)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        let bucket = &mut self.buckets[self.function.hash(key) as usize];
        let index = bucket.iter().position(|entry| entry.0 == key)?;
        self.len -= 1;
        Some(bucket.swap_remove(index).1)
    }

    /// Every key and its value, in the order of the buckets.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.buckets
            .iter()
            .flatten()
            .map(|(key, value)| (*key, value))
    }

    /// The length of the longest list.
    pub fn max_load(&self) -> Statistic {
        Statistic {
            measured: self.buckets.iter().map(Vec::len).fold(0, usize::max) as f64,
            ideal: ideal::max_load(self.len as u64, self.function.bins(), 1),
        }
    }

    /// The mean number of entries read to find a stored key; 1 for an empty table.
    pub fn hit_probes(&self) -> Statistic {
        let loads = self.buckets.iter().map(|bucket| bucket.len() as f64);
        let pairs: f64 = loads.map(|load| load * (load - 1.0) / 2.0).sum();
        let keys = self.len.max(1) as f64;
        Statistic {
            measured: 1.0 + pairs / keys,
            ideal: 1.0 + (keys - 1.0) / (2.0 * self.buckets.len() as f64),
        }
    }
}
