//! Ranges of keys and of values.

use std::fmt;

use crate::ParameterError;

/// The integers from 0 to some largest one: a family's keys, or its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Universe {
    largest: u64,
}

impl Universe {
    /// Every `u64`.
    pub const U64: Self = Self::up_to(u64::MAX);

    /// The integers from 0 to `largest`, both included.
    pub const fn up_to(largest: u64) -> Self {
        Self { largest }
    }

    /// The integers below 2^`bits`, for 1 to 64 bits.
    pub fn with_bits(bits: u32) -> Result<Self, ParameterError> {
        ParameterError::check("bits", bits, 1..=64)?;
        Ok(Self::of_checked_bits(bits))
    }

    #[inline]
    pub(crate) const fn of_checked_bits(bits: u32) -> Self {
        Self::up_to(u64::MAX >> (64 - bits))
    }

    /// The largest member.
    pub const fn largest(self) -> u64 {
        self.largest
    }

    /// The number of members.
    pub const fn size(self) -> u128 {
        self.largest as u128 + 1
    }

    /// The binary logarithm of the size, if that is a whole number.
    pub const fn bits(self) -> Option<u32> {
        match self.largest & self.largest.wrapping_add(1) {
            0 => Some(self.largest.count_ones()),
            _ => None,
        }
    }

    /// `word` modulo the size.
    #[inline]
    pub const fn reduce(self, word: u64) -> u64 {
        match self.bits() {
            Some(_) => word & self.largest,
            None => word % (self.largest + 1),
        }
    }

    pub(crate) fn reduce_all(self, words: &mut [u64]) {
        match self.bits() {
            Some(_) => words.iter_mut().for_each(|word| *word &= self.largest),
            None => words.iter_mut().for_each(|word| *word %= self.largest + 1),
        }
    }
}

/// The size, as `2^64` or `1009`.
impl fmt::Display for Universe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bits() {
            Some(bits) => write!(f, "2^{bits}"),
            None => write!(f, "{}", self.size()),
        }
    }
}
