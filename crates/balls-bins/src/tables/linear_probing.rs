//! Open addressing with linear probing.

use std::mem;

use minwise_kwise::{HashFunction, ParameterError};

use super::{Statistic, TableFull, allocate};
use crate::BinnedFunction;

/// A map of fixed size, in which a key takes the first free slot from its bin on, cyclically.
/// Removal closes the gap, so the table is always one that insertions alone could have built.
///
/// The predictions are Knuth's exact ones (*Sorting and searching*, section 6.4).
///
/// ```
/// use minwise_balls_bins::{Binned, LinearProbing};
/// use minwise_kwise::{Family, Polynomial};
///
/// let mut table = LinearProbing::new(Binned::new(Polynomial::new(5)?, 2)?.seeded(7))?;
/// table.insert(10, "ten")?;
/// table.insert(20, "twenty")?;
/// assert!(table.insert(30, "thirty").is_err());
/// assert_eq!(table.remove(10), Some("ten"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearProbing<H, V> {
    function: BinnedFunction<H>,
    slots: Vec<Option<(u64, V)>>,
    len: usize,
}

impl<H: HashFunction, V> LinearProbing<H, V> {
    /// An empty table with a slot for each bin of `function`, in at most 4 GiB.
    pub fn new(function: BinnedFunction<H>) -> Result<Self, ParameterError> {
        Ok(Self {
            slots: allocate("the number of slots", function.bins())?,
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

    /// Sets the value of `key`, and returns the one that it had. A new key needs a free slot.
    pub fn insert(&mut self, key: u64, value: V) -> Result<Option<V>, TableFull<V>> {
        let Some(slot) = self.find(key) else {
            return Err(TableFull { key, value });
        };
        let old = self.slots[slot].replace((key, value));
        self.len += usize::from(old.is_none());
        Ok(old.map(|(_, value)| value))
    }

    /// The value of `key`.
    pub fn get(&self, key: u64) -> Option<&V> {
        self.slots[self.find(key)?].as_ref().map(|(_, value)| value)
    }

    /// Removes `key`, and returns its value.
    pub fn remove(&mut self, key: u64) -> Option<V> {
        let mut gap = self.find(key)?;
        let (_, value) = self.slots[gap].take()?;
        self.len -= 1;
        for slot in self.cycle(gap).skip(1) {
            let Some((key, _)) = self.slots[slot] else {
                break;
            };
            if self.displacement(key, slot) >= self.distance(gap, slot) {
                self.slots.swap(mem::replace(&mut gap, slot), slot);
            }
        }
        Some(value)
    }

    /// Every key and its value, in the order of the slots.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.slots
            .iter()
            .flatten()
            .map(|(key, value)| (*key, value))
    }

    /// The mean number of slots read to find a stored key; 1 for an empty table.
    pub fn hit_probes(&self) -> Statistic {
        let displacement = |(slot, entry): (usize, &Option<(u64, V)>)| {
            entry
                .as_ref()
                .map(|(key, _)| self.displacement(*key, slot) as f64)
        };
        let total: f64 = self.slots.iter().enumerate().filter_map(displacement).sum();
        Statistic {
            measured: 1.0 + total / self.len.max(1) as f64,
            ideal: self.ideal_probes(self.len.saturating_sub(1), |_| 1.0),
        }
    }

    /// The mean number of slots read to miss, or to insert, from a uniformly random bin.
    pub fn miss_probes(&self) -> Statistic {
        let slots = self.slots.len() as f64;
        let Some(free) = self.slots.iter().position(Option::is_none) else {
            return Statistic {
                measured: slots,
                ideal: slots,
            };
        };
        // A run of r keys costs 1 + 2 + … + r beyond the read of a free slot.
        let (mut run, mut total) = (0.0, 0.0);
        for slot in self.cycle(free) {
            run = if self.slots[slot].is_some() {
                run + 1.0
            } else {
                0.0
            };
            total += run;
        }
        Statistic {
            measured: 1.0 + total / slots,
            ideal: self.ideal_probes(self.len, |k| k + 1.0),
        }
    }

    /// (1 + Σ weight(k) · keys (keys − 1) ⋯ (keys − k + 1) / slots^k) / 2, for k from 0.
    fn ideal_probes(&self, keys: usize, weight: impl Fn(f64) -> f64) -> f64 {
        let (mut falling, mut sum) = (1.0, 1.0);
        for k in 0..=keys {
            sum += weight(k as f64) * falling;
            falling *= (keys - k) as f64 / self.slots.len() as f64;
            if falling < 1e-30 {
                break;
            }
        }
        sum / 2.0
    }

    /// The slot that holds `key`, or else the one that it would take.
    fn find(&self, key: u64) -> Option<usize> {
        let stops = |&slot: &usize| self.slots[slot].as_ref().is_none_or(|entry| entry.0 == key);
        self.cycle(self.function.hash(key) as usize).find(stops)
    }

    /// Every slot once, from `start` on.
    fn cycle(&self, start: usize) -> impl Iterator<Item = usize> + use<H, V> {
        (start..self.slots.len()).chain(0..start)
    }

    fn displacement(&self, key: u64, slot: usize) -> usize {
        self.distance(self.function.hash(key) as usize, slot)
    }

    fn distance(&self, from: usize, to: usize) -> usize {
        (self.slots.len() + to - from) % self.slots.len()
    }
}
