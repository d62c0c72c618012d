//! PMULL on NEON vectors.

use std::arch::aarch64::*;
use std::arch::is_aarch64_feature_detected;

use super::{Kernel, Simd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pmull(());

impl Pmull {
    /// Rust's `aes` feature includes PMULL.
    pub(crate) fn detect() -> Option<Self> {
        let found = is_aarch64_feature_detected!("neon") && is_aarch64_feature_detected!("aes");
        found.then_some(Self(()))
    }
}

impl Simd for Pmull {
    const LANES: usize = 2;
    type Vector = uint64x2_t;

    #[inline]
    fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "neon,aes")]
        fn with_features<K: Kernel>(simd: Pmull, kernel: K) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { with_features(self, kernel) }
    }

    #[inline(always)]
    fn product(self, a: u64, b: u64) -> u128 {
        // SAFETY: `self` proves the features.
        unsafe { product(a, b) }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> uint64x2_t {
        // SAFETY: `self` proves the features.
        unsafe { vdupq_n_u64(word) }
    }

    #[inline(always)]
    fn load(self, words: &[u64]) -> uint64x2_t {
        // SAFETY: `self` proves the features, and the slice is one vector long.
        unsafe { vld1q_u64(words[..2].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, vector: uint64x2_t, words: &mut [u64]) {
        // SAFETY: as for `load`.
        unsafe { vst1q_u64(words[..2].as_mut_ptr(), vector) }
    }

    #[inline(always)]
    fn xor(self, a: uint64x2_t, b: uint64x2_t) -> uint64x2_t {
        // SAFETY: `self` proves the features.
        unsafe { veorq_u64(a, b) }
    }

    #[inline(always)]
    fn shift_left(self, a: uint64x2_t, bits: u32) -> uint64x2_t {
        // SAFETY: `self` proves the features.
        unsafe { vshlq_u64(a, vdupq_n_s64(i64::from(bits))) }
    }

    #[inline(always)]
    fn shift_right(self, a: uint64x2_t, bits: u32) -> uint64x2_t {
        // SAFETY: `self` proves the features.
        unsafe { vshlq_u64(a, vdupq_n_s64(-i64::from(bits))) }
    }

    /// The product of the first lanes, then that of the second.
    #[inline(always)]
    fn products(self, a: uint64x2_t, b: uint64x2_t) -> [uint64x2_t; 2] {
        // SAFETY: `self` proves the features.
        unsafe { products(a, b) }
    }

    #[inline(always)]
    fn halves(self, [first, second]: [uint64x2_t; 2]) -> [uint64x2_t; 2] {
        // SAFETY: `self` proves the features.
        unsafe { [vzip1q_u64(first, second), vzip2q_u64(first, second)] }
    }
}

// These intrinsics are inlined only into a function that itself enables PMULL, which a safe trait
// method cannot do.

#[inline]
#[target_feature(enable = "neon,aes")]
fn product(a: u64, b: u64) -> u128 {
    vmull_p64(a, b)
}

#[inline]
#[target_feature(enable = "neon,aes")]
fn products(a: uint64x2_t, b: uint64x2_t) -> [uint64x2_t; 2] {
    let first = vmull_p64(vgetq_lane_u64::<0>(a), vgetq_lane_u64::<0>(b));
    let second = vmull_high_p64(vreinterpretq_p64_u64(a), vreinterpretq_p64_u64(b));
    [
        vreinterpretq_u64_p128(first),
        vreinterpretq_u64_p128(second),
    ]
}
