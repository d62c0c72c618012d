//! Which seeds an audit tries.

use std::ops::AddAssign;
use std::sync::atomic::{AtomicU64, Ordering};

use minwise_kwise::{Family, HashFunction, ParameterError, Seed, SeedSpace};
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The most seeds that are enumerated.
const MAX_SEEDS: u64 = 1 << 28;
/// The most seeds times evaluations that are enumerated.
const MAX_WORK: u64 = 1 << 33;
const MAX_TRIALS: u64 = 1 << 40;
/// Trials that share a generator. Results depend on this, and so not on the threads.
const BLOCK: u64 = 64;

type Visit<'a, S, T> = dyn Fn(&Seed, &mut S, &mut [T]) + Sync + 'a;

/// How an audit chooses seeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every seed. More than 2^28 seeds, or 2^33 evaluations, are refused at once.
    Exhaustive,
    /// Seeds drawn by xoshiro256++, so that runs repeat.
    Sampled {
        /// How many seeds to draw.
        trials: u64,
        /// Where the generator starts.
        seed: u64,
    },
}

impl Method {
    /// `trials` samples, from generator seed 0.
    pub fn sampled(trials: u64) -> Self {
        Self::Sampled { trials, seed: 0 }
    }
}

/// The seeds of one audit.
pub(crate) struct Trials {
    space: SeedSpace,
    method: Method,
    /// Enumeration takes only the multiples of this.
    stride: u64,
    pub(crate) count: u64,
}

impl Trials {
    /// Each trial makes this many `evaluations`.
    pub(crate) fn new(
        space: SeedSpace,
        method: Method,
        evaluations: usize,
    ) -> Result<Self, ParameterError> {
        Self::with_stride(space, method, evaluations, 1)
    }

    pub(crate) fn with_stride(
        space: SeedSpace,
        method: Method,
        evaluations: usize,
        stride: u64,
    ) -> Result<Self, ParameterError> {
        let count = match method {
            Method::Sampled { trials, .. } => {
                ParameterError::check("the number of trials", trials, 2..=MAX_TRIALS)?
            }
            Method::Exhaustive => {
                let most = MAX_SEEDS.min(MAX_WORK / evaluations.max(1) as u64);
                let count = space
                    .count()
                    .map(|count| count / stride)
                    .filter(|&count| count <= most);
                count.ok_or_else(|| {
                    let bits = (most as f64 * stride as f64).log2();
                    let valid = format!("at most {bits:.2} bits to try every seed; sample instead");
                    ParameterError::new("the seed length", &space, valid)
                })?
            }
        };
        Ok(Self {
            space,
            method,
            stride,
            count,
        })
    }

    pub(crate) fn is_exhaustive(&self) -> bool {
        self.method == Method::Exhaustive
    }

    /// Lets `visit` add to `length` counters for each seed. It also gets scratch space.
    ///
    /// It is `dyn`, since rayon's machinery would otherwise be compiled anew for every family.
    pub(crate) fn tally<T, S: Default>(&self, length: usize, visit: &Visit<'_, S, T>) -> Vec<T>
    where
        T: Copy + Default + AddAssign + Send,
    {
        let (blocks, workers) = (self.count.div_ceil(BLOCK), rayon::current_num_threads());
        let work = |worker: usize| {
            let (mut counters, mut scratch) = (vec![T::default(); length], S::default());
            for block in (worker as u64..blocks).step_by(workers) {
                self.block(block)
                    .for_each(|seed| visit(&seed, &mut scratch, &mut counters));
            }
            counters
        };
        let add = |mut sums: Vec<T>, terms: Vec<T>| {
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
            sums
        };
        (0..workers)
            .into_par_iter()
            .map(work)
            .reduce_with(add)
            .unwrap_or_default()
    }

    /// [`tally`](Self::tally) over the values of each member of `family` at `keys`. It is an error if one is out
    /// of the family's range.
    pub(crate) fn tally_values<T, S: Default>(
        &self,
        family: &(impl Family + Sync),
        keys: &[u64],
        length: usize,
        visit: impl Fn(&[u64], &mut S, &mut [T]) + Sync,
    ) -> Result<Vec<T>, ParameterError>
    where
        T: Copy + Default + AddAssign + Send,
    {
        let (largest, stray) = (family.values().largest(), AtomicU64::new(0));
        let counters =
            self.tally::<T, (Vec<u64>, S)>(length, &|seed, (values, scratch), counters| {
                values.resize(keys.len(), 0);
                family
                    .from_seed(seed)
                    .expect("a seed of the family")
                    .hash_many(keys, values);
                if let Some(&value) = values.iter().filter(|&&value| value > largest).max() {
                    stray.fetch_max(value, Ordering::Relaxed);
                    return;
                }
                visit(values, scratch, counters);
            });
        let stray = stray.into_inner();
        if stray > largest {
            let valid = format!(
                "at most {largest}, the largest that {} declares",
                family.name()
            );
            return Err(ParameterError::new("a hash value", stray, valid));
        }
        Ok(counters)
    }

    fn block(&self, block: u64) -> impl Iterator<Item = Seed> {
        let mut rng = match self.method {
            Method::Exhaustive => None,
            Method::Sampled { seed, .. } => {
                // Blocks of different runs must not coincide, so the run's seed is scrambled first.
                let start = rand_core::Rng::next_u64(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
                Some(Xoshiro256PlusPlus::seed_from_u64(start ^ block))
            }
        };
        (block * BLOCK..self.count.min((block + 1) * BLOCK)).map(move |trial| match &mut rng {
            Some(rng) => self.space.sample(rng),
            None => Seed::from(trial * self.stride),
        })
    }
}

/// Checks that `keys` are distinct keys of `family`.
pub(crate) fn check_keys(family: &impl Family, keys: &[u64]) -> Result<(), ParameterError> {
    let mut sorted = keys.to_vec();
    sorted.sort_unstable();
    ParameterError::check(
        "a key",
        sorted.last().copied().unwrap_or(0),
        0..=family.keys().largest(),
    )?;
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(ParameterError::new(
            "the set",
            format!("one with {} twice", pair[0]),
            "free of repeats",
        )),
        None => Ok(()),
    }
}
