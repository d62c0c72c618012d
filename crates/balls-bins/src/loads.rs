//! The loads that a set of keys puts on bins.

use std::collections::HashMap;

use minwise_kwise::{HashFunction, ParameterError};

use crate::BinnedFunction;
use crate::binned::shared_bins;

const BATCH: usize = 1024;
/// With more bins a key than this, only the occupied ones are stored.
const SPARSE_RATIO: u64 = 16;

/// How many keys each bin holds. Memory follows the number of keys, so 2^32 bins are no burden.
///
/// ```
/// use minwise_balls_bins::{Binned, Loads};
/// use minwise_kwise::{Family, Polynomial};
///
/// let function = Binned::new(Polynomial::default(), 4)?.seeded(7);
/// let loads = Loads::new(&[function], &Vec::from_iter(0..1000))?;
/// assert!((250..300).contains(&loads.max()));
/// assert_eq!(loads.histogram().iter().sum::<u64>(), 4);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Loads {
    bins: u64,
    max: u32,
    counts: Counts,
}

#[derive(Clone, Debug)]
enum Counts {
    Dense(Vec<u32>),
    Sparse(HashMap<u64, u32>),
}

impl Loads {
    /// Puts each key in turn into the least loaded of the bins that the functions in `choices` give
    /// it; into the earliest function's on a tie. A repeated key counts each time.
    ///
    /// There must be 1 to 16 functions with the same bins, and fewer than 2^32 keys.
    pub fn new<H: HashFunction>(
        choices: &[BinnedFunction<H>],
        keys: &[u64],
    ) -> Result<Self, ParameterError> {
        let bins = shared_bins(choices)?;
        let balls = keys.len() as u64;
        ParameterError::check("the number of keys", balls, 0..=u32::MAX.into())?;
        let counts = if bins <= SPARSE_RATIO * balls {
            Counts::Dense(vec![0; bins as usize])
        } else {
            Counts::Sparse(HashMap::with_capacity(keys.len()))
        };
        let mut loads = Self {
            bins,
            max: 0,
            counts,
        };
        let mut rows = vec![[0; BATCH]; choices.len()];
        for keys in keys.chunks(BATCH) {
            for (function, row) in choices.iter().zip(&mut rows) {
                function.hash_many(keys, &mut row[..keys.len()]);
            }
            for index in 0..keys.len() {
                let offered = rows.iter().map(|row| row[index]);
                let least = offered.min_by_key(|&bin| loads.load(bin));
                loads.add(least.expect("there is a choice"));
            }
        }
        Ok(loads)
    }

    fn add(&mut self, bin: u64) {
        let count = match &mut self.counts {
            Counts::Dense(counts) => &mut counts[bin as usize],
            Counts::Sparse(counts) => counts.entry(bin).or_default(),
        };
        *count += 1;
        self.max = self.max.max(*count);
    }

    /// The number of keys in `bin`; 0 if there is no such bin.
    pub fn load(&self, bin: u64) -> u64 {
        let count = match &self.counts {
            Counts::Dense(counts) => usize::try_from(bin).ok().and_then(|bin| counts.get(bin)),
            Counts::Sparse(counts) => counts.get(&bin),
        };
        count.map_or(0, |&count| count.into())
    }

    /// The load of the fullest bin.
    pub fn max(&self) -> u64 {
        self.max.into()
    }

    /// The number of bins with each load, from 0 to the [`max`](Self::max).
    pub fn histogram(&self) -> Vec<u64> {
        let mut histogram = vec![0; self.max as usize + 1];
        let tally = |&count: &u32| histogram[count as usize] += 1;
        match &self.counts {
            Counts::Dense(counts) => counts.iter().for_each(tally),
            Counts::Sparse(counts) => counts.values().for_each(tally),
        }
        histogram[0] = self.bins - histogram[1..].iter().sum::<u64>();
        histogram
    }
}
