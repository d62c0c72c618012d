//! Taking a seed apart.

use minwise_field::bits::{self, BitVec};
use num_bigint::BigUint;

use super::{Seed, SeedSpace};
use crate::Universe;

/// Hands out the parts of a seed, lowest first. The parts of a uniform seed are independent and
/// uniform. [`SeedSpace::unpack`] makes one.
#[derive(Debug)]
pub struct SeedReader {
    /// What is left of the seed starts at bit `position` of these words.
    words: Vec<u64>,
    position: u64,
    /// The space of all the parts taken so far has `odd_taken` · 2^`twos_taken` seeds.
    twos_taken: u64,
    odd_taken: BigUint,
}

impl SeedReader {
    pub(super) fn new(seed: &BigUint) -> Self {
        Self {
            words: seed.to_u64_digits(),
            position: 0,
            twos_taken: 0,
            odd_taken: 1_u8.into(),
        }
    }

    /// The next `bits` bits.
    ///
    /// # Panics
    ///
    /// If `bits` exceeds 64.
    #[inline]
    pub fn word(&mut self, bits: u32) -> u64 {
        assert!(bits <= 64, "a word has at most 64 bits");
        let first = (self.position / 64) as usize;
        let word = |i: usize| u128::from(self.words.get(i).copied().unwrap_or(0));
        let rest = (word(first) | word(first + 1) << 64) >> (self.position % 64);
        self.position += u64::from(bits);
        self.twos_taken += u64::from(bits);
        (rest & ((1 << bits) - 1)) as u64
    }

    /// The next `bits` bits as words, lowest first.
    pub fn words(&mut self, bits: u64) -> Vec<u64> {
        let widths = (0..bits).step_by(64).map(|at| (bits - at).min(64));
        widths.map(|width| self.word(width as u32)).collect()
    }

    /// The next `length` bits.
    pub fn bits(&mut self, length: usize) -> BitVec {
        bits::from_words(&self.words(length as u64), length)
    }

    /// The next part, as one of `choices`. It takes [`SeedSpace::of`] them.
    #[inline]
    pub fn choose(&mut self, choices: Universe) -> u64 {
        match choices.bits() {
            Some(bits) => self.word(bits),
            None => self.seed(&SeedSpace::of(choices)).0.iter_u64_digits().sum(),
        }
    }

    /// The next part, as a seed of `space`.
    pub fn seed(&mut self, space: &SeedSpace) -> Seed {
        let (twos, odd) = space.parts();
        let low = Seed::from_words(&self.words(twos));
        if odd.bits() == 1 {
            return low;
        }
        let rest = Seed::from_words(&self.words).0 >> self.position;
        self.words = (&rest / odd).to_u64_digits();
        self.position = 0;
        self.odd_taken *= odd;
        Seed(low.0 | (rest % odd) << twos)
    }

    pub(super) fn taken(self) -> SeedSpace {
        SeedSpace::from_parts(self.twos_taken, self.odd_taken)
    }
}
