//! Bit-sliced counters: 512 small numbers, stored as one bitmap for each binary digit. A logical operation on two bitmaps
//! is then one step of 512 additions.

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// The counters that are added to at once.
pub(super) const BLOCK: usize = 512;
/// The bitmaps that are added at once.
pub(super) const GROUP: usize = 16;
/// The counters have three binary places, so this value stands for 1.
pub(super) const UNIT: usize = 1 << PLACES;
const WORDS: usize = BLOCK / 64;
const PLACES: usize = 3;
const DIGITS: usize = 13;
const LARGEST: usize = (1 << DIGITS) - 1;

/// A bit for each counter.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes([u64; WORDS]);

impl Lanes {
    pub(super) const NONE: Self = Self([0; WORDS]);
    pub(super) const ALL: Self = Self([u64::MAX; WORDS]);

    pub(super) fn words(self) -> [u64; WORDS] {
        self.0
    }

    pub(super) fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub(super) fn clear(&mut self, lane: usize) {
        self.0[lane / 64] &= !(1 << (lane % 64));
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub(super) fn is_all(self) -> bool {
        self.0.iter().fold(u64::MAX, |all, word| all & word) == u64::MAX
    }

    /// One `digit` of `number`, in every lane.
    #[inline(always)]
    fn digit_of(number: usize, digit: usize) -> Self {
        Self([((number >> digit & 1) as u64).wrapping_neg(); WORDS])
    }

    /// A full adder: adds two bits to this one, and gives the carry.
    #[inline(always)]
    fn add(&mut self, a: Self, b: Self) -> Self {
        let differ = a ^ b;
        let carry = a & b | differ & *self;
        *self = *self ^ differ;
        carry
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for index in 0..WORDS {
                    self.0[index] = self.0[index].$method(other.0[index]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// The digits, from the lowest on.
#[derive(Clone, Copy)]
pub(super) struct Counters([Lanes; DIGITS]);

impl Counters {
    /// A value that does not fit is lowered to the largest that does, and absent values are that too.
    pub(super) fn new(values: impl Iterator<Item = usize>) -> Self {
        let mut digits = [Lanes::ALL; DIGITS];
        for (lane, value) in values.enumerate() {
            let zeros = (0..DIGITS).filter(|digit| value.min(LARGEST) >> digit & 1 == 0);
            zeros.for_each(|digit| digits[digit].clear(lane));
        }
        Self(digits)
    }

    /// The same counters, raised so that they overflow just when they pass `limit`; and those that have passed it
    /// already. None if the limit does not fit.
    #[inline(always)]
    pub(super) fn limited_to(mut self, limit: usize) -> Option<(Self, Lanes)> {
        let (headroom, mut carry) = (LARGEST.checked_sub(limit)?, Lanes::NONE);
        for digit in 0..DIGITS {
            carry = self.0[digit].add(Lanes::digit_of(headroom, digit), carry);
        }
        Some((self, carry))
    }

    /// The counters that are below `bound`, which is lowered as a value would be.
    #[inline(always)]
    pub(super) fn below(self, bound: usize) -> Lanes {
        let reached = bound
            .min(LARGEST)
            .checked_sub(1)
            .and_then(|limit| self.limited_to(limit));
        reached.map_or(Lanes::NONE, |(_, over)| !over)
    }

    /// Adds a [`UNIT`] to each counter for each of a [`GROUP`] of bitmaps that has its bit. Gives those that overflow.
    ///
    /// This is Harley and Seal's tree of adders: two bitmaps make a carry into the twos, two of those make one into the
    /// fours, and so on. So it takes about one adder for each bitmap, and not one for each digit.
    #[inline(always)]
    pub(super) fn add_units(&mut self, bitmap: impl Fn(usize) -> Lanes) -> Lanes {
        let [ones, twos, fours, eights, higher @ ..] = &mut self.0[PLACES..] else {
            unreachable!("there are more digits than these");
        };
        let mut into_eights = [Lanes::NONE; 2];
        for (half, carry) in into_eights.iter_mut().enumerate() {
            let first = 8 * half;
            let (a, b) = (
                ones.add(bitmap(first), bitmap(first + 1)),
                ones.add(bitmap(first + 2), bitmap(first + 3)),
            );
            let (c, d) = (
                ones.add(bitmap(first + 4), bitmap(first + 5)),
                ones.add(bitmap(first + 6), bitmap(first + 7)),
            );
            *carry = fours.add(twos.add(a, b), twos.add(c, d));
        }
        let mut carry = eights.add(into_eights[0], into_eights[1]);
        for digit in higher {
            carry = digit.add(carry, Lanes::NONE);
        }
        carry
    }
}
