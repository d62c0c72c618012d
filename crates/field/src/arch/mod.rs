//! The instructions behind every kernel, and the only `unsafe` code in the crate.
//!
//! A value of a [`Simd`] type exists only if the CPU has that type's instructions, so its methods
//! are safe. Algorithms are written once, as [`Kernel`]s generic over `Simd`.

#[cfg(target_arch = "aarch64")]
mod aarch64;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub(crate) use aarch64::Pmull;
pub(crate) use portable::Portable;
#[cfg(target_arch = "x86_64")]
pub(crate) use x86_64::{Avx2, Avx512, Pclmulqdq};

/// The most lanes that any back end has.
pub(crate) const MAX_LANES: usize = 8;

/// Vectors of 64-bit lanes with a carry-less product.
pub(crate) trait Simd: Copy {
    const LANES: usize;
    type Vector: Copy;

    /// Runs `kernel` in a function compiled for these instructions.
    fn run<K: Kernel>(self, kernel: K) -> K::Output;

    /// The carry-less product of two words.
    fn product(self, a: u64, b: u64) -> u128;

    fn splat(self, word: u64) -> Self::Vector;

    /// Reads the first `LANES` words, and panics if there are fewer.
    fn load(self, words: &[u64]) -> Self::Vector;

    /// Reads up to `LANES` words; missing lanes are zero.
    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> Self::Vector {
        if words.len() >= Self::LANES {
            return self.load(words);
        }
        let mut padded = [0; MAX_LANES];
        for (i, lane) in padded[..Self::LANES].iter_mut().enumerate() {
            *lane = *words.get(i).unwrap_or(&0);
        }
        self.load(&padded)
    }

    /// Writes the first `LANES` words, and panics if there are fewer.
    fn store(self, vector: Self::Vector, words: &mut [u64]);

    /// Hints that the cache line of `word` will soon be read.
    #[inline(always)]
    fn prefetch(self, word: &u64) {
        let _ = word;
    }

    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Shifts each lane by 1 to 63 bits.
    fn shift_left(self, a: Self::Vector, bits: u32) -> Self::Vector;

    /// Shifts each lane by 1 to 63 bits.
    fn shift_right(self, a: Self::Vector, bits: u32) -> Self::Vector;

    /// The lanes' 128-bit carry-less products, in whatever layout the instruction leaves them.
    /// Such pairs may be added with `xor`.
    fn products(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Sorts `products` into their low halves and their high halves.
    fn halves(self, products: [Self::Vector; 2]) -> [Self::Vector; 2];
}

/// An algorithm over any back end.
///
/// `run` and all that it calls must be `#[inline(always)]` and free of closures: only code that is
/// inlined into [`Simd::run`] is compiled with the back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
