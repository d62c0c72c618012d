//! Bit strings, and moving between them and words. Bit 0 is always the lowest.

use bitvec::field::BitField;
pub use bitvec::slice::BitSlice;
pub use bitvec::vec::BitVec;

/// `length` zeros.
pub fn zeros(length: usize) -> BitVec {
    BitVec::repeat(false, length)
}

/// The first `length` bits of `words`, followed by zeros if there are too few.
pub fn from_words(words: &[u64], length: usize) -> BitVec {
    let mut bits = zeros(length);
    for (chunk, &word) in bits.chunks_mut(64).zip(words) {
        chunk.store_le(word);
    }
    bits
}

/// The words that hold `bits`.
pub fn to_words(bits: &BitSlice) -> Vec<u64> {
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
    let words = bits.chunks(width).flat_map(|element| element.chunks(64));
    words.map(BitField::load_le).collect()
}
