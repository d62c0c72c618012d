//! Polynomials over GF(2), one bit at a time.

use num_bigint::BigUint;

/// Shift and add, modulo `modulus`.
pub(super) fn product(a: u64, b: u64, modulus: u128) -> u64 {
    let step = |sum: u128, bit: u32| {
        let doubled = (sum << 1).min(sum << 1 ^ modulus);
        doubled ^ (u128::from(a) * u128::from(b >> bit & 1))
    };
    (0..64).rev().fold(0, step) as u64
}

/// Horner's rule, with that product.
pub(super) fn evaluate(coefficients: &[u64], point: u64, modulus: u128) -> u64 {
    coefficients
        .iter()
        .rfold(0, |sum, term| product(sum, point, modulus) ^ term)
}

pub(super) fn times(a: &BigUint, b: &BigUint) -> BigUint {
    let ones = (0..b.bits()).filter(|&at| b.bit(at));
    ones.fold(BigUint::ZERO, |sum, at| sum ^ (a << at))
}

pub(super) fn remainder(mut a: BigUint, modulus: &BigUint) -> BigUint {
    while let Some(shift) = a.bits().checked_sub(modulus.bits()) {
        a ^= modulus << shift;
    }
    a
}

/// Ben-Or's test: no factor in common with X^(2^i) − X, for any i up to half the degree.
pub(super) fn is_irreducible(polynomial: &BigUint) -> bool {
    let x = BigUint::from(2_u8);
    let mut power = x.clone();
    let has_no_factor = |_| {
        power = remainder(times(&power, &power), polynomial);
        let (mut a, mut b) = (polynomial.clone(), &power ^ &x);
        while b.bits() > 0 {
            (b, a) = (remainder(a, &b), b);
        }
        a.bits() == 1
    };
    polynomial.bits() > 1 && (0..(polynomial.bits() - 1) / 2).all(has_no_factor)
}

/// The number with these words, lowest first.
pub(super) fn number(words: &[u64]) -> BigUint {
    words
        .iter()
        .rfold(BigUint::ZERO, |high, &word| (high << 64) + word)
}
