//! Tabulation with derived characters.

use crate::{
    Family, HashFunction, ParameterError, SeedReader, SeedSpace, Shift, Tabulation,
    TabulationFunction, Universe,
};

/// Mixed tabulation: simple tabulation of the key, XORed with simple tabulation of a few further
/// characters that a third simple tabulation derives from the key.
///
/// **Guarantee.** As independent as [`Tabulation`]. The derived characters break up its rectangles,
/// so it behaves far better than that, but no bound with explicit constants is known to us.
///
/// **Seed.** The key's tables, the deriving tables, then the derived characters' tables.
///
/// **Cost.** Two look-ups a character, and one for each derived character.
///
/// **Source.** Dahlgaard, Knudsen, Rotenberg and Thorup, *Hashing for statistics over k-partitions*.
///
/// ```
/// use minwise_kwise::{Family, HashFunction, MixedTabulation, Tabulation};
///
/// let family = MixedTabulation::new(Tabulation::new(64, 64, 8)?, 4)?;
/// let h = family.seeded(7);
/// assert_ne!(h.hash(0x0101) ^ h.hash(0x0102), h.hash(0x0201) ^ h.hash(0x0202));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MixedTabulation {
    /// Key to value, key to derived characters, derived characters to value.
    parts: [Tabulation; 3],
}

impl MixedTabulation {
    /// `simple` with `derived_characters` more characters, which must fit into 64 bits.
    pub fn new(simple: Tabulation, derived_characters: u32) -> Result<Self, ParameterError> {
        let most = 64 / simple.character_bits;
        ParameterError::check(
            "the number of derived characters",
            derived_characters,
            1..=most,
        )?;
        let derived_bits = derived_characters * simple.character_bits;
        let deriving = Tabulation {
            value_bits: derived_bits,
            ..simple
        };
        let derived = Tabulation {
            key_bits: derived_bits,
            ..simple
        };
        Ok(Self {
            parts: [simple, deriving, derived],
        })
    }
}

impl Family for MixedTabulation {
    type Function = MixedTabulationFunction;

    fn name(&self) -> String {
        let [simple, _, derived] = &self.parts;
        let derived = derived.key_bits / derived.character_bits;
        simple
            .name_as("mixed-tabulation")
            .unless("derived", derived, 4)
            .into()
    }

    fn keys(&self) -> Universe {
        self.parts[0].keys()
    }

    fn values(&self) -> Universe {
        self.parts[0].values()
    }

    fn seed_space(&self) -> SeedSpace {
        self.parts.iter().map(Family::seed_space).product()
    }

    fn independence(&self) -> u32 {
        self.parts[0].independence()
    }

    fn function_bytes(&self) -> u64 {
        self.parts.iter().map(Family::function_bytes).sum()
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::XOR)
    }

    fn read(&self, seed: &mut SeedReader) -> MixedTabulationFunction {
        MixedTabulationFunction(self.parts.map(|part| part.read(seed)))
    }
}

/// A member of [`MixedTabulation`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MixedTabulationFunction([TabulationFunction; 3]);

impl HashFunction for MixedTabulationFunction {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        let [simple, deriving, derived] = &self.0;
        simple.hash(key) ^ derived.hash(deriving.hash(key))
    }
}
