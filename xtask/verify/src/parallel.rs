//! Independent trials, on all cores.

use std::ops::Range;

use anyhow::Result;
use rayon::prelude::*;

/// The result of `trial` for each of the `numbers`, in order.
///
/// The trial is `dyn`, since rayon's machinery would otherwise be compiled anew for every family.
pub fn each<T: Send>(
    numbers: Range<u64>,
    trial: &(dyn Fn(u64) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    numbers.into_par_iter().map(trial).collect()
}
