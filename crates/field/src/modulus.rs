//! Arithmetic on polynomials over GF(2), many words long, modulo X^m + (a short tail).
//!
//! A polynomial is a slice of words, lowest first.

use crate::Backend;
use crate::arch::{Kernel, Simd};

/// X^`degree` + `tail`, where `tail` has a lower degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    pub(crate) degree: usize,
    pub(crate) tail: u64,
    pub(crate) backend: Backend,
}

impl Modulus {
    /// The length of a remainder.
    pub(crate) fn words(&self) -> usize {
        self.degree.div_ceil(64)
    }

    /// The modulus itself.
    pub(crate) fn polynomial(&self) -> Vec<u64> {
        let mut words = vec![0; self.degree / 64 + 1];
        words[0] = self.tail;
        words[self.degree / 64] |= 1 << (self.degree % 64);
        words
    }

    /// Horner's rule on remainders. `coefficients` holds them one after another, lowest first.
    pub(crate) fn evaluate(&self, coefficients: &[u64], point: &[u64]) -> Vec<u64> {
        self.backend.run(Evaluate {
            modulus: self,
            coefficients,
            point,
        })
    }

    /// Squares the remainder `a` `times` times over.
    pub(crate) fn square(&self, a: &mut [u64], times: usize) {
        self.backend.run(Square {
            modulus: self,
            a,
            times,
        });
    }

    /// Leaves the remainder of `a`, whose last word is spare and zero, in its low words.
    #[inline(always)]
    fn reduce(&self, simd: impl Simd, a: &mut [u64]) {
        let (base, offset) = (self.degree / 64, self.degree % 64);
        // From the top down, replace each 64 coefficients at X^(m + 64i) by their product with the
        // tail, at X^(64i). Only near the bottom can that product reach back into those 64.
        for i in (0..a.len() - base - 1).rev() {
            loop {
                let pair = u128::from(a[base + i]) | u128::from(a[base + i + 1]) << 64;
                let high = (pair >> offset) as u64;
                if high == 0 {
                    break;
                }
                add_at(a, base + i, u128::from(high) << offset);
                add_at(a, i, simd.product(high, self.tail));
            }
        }
    }
}

#[inline(always)]
fn add_at(a: &mut [u64], word: usize, pair: u128) {
    a[word] ^= pair as u64;
    a[word + 1] ^= (pair >> 64) as u64;
}

struct Square<'a> {
    modulus: &'a Modulus,
    a: &'a mut [u64],
    times: usize,
}

impl Kernel for Square<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let words = self.a.len();
        let mut square = vec![0; 2 * words + 1];
        for _ in 0..self.times {
            // Cross terms cancel in characteristic 2.
            for (pair, &word) in square.chunks_exact_mut(2).zip(&*self.a) {
                let product = simd.product(word, word);
                pair.copy_from_slice(&[product as u64, (product >> 64) as u64]);
            }
            self.modulus.reduce(simd, &mut square);
            self.a.copy_from_slice(&square[..words]);
        }
    }
}

struct Evaluate<'a> {
    modulus: &'a Modulus,
    coefficients: &'a [u64],
    point: &'a [u64],
}

impl Kernel for Evaluate<'_> {
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<u64> {
        let words = self.modulus.words();
        let mut sum = vec![0; words + self.point.len() + 1];
        let mut next = sum.clone();
        let mut from_top = self.coefficients.chunks_exact(words).rev();
        if let Some(leading) = from_top.next() {
            sum[..words].copy_from_slice(leading);
        }
        for coefficient in from_top {
            // The words above these are zero, as `reduce` leaves them.
            next[..words].copy_from_slice(coefficient);
            for (i, &factor) in self.point.iter().enumerate() {
                let mut carry = 0;
                for (target, &word) in next[i..].iter_mut().zip(&sum[..=words]) {
                    let product = simd.product(factor, word);
                    *target ^= product as u64 ^ carry;
                    carry = (product >> 64) as u64;
                }
            }
            self.modulus.reduce(simd, &mut next);
            std::mem::swap(&mut sum, &mut next);
        }
        sum.truncate(words);
        sum
    }
}
