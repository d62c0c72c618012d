//! Sketches shrunk to a few bits a slot.

use minwise_kwise::{
    Family, HashFunction, ParameterError, Polynomial, PolynomialFunction, SeedChoice, SeedSpace,
};

use crate::identity::describe_seed;
use crate::min_hash::sampling;
use crate::{Estimate, Identity, MinHash, Mismatch, Sketch};

/// Shrinks a [`MinHash`] to b bits a slot, by hashing each slot with a pairwise independent function.
///
/// **Guarantee.** Equal slots stay equal, and others become equal with probability exactly 2^−b. The
/// estimate corrects for that, so its bias is that of the sketch.
///
/// **Seed.** 128 bits, which must be independent of the sketcher's. A number is complemented before
/// it is expanded, so one number can serve both.
///
/// **Cost.** One field product a slot. The variance grows by (1−J)/(2^b − 1), over the slots.
///
/// **Source.** Li and König, *b-bit minwise hashing*.
///
/// ```
/// use minwise_kwise::SeedChoice;
/// use minwise_sketch::{BBitPacker, FastSketcher, Sketcher};
///
/// let (sketcher, packer) = (FastSketcher::default(), BBitPacker::new(2, SeedChoice::default())?);
/// let [a, b] = [0..900, 100..1000].map(|set| packer.pack(&sketcher.sketch(&Vec::from_iter(set))));
/// assert_eq!(size_of_val(a.words()), 32);
/// let jaccard = a.compare(&b)?;
/// assert!(jaccard.low < 0.8 && 0.8 < jaccard.high);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BBitPacker {
    bits: u32,
    seed: SeedChoice,
    function: PolynomialFunction,
}

impl BBitPacker {
    /// The seeds of a packer.
    pub fn seed_space() -> SeedSpace {
        pairwise().seed_space()
    }

    /// A packer that keeps 1 to 32 `bits` a slot.
    pub fn new(bits: u32, seed: SeedChoice) -> Result<Self, ParameterError> {
        check_bits(bits)?;
        let own_seed = match &seed {
            SeedChoice::Expanded(number) => SeedChoice::Expanded(!number),
            real => real.clone(),
        };
        let function = pairwise().from_seed(&own_seed.resolve(&Self::seed_space()))?;
        Ok(Self {
            bits,
            seed,
            function,
        })
    }

    /// The signature of the set that `sketch` stands for.
    pub fn pack(&self, sketch: &MinHash) -> BBitSignature {
        let slots = if sketch.is_empty() {
            &[]
        } else {
            sketch.slots()
        };
        let mut hashes = vec![0; slots.len()];
        self.function.hash_many(slots, &mut hashes);
        let push = |word: u64, hash: &u64| word << self.bits | hash >> (64 - self.bits);
        let groups = hashes.chunks(slots_per_word(self.bits));
        BBitSignature {
            identity: sketch.identity().clone(),
            packed: Packed {
                bits: self.bits,
                seed: self.seed.clone(),
                words: groups.map(|it| it.iter().rev().fold(0, push)).collect(),
            },
        }
    }
}

fn pairwise() -> Polynomial {
    Polynomial::new(2).expect("a valid independence")
}

fn check_bits(bits: u32) -> Result<(), ParameterError> {
    ParameterError::check("the bits kept of a slot", bits, 1..=32).map(drop)
}

fn slots_per_word(bits: u32) -> usize {
    (64 / bits) as usize
}

/// A set, summarised by a [`BBitPacker`]. It no longer tells which of two slots is the lesser, so it
/// estimates Jaccard similarity alone: update and merge a sketch before packing it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BBitSignature {
    identity: Identity,
    packed: Packed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Packed {
    bits: u32,
    #[cfg_attr(feature = "serde", serde(with = "crate::stored::seed"))]
    seed: SeedChoice,
    words: Box<[u64]>,
}

impl BBitSignature {
    /// What made the sketch that was packed.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The bits kept of each slot.
    pub fn bits(&self) -> u32 {
        self.packed.bits
    }

    /// The packer's seed. With [`bits`](Self::bits), it makes a [`BBitPacker`] whose signatures compare with this.
    pub fn seed(&self) -> &SeedChoice {
        &self.packed.seed
    }

    /// The slots, ⌊64/b⌋ in a word, from the low bits up. The empty set has no words.
    pub fn words(&self) -> &[u64] {
        &self.packed.words
    }

    /// Estimates the Jaccard similarity: 1 for two empty sets, and 0 if only one is empty. For unlike
    /// sets it can fall below 0, which is what keeps it unbiased.
    pub fn jaccard(&self, other: &Self) -> Result<f64, Mismatch> {
        Ok(match self.agreement(other)? {
            Some(slots) => self.correct(slots as f64 / self.identity.size() as f64),
            None => f64::from(self.words() == other.words()),
        })
    }

    /// [`jaccard`](Self::jaccard) with its interval, which lies between 0 and 1. A signature does not
    /// tell the size of its set, so the interval is that for large sets, and safe for small ones.
    pub fn compare(&self, other: &Self) -> Result<Estimate, Mismatch> {
        let value = self.jaccard(other)?;
        let estimate = self
            .agreement(other)?
            .map_or(Estimate::exact(value), |slots| {
                let Estimate { low, high, .. } = Estimate::share(slots, self.identity.size(), 1.0);
                let [low, high] = [low, high].map(|share| self.correct(share).max(0.0));
                Estimate::new(value, low, high)
            });
        let has_random_seed = match self.seed() {
            SeedChoice::Explicit(seed) => BBitPacker::seed_space().looks_random(seed),
            _ => true,
        };
        Ok(estimate.with_bias(sampling(&self.identity).bias().filter(|_| has_random_seed)))
    }

    /// The number of equal slots, unless a set is empty.
    fn agreement(&self, other: &Self) -> Result<Option<usize>, Mismatch> {
        self.identity.check(&other.identity)?;
        let (ours, theirs) = (&self.packed, &other.packed);
        Mismatch::check("bits a slot", ours.bits, theirs.bits)?;
        if ours.seed != theirs.seed {
            let [ours, theirs] = [&ours.seed, &theirs.seed].map(describe_seed);
            return Err(Mismatch::new("the packer's seed", ours, theirs));
        }
        if ours.words.is_empty() || theirs.words.is_empty() {
            return Ok(None);
        }
        // Adding all ones to a slot's lower bits carries into its top bit unless they are zero.
        let bottoms = (u64::MAX >> (64 % ours.bits)) / ((1 << ours.bits) - 1);
        let tops = bottoms << (ours.bits - 1);
        let lower = tops - bottoms;
        let nonzero_slots = |x: u64| ((((x & lower) + lower) | x) & tops).count_ones() as usize;
        let differences = ours.words.iter().zip(&theirs.words).map(|(a, b)| a ^ b);
        let unequal: usize = differences.map(nonzero_slots).sum();
        Ok(Some(self.identity.size() - unequal))
    }

    /// From the share of equal slots to the share that were equal before packing.
    fn correct(&self, share: f64) -> f64 {
        let chance = 1.0 / (1_u64 << self.bits()) as f64;
        (share - chance) / (1.0 - chance)
    }
}

#[cfg(feature = "serde")]
mod stored {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{BBitSignature, Packed, ParameterError, check_bits, slots_per_word};
    use crate::min_hash::check_identity;
    use crate::stored::{load, store};

    impl Serialize for BBitSignature {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            store(&self.identity, &self.packed, serializer)
        }
    }

    impl<'de> Deserialize<'de> for BBitSignature {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            load(deserializer, |identity, packed: Packed| {
                check_identity(&identity)?;
                check_words(&packed, identity.size()).map(|()| Self { identity, packed })
            })
        }
    }

    fn check_words(packed: &Packed, slot_count: usize) -> Result<(), ParameterError> {
        let Packed { bits, words, .. } = packed;
        check_bits(*bits)?;
        let per_word = slots_per_word(*bits);
        if !words.is_empty() {
            let needed = slot_count.div_ceil(per_word);
            ParameterError::check_equal("the number of words", words.len(), needed)?;
        }
        words.iter().enumerate().try_for_each(|(index, &word)| {
            let used = per_word.min(slot_count - index * per_word) as u32 * bits;
            ParameterError::check("a word", word, 0..=u64::MAX >> (64 - used)).map(drop)
        })
    }
}
