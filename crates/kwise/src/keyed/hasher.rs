//! From what a key's `Hash` writes to one of the family's keys. Short keys take a few integer products.
//!
//! Each thing written is a *field*, and eight fields make a *block*. A field has a 16-bit *tag*, which tells its kind,
//! and up to four *pairs* of words. A byte fits into its tag, a number into a pair, and a string of up to 64 bytes into
//! four, with its length in the tag. A longer string stands in by its [`Fingerprinter`] fingerprint.
//!
//! 1. A block's *sum*, modulo 2^128, is its tags side by side, plus (u + k)(v + k′) for each pair (u, v). Each place
//!    has random words k and k′ of its own, which are added modulo 2^64. This is the hash NH of Black, Halevi, Krawczyk,
//!    Krovetz and Rogaway. Two different blocks have one sum with probability at most 2/2^64.
//! 2. Its *digest* is the top half of the sum times a random odd number, XORed with a random word. Two different sums
//!    give the same top k bits with probability at most 2/2ᵏ (Dietzfelbinger, Hagerup, Katajainen and Penttonen).
//! 3. A key of one block has that digest as its fingerprint. The digests d₁, …, dₙ of a longer key become
//!    bⁿ⁺¹ + d₁bⁿ + … + dₙb, at the fingerprinter's second point b. Two different such polynomials, or one and a
//!    digest, give the same top k bits with probability at most (n + 1)/2ᵏ.
//!
//! A family with 2ᵏ keys takes the top k bits. Strings of up to L bytes collide with probability (L/8 + 1)/2^64, so in
//! all, two different keys of up to L bytes become one with probability at most (L + 8)/2ᵏ.

use std::borrow::Cow;
use std::hash::Hasher;

use super::Keyed;
use crate::{Fingerprinter, HashFunction, SeedReader, SeedSpace};

const BLOCK_FIELDS: usize = 8;

// The tags. Those of a byte and of a short string add the byte, and the length.
const BYTE: u16 = 0x100;
const NUMBER: u16 = 0x200;
const WIDE_NUMBER: u16 = 0x300;
const SHORT_STRING: u16 = 0x400;
const LONG_STRING: u16 = 0x500;

type Pair = [u64; 2];

/// The random numbers of a block's digest.
pub(super) struct BlockSeed {
    places: [[Pair; 4]; BLOCK_FIELDS],
    multiplier: u128,
    mask: u64,
}

impl BlockSeed {
    pub(super) fn seed_space() -> SeedSpace {
        SeedSpace::with_bits(64 * (8 * BLOCK_FIELDS as u64 + 3))
    }

    pub(super) fn read(seed: &mut SeedReader) -> Self {
        let mut pair = || [seed.word(64), seed.word(64)];
        let (places, [low, high]) = (std::array::from_fn(|_| [(); 4].map(|()| pair())), pair());
        Self {
            places,
            multiplier: u128::from(high) << 64 | u128::from(low) | 1,
            mask: seed.word(64),
        }
    }
}

/// The [`Hasher`] of a [`Keyed`] function.
#[derive(Debug)]
pub struct KeyedHasher<'a, H> {
    keyed: Cow<'a, Keyed<H>>,
    field_count: usize,
    /// Those of this block so far.
    tags: u128,
    products: u128,
    /// The polynomial of the earlier blocks, if there are any.
    earlier: Option<u64>,
    /// The last field, if it is a number of up to 64 bits.
    number: Option<u64>,
}

impl<'a, H> KeyedHasher<'a, H> {
    #[inline(always)]
    pub(super) fn new(keyed: Cow<'a, Keyed<H>>) -> Self {
        Self {
            keyed,
            field_count: 0,
            tags: 0,
            products: 0,
            earlier: None,
            number: None,
        }
    }

    #[inline(always)]
    fn push(&mut self, tag: u16, pairs: &[Pair], number: Option<u64>) {
        if self.field_count == BLOCK_FIELDS {
            self.earlier = Some(self.with_this_block());
            (self.field_count, self.tags, self.products) = (0, 0, 0);
        }
        for ([u, v], &[k, l]) in pairs
            .iter()
            .zip(&self.keyed.0.block.places[self.field_count % BLOCK_FIELDS])
        {
            let product = u128::from(u.wrapping_add(k)) * u128::from(v.wrapping_add(l));
            self.products = self.products.wrapping_add(product);
        }
        self.field_count += 1;
        self.tags = self.tags << 16 | u128::from(tag);
        self.number = number;
    }

    #[inline(always)]
    fn digest(&self) -> u64 {
        let (block, sum) = (&self.keyed.0.block, self.tags.wrapping_add(self.products));
        (sum.wrapping_mul(block.multiplier) >> 64) as u64 ^ block.mask
    }

    /// One step of Horner's rule in b.
    #[inline(always)]
    fn with_this_block(&self) -> u64 {
        extend(
            &self.keyed.0.fingerprinter,
            self.earlier.unwrap_or(1),
            self.digest(),
        )
    }
}

impl<H: HashFunction> Hasher for KeyedHasher<'_, H> {
    #[inline(always)]
    fn finish(&self) -> u64 {
        let parts = &self.keyed.0;
        let fingerprint = match (self.earlier, self.number) {
            (Some(_), _) => extend(&parts.fingerprinter, self.with_this_block(), 0),
            (None, Some(number)) if self.field_count == 1 && parts.key_bits == 64 => {
                return parts.function.hash(number);
            }
            (None, _) => self.digest(),
        };
        // A family with a single key ignores what it is given.
        parts
            .function
            .hash(fingerprint.wrapping_shr(64 - parts.key_bits))
    }

    /// Given its length, the words of a string may overlap and still spell it.
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let length = bytes.len();
        let word = |at: usize| {
            u64::from_le_bytes(*bytes[at..].first_chunk().expect("the length was matched"))
        };
        let half =
            |at: usize| u32::from_le_bytes(*bytes[at..].first_chunk().expect("likewise")).into();
        let ends = |skipped: usize| [word(skipped), word(length - skipped - 8)];
        let short = SHORT_STRING | length as u16;
        let (tag, pair) = match length {
            8..=16 => (short, ends(0)),
            17..=32 => return self.push(short, &[ends(0), ends(8)], None),
            33..=64 => return self.push(short, &[ends(0), ends(8), ends(16), ends(24)], None),
            4..8 => (short, [half(0), half(length - 4)]),
            1..4 => (
                short,
                [
                    bytes[0].into(),
                    u16::from_le_bytes([bytes[length / 2], bytes[length - 1]]).into(),
                ],
            ),
            0 => (short, [0, 0]),
            _ => (
                LONG_STRING,
                [fingerprint(&self.keyed.0.fingerprinter, bytes), 0],
            ),
        };
        self.push(tag, &[pair], None);
    }

    #[inline(always)]
    fn write_u8(&mut self, number: u8) {
        self.push(BYTE | u16::from(number), &[], Some(number.into()));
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
    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, number: u64) {
        self.push(NUMBER, &[[number, 0]], Some(number));
    }

    #[inline(always)]
    fn write_u128(&mut self, number: u128) {
        self.push(WIDE_NUMBER, &[[number as u64, (number >> 64) as u64]], None);
    }
}

// These two are kept apart, so that a short key's `Hash` is inlined, and its hasher stays in registers.

#[inline(never)]
fn fingerprint(fingerprinter: &Fingerprinter, string: &[u8]) -> u64 {
    fingerprinter.string(string)
}

#[cold]
#[inline(never)]
fn extend(fingerprinter: &Fingerprinter, earlier: u64, digest: u64) -> u64 {
    fingerprinter.extend(earlier, digest)
}
