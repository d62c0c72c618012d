//! The two traits on which everything else is built.

use rand_core::Rng;

use crate::{
    Guarantee, ParameterError, Property, Seed, SeedChoice, SeedReader, SeedSpace, Shift, Universe,
};

/// Functions built from other functions pass keys along in batches of this many, on the stack.
pub(crate) const BATCH: usize = 256;

/// Cuts the arguments of [`HashFunction::hash_many`] into batches.
pub(crate) fn batches<'a>(
    keys: &'a [u64],
    values: &'a mut [u64],
) -> impl Iterator<Item = (&'a [u64], &'a mut [u64])> {
    assert_eq!(keys.len(), values.len(), "one value a key");
    keys.chunks(BATCH).zip(values.chunks_mut(BATCH))
}

/// One member of a [`Family`]. Any `Fn(u64) -> u64` is one.
///
/// Values depend on the seed and the key alone: never on the CPU, the thread or the release.
pub trait HashFunction {
    /// The value at `key`. A key beyond the family's [`keys`](Family::keys) is first reduced modulo
    /// their number, so hashing cannot fail.
    fn hash(&self, key: u64) -> u64;

    /// The value at every key. This is the tuned path.
    ///
    /// # Panics
    ///
    /// If `keys` and `values` differ in length.
    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        assert_eq!(keys.len(), values.len(), "one value a key");
        for (value, &key) in values.iter_mut().zip(keys) {
            *value = self.hash(key);
        }
    }

    /// Hashes each key with a function of its own. Tables of functions are read through this.
    ///
    /// # Panics
    ///
    /// If the slices differ in length.
    fn hash_each(functions: &[&Self], keys: &[u64], values: &mut [u64])
    where
        Self: Sized,
    {
        assert!(
            functions.len() == keys.len() && keys.len() == values.len(),
            "one of each a key"
        );
        for ((value, &key), function) in values.iter_mut().zip(keys).zip(functions) {
            *value = function.hash(key);
        }
    }
}

impl<F: Fn(u64) -> u64> HashFunction for F {
    fn hash(&self, key: u64) -> u64 {
        self(key)
    }
}

/// Hash functions indexed by seeds, all seeds being equally likely.
///
/// Every probability in minwise is over a uniformly drawn seed.
pub trait Family {
    /// The type of the members.
    type Function: HashFunction;

    /// The family's identity, parameters included, such as `polynomial:t=13`. Stored sketches are
    /// matched by it, so different families need different names.
    fn name(&self) -> String;

    /// The keys.
    fn keys(&self) -> Universe;

    /// The values.
    fn values(&self) -> Universe;

    /// The seeds.
    fn seed_space(&self) -> SeedSpace;

    /// A t for which the values at any t distinct keys are *exactly* independent and uniform; 0 if
    /// even single values are not known to be uniform. Certificates are derived from this.
    fn independence(&self) -> u32;

    /// Builds a member from the next part of a seed, reading exactly one
    /// [`seed_space`](Self::seed_space) of it. A composite family calls this on each of its parts in
    /// turn, which is how they come to share no seed bits.
    fn read(&self, seed: &mut SeedReader) -> Self::Function;

    /// What the construction is known to achieve for `property`, beyond what follows from its
    /// independence.
    ///
    /// **This is a family's own claim, and is often [`Guarantee::None`] where much is proved.** These
    /// functions give the best of it and of what the independence proves:
    ///
    /// | for | call |
    /// |---|---|
    /// | [`Property::MinWise`] | `minwise_minhash::guarantee(&family, k, max_set_size)`, which proves 1% for the default [`Polynomial`](crate::Polynomial) |
    /// | [`Property::Bias`] | [`bias_guarantee`](crate::bias_guarantee) |
    /// | [`Property::Collision`] | [`collision_guarantee`](crate::collision_guarantee) |
    /// | [`Property::MaxLoad`] | `minwise_balls_bins::Binned::max_load_bound` |
    fn guarantee(&self, property: Property) -> Guarantee {
        let _ = property;
        Guarantee::None
    }

    /// The family's [`Shift`], if it is known to have one.
    fn shift(&self) -> Option<Shift> {
        None
    }

    /// Roughly the memory that a member holds. It is that of the seed unless a family says otherwise.
    fn function_bytes(&self) -> u64 {
        self.seed_space().whole_bits().div_ceil(8)
    }

    /// The member whose seed is [expanded](SeedChoice::Expanded) from `number`. Equal numbers give equal
    /// functions, on every machine and in every release.
    ///
    /// ```
    /// use minwise_kwise::{Family, HashFunction, Polynomial};
    ///
    /// let function = Polynomial::default().seeded(42);
    /// assert_ne!(function.hash(1), function.hash(2));
    /// ```
    ///
    /// # Panics
    ///
    /// As [`from_seed`](Self::from_seed).
    fn seeded(&self, number: u64) -> Self::Function {
        self.from_choice(&SeedChoice::Expanded(number))
            .expect("an expanded seed lies in its space")
    }

    /// The member that `seed` means, whether that is a number to expand or a seed in full.
    ///
    /// # Panics
    ///
    /// As [`from_seed`](Self::from_seed).
    #[expect(
        clippy::wrong_self_convention,
        reason = "it is the member that comes from a seed"
    )]
    fn from_choice(&self, seed: &SeedChoice) -> Result<Self::Function, ParameterError> {
        self.from_seed(&seed.resolve(&self.seed_space()))
    }

    /// The member with this seed, which is its whole description: for a small number, see
    /// [`seeded`](Self::seeded). It is an error if the seed lies outside the seed space.
    ///
    /// # Panics
    ///
    /// If [`read`](Self::read) takes more or less than the family declares.
    #[expect(
        clippy::wrong_self_convention,
        reason = "it is the member that comes from a seed"
    )]
    fn from_seed(&self, seed: &Seed) -> Result<Self::Function, ParameterError> {
        self.seed_space().unpack(seed, |seed| self.read(seed))
    }

    /// A member drawn with a seed that is exactly as uniform as the output of `rng`.
    ///
    /// # Panics
    ///
    /// As [`from_seed`](Self::from_seed).
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Self::Function {
        self.from_seed(&self.seed_space().sample(rng))
            .expect("a sampled seed lies in its space")
    }
}
