//! Bit strings, and moving between them and words. Bit 0 is always the lowest.

use bitvec::field::BitField;
pub use bitvec::slice::BitSlice;
pub use bitvec::vec::BitVec;

/// The machine words in a 64-bit word.
const PARTS: u32 = 64 / usize::BITS;

/// `length` zeros.
pub fn zeros(length: usize) -> BitVec {
    BitVec::repeat(false, length)
}

/// The first `length` bits of `words`, followed by zeros if there are too few.
pub fn from_words(words: &[u64], length: usize) -> BitVec {
    let words = words.iter().copied().chain(std::iter::repeat(0));
    let parts =
        words.flat_map(|word| (0..PARTS).map(move |part| (word >> (part * usize::BITS)) as usize));
    let mut bits = BitVec::from_vec(parts.take(length.div_ceil(usize::BITS as usize)).collect());
    bits.truncate(length);
    bits
}

/// The words that hold `bits`.
pub fn to_words(bits: &BitSlice) -> Vec<u64> {
    // Whole, aligned words can be copied as they lie, which is many times faster.
    if let (1, Some((None, whole, None))) = (PARTS, bits.domain().region()) {
        return whole.iter().map(|&word| word as u64).collect();
    }
    bits.chunks(64).map(BitField::load_le).collect()
}

/// The first 64 bits, or all of them if there are fewer.
pub fn low_word(bits: &BitSlice) -> u64 {
    bits.chunks(64).next().map_or(0, BitField::load_le)
}

/// Cuts `bits` into elements of `width` bits, and gives the words of each, one after another.
///
/// # Panics
///
/// If `width` is 0.
pub fn to_elements(bits: &BitSlice, width: usize) -> Vec<u64> {
    if width.is_multiple_of(64) {
        return to_words(bits);
    }
    let words = bits.chunks(width).flat_map(|element| element.chunks(64));
    words.map(BitField::load_le).collect()
}

/// An owned copy that starts on a word boundary, which makes later work on it fast.
pub fn copy(bits: &BitSlice) -> BitVec {
    from_words(&to_words(bits), bits.len())
}

/// The inverse of [`to_elements`].
///
/// # Panics
///
/// If `width` is 0.
pub fn from_elements(words: &[u64], width: usize) -> BitVec {
    if width.is_multiple_of(64) {
        return from_words(words, 64 * words.len());
    }
    let mut bits = zeros(words.len() / width.div_ceil(64) * width);
    let chunks = bits
        .chunks_mut(width)
        .flat_map(|element| element.chunks_mut(64));
    chunks
        .zip(words)
        .for_each(|(chunk, &word)| chunk.store_le(word));
    bits
}

/// Adds `term` to `sum`, as far as both reach. This is addition in any binary field.
pub fn xor_words(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut()
        .zip(term)
        .for_each(|(sum, term)| *sum ^= term);
}
