//! Hashing with several choices of bucket.

use std::mem;

use minwise_kwise::{HashFunction, ParameterError};

use super::{Statistic, TableFull, allocate};
use crate::binned::shared_bins;
use crate::{BinnedFunction, ideal};

/// A map in which a new key joins the least loaded of d buckets, the earliest choice on a tie, and
/// stays there. A look-up reads up to d buckets.
///
/// With random functions and d ≥ 2, n keys in n buckets load none beyond log log n / log d + O(1)
/// (Azar, Broder, Karlin and Upfal, *Balanced allocations*), so buckets can be small.
///
/// ```
/// use minwise_balls_bins::{BalancedAllocation, Binned};
/// use minwise_kwise::{Family, Polynomial};
///
/// let family = Binned::new(Polynomial::default(), 1000)?;
/// let choices = vec![family.seeded(1), family.seeded(2)];
/// let mut table = BalancedAllocation::new(choices, 4)?;
/// for key in 0..1000 {
///     table.insert(key, key * key)?;
/// }
/// assert_eq!(table.get(12), Some(&144));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BalancedAllocation<H, V> {
    choices: Vec<BinnedFunction<H>>,
    buckets: Vec<Vec<(u64, V)>>,
    bucket_capacity: usize,
    len: usize,
}

impl<H: HashFunction, V> BalancedAllocation<H, V> {
    /// An empty table, of at most 4 GiB, with 1 to 16 independently drawn functions on the same
    /// bins. A bucket holds up to `bucket_capacity` keys; `usize::MAX` sets no limit.
    pub fn new(
        choices: Vec<BinnedFunction<H>>,
        bucket_capacity: usize,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("a bucket's capacity", bucket_capacity, 1..=usize::MAX)?;
        Ok(Self {
            buckets: allocate("the number of buckets", shared_bins(&choices)?)?,
            choices,
            bucket_capacity,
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

    /// Sets the value of `key`, and returns the one that it had. A new key needs room in one of its
    /// own buckets.
    pub fn insert(&mut self, key: u64, value: V) -> Result<Option<V>, TableFull<V>> {
        let (mut emptiest, mut least) = (None, self.bucket_capacity);
        for function in &self.choices {
            let bin = function.hash(key) as usize;
            let bucket = &mut self.buckets[bin];
            if let Some((_, old)) = bucket.iter_mut().find(|entry| entry.0 == key) {
                return Ok(Some(mem::replace(old, value)));
            }
            if bucket.len() < least {
                (emptiest, least) = (Some(bin), bucket.len());
            }
        }
        let Some(bin) = emptiest else {
            return Err(TableFull { key, value });
        };
        self.buckets[bin].push((key, value));
        self.len += 1;
        Ok(None)
    }

    /// The value of `key`.
    pub fn get(&self, key: u64) -> Option<&V> {
        self.find(key)
            .map(|(bin, index)| &self.buckets[bin][index].1)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        let (bin, index) = self.find(key)?;
        self.len -= 1;
        Some(self.buckets[bin].swap_remove(index).1)
    }

    /// Every key and its value, in the order of the buckets.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.buckets
            .iter()
            .flatten()
            .map(|(key, value)| (*key, value))
    }

    /// The load of the fullest bucket. The prediction is [`ideal_max_load`](crate::ideal_max_load),
    /// which supposes no removals and no limit on a bucket.
    pub fn max_load(&self) -> Statistic {
        let (bins, choices) = (self.buckets.len() as u64, self.choices.len() as u32);
        Statistic {
            measured: self.loads().fold(0, usize::max) as f64,
            ideal: ideal::max_load(self.len as u64, bins, choices),
        }
    }

    /// The keys in each bucket.
    pub(super) fn loads(&self) -> impl ExactSizeIterator<Item = usize> {
        self.buckets.iter().map(Vec::len)
    }

    fn find(&self, key: u64) -> Option<(usize, usize)> {
        self.choices.iter().find_map(|function| {
            let bin = function.hash(key) as usize;
            let index = self.buckets[bin].iter().position(|entry| entry.0 == key)?;
            Some((bin, index))
        })
    }
}
