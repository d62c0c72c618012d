//! Checking a declared independence: by enumeration, by rank, or failing those by sampling.

use itertools::Itertools;
use minwise_field::bits;
use minwise_kwise::{Seed, SeedSpace, Universe};

use super::rank::{MAX_RANK, Map, Shortfall};
use super::{Breach, Evidence, Findings, Outcome, can_repeat, random_words, rng};
use crate::sets::subspace;

const MAX_ENUMERATED_SEEDS: u64 = 1 << 16;
/// With no more subsets than this, all of them are tried.
const MAX_SUBSETS: usize = 256;
/// Beyond this rank, there is time for one set alone.
const MAX_RANK_FOR_MANY_SETS: usize = 2560;
const SAMPLES: usize = 20_000;

/// From a seed and some keys to their values. A value takes as many words as it needs.
type Values<'a> = dyn Fn(&Seed, &[u64]) -> Vec<u64> + Sync + 'a;

/// A family or a generator, and the independence that it declares.
pub(super) struct Claim<'a> {
    pub(super) seeds: SeedSpace,
    pub(super) keys: Universe,
    /// The values, or those of their lowest word if they have several.
    pub(super) values: Universe,
    /// The length of a value, if the values are all the bit strings of some length.
    pub(super) value_bits: Option<usize>,
    pub(super) independence: u32,
    pub(super) values_at: &'a Values<'a>,
}

impl Claim<'_> {
    pub(super) fn check(&self, findings: &mut Findings) -> Result<(), Breach> {
        let t = self.keys.size().min(self.independence.into()) as usize;
        if t == 0 || self.values.size() == 1 {
            return Ok(());
        }
        let tried = t.min((MAX_RANK / self.value_bits.unwrap_or(64)).max(1));
        findings.check("independence", || {
            self.check_seed_length(t)?;
            self.on_sets(&self.hard_sets(tried))
        })?;
        if tried < t {
            findings.leave_undecided(
                "independence",
                format!("{t} keys are too many to try together"),
            );
        }
        if tried >= 2 && 2 * self.value_bits.unwrap_or(0) > MAX_RANK_FOR_MANY_SETS {
            findings.leave_undecided(
                "keys a bit apart",
                "the values are too long for so many ranks",
            );
        } else if tried >= 2 {
            findings.check("keys a bit apart", || self.on_sets(&self.neighbours()))?;
        }
        Ok(())
    }

    fn check_seed_length(&self, t: usize) -> Result<(), String> {
        let each = self
            .value_bits
            .map_or(SeedSpace::of(self.values).bits(), |it| it as f64);
        let needed = t as f64 * each;
        if needed <= self.seeds.bits() * (1.0 + 1e-12) {
            return Ok(());
        }
        Err(format!(
            "{t} independent values take {needed:.0} bits, but the seed has {}",
            self.seeds
        ))
    }

    /// Sets of `size` keys with the kinds of structure that hash functions are known to keep.
    fn hard_sets(&self, size: usize) -> Vec<Vec<u64>> {
        if self.keys.size() <= MAX_SUBSETS as u128 {
            let subsets = (0..=self.keys.largest()).combinations(size);
            if subsets.size_hint().0 <= MAX_SUBSETS {
                return subsets.collect();
            }
        }
        let mut rng = rng(1);
        let random =
            std::iter::repeat_with(|| self.keys.reduce(rand_core::Rng::next_u64(&mut rng)));
        let scattered = random.unique().take(size).collect();
        if size * self.value_bits.unwrap_or(0) > MAX_RANK_FOR_MANY_SETS {
            return vec![scattered];
        }
        // Each bit of a key, in three orders. Bits that lie far apart span the rectangles of tabulation.
        let lowest = Vec::from_iter((0..self.keys.size().ilog2()).map(|bit| 1 << bit));
        let highest = Vec::from_iter(lowest.iter().rev().copied());
        let far_apart = Vec::from_iter(
            lowest
                .iter()
                .interleave(&highest)
                .take(lowest.len())
                .copied(),
        );
        let subspaces =
            [&lowest, &highest, &far_apart].map(|basis| subspace(basis).take(size).collect());
        let last = (0..size as u64)
            .map(|back| self.keys.largest() - back)
            .collect();
        let sets = [scattered, last].into_iter().chain(subspaces);
        sets.filter(|set: &Vec<u64>| set.len() == size)
            .unique()
            .collect()
    }

    /// For each bit, two keys that differ in it alone. They find a bit that is ignored.
    fn neighbours(&self) -> Vec<Vec<u64>> {
        let key_bits = self.keys.size().ilog2();
        let key = random_words(2, 1)[0] >> (64 - key_bits);
        (0..key_bits).map(|bit| vec![key, key ^ 1 << bit]).collect()
    }

    /// The `sets` are of one size.
    fn on_sets(&self, sets: &[Vec<u64>]) -> Outcome {
        let (evidence, how) = match self.enumerate(sets)? {
            Some(found) => found,
            None => match self.by_rank(sets)? {
                (Evidence::Undecided, why) => (
                    Evidence::Undecided,
                    format!("{why}; {}", self.sample(sets)?),
                ),
                found => found,
            },
        };
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let (count, size) = (sets.len(), sets[0].len());
        Ok((
            evidence,
            format!(
                "{count} set{} of {size} key{}: {how}",
                plural(count),
                plural(size)
            ),
        ))
    }

    /// It is `None` if there are too many seeds.
    fn enumerate(&self, sets: &[Vec<u64>]) -> Result<Option<(Evidence, String)>, String> {
        let keys = sets.concat();
        let Some(seed_count) = self.seeds.count().filter(|&count| {
            count <= MAX_ENUMERATED_SEEDS
                && can_repeat(count as usize, || (self.values_at)(&Seed::from(0), &keys))
        }) else {
            return Ok(None);
        };
        // The seed is long enough, so there are no more tuples than seeds.
        let (size, radix) = (sets[0].len(), self.values.size() as usize);
        let mut counts = vec![vec![0_u32; radix.pow(size as u32)]; sets.len()];
        for seed in (0..seed_count).map(Seed::from) {
            let values = (self.values_at)(&seed, &keys);
            for (counts, tuple) in counts.iter_mut().zip(values.chunks(size)) {
                if let Some(stray) = tuple.iter().find(|&&value| value > self.values.largest()) {
                    return Err(format!(
                        "the seed {seed} gives the value {stray}, which is out of range"
                    ));
                }
                counts[tuple
                    .iter()
                    .fold(0, |cell, &value| cell * radix + value as usize)] += 1;
            }
        }
        match counts.iter().position(|counts| !counts.iter().all_equal()) {
            Some(index) => Err(format!(
                "over all seeds, the values at {} are not uniform",
                shown(&sets[index])
            )),
            None => Ok(Some((
                Evidence::Enumerated,
                format!("uniform over all {seed_count} seeds"),
            ))),
        }
    }

    fn by_rank(&self, sets: &[Vec<u64>]) -> Outcome {
        let Some((seed_bits, value_bits)) = self.seeds.string_bits().zip(self.value_bits) else {
            return Ok((
                Evidence::Undecided,
                "rank needs seeds and values that are bit strings".into(),
            ));
        };
        if value_bits > MAX_RANK {
            return Ok((
                Evidence::Undecided,
                "a value is too long to take a rank".into(),
            ));
        }
        let keys = sets.concat();
        let outputs = |seed: bits::BitVec| {
            let values = (self.values_at)(&Seed::from(&seed[..]), &keys);
            let tuples = values.chunks(values.len() / sets.len());
            tuples
                .map(|tuple| bits::from_elements(tuple, value_bits))
                .collect()
        };
        let map = Map {
            input_bits: seed_bits as usize,
            outputs: &outputs,
        };
        let found = map.uniformity().map_err(
            |Shortfall {
                 index,
                 rank,
                 length,
             }| {
                format!(
                    "the values at {} have {length} bits, but span only {rank} dimensions",
                    shown(&sets[index])
                )
            },
        )?;
        Ok(found.describe("seed", map.input_bits))
    }

    /// Counts the leading digits of the values at up to four keys of each set. It can only refute.
    fn sample(&self, sets: &[Vec<u64>]) -> Result<String, String> {
        let size = sets[0].len().min(4);
        let keys = Vec::from_iter(sets.iter().flat_map(|set| &set[..size]).copied());
        let mut rng = rng(3);
        let mut draw = || (self.values_at)(&self.seeds.sample(&mut rng), &keys);
        if !can_repeat(4 * SAMPLES, &mut draw) {
            return Ok("too slow to sample".into());
        }
        let (values, radix) = (self.values.size(), 1_u128 << (9 / size));
        let mut counts = vec![vec![0.0; radix.pow(size as u32) as usize]; sets.len()];
        for _ in 0..SAMPLES {
            let drawn = draw();
            let mut digits = drawn
                .iter()
                .step_by(drawn.len() / keys.len())
                .map(|&it| u128::from(it) * radix / values);
            for counts in &mut counts {
                let cell = digits
                    .by_ref()
                    .take(size)
                    .fold(0, |cell, digit| cell * radix + digit.min(radix - 1));
                counts[cell as usize] += 1.0;
            }
        }
        let first_with = |digit: u128| (digit * values).div_ceil(radix);
        let chance =
            |digit: u128| (first_with(digit + 1) - first_with(digit)) as f64 / values as f64;
        let ideal = |cell: u128| {
            (0..size as u32)
                .map(|place| chance(cell / radix.pow(place) % radix))
                .product::<f64>()
        };
        for (set, counts) in sets.iter().zip(counts) {
            // Over k cells, n samples are this far off less than once in 2^40 times (Bretagnolle, Huber and Carol).
            let allowed = ((counts.len() + 40) as f64 * 2_f64.ln() / (2 * SAMPLES) as f64).sqrt();
            let gaps = (0..)
                .zip(counts)
                .map(|(cell, count)| (count / SAMPLES as f64 - ideal(cell)).abs());
            let distance = gaps.sum::<f64>() / 2.0;
            if distance > allowed {
                let keys = shown(&set[..size]);
                return Err(format!(
                    "over {SAMPLES} seeds, the values at {keys} are {distance:.2} from uniform"
                ));
            }
        }
        Ok(format!("{SAMPLES} seeds show no gross dependence"))
    }
}

fn shown(keys: &[u64]) -> String {
    match keys {
        [key] => format!("the key {key}"),
        _ if keys.len() <= 6 => format!("the keys {}", keys.iter().join(", ")),
        _ => format!("the {} keys {}, …", keys.len(), keys[..4].iter().join(", ")),
    }
}
