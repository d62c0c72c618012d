//! AVX2 and AVX-512.

use std::arch::x86_64::*;

use super::{BLOCK, Kernel, Simd};

/// For each byte, the places of its bits, lowest first.
static PLACES: [[u8; 8]; 256] = {
    let (mut table, mut byte) = ([[0; 8]; 256], 1_usize);
    // A byte's places are its lowest bit's, and then those of the smaller byte that lacks that bit.
    while byte < 256 {
        let rest = u64::from_le_bytes(table[byte & (byte - 1)]);
        table[byte] = (rest << 8 | byte.trailing_zeros() as u64).to_le_bytes();
        byte += 1;
    }
    table
};

const _: () = assert!(
    usize::BITS == u64::BITS,
    "a position is stored as a 64-bit lane"
);

/// Declares a type that proves the features, with the rest of its [`Simd`] methods.
macro_rules! instructions {
    ($name:ident needs [$($feature:tt),+], $($method:item)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl Simd for $name {
            fn run<K: Kernel>(self, kernel: K) -> K::Output {
                $(#[target_feature(enable = $feature)])+
                fn with_features<K: Kernel>(simd: $name, kernel: K) -> K::Output {
                    kernel.run(simd)
                }
                // SAFETY: `self` proves that the CPU has the features.
                unsafe { with_features(self, kernel) }
            }

            $($method)*
        }
    };
}

instructions! {
    Avx2 needs ["avx2", "bmi1", "bmi2", "popcnt"],

    #[inline(always)]
    fn between(self, block: &[u8; BLOCK], low: u8, high: u8) -> u64 {
        let mut mask = 0;
        for (i, half) in block.as_chunks::<32>().0.iter().enumerate() {
            // SAFETY: `self` proves the features; `half` is one vector long, and the load needs no
            // alignment.
            let inside = unsafe {
                let bytes = _mm256_loadu_si256(half.as_ptr().cast());
                let shifted = _mm256_sub_epi8(bytes, _mm256_set1_epi8(low as i8));
                let capped = _mm256_min_epu8(shifted, _mm256_set1_epi8((high - low) as i8));
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(capped, shifted))
            };
            mask |= u64::from(inside as u32) << (32 * i);
        }
        mask
    }

    #[inline(always)]
    fn place(self, mask: u64, at: usize, positions: &mut [usize; BLOCK]) {
        // SAFETY: `self` proves the features. Each byte writes 8 words and moves on by no more, so
        // there is room.
        unsafe {
            let (mut room, mut first) = (positions.as_mut_ptr(), _mm256_set1_epi64x(at as i64));
            for byte in mask.to_le_bytes() {
                for (half, &places) in PLACES[usize::from(byte)].as_chunks().0.iter().enumerate() {
                    let places = _mm256_cvtepu8_epi64(_mm_cvtsi32_si128(i32::from_le_bytes(places)));
                    _mm256_storeu_si256(room.add(4 * half).cast(), _mm256_add_epi64(places, first));
                }
                room = room.add(byte.count_ones() as usize);
                first = _mm256_add_epi64(first, _mm256_set1_epi64x(8));
            }
        }
    }
}

instructions! {
    Avx512 needs ["avx512f", "avx512bw", "avx512vbmi2", "bmi1", "bmi2", "popcnt"],

    #[inline(always)]
    fn between(self, block: &[u8; BLOCK], low: u8, high: u8) -> u64 {
        // SAFETY: `self` proves the features; `block` is one vector long, and the load needs no
        // alignment.
        unsafe {
            let bytes = _mm512_loadu_si512(block.as_ptr().cast());
            let shifted = _mm512_sub_epi8(bytes, _mm512_set1_epi8(low as i8));
            _mm512_cmple_epu8_mask(shifted, _mm512_set1_epi8((high - low) as i8))
        }
    }

    #[inline(always)]
    fn place(self, mask: u64, at: usize, positions: &mut [usize; BLOCK]) {
        let mut offsets: [u8; BLOCK] = std::array::from_fn(|i| i as u8);
        // SAFETY: as for `between`.
        unsafe {
            let all = _mm512_loadu_si512(offsets.as_ptr().cast());
            _mm512_storeu_si512(offsets.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(mask, all));
        }
        // Prose seldom has more than 32 edges in a block.
        let groups = positions.as_chunks_mut::<8>().0.iter_mut().zip(offsets.as_chunks::<8>().0);
        for (i, (positions, offsets)) in groups.enumerate() {
            if i == 4 && mask.count_ones() <= 32 {
                break;
            }
            // SAFETY: `self` proves the features; 8 bytes are read, and 8 words written.
            unsafe {
                let offsets = _mm512_cvtepu8_epi64(_mm_loadl_epi64(offsets.as_ptr().cast()));
                let sums = _mm512_add_epi64(offsets, _mm512_set1_epi64(at as i64));
                _mm512_storeu_si512(positions.as_mut_ptr().cast(), sums);
            }
        }
    }
}
