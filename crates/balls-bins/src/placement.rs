//! Placing keys on bins that come and go.

use minwise_kwise::{Family, Guarantee, HashFunction, ParameterError, Seed, SeedChoice};

use crate::MAX_BINS;

const BATCH: usize = 64;

/// Every key ranks all bins, once and for all, and goes to the live bin that it ranks first. The
/// next in rank hold its replicas.
///
/// With U keys in the family and B bin ids, key x ranks bin i by h(x + i⌊U/B⌋ mod U), and then by
/// i. One key's inputs are always distinct, and keys below U/B share no input with each other.
///
/// **Guarantee.** A new bin takes keys and moves no others; a removed bin gives up its own and
/// moves no others. That holds for every function. The family's min-wise certificate bounds each
/// bin's expected share: see [`guarantee`](Self::guarantee).
///
/// **Seed.** The family's own.
///
/// **Cost.** One value for each live bin, batched, for every key.
///
/// **Source.** The monotone ranged hash functions of Karger et al., as Broder, Charikar, Frieze and
/// Mitzenmacher describe them in *Min-wise independent permutations*.
///
/// ```
/// use minwise_balls_bins::ConsistentPlacement;
/// use minwise_kwise::{Polynomial, SeedChoice};
///
/// let mut servers = ConsistentPlacement::from_choice(Polynomial::default(), &SeedChoice::Expanded(7), 256)?;
/// for id in 0..10 {
///     servers.add_bin(id)?;
/// }
/// assert!(servers.guarantee(1).error().is_some_and(|error| error < 0.01));
///
/// let replicas = servers.replicas(42, 2);
/// servers.remove_bin(replicas[0]);
/// assert_eq!(servers.place(42), Some(replicas[1]));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConsistentPlacement<F: Family> {
    family: F,
    function: F::Function,
    is_seed_random: bool,
    bin_ids: u64,
    /// In increasing order.
    live: Vec<u64>,
}

impl<F: Family> ConsistentPlacement<F> {
    /// A placement with no live bins yet, whose bins will have ids below `bin_ids`. That is from 1
    /// to 2^32, and at most the family's number of keys. It is a ceiling for good: another value moves nearly
    /// every key. A large one costs nothing, so leave room. A seed that is plainly not random is refused.
    pub fn from_choice(family: F, seed: &SeedChoice, bin_ids: u64) -> Result<Self, ParameterError> {
        let seed = seed.resolve_random(&family.seed_space())?;
        Self::new(family, &seed, bin_ids)
    }

    /// As [`from_choice`](Self::from_choice), with any seed in full. A small number is not refused here, though it
    /// puts every key on one bin.
    pub fn new(family: F, seed: &Seed, bin_ids: u64) -> Result<Self, ParameterError> {
        let most = family.keys().size().min(MAX_BINS.into()) as u64;
        Ok(Self {
            bin_ids: ParameterError::check("the number of bin ids", bin_ids, 1..=most)?,
            function: family.from_seed(seed)?,
            is_seed_random: family.seed_space().looks_random(seed),
            family,
            live: Vec::new(),
        })
    }

    /// Makes `bin` live, and says whether it was not before.
    pub fn add_bin(&mut self, bin: u64) -> Result<bool, ParameterError> {
        if bin >= self.bin_ids {
            let valid = format!(
                "below {}; to raise that ceiling would move nearly every key",
                self.bin_ids
            );
            return Err(ParameterError::new("the bin's id", bin, valid));
        }
        let gap = self.live.binary_search(&bin).err();
        Ok(gap.map(|index| self.live.insert(index, bin)).is_some())
    }

    /// Retires `bin`, and says whether it was live.
    pub fn remove_bin(&mut self, bin: u64) -> bool {
        let place = self.live.binary_search(&bin);
        place.map(|index| self.live.remove(index)).is_ok()
    }

    /// The live bins, in increasing order.
    pub fn bins(&self) -> &[u64] {
        &self.live
    }

    /// The bin of `key`, unless none is live.
    pub fn place(&self, key: u64) -> Option<u64> {
        self.ranks(key).min().map(|(_, bin)| bin)
    }

    /// The first `count` live bins in the order of `key`; all of them if there are fewer.
    pub fn replicas(&self, key: u64, count: usize) -> Vec<u64> {
        let mut ranks: Vec<_> = self.ranks(key).collect();
        if count < ranks.len() {
            ranks.select_nth_unstable(count);
            ranks.truncate(count);
        }
        ranks.sort_unstable();
        ranks.into_iter().map(|(_, bin)| bin).collect()
    }

    /// What is proved about an error δ for the n bins now live: for every key and j ≤ `replicas`,
    /// any j bins are its first j with probability (1 ± δ) / C(n, j).
    ///
    /// So each bin expects (1 ± δ)/n of any set of keys. This is a mean over seeds, and does not
    /// bound the spread under one seed. Nothing is stated for a seed that does not
    /// [look random](minwise_kwise::SeedSpace::looks_random).
    pub fn guarantee(&self, replicas: u32) -> Guarantee {
        let live = self.live.len() as u64;
        let replicas = live.min(replicas.into()) as u32;
        if replicas == 0 || !self.is_seed_random {
            return Guarantee::None;
        }
        let strict = minwise_minhash::guarantee(&self.family, replicas, live);
        let Guarantee::Proved(bound) = &strict else {
            return strict;
        };
        // The certificate counts a tie as a loss, but here somebody wins it. Ties have probability
        // at most δ in all, and under pairwise independence at most 1/V for each pair.
        let pair = match self.family.independence() {
            0 | 1 => 1.0,
            _ => 1.0 / self.family.values().size() as f64,
        };
        let (mut subsets, mut ties) = (1.0, 0.0_f64);
        for size in 1..=u64::from(replicas) {
            subsets *= (live - size + 1) as f64 / size as f64;
            let straddling = size as f64 * (live - size) as f64;
            ties = ties.max(subsets * bound.error().min(straddling * pair));
        }
        Guarantee::proved((bound.error() + ties) * (1.0 + 1e-12), bound.conditions())
    }

    /// The value and id of every live bin.
    fn ranks(&self, key: u64) -> impl Iterator<Item = (u64, u64)> {
        let universe = self.family.keys();
        let size = universe.size();
        let stride = size / u128::from(self.bin_ids);
        let key = u128::from(universe.reduce(key));
        self.live.chunks(BATCH).flat_map(move |bins| {
            let (mut inputs, mut values) = ([0; BATCH], [0; BATCH]);
            for (input, &bin) in inputs.iter_mut().zip(bins) {
                let sum = key + stride * u128::from(bin);
                *input = sum.checked_sub(size).unwrap_or(sum) as u64;
            }
            let used = ..bins.len();
            self.function.hash_many(&inputs[used], &mut values[used]);
            values.into_iter().zip(bins.iter().copied())
        })
    }
}
