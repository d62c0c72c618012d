//! Carry-less products from integer products.

use super::{Kernel, Simd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Portable;

/// `COMBS[i]` has the bits whose position is i modulo 5.
const COMBS: [u128; 5] = {
    let mut combs = [0; 5];
    let mut bit = 0;
    while bit < 128 {
        combs[bit % 5] |= 1 << bit;
        bit += 1;
    }
    combs
};

impl Simd for Portable {
    const LANES: usize = 1;
    type Vector = u64;

    // Inlined, its long products would make every caller save registers, whichever back end then runs.
    #[inline(never)]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        kernel.run(self)
    }

    /// A comb of a word has at most 13 bits, so each column of an integer product of two combs
    /// sums to less than 2^5, and its carries die before they reach the next column.
    #[inline]
    fn product(self, a: u64, b: u64) -> u128 {
        let a = COMBS.map(|comb| u128::from(a) & comb);
        let b = COMBS.map(|comb| u128::from(b) & comb);
        let mut product = 0;
        for column in 0..5 {
            let mut sum = 0;
            for i in 0..5 {
                sum ^= a[i] * b[(column + 5 - i) % 5];
            }
            product |= sum & COMBS[column];
        }
        product
    }

    #[inline]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline]
    fn load(self, words: &[u64]) -> u64 {
        words[0]
    }

    #[inline]
    fn store(self, vector: u64, words: &mut [u64]) {
        words[0] = vector;
    }

    #[inline]
    fn xor(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline]
    fn shift_left(self, a: u64, bits: u32) -> u64 {
        a << bits
    }

    #[inline]
    fn shift_right(self, a: u64, bits: u32) -> u64 {
        a >> bits
    }

    #[inline]
    fn products(self, a: u64, b: u64) -> [u64; 2] {
        let product = self.product(a, b);
        [product as u64, (product >> 64) as u64]
    }

    #[inline]
    fn halves(self, products: [u64; 2]) -> [u64; 2] {
        products
    }
}
