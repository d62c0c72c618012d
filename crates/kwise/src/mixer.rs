//! A fast mixer, with no guarantee.

use minwise_field::Backend;

use crate::{Family, HashFunction, SeedReader, SeedSpace, Universe};

/// The finaliser of `SplitMix64`, applied to the key XORed with the seed: the kind of hash that other
/// MinHash libraries use.
///
/// **Guarantee.** None. A member permutes the 64-bit words, so a single value is uniform, but nothing
/// is proved about two. Sketches of consecutive integers are measured to be accurate.
///
/// **Seed.** 64 bits.
///
/// **Cost.** Two integer products, vectorised by `hash_many`.
///
/// **Source.** Steele, Lea and Flood, *Fast splittable pseudorandom number generators*, with
/// Stafford's constants.
///
/// ```
/// use minwise_kwise::{Family, HashFunction, Mixer};
///
/// let function = Mixer::new().seeded(7);
/// assert_ne!(function.hash(1), function.hash(2));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mixer;

impl Mixer {
    /// The family, on 64-bit keys and values.
    pub fn new() -> Self {
        Self
    }
}

impl Family for Mixer {
    type Function = MixerFunction;

    fn name(&self) -> String {
        "mixer".into()
    }

    fn keys(&self) -> Universe {
        Universe::U64
    }

    fn values(&self) -> Universe {
        Universe::U64
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::with_bits(64)
    }

    fn independence(&self) -> u32 {
        1
    }

    fn read(&self, seed: &mut SeedReader) -> MixerFunction {
        MixerFunction {
            seed: seed.word(64),
            backend: Backend::active(),
        }
    }
}

/// A member of [`Mixer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MixerFunction {
    seed: u64,
    backend: Backend,
}

impl HashFunction for MixerFunction {
    #[inline(always)]
    fn hash(&self, key: u64) -> u64 {
        let word = key ^ self.seed;
        let word = (word ^ word >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let word = (word ^ word >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        word ^ word >> 31
    }

    #[inline]
    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        assert_eq!(keys.len(), values.len(), "one value a key");
        let function = *self;
        self.backend.vectorize(
            #[inline(always)]
            move || {
                for (value, &key) in values.iter_mut().zip(keys) {
                    *value = function.hash(key);
                }
            },
        );
    }
}
