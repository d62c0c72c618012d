//! Streams in which every item is hard to predict from those before it.

use minwise_kwise::{Family, HashFunction, ParameterError, Universe};

use crate::Distribution;

const MAX_SEQUENCES: u64 = 1 << 24;
/// The most pairs of a seed and a sequence that are enumerated.
const MAX_WORK: u64 = 1 << 32;

/// A small random sequence of items, called blocks, given by the probability of every sequence.
///
/// It is a *block K-source* if each block has collision probability at most 1/K, whatever came
/// before. [`BlockBounds`](crate::BlockBounds) has the theorems about such sources.
///
/// ```
/// use minwise_extractor::BlockSource;
///
/// // A walk on a cycle of 8 that starts anywhere and steps by 1 or 2.
/// let walk = BlockSource::new(8, 2, |x| f64::from(matches!((8 + x[1] - x[0]) % 8, 1 | 2)))?;
/// assert_eq!(walk.entropy_per_block(), 1.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BlockSource {
    items: u64,
    blocks: u32,
    joint: Distribution,
}

impl BlockSource {
    /// Sequences of 1 to 24 `blocks`, each below `items`, with probabilities in proportion to
    /// `weight`. There may be up to 2^24 sequences.
    pub fn new(
        items: u64,
        blocks: u32,
        mut weight: impl FnMut(&[u64]) -> f64,
    ) -> Result<Self, ParameterError> {
        let count = sequence_count(items.into(), blocks)?;
        let mut sequence = vec![0; blocks as usize];
        let joint = Distribution::from_weights((0..count).map(|mut index| {
            for item in sequence.iter_mut().rev() {
                *item = index % items;
                index /= items;
            }
            weight(&sequence)
        }))?;
        Ok(Self {
            items,
            blocks,
            joint,
        })
    }

    /// The distribution of whole sequences, in lexicographic order.
    pub fn joint(&self) -> &Distribution {
        &self.joint
    }

    /// 1/K: the greatest collision probability of a block, over all that can precede it.
    pub fn collision_probability_per_block(&self) -> f64 {
        let mut greatest = 0.0_f64;
        let mut prefixes = self.joint.probabilities().to_vec();
        for _ in 0..self.blocks {
            let shorter = prefixes.chunks(self.items as usize).map(|next| {
                let mass: f64 = next.iter().sum();
                if mass > 0.0 {
                    greatest = greatest.max(next.iter().map(|p| (p / mass).powi(2)).sum());
                }
                mass
            });
            prefixes = shorter.collect();
        }
        greatest
    }

    /// log₂ K: the collision entropy that every block has, given those before it.
    pub fn entropy_per_block(&self) -> f64 {
        libm::log2(self.collision_probability_per_block()).abs()
    }

    /// The source with `function` applied to every block, and reduced into `values`.
    pub fn hashed(
        &self,
        function: &impl HashFunction,
        values: Universe,
    ) -> Result<Self, ParameterError> {
        let mut weights = vec![0.0; sequence_count(values.size(), self.blocks)? as usize];
        let items = values.largest() + 1;
        let table: Vec<_> = (0..self.items)
            .map(|item| values.reduce(function.hash(item)))
            .collect();
        let mut images = vec![0];
        for _ in 0..self.blocks {
            let extend = |&prefix: &u64| table.iter().map(move |value| prefix * items + value);
            images = images.iter().flat_map(extend).collect();
        }
        for (&image, probability) in images.iter().zip(self.joint.probabilities()) {
            weights[image as usize] += probability;
        }
        Ok(Self {
            items,
            blocks: self.blocks,
            joint: Distribution::from_weights(weights)?,
        })
    }

    /// The statistical distance of (h, h(X₁), …, h(Xₜ)) from uniform, for h drawn from `family`. It
    /// enumerates every seed, so seeds times sequences may be at most 2^32.
    pub fn hashed_distance(&self, family: &impl Family) -> Result<f64, ParameterError> {
        let keys = family.keys().size();
        ParameterError::check("the number of items", self.items.into(), 1..=keys)?;
        let images = sequence_count(family.values().size(), self.blocks)?;
        let most = MAX_WORK / images.max(self.joint.probabilities().len() as u64);
        let space = family.seed_space();
        let Some(seeds) = space.count().filter(|&seeds| seeds <= most) else {
            let valid = format!("that of at most {most} seeds");
            return Err(ParameterError::new("the seed length", space, valid));
        };
        let mut total = 0.0;
        for seed in 0..seeds {
            let hashed = self.hashed(&family.from_seed(&seed.into())?, family.values())?;
            total += hashed.joint.distance_from_uniform();
        }
        Ok(total / seeds as f64)
    }
}

fn sequence_count(items: u128, blocks: u32) -> Result<u64, ParameterError> {
    ParameterError::check("the number of blocks", blocks, 1..=MAX_SEQUENCES.ilog2())?;
    let count = items.checked_pow(blocks);
    match count.and_then(|count| u64::try_from(count).ok()) {
        Some(count @ 1..=MAX_SEQUENCES) => Ok(count),
        _ => Err(ParameterError::new(
            "the number of sequences",
            format!("{items}^{blocks}"),
            "from 1 to 2^24",
        )),
    }
}
