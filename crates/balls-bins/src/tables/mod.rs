//! Tables and filters over any family. Each is sized by the bins of the functions that it is given.

mod balanced;
mod bloom;
mod chained;
mod linear_probing;

use std::fmt;

use minwise_kwise::ParameterError;

pub use balanced::BalancedAllocation;
pub use bloom::{BloomFilter, BloomShape};
pub use chained::ChainedTable;
pub use linear_probing::LinearProbing;

/// The most memory that an empty structure may take.
const MAX_BYTES: u64 = 1 << 32;

/// `count` empty cells, unless they would take more than [`MAX_BYTES`].
fn allocate<T: Default>(parameter: &'static str, count: u64) -> Result<Vec<T>, ParameterError> {
    let most = MAX_BYTES.min(isize::MAX as u64) / size_of::<T>() as u64;
    ParameterError::check(parameter, count, 1..=most)?;
    Ok((0..count).map(|_| T::default()).collect())
}

/// A figure measured on one structure, beside its expectation under truly random functions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistic {
    measured: f64,
    ideal: f64,
}

impl Statistic {
    /// The figure for this structure.
    pub fn measured(&self) -> f64 {
        self.measured
    }

    /// The truly random prediction for as many keys.
    pub fn ideal(&self) -> f64 {
        self.ideal
    }
}

/// There is no room for a new key. The table is unchanged, and the value is handed back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableFull<V> {
    key: u64,
    value: V,
}

impl<V> TableFull<V> {
    /// The key and value that were refused.
    pub fn into_entry(self) -> (u64, V) {
        (self.key, self.value)
    }
}

impl<V> fmt::Display for TableFull<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the table has no room for key {}", self.key)
    }
}

impl<V: fmt::Debug> std::error::Error for TableFull<V> {}
