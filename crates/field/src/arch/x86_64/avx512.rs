//! VPCLMULQDQ on 512-bit vectors, where masks serve the ragged ends.

use std::arch::x86_64::*;
use std::mem::offset_of;
use std::ops::Range;

use super::backend;
use crate::arch::{Kernel, SHORT_BYTES, Simd, sift_rest};

backend! {
    Avx512: 8 x u64 in __m512i, needs [
        "pclmulqdq", "avx512f", "avx512bw", "avx512dq", "avx512vl", "vpclmulqdq", "bmi2", "popcnt"
    ],
    _mm512_set1_epi64, _mm512_loadu_si512, _mm512_storeu_si512,
    _mm512_xor_si512, _mm512_sll_epi64, _mm512_srl_epi64,
    _mm512_clmulepi64_epi128, _mm512_unpacklo_epi64, _mm512_unpackhi_epi64,

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> __m512i {
        if words.len() >= 8 {
            return self.load(words);
        }
        // SAFETY: `self` proves the features, and masked lanes are not read.
        unsafe { _mm512_maskz_loadu_epi64((1 << words.len()) - 1, words.as_ptr().cast()) }
    }

    #[inline(always)]
    fn sum(self, [even, odd]: [__m512i; 2]) -> u128 {
        let four = self.xor(even, odd);
        // SAFETY: `self` proves the features, and any 128 bits are a `u128`.
        unsafe {
            let two = _mm256_xor_si256(_mm512_castsi512_si256(four), _mm512_extracti64x4_epi64::<1>(four));
            let one = _mm_xor_si128(_mm256_castsi256_si128(two), _mm256_extracti128_si256::<1>(two));
            std::mem::transmute::<__m128i, u128>(one)
        }
    }

    #[inline(always)]
    fn load_pairs(self, words: &[u64]) -> [__m512i; 2] {
        let (a, b) = (self.load(words), self.load(&words[8..]));
        let even = self.load(&[0, 2, 4, 6, 8, 10, 12, 14]);
        let odd = self.xor(even, self.splat(1));
        // SAFETY: `self` proves the features.
        unsafe { [_mm512_permutex2var_epi64(a, even, b), _mm512_permutex2var_epi64(a, odd, b)] }
    }

    #[inline(always)]
    fn load_marked(self, bytes: &[u8]) -> __m512i {
        let mark = 1 << (bytes.len() % 64);
        // SAFETY: `self` proves the features; masked bytes are not read, and the others lie in the
        // slice.
        unsafe {
            _mm512_mask_loadu_epi8(_mm512_maskz_set1_epi8(mark, 1), mark - 1, bytes.as_ptr().cast())
        }
    }

    #[inline(always)]
    fn load_short(self, text: &[u8], spans: &[Range<usize>]) -> Option<([__m512i; 2], u8)> {
        let (spans, last_start) = (&spans[..8], text.len().checked_sub(SHORT_BYTES)?);
        // x86-64 also has an ABI with 32-bit pointers.
        if usize::BITS != u64::BITS {
            return None;
        }
        // SAFETY: a span is two 64-bit words with no padding, and nothing stricter in its alignment.
        let bounds = unsafe { std::slice::from_raw_parts(spans.as_ptr().cast(), size_of_val(spans) / 8) };
        let bounds = self.load_pairs(bounds);
        let [starts, ends] = [offset_of!(Range<usize>, start), offset_of!(Range<usize>, end)];
        let (starts, ends) = (bounds[starts / 8], bounds[ends / 8]);
        // SAFETY: `self` proves the features, and every window that is read has been found to lie
        // in the text.
        unsafe {
            if _mm512_cmpgt_epu64_mask(starts, self.splat(last_start as u64)) != 0 {
                return None;
            }
            // Unpacking takes the even lanes from one vector, and the odd lanes from the other.
            let mut windows = [[_mm_setzero_si128(); 4]; 2];
            for (i, span) in spans.iter().enumerate() {
                // Otherwise the compiler takes each start out of the vector, which is slower.
                let start = std::ptr::read_volatile(&span.start);
                windows[i % 2][i / 2] = _mm_loadu_si128(text.as_ptr().add(start).cast());
            }
            let mut words = self.halves([join(windows[0]), join(windows[1])]);
            let lengths = _mm512_sub_epi64(ends, starts);
            for (i, word) in words.iter_mut().enumerate() {
                // Where the string goes on, the mark is shifted out, and the whole word is kept.
                let left = _mm512_sub_epi64(lengths, self.splat(8 * i as u64));
                let mark = _mm512_sllv_epi64(self.splat(1), self.shift_left(left, 3));
                let reached = _mm512_cmpge_epu64_mask(lengths, self.splat(8 * i as u64));
                let kept = _mm512_maskz_sub_epi64(reached, mark, self.splat(1));
                *word = _mm512_or_si512(_mm512_and_si512(*word, kept), mark);
            }
            Some((words, _mm512_cmplt_epu64_mask(lengths, self.splat(SHORT_BYTES as u64))))
        }
    }

    #[inline(always)]
    fn store_partial(self, vector: __m512i, words: &mut [u64]) {
        if words.len() >= 8 {
            return self.store(vector, words);
        }
        let lanes = (1 << words.len()) - 1;
        // SAFETY: `self` proves the features, and masked lanes are not written.
        unsafe { _mm512_mask_storeu_epi64(words.as_mut_ptr().cast(), lanes, vector) }
    }

    #[inline(always)]
    fn sift(self, words: &mut [u64], factor: u32, limit: u64) -> usize {
        let (factors, limits) = (self.splat(factor.into()), self.splat(limit));
        let (mut next, mut kept) = (0, 0);
        while let Some(eight) = words[next..].first_chunk::<8>() {
            let vector = self.load(eight);
            // SAFETY: `self` proves the features.
            let (packed, count) = unsafe {
                let wanted = _mm512_cmple_epu64_mask(_mm512_mullo_epi64(vector, factors), limits);
                (_mm512_maskz_compress_epi64(wanted, vector), wanted.count_ones())
            };
            self.store(packed, &mut words[kept..]);
            (next, kept) = (next + 8, kept + count as usize);
        }
        sift_rest(words, next, kept, factor, limit)
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn join([a, b, c, d]: [__m128i; 4]) -> __m512i {
    let two = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(a), b);
    _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(two, c), d)
}
