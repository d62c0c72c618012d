//! The fast similarity sketch.

use std::sync::Arc;

use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, Polynomial, PolynomialFunction,
    SeedChoice, SeedSpace, Universe,
};
use minwise_minhash::Certificate;

use crate::{Identity, Mismatch};

/// A slot holds a round number above this many bits of value, so slots order as (round, value).
const VALUE_BITS: u32 = 48;
const EMPTY: u64 = u64::MAX;
/// Twice as many rounds as this must fit above the value, and stay below `EMPTY`.
const MAX_SLOTS: usize = 1 << 14;
/// The most memory that a sketcher's hash functions may need between them.
const MAX_BYTES: u64 = 1 << 30;
/// Keys are hashed this many at a time, so that their words stay in the first-level cache.
const BATCH: usize = 1024;

/// Makes fast similarity sketches: s slots, each of which is a MinHash of the whole set.
///
/// In round i < s every key offers a random value to a random slot. In round s + j every key offers
/// slot j the value that it had in round j, so no slot of a non-empty set stays empty. A slot keeps
/// its least (round, value), and work stops once no later round can change anything. One 64-bit
/// hash serves four rounds, rotated by 16 bits for each; a narrower hash serves one.
///
/// **Guarantee.** What a key offers a slot is a fixed function of its own hash values, so each slot
/// inherits the family's certificate δ: see [`guarantee`](Self::guarantee). For sets of Jaccard
/// similarity J, a slot agrees with probability J ± δ·min(J, 1−J), apart from the chance that two
/// different winners hold the same 48-bit value. The variance is measured, not proved.
///
/// **Seed.** A [`Fingerprinter`], then ⌈s/4⌉ members of the family (s if it is narrow).
///
/// **Cost.** About n + s·ln s offers for n keys, and one hash a key once n exceeds s·ln s.
///
/// **Source.** Dahlgaard, Knudsen and Thorup, *Fast similarity sketching*.
///
/// ```
/// use minwise_kwise::{Polynomial, SeedChoice};
/// use minwise_sketch::FastSketcher;
///
/// let sketcher = FastSketcher::new(&Polynomial::new(17)?, 256, SeedChoice::Expanded(7))?;
/// let key = |word| sketcher.fingerprinter().string(word);
/// let a = sketcher.sketch(&["red", "fox"].map(key));
/// let b = sketcher.sketch(&["fox", "red", "fox"].map(key));
/// assert_eq!(a, b);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FastSketcher<H = PolynomialFunction> {
    identity: Arc<Identity>,
    fingerprinter: Fingerprinter,
    functions: Vec<H>,
    values: Universe,
    independence: u32,
}

/// 128 slots over `polynomial:t=13`, with the seed expanded from 0.
impl Default for FastSketcher {
    fn default() -> Self {
        Self::new(
            &Polynomial::default(),
            Self::DEFAULT_SLOTS,
            SeedChoice::default(),
        )
        .expect("the defaults are valid")
    }
}

impl FastSketcher {
    /// The default size of a sketch.
    pub const DEFAULT_SLOTS: usize = 128;

    /// The seeds of a sketcher with 1 to 16,384 slots. The family needs at least 2^32 keys and
    /// 2^32 values: with fewer, different keys would too often look alike. The hash functions
    /// may need 1 GiB between them.
    pub fn seed_space(
        family: &impl Family,
        slot_count: usize,
    ) -> Result<SeedSpace, ParameterError> {
        ParameterError::check("the number of slots", slot_count, 1..=MAX_SLOTS)?;
        for (parameter, universe) in [
            ("the family's number of values", family.values()),
            ("the family's number of keys", family.keys()),
        ] {
            if universe.size() < 1 << 32 {
                let valid = "at least 2^32 for a sketch, or different keys would look alike";
                return Err(ParameterError::new(parameter, universe, valid));
            }
        }
        let functions = slot_count.div_ceil(rounds_per_hash(family.values()));
        // While the functions are built, their seed is held twice over as well.
        let each = family
            .function_bytes()
            .saturating_add(family.seed_space().whole_bits() / 4);
        let bytes = each.saturating_mul(functions as u64);
        ParameterError::check(
            "the memory in bytes for a sketch's hash functions",
            bytes,
            0..=MAX_BYTES,
        )?;
        Ok(Fingerprinter::seed_space() * family.seed_space().pow(functions as u32))
    }
}

impl<H: HashFunction> FastSketcher<H> {
    /// A sketcher over `family`, with a seed from [`FastSketcher::seed_space`].
    pub fn new(
        family: &impl Family<Function = H>,
        slot_count: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        let space = FastSketcher::seed_space(family, slot_count)?;
        let (fingerprinter, functions) = space.unpack(&seed.resolve(&space), |seed| {
            let fingerprinter = Fingerprinter::read(seed);
            let firsts = (0..slot_count).step_by(rounds_per_hash(family.values()));
            (fingerprinter, firsts.map(|_| family.read(seed)).collect())
        })?;
        let identity = Identity {
            family: family.name(),
            seed,
            slot_count,
            tokenizer: String::new(),
        };
        Ok(Self {
            identity: Arc::new(identity),
            fingerprinter,
            functions,
            values: family.values(),
            independence: family.independence(),
        })
    }

    /// Stamps sketches with a `tag` for how their keys are made, such as a tokenizer's.
    #[must_use]
    pub fn with_tokenizer(mut self, tag: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.identity).tokenizer = tag.into();
        self
    }

    /// What this sketcher's sketches are stamped with.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Turns strings into keys, independently of the hash functions.
    pub fn fingerprinter(&self) -> &Fingerprinter {
        &self.fingerprinter
    }

    /// The min-wise error of each slot, on sets of up to `max_set_size` of the family's keys. Any
    /// other key is first reduced to one of those, and may then equal another.
    pub fn guarantee(&self, max_set_size: u64) -> Guarantee {
        let mut point_mass = (-f64::from(VALUE_BITS)).exp2();
        if self.values != Universe::U64 {
            // A value comes from one short interval of words for each slot. Stretching at most
            // doubles the density of hashes there, and each interval may catch two more at its ends.
            let ends = 2.0 * self.identity.slot_count as f64;
            point_mass = 2.0 * point_mass + ends / self.values.size() as f64;
        }
        Certificate::certify(self.independence, 1, max_set_size, point_mass)
    }

    /// The sketch of a set. Order and repeats make no difference.
    pub fn sketch(&self, keys: &[u64]) -> FastSketch {
        let mut sketch = FastSketch {
            identity: Arc::clone(&self.identity),
            slots: vec![EMPTY; self.identity.slot_count].into(),
        };
        self.offer(keys, &mut sketch.slots);
        sketch
    }

    /// Adds `keys` to the set that `sketch` stands for.
    pub fn update(&self, sketch: &mut FastSketch, keys: &[u64]) -> Result<(), Mismatch> {
        self.identity.check(&sketch.identity)?;
        self.offer(keys, &mut sketch.slots);
        Ok(())
    }

    fn offer(&self, keys: &[u64], slots: &mut [u64]) {
        let mut words = [0; BATCH];
        for keys in keys.chunks(BATCH) {
            self.offer_batch(keys, &mut words[..keys.len()], slots);
        }
    }

    fn offer_batch(&self, keys: &[u64], words: &mut [u64], slots: &mut [u64]) {
        let rounds_per_hash = rounds_per_hash(self.values);
        // No later round can change the slots before this one.
        let mut settled = 0;
        for round in 0..slots.len() {
            if round % rounds_per_hash == 0 {
                self.hash(round / rounds_per_hash, keys, words);
            } else {
                words
                    .iter_mut()
                    .for_each(|word| *word = word.rotate_left(16));
            }
            play_round(round, words, slots);
            while (slots[settled] >> VALUE_BITS) as usize <= round {
                settled += 1;
                if settled == slots.len() {
                    return;
                }
            }
        }
    }

    /// Hashes the keys, and stretches the values over all 64 bits.
    fn hash(&self, function: usize, keys: &[u64], words: &mut [u64]) {
        self.functions[function].hash_many(keys, words);
        if self.values != Universe::U64 {
            let stretch = (Universe::U64.size() / self.values.size()) as u64;
            words
                .iter_mut()
                .for_each(|word| *word = word.wrapping_mul(stretch));
        }
    }
}

fn rounds_per_hash(values: Universe) -> usize {
    if values == Universe::U64 { 4 } else { 1 }
}

/// Plays round i and, with it, round s + i: offers may come in any order.
#[inline]
fn play_round(round: usize, words: &[u64], slots: &mut [u64]) {
    let slot_count = slots.len();
    // A word, read as a fraction and multiplied by s, has a slot as its whole part and a value as
    // the rest.
    let offer = |round: usize, word: u64| {
        let product = u128::from(word) * slot_count as u128;
        let value = product as u64 >> (64 - VALUE_BITS);
        (
            (product >> 64) as usize,
            (round as u64) << VALUE_BITS | value,
        )
    };
    for &word in words {
        let (slot, offer) = offer(round, word);
        slots[slot] = slots[slot].min(offer);
    }
    if (slots[round] >> VALUE_BITS) as usize >= slot_count {
        let offers = words.iter().map(|&word| offer(slot_count + round, word).1);
        slots[round] = offers.fold(slots[round], u64::min);
    }
}

/// A set, summarised by a [`FastSketcher`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FastSketch {
    identity: Arc<Identity>,
    slots: Box<[u64]>,
}

impl FastSketch {
    /// What made this sketch.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Each slot's winning offer: its round in the top 16 bits, and its value below. The slots of
    /// the empty set are `u64::MAX`.
    pub fn slots(&self) -> &[u64] {
        &self.slots
    }

    /// Estimates the Jaccard similarity of the two sets: the share of slots that agree. It is 1 for
    /// two empty sets, and 0 if only one is empty.
    pub fn jaccard(&self, other: &Self) -> Result<f64, Mismatch> {
        self.identity.check(&other.identity)?;
        let agreeing = self.slots.iter().zip(&other.slots).filter(|(a, b)| a == b);
        Ok(agreeing.count() as f64 / self.slots.len() as f64)
    }

    /// Makes this the sketch of the union of the two sets.
    pub fn merge(&mut self, other: &Self) -> Result<(), Mismatch> {
        self.identity.check(&other.identity)?;
        for (slot, &offer) in self.slots.iter_mut().zip(&other.slots) {
            *slot = offer.min(*slot);
        }
        Ok(())
    }
}
