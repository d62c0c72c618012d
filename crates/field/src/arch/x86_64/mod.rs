//! PCLMULQDQ at three vector widths.

mod avx2;
mod avx512;

use std::arch::x86_64::*;

pub(crate) use avx2::Avx2;
pub(crate) use avx512::Avx512;

use super::{Kernel, Simd};

/// What the three widths share differs only in the names of its intrinsics.
macro_rules! backend {
    (
        $name:ident: $lanes:literal x u64 in $vector:ty, needs [$($feature:tt),+],
        $splat:ident, $load:ident, $store:ident, $xor:ident, $shift_left:ident, $shift_right:ident,
        $multiply:ident, $low_halves:ident, $high_halves:ident,
        $($more:item)*
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) struct $name(());

        impl $name {
            pub(crate) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl Simd for $name {
            const LANES: usize = $lanes;
            type Vector = $vector;

            #[inline]
            fn run<K: Kernel>(self, kernel: K) -> K::Output {
                $(#[target_feature(enable = $feature)])+
                fn with_features<K: Kernel>(simd: $name, kernel: K) -> K::Output {
                    kernel.run(simd)
                }
                // SAFETY: `self` proves that the CPU has the features.
                unsafe { with_features(self, kernel) }
            }

            #[inline(always)]
            fn product(self, a: u64, b: u64) -> u128 {
                // SAFETY: `self` proves PCLMULQDQ, and any 128 bits are a `u128`.
                unsafe {
                    let a = _mm_cvtsi64_si128(a as i64);
                    let b = _mm_cvtsi64_si128(b as i64);
                    std::mem::transmute::<__m128i, u128>(_mm_clmulepi64_si128::<0x00>(a, b))
                }
            }

            #[inline(always)]
            fn splat(self, word: u64) -> $vector {
                // SAFETY: `self` proves the features.
                unsafe { $splat(word as i64) }
            }

            #[inline(always)]
            fn load(self, words: &[u64]) -> $vector {
                // SAFETY: `self` proves the features; the slice is one vector long, and the
                // instruction needs no alignment.
                unsafe { $load(words[..$lanes].as_ptr().cast()) }
            }

            #[inline(always)]
            fn store(self, vector: $vector, words: &mut [u64]) {
                // SAFETY: as for `load`.
                unsafe { $store(words[..$lanes].as_mut_ptr().cast(), vector) }
            }

            #[inline(always)]
            fn prefetch<T>(self, item: &T) {
                // SAFETY: every x86-64 has the instruction, and it reads nothing.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
            }

            #[inline(always)]
            fn xor(self, a: $vector, b: $vector) -> $vector {
                // SAFETY: `self` proves the features.
                unsafe { $xor(a, b) }
            }

            #[inline(always)]
            fn shift_left(self, a: $vector, bits: u32) -> $vector {
                // SAFETY: `self` proves the features.
                unsafe { $shift_left(a, _mm_cvtsi32_si128(bits as i32)) }
            }

            #[inline(always)]
            fn shift_right(self, a: $vector, bits: u32) -> $vector {
                // SAFETY: `self` proves the features.
                unsafe { $shift_right(a, _mm_cvtsi32_si128(bits as i32)) }
            }

            /// The products of the even lanes, then those of the odd lanes.
            #[inline(always)]
            fn products(self, a: $vector, b: $vector) -> [$vector; 2] {
                // SAFETY: `self` proves the features.
                unsafe { [$multiply::<0x00>(a, b), $multiply::<0x11>(a, b)] }
            }

            #[inline(always)]
            fn halves(self, [even, odd]: [$vector; 2]) -> [$vector; 2] {
                // SAFETY: `self` proves the features.
                unsafe { [$low_halves(even, odd), $high_halves(even, odd)] }
            }

            $($more)*
        }
    };
}

use backend;

backend! {
    Pclmulqdq: 2 x u64 in __m128i, needs ["pclmulqdq"],
    _mm_set1_epi64x, _mm_loadu_si128, _mm_storeu_si128,
    _mm_xor_si128, _mm_sll_epi64, _mm_srl_epi64,
    _mm_clmulepi64_si128, _mm_unpacklo_epi64, _mm_unpackhi_epi64,
}

// Both wider back ends need PCLMULQDQ too.
impl From<Avx2> for Pclmulqdq {
    fn from(_: Avx2) -> Self {
        Self(())
    }
}

impl From<Avx512> for Pclmulqdq {
    fn from(_: Avx512) -> Self {
        Self(())
    }
}
