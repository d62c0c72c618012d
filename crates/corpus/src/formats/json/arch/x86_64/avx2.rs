//! Unescaping in AVX2.

use std::arch::x86_64::*;

use super::places::PLACES;
use super::{NAMED, PushPlain, escapes};

const BLOCK: usize = 32;

/// For each name, at its low four bits, the name itself; and the character that it stands for.
const TABLES: [[[u8; 16]; 2]; 2] = {
    // No byte finds 0xFF under its own low bits.
    let (mut names, mut characters) = ([0xFF; 16], [0; 16]);
    let mut i = 0;
    while i < NAMED.len() {
        let (name, character) = NAMED[i];
        (names[name as usize % 16], characters[name as usize % 16]) = (name, character);
        i += 1;
    }
    [[names; 2], [characters; 2]]
};

pub(super) fn detect() -> Option<PushPlain> {
    let found = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt");
    // SAFETY: the function is handed out only if the CPU has its features.
    found.then_some(|json, text| unsafe { push_plain(json, text) })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn push_plain(json: &str, text: &mut String) -> usize {
    // SAFETY: what is appended is a stretch of `json` that ends before an ASCII byte or at its end,
    // with some ASCII bytes dropped or changed to others. That is UTF-8.
    let output = unsafe { text.as_mut_vec() };
    output.reserve(json.len() + BLOCK);
    // SAFETY: any 32 bytes are a vector.
    let [names, characters] =
        unsafe { std::mem::transmute::<[[[u8; 16]; 2]; 2], [__m256i; 2]>(TABLES) };
    let (start, mut length) = (output.as_mut_ptr(), output.len());
    let (mut read, mut is_escaped) = (0, false);
    loop {
        let block = load(&json.as_bytes()[read..]);
        let is = |byte: u8| mask(_mm256_cmpeq_epi8(block, _mm256_set1_epi8(byte as i8)));
        let (quotes, backslashes) = (is(b'"'), is(b'\\'));
        let (escaping, escaped) = escapes(backslashes, is_escaped);
        let named = _mm256_cmpeq_epi8(block, _mm256_shuffle_epi8(names, block));
        let changed = _mm256_and_si256(named, spread(escaped as u32));
        let plain = _mm256_blendv_epi8(block, _mm256_shuffle_epi8(characters, block), changed);
        let controls = mask(_mm256_cmpeq_epi8(
            block,
            _mm256_and_si256(block, _mm256_set1_epi8(0x1F)),
        ));
        let known = quotes | backslashes | mask(named);
        let stops = (controls | quotes & !escaped | escaped & !known) as u32;
        let kept = _bzhi_u32(!escaping as u32, stops.trailing_zeros());
        // SAFETY: the output is no longer than what has been read, so the room reserved holds a
        // further block.
        unsafe { squeeze(plain, kept, start.add(length)) };
        length += kept.count_ones() as usize;
        if stops != 0 {
            // SAFETY: each block's kept bytes were written where the last one's ended.
            unsafe { output.set_len(length) };
            // An unknown escape is left unread from its backslash on.
            let stop = stops.trailing_zeros();
            return read + stop as usize - (escaped >> stop & 1) as usize;
        }
        (read, is_escaped) = (read + BLOCK, escaped >> BLOCK == 1);
    }
}

/// Up to a block. Missing bytes are zeros, which stop the reading as any control character does.
#[inline]
fn load(bytes: &[u8]) -> __m256i {
    let block = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; BLOCK];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    // SAFETY: any 32 bytes are a vector.
    unsafe { std::mem::transmute::<[u8; BLOCK], __m256i>(block) }
}

/// A bit for each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn mask(bytes: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(bytes) as u32)
}

/// A byte for each bit.
#[inline]
#[target_feature(enable = "avx2")]
fn spread(mask: u32) -> __m256i {
    const ONES: i64 = 0x0101_0101_0101_0101;
    let owners = _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES);
    let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(mask as i32), owners);
    let bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    _mm256_cmpeq_epi8(_mm256_and_si256(bytes, bits), bits)
}

/// Writes the `kept` bytes of a block side by side.
///
/// # Safety
///
/// There must be room for the whole block.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn squeeze(block: __m256i, kept: u32, mut to: *mut u8) {
    let (low, high) = (
        _mm256_castsi256_si128(block),
        _mm256_extracti128_si256::<1>(block),
    );
    let pieces = [
        low,
        _mm_bsrli_si128::<8>(low),
        high,
        _mm_bsrli_si128::<8>(high),
    ];
    for (piece, kept) in pieces.into_iter().zip(kept.to_le_bytes()) {
        let places = _mm_cvtsi64_si128(i64::from_le_bytes(PLACES[usize::from(kept)]));
        // SAFETY: each piece writes 8 bytes, and moves on by no more.
        unsafe {
            _mm_storel_epi64(to.cast(), _mm_shuffle_epi8(piece, places));
            to = to.add(kept.count_ones() as usize);
        }
    }
}
