//! The darts of one key.
//!
//! Each key has an endless set of *darts*: points (height, rank) in the positive quadrant, one for each unit of area.
//! A key of weight w keeps the darts whose height is below w. Each dart falls into a random bin, and a bin holds its
//! least rank. Two vectors agree in a bin when the least dart below their greater weights is also below their lesser
//! ones, and that has a chance of Σ min / Σ max.
//!
//! The darts form a lattice. Write both coordinates in binary, with digit j worth 2ʲ. A point is a dart if, for every j,
//!
//! ```text
//! digit j of the rank  =  digit −1 − j of the height  XOR  bit j mod 64 of the key's hash.
//! ```
//!
//! So for any e, the darts below the height 2ᵉ have the ranks (m + φ)/2ᵉ for m = 0, 1, 2, …, where the digits of φ are
//! the hash, rotated by e. The height of dart m is m XOR that word, read backwards. A key's darts can thus be
//! listed in order of rank at any scale of weight, with no search and no logarithm, and all scales list the same darts.
//!
//! Evenly spaced ranks give less variance than the usual Poisson darts, and cost a small bias. With s bins, a heavy key's
//! rate of winning rises by a factor of up to 1 + 1/s between two of its darts, and a light key's hardly does.

use crate::min_hash::EMPTY;

/// A rank is stored like a float with a 12-bit exponent, so that ranks order as integers do. This is added to it.
const EXPONENT_BIAS: i32 = 2048;
const MANTISSA_BITS: u32 = 52;

/// A positive weight, as `digits` / 2^64 · 2^`scale`. The top digit is 1.
#[derive(Clone, Copy)]
pub(super) struct Weight {
    digits: u64,
    pub(super) scale: i32,
}

impl Weight {
    #[inline(always)]
    pub(super) fn new(weight: f64) -> Self {
        let bits = weight.to_bits();
        match (bits >> MANTISSA_BITS) as i32 {
            0 => Self {
                digits: bits << bits.leading_zeros(),
                scale: -1010 - bits.leading_zeros() as i32,
            },
            exponent => Self {
                digits: bits << 11 | 1 << 63,
                scale: exponent - 1022,
            },
        }
    }

    /// From ½ to 1.
    pub(super) fn fraction(self) -> f64 {
        fraction(self.digits)
    }
}

/// The darts of a key below the height 2^`scale` of its weight, by increasing rank.
pub(super) struct Darts {
    hash: u64,
    weight: Weight,
    /// The digits of φ.
    phase: u64,
}

impl Darts {
    /// The `hash` is not 0.
    #[inline(always)]
    pub(super) fn new(hash: u64, weight: Weight) -> Self {
        Self {
            hash,
            weight,
            phase: hash.rotate_left(weight.scale as u32),
        }
    }

    /// How many have a rank up to `limit` · 2^−`scale`, or rarely one more. The `scale` is at least the weight's.
    #[inline(always)]
    pub(super) fn count_up_to(&self, limit: f64, scale: i32) -> u32 {
        let exponent = 1023 + (self.weight.scale - scale).max(-1000);
        let reach = limit * f64::from_bits((exponent as u64) << MANTISSA_BITS);
        (reach - fraction(self.phase) + 1.0) as u32
    }

    /// The bin and the rank of the dart with this `number`. The rank is [`EMPTY`] if the dart is above the weight.
    #[inline(always)]
    pub(super) fn dart(&self, number: u32, bin_count: usize) -> (usize, u64) {
        // The digits of φ repeat, so the leading 64 digits of m + φ are known even if m is 0.
        let (upper, exponent) = if number == 0 {
            (self.phase, 0)
        } else {
            (number.into(), 64)
        };
        let zeros = upper.leading_zeros();
        let digits = upper << zeros | self.phase >> 1 >> (63 - zeros);
        let rank = encode(digits, exponent - zeros as i32 - self.weight.scale);
        // The rank is made of the hash's digits. Without the inner mixing, they would cancel in one octave of 64.
        let bin = (u128::from(mix(mix(self.hash) ^ rank)) * bin_count as u128) >> 64;
        let height = (self.phase ^ u64::from(number)).reverse_bits();
        (
            bin as usize,
            if height < self.weight.digits {
                rank
            } else {
                EMPTY
            },
        )
    }
}

/// The stored form of the rank `digits` / 2^64 · 2^`exponent`, whose top digit is 1.
#[inline(always)]
fn encode(digits: u64, exponent: i32) -> u64 {
    ((exponent + EXPONENT_BIAS) as u64) << MANTISSA_BITS | digits << 1 >> (64 - MANTISSA_BITS)
}

/// The stored form of the rank `size` · 2^`exponent`.
pub(super) fn rank_of(size: f64, exponent: i32) -> u64 {
    let Weight { digits, scale } = Weight::new(size);
    encode(digits, scale + exponent)
}

/// A stored rank as a number, or the nearest positive float.
pub(super) fn size_of_rank(rank: u64) -> f64 {
    let exponent = (rank >> MANTISSA_BITS) as i32 - EXPONENT_BIAS;
    libm::ldexp(fraction(rank << 11 | 1 << 63), exponent).clamp(f64::MIN_POSITIVE, f64::MAX)
}

/// `digits` / 2^64, rounded down.
#[inline(always)]
fn fraction(digits: u64) -> f64 {
    (digits >> 11) as i64 as f64 / (1_u64 << 53) as f64
}

/// A fixed permutation of the words that scatters their bits.
#[inline(always)]
pub(super) fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let word = (word ^ word >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word ^ word >> 32
}
