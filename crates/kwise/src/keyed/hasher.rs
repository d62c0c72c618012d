//! From what a key's `Hash` writes to one of the family's keys.
//!
//! Each thing written is a *field*: a number stands for itself, and a string for its fingerprint, which is a
//! polynomial in the random point a with no constant term. With the second point b, the fields f₁, …, fₙ
//! become f₁ if n is 1, and bⁿ + f₁bⁿ⁻¹ + … + fₙ otherwise. The leading power tells lists of different lengths
//! apart. So different keys of up to L bytes give different polynomials, of degree at most L.
//!
//! A family with only 2ᵏ keys takes the low k bits of that polynomial times b. The difference of two such
//! products is not constant, so it takes each value with probability at most (L + 1)/2^64, and has k low zeros
//! with probability at most (L + 1)/2ᵏ.

use std::borrow::Cow;
use std::hash::Hasher;

use super::Keyed;
use crate::HashFunction;

/// The [`Hasher`] of a [`Keyed`] function.
#[derive(Debug)]
pub struct KeyedHasher<'a, H> {
    keyed: Cow<'a, Keyed<H>>,
    fingerprint: u64,
    field_count: u64,
    /// Whether the last field is a string whose constant term is still free.
    follows_string: bool,
}

impl<'a, H> KeyedHasher<'a, H> {
    #[inline(always)]
    pub(super) fn new(keyed: Cow<'a, Keyed<H>>) -> Self {
        Self {
            keyed,
            fingerprint: 0,
            field_count: 0,
            follows_string: false,
        }
    }

    #[inline(always)]
    fn push(&mut self, field: u64, is_string: bool) {
        let fingerprinter = &self.keyed.0.fingerprinter;
        self.fingerprint = match self.field_count {
            0 => field,
            1 => fingerprinter.extend(self.fingerprint ^ fingerprinter.sequence_point(), field),
            _ => fingerprinter.extend(self.fingerprint, field),
        };
        self.field_count += 1;
        self.follows_string = is_string;
    }
}

impl<H: HashFunction> Hasher for KeyedHasher<'_, H> {
    #[inline(always)]
    fn finish(&self) -> u64 {
        let parts = &self.keyed.0;
        let key = match parts.key_bits {
            64 => self.fingerprint,
            bits => parts.fingerprinter.extend(self.fingerprint, 0) & ((1 << bits) - 1),
        };
        parts.function.hash(key)
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        self.push(self.keyed.0.fingerprinter.string(bytes), true);
    }

    /// A `str` writes its bytes and then one more. That one becomes the string's constant term, which saves a
    /// product. A ninth bit tells a byte 0 from no byte.
    #[inline(always)]
    fn write_u8(&mut self, number: u8) {
        if std::mem::take(&mut self.follows_string) {
            self.fingerprint ^= 0x100 | u64::from(number);
        } else {
            self.write_u64(number.into());
        }
    }

    #[inline(always)]
    fn write_u16(&mut self, number: u16) {
        self.write_u64(number.into());
    }

    #[inline(always)]
    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    #[inline(always)]
    fn write_u64(&mut self, number: u64) {
        self.push(number, false);
    }

    #[inline(always)]
    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    #[inline(always)]
    fn write_u128(&mut self, number: u128) {
        self.write_u64(number as u64);
        self.write_u64((number >> 64) as u64);
    }
}
