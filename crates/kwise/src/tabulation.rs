//! A random table for each character.

use crate::{Family, HashFunction, Name, ParameterError, SeedReader, SeedSpace, Shift, Universe};

/// Simple tabulation: the key is cut into characters, each looks up a random value in a table of its
/// own, and the values are XORed.
///
/// **Guarantee.** Exactly 3-wise independent, and not 4-wise: the values at the corners of a
/// rectangle of keys sum to zero. With a single character it is truly random.
///
/// **Seed.** The tables, that of the lowest character first: 2^17 bits for 8 characters of 8 bits.
///
/// **Cost.** One look-up a character.
///
/// **Source.** Zobrist; Wegman and Carter.
///
/// ```
/// use minwise_kwise::{Family, HashFunction, Tabulation};
///
/// let family = Tabulation::new(64, 64, 8)?;
/// let h = family.seeded(7);
/// assert_eq!(h.hash(0x0101) ^ h.hash(0x0102), h.hash(0x0201) ^ h.hash(0x0202));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tabulation {
    pub(crate) key_bits: u32,
    pub(crate) value_bits: u32,
    pub(crate) character_bits: u32,
}

impl Tabulation {
    /// The family with keys and values of 1 to 64 bits, and characters of 1 to 16. The last character
    /// is as short as the key leaves it.
    pub fn new(
        key_bits: u32,
        value_bits: u32,
        character_bits: u32,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            key_bits: ParameterError::check("the key width", key_bits, 1..=64)?,
            value_bits: ParameterError::check("the value width", value_bits, 1..=64)?,
            character_bits: ParameterError::check("the character width", character_bits, 1..=16)?,
        })
    }

    /// The entries of all the tables.
    fn entries(&self) -> u64 {
        let starts = (0..self.key_bits).step_by(self.character_bits as usize);
        starts
            .map(|start| 1 << self.character_bits.min(self.key_bits - start))
            .sum()
    }

    pub(crate) fn name_as(&self, base: &str) -> Name {
        Name::new(base)
            .unless("keys", self.key_bits, 64)
            .unless("bits", self.value_bits, 64)
            .unless("char", self.character_bits, 8)
    }
}

impl Family for Tabulation {
    type Function = TabulationFunction;

    fn name(&self) -> String {
        self.name_as("tabulation").into()
    }

    fn keys(&self) -> Universe {
        Universe::of_checked_bits(self.key_bits)
    }

    fn values(&self) -> Universe {
        Universe::of_checked_bits(self.value_bits)
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::with_bits(self.entries() * u64::from(self.value_bits))
    }

    fn independence(&self) -> u32 {
        if self.key_bits <= self.character_bits {
            1 << self.key_bits
        } else {
            3
        }
    }

    fn function_bytes(&self) -> u64 {
        8 * self.entries()
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::XOR)
    }

    fn read(&self, seed: &mut SeedReader) -> TabulationFunction {
        TabulationFunction {
            family: *self,
            tables: (0..self.entries())
                .map(|_| seed.word(self.value_bits))
                .collect(),
        }
    }
}

/// A member of [`Tabulation`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TabulationFunction {
    family: Tabulation,
    tables: Box<[u64]>,
}

impl HashFunction for TabulationFunction {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        let bits = self.family.character_bits;
        let mut rest = key & self.family.keys().largest();
        // Whole bytes need no bounds checks.
        if let (8, (tables, [])) = (bits, self.tables.as_chunks::<256>()) {
            let entries = tables.iter().zip(rest.to_le_bytes());
            return entries.fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)]);
        }
        self.tables.chunks(1 << bits).fold(0, |sum, table| {
            let entry = table[(rest & ((1 << bits) - 1)) as usize];
            rest >>= bits;
            sum ^ entry
        })
    }
}
