//! Hashing keys of any type.

mod hasher;

use std::borrow::Cow;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rand_core::Rng;

use crate::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction, Seed,
    SeedChoice, SeedSpace, collision_guarantee,
};
use hasher::BlockSeed;
pub use hasher::KeyedHasher;

/// A member of any family that hashes bytes, strings, `u128` and any `T: Hash`. It is a [`BuildHasher`], for
/// `HashMap` and `HashSet`. Clones share one function.
///
/// A seeded fingerprint turns the key into one of the family's keys, and the member hashes that. A lone
/// integer of up to 64 bits needs no fingerprint, if the family has all 2^64 keys. A `HashMap` reads both the
/// lowest and the highest bits of a value, so it is fastest with a family that has 2^64 values.
///
/// | method | gives the same value |
/// |---|---|
/// | [`hash_u64`](Self::hash_u64), [`hash_u128`](Self::hash_u128), [`hash_bytes`](Self::hash_bytes) | on every platform and in every release: store these, or share them between machines |
/// | [`hash_one`](BuildHasher::hash_one) | within one program. What `Hash` writes may change with the compiler and the byte order |
///
/// **Guarantee.** See [`guarantee`](Self::guarantee) and [`collision_bound`](Self::collision_bound). They hold
/// for keys that do not depend on the seed. Against an adversary, [`sample`](Self::sample) the seed from the
/// operating system and keep the values secret: this is no cipher, and a few values give it away.
///
/// **Seed.** A [`Fingerprinter`], 4,288 bits more for short keys, then a member of the family.
///
/// **Cost.** The member's own, and a few products: four for a string of up to 16 bytes, and one for each 8 bytes of a long one.
///
/// ```
/// use std::collections::HashMap;
///
/// use minwise_kwise::{Keyed, Polynomial};
///
/// let keyed = Keyed::seeded(&Polynomial::new(5)?, 7);
/// assert_ne!(keyed.hash_bytes("red"), keyed.hash_bytes("fox"));
/// assert!(keyed.guarantee(5, 1024).error().is_some_and(|error| error < 1e-15));
///
/// let mut ages = HashMap::with_hasher(keyed);
/// ages.insert(("Ada", 1815), 36);
/// assert_eq!(ages[&("Ada", 1815)], 36);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub struct Keyed<H = PolynomialFunction>(Arc<Parts<H>>);

struct Parts<H> {
    fingerprinter: Fingerprinter,
    block: BlockSeed,
    function: H,
    /// The most bits for which every number is one of the family's keys.
    key_bits: u32,
    /// What is proved about the family. Under a seed that is plainly not random, that is nothing.
    independence: u32,
    collision: Guarantee,
}

impl Keyed {
    /// The seeds for `family`.
    pub fn seed_space(family: &impl Family) -> SeedSpace {
        Fingerprinter::seed_space() * BlockSeed::seed_space() * family.seed_space()
    }
}

impl<H: HashFunction> Keyed<H> {
    /// With the seed that is [expanded](SeedChoice::Expanded) from `number`.
    pub fn seeded(family: &impl Family<Function = H>, number: u64) -> Self {
        Self::from_choice(family, &SeedChoice::Expanded(number))
            .expect("an expanded seed lies in its space")
    }

    /// With a seed drawn from `rng`.
    pub fn sample<R: Rng + ?Sized>(family: &impl Family<Function = H>, rng: &mut R) -> Self {
        let seed = Keyed::seed_space(family).sample(rng);
        Self::from_seed(family, &seed).expect("a sampled seed lies in its space")
    }

    /// With a number to expand, or a seed from [`Keyed::seed_space`]. One that is plainly not random is refused.
    /// To make the same `Keyed` in another process, keep the family and this seed.
    pub fn from_choice(
        family: &impl Family<Function = H>,
        seed: &SeedChoice,
    ) -> Result<Self, ParameterError> {
        Self::from_seed(family, &seed.resolve_random(&Keyed::seed_space(family))?)
    }

    fn from_seed(family: &impl Family<Function = H>, seed: &Seed) -> Result<Self, ParameterError> {
        let space = Keyed::seed_space(family);
        let (independence, collision) = match space.looks_random(seed) {
            true => (family.independence(), collision_guarantee(family)),
            false => (0, Guarantee::None),
        };
        let parts = space.unpack(seed, |seed| Parts {
            fingerprinter: Fingerprinter::read(seed),
            block: BlockSeed::read(seed),
            function: family.read(seed),
            key_bits: family.keys().size().ilog2(),
            independence,
            collision,
        })?;
        Ok(Self(Arc::new(parts)))
    }

    /// The value of an integer.
    #[inline]
    pub fn hash_u64(&self, key: u64) -> u64 {
        self.hash_with(|hasher| hasher.write_u64(key))
    }

    /// The value of a wide integer, such as a UUID.
    #[inline]
    pub fn hash_u128(&self, key: u128) -> u64 {
        self.hash_with(|hasher| hasher.write_u128(key))
    }

    /// The value of some bytes, or of a string's UTF-8.
    #[inline]
    pub fn hash_bytes(&self, key: impl AsRef<[u8]>) -> u64 {
        self.hash_with(|hasher| hasher.write(key.as_ref()))
    }

    /// How far from independent and uniform the values of any `keys` different keys are, in statistical
    /// distance. There is a bound if the family is that independent, and it is the chance that two of
    /// their fingerprints are equal. A family that is binned unevenly is not, but has a
    /// [`collision_bound`](Self::collision_bound).
    ///
    /// A key has up to `max_bytes` bytes: all that its `Hash` writes, where an empty string counts as one.
    /// Keys are different if they write different lists of numbers and strings, where a number counts as unsigned:
    /// `-1_i32` is `u32::MAX`.
    pub fn guarantee(&self, keys: u64, max_bytes: u64) -> Guarantee {
        if keys > self.0.independence.into() {
            return Guarantee::None;
        }
        match keys * keys.saturating_sub(1) / 2 {
            0 => Guarantee::Exact,
            pairs => {
                let conditions = format!("any {keys} keys of up to {max_bytes} bytes");
                rounded_up(pairs as f64 * self.same_fingerprint(max_bytes), conditions)
            }
        }
    }

    /// The chance that two different keys of up to `max_bytes` bytes take the same value.
    pub fn collision_bound(&self, max_bytes: u64) -> Guarantee {
        let Some(chance) = self.0.collision.error() else {
            return Guarantee::None;
        };
        let conditions = format!("any two keys of up to {max_bytes} bytes");
        rounded_up(chance + self.same_fingerprint(max_bytes), conditions)
    }

    /// [`hasher`] has the proof.
    fn same_fingerprint(&self, max_bytes: u64) -> f64 {
        (max_bytes as f64 + 8.0) / (1_u128 << self.0.key_bits) as f64
    }

    #[inline(always)]
    fn hash_with(&self, write: impl FnOnce(&mut KeyedHasher<'_, H>)) -> u64 {
        let mut hasher = KeyedHasher::new(Cow::Borrowed(self));
        write(&mut hasher);
        hasher.finish()
    }
}

fn rounded_up(error: f64, conditions: String) -> Guarantee {
    Guarantee::proved(error * (1.0 + 1e-15), conditions)
}

/// It shows nothing of the seed, which may be a secret.
impl<H> fmt::Debug for Keyed<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keyed")
            .field("independence", &self.0.independence)
            .finish_non_exhaustive()
    }
}

impl<H> Clone for Keyed<H> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<H: HashFunction + 'static> BuildHasher for Keyed<H> {
    type Hasher = KeyedHasher<'static, H>;

    fn build_hasher(&self) -> Self::Hasher {
        KeyedHasher::new(Cow::Owned(self.clone()))
    }

    /// This is what a `HashMap` calls. It borrows the function, and so spares two atomic operations.
    #[inline]
    fn hash_one<T: Hash>(&self, key: T) -> u64 {
        self.hash_with(|hasher| key.hash(hasher))
    }
}
