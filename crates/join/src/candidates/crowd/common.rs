//! The keys that many members of a crowd have, and their bins.

use super::profile::BINS;
use crate::Error;
use crate::component::Component;
use crate::load::KeySet;
use crate::load::Workspace;
use crate::tuning::Tuning;

/// The sample is an eighth of the members, within these limits.
const SAMPLE_SIZES: (usize, usize) = (16, 512);
/// The common keys are at most this many average sets' worth, since more would blur the bins.
const MOST_SETS: usize = 3;
/// The memory for each distinct key that is counted in the sample.
const KEY_BYTES: usize = 32;

/// How many of some members have each key.
pub(crate) struct Sample {
    keys: Vec<u64>,
    counts: Vec<u16>,
    size: usize,
    /// With this count or less, a key is not among the most frequent.
    cutoff: u16,
    tuning: Tuning,
}

impl Sample {
    pub(crate) fn new(component: &Component<'_>) -> Result<Self, Error> {
        let member_count = component.len();
        let sample_size = (member_count / 8).clamp(SAMPLE_SIZES.0, SAMPLE_SIZES.1);
        let sample_size = sample_size.min(member_count);
        let mean_size = component.key_count().div_ceil(member_count);
        let most_counted =
            1 + (component.task.share * component.tuning.list_bytes as f64) as usize / KEY_BYTES;
        let capacity = (sample_size.min(64) * mean_size).min(most_counted);
        let (mut seen, mut counts) = (KeySet::default(), vec![0_u16; capacity]);
        seen.reset(capacity);
        let mut count = |keys: &[u64]| {
            for &key in keys {
                let has_room = seen.keys().len() < capacity;
                let index = if has_room {
                    Some(seen.insert(key))
                } else {
                    seen.find(key)
                };
                index.into_iter().for_each(|index| counts[index] += 1);
            }
            Ok(())
        };
        let mut workspace = Workspace::default();
        for turn in 0..sample_size {
            // Steps of the golden ratio cover the input evenly from the first, whatever its period.
            let fraction = (turn as f64 * 0.618_033_988_749_895).fract();
            let set = component.set((fraction * member_count as f64) as u32);
            component
                .sets
                .distinct_keys(set, &mut workspace, &mut count)?;
        }

        counts.truncate(seen.keys().len());
        let mut ranked = Vec::from_iter(counts.iter().copied().filter(|&count| count > 1));
        let rank = ranked.len().checked_sub(MOST_SETS * mean_size + 1);
        Ok(Self {
            keys: seen.keys().to_vec(),
            counts,
            size: sample_size,
            cutoff: rank.map_or(1, |rank| *ranked.select_nth_unstable(rank).1),
            tuning: component.tuning,
        })
    }

    /// The mean number of keys that two members share, among those that are not [common](Self::common_keys).
    pub(super) fn rare_overlap(&self, rarest: usize) -> f64 {
        let too_few = self.too_few(rarest);
        let rare = self
            .counts
            .iter()
            .filter(|&&count| count <= too_few)
            .map(|&count| f64::from(count));
        rare.map(|count| count * (count - 1.0)).sum::<f64>()
            / (self.size * (self.size - 1)).max(1) as f64
    }

    /// The highest count of a key that is not common.
    fn too_few(&self, rarest: usize) -> u16 {
        self.cutoff.max((self.size / rarest) as u16)
    }

    /// The most frequent of the keys that more than one in `rarest` members has.
    pub(super) fn common_keys(&self, rarest: usize) -> CommonKeys {
        let too_few = self.too_few(rarest);
        let counted = self.keys.iter().zip(&self.counts);
        let common = counted.filter_map(|(&key, &count)| (count > too_few).then_some(key));
        let mut keys = KeySet::default();
        keys.assign(&Vec::from_iter(common));
        let keys_per_bin = keys.keys().len().div_ceil(self.tuning.bin_count).max(1);
        CommonKeys {
            keys,
            keys_per_bin,
            scale: keys_per_bin.div_ceil(self.tuning.bin_limit.into()) as u32,
        }
    }
}

/// Keys stay in the order in which the sets gave them, so a bin's keys tend to come and go together.
pub(super) struct CommonKeys {
    keys: KeySet,
    keys_per_bin: usize,
    scale: u32,
}

impl CommonKeys {
    pub(super) fn len(&self) -> usize {
        self.keys.keys().len()
    }

    /// In units of this many keys, the count of any bin fits into a byte.
    pub(super) fn scale(&self) -> u32 {
        self.scale
    }

    /// Counts each of the distinct `keys` in its bin, or else adds it to the `others`.
    pub(super) fn count(&self, keys: &[u64], counts: &mut [u32; BINS], others: &mut Vec<u64>) {
        for stretch in self.keys.stretches(keys) {
            let mut run = match stretch {
                Ok(run) => run,
                Err(key) => {
                    others.push(key);
                    continue;
                }
            };
            let mut bin = run.start / self.keys_per_bin;
            while !run.is_empty() {
                let end = run.end.min((bin + 1) * self.keys_per_bin);
                counts[bin] += (end - run.start) as u32;
                (run.start, bin) = (end, bin + 1);
            }
        }
    }
}
