//! The fast similarity sketch.

#[allow(unsafe_code)]
mod arch;
mod bands;
mod count;
mod rounds;

use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, Polynomial, PolynomialFunction,
    SeedChoice, SeedSpace, Universe,
};

pub(crate) use bands::further_agreement;
pub(crate) use count::{count, dispersion};

use crate::hashers::{self, Hashers};
use crate::min_hash::{check_slot_count, sampling};
use crate::{Identity, MinHash, Mismatch, Sketcher};

pub(crate) const KIND: &str = "fast";
/// A slot holds a round number above this many bits of value, so slots order as (round, value).
const VALUE_BITS: u32 = 48;
/// A hash is rotated by this many bits for each further round that it serves.
const ROTATION: u32 = 16;

/// Makes fast similarity sketches: s slots, each of which is a MinHash of the whole set.
///
/// In round i < s every key offers a random value to a random slot. In round s + j every key offers
/// slot j the value that it had in round j, so no slot of a non-empty set stays empty. A slot keeps
/// its least (round, value), and work stops once no later round can change anything. One 64-bit
/// hash serves four rounds, rotated by 16 bits for each; a narrower hash serves one.
///
/// **Guarantee.** What a key offers a slot is a fixed function of its own hash values, so each slot
/// inherits the family's certificate δ: see [`guarantee`](Sketcher::guarantee). For sets of Jaccard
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
/// use minwise_sketch::{FastSketcher, Sketcher};
///
/// let sketcher = FastSketcher::new(&Polynomial::new(17)?, 256, SeedChoice::Expanded(7))?;
/// let key = |word| sketcher.fingerprinter().string(word);
/// let a = sketcher.sketch(&["red", "fox"].map(key));
/// let b = sketcher.sketch(&["fox", "red", "fox"].map(key));
/// assert_eq!(a, b);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FastSketcher<H = PolynomialFunction>(Hashers<H>);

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

    /// The seeds of a sketcher with 1 to 16,384 slots, if the family [suits a sketch](crate#families).
    pub fn seed_space(
        family: &impl Family,
        slot_count: usize,
    ) -> Result<SeedSpace, ParameterError> {
        hashers::seed_space(family, function_count(family, slot_count)?)
    }
}

impl<H: HashFunction> FastSketcher<H> {
    /// A sketcher over `family`, with a seed from [`FastSketcher::seed_space`].
    pub fn new(
        family: &impl Family<Function = H>,
        slot_count: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        let function_count = function_count(family, slot_count)?;
        Hashers::new(KIND, family, slot_count, function_count, seed).map(Self)
    }
}

impl<H: HashFunction> Sketcher for FastSketcher<H> {
    type Sketch = MinHash;

    fn identity(&self) -> &Identity {
        &self.0.identity
    }

    fn with_tokenizer(mut self, tag: impl Into<String>) -> Self {
        self.0.set_tokenizer(tag.into());
        self
    }

    fn fingerprinter(&self) -> &Fingerprinter {
        &self.0.fingerprinter
    }

    fn guarantee(&self, max_set_size: u64) -> Guarantee {
        sampling(self.identity()).guarantee(max_set_size)
    }

    fn sketch(&self, keys: &[u64]) -> MinHash {
        let mut sketch = MinHash::empty(self.identity());
        rounds::offer(&self.0, keys, &mut sketch.slots);
        sketch
    }

    fn update(&self, sketch: &mut MinHash, keys: &[u64]) -> Result<(), Mismatch> {
        self.identity().check(&sketch.identity)?;
        rounds::offer(&self.0, keys, &mut sketch.slots);
        Ok(())
    }
}

fn function_count(family: &impl Family, slot_count: usize) -> Result<usize, ParameterError> {
    check_slot_count(slot_count)?;
    Ok(slot_count.div_ceil(rounds_per_hash(family.values())))
}

pub(crate) fn rounds_per_hash(values: Universe) -> usize {
    if values == Universe::U64 { 4 } else { 1 }
}

/// The least offer of a round.
#[inline(always)]
fn floor_of(round: usize) -> u64 {
    (round as u64) << VALUE_BITS
}

/// The chance of a key's likeliest offer to a slot.
pub(crate) fn point_mass(identity: &Identity) -> f64 {
    let (values, of_value) = (identity.fields().values, (-f64::from(VALUE_BITS)).exp2());
    if values == Universe::U64 {
        return of_value;
    }
    // A value comes from one short interval of words for each slot. Stretching at most doubles the
    // density of hashes there, and each interval may catch two more at its ends.
    2.0 * of_value + 2.0 * identity.size() as f64 / values.size() as f64
}

/// Whether any round makes this `offer` to the slot at `index`.
pub(crate) fn can_hold(index: usize, offer: u64, slot_count: usize) -> bool {
    let round = (offer >> VALUE_BITS) as usize;
    round < slot_count || round == slot_count + index
}
