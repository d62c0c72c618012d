//! From strings and sequences of strings to 64-bit keys.

use std::ops::Range;

use minwise_field::{BinaryField, Field};
use rand_core::Rng;

use crate::{Guarantee, SeedReader, SeedSpace};

/// A long string is hashed this many words at a time, with one reduction for each block.
const BLOCK_WORDS: usize = 32;
const BLOCK_BYTES: usize = 8 * BLOCK_WORDS;
/// A string shorter than this fills at most two words, its end mark included.
const SHORT_BYTES: usize = 16;
/// Short strings are hashed this many at a time.
const BATCH: usize = 256;
/// Up to this length an n-gram is a vectorised sum of n products; beyond it, rolling is cheaper.
const MAX_SUMMED_NGRAM: usize = 16;

/// Seeded universal fingerprints, as polynomials over GF(2^64) at two random points a and b.
///
/// A string gets the byte 1 as an end mark, and is cut into little-endian words w₀, w₁, …, the last
/// padded with zeros. Its fingerprint is w₀a + w₁a² + …. A sequence of n strings with fingerprints
/// f₁, …, fₙ has the fingerprint f₁bⁿ⁻¹ + … + fₙ₋₁b + fₙ.
///
/// **Guarantee.** Two different sequences of at most n strings of at most L bytes collide with
/// probability at most (⌊L/8⌋ + n) / 2^64. The end mark makes each string a distinct non-zero
/// polynomial in a, so the sequences differ by a non-zero polynomial in a and b of at most that
/// degree, and the Schwartz–Zippel lemma applies. The inputs must not depend on the seed.
///
/// **Seed.** a, then b: 128 bits.
///
/// **Cost.** One product for each 8 bytes, and n for an n-gram (two if n exceeds 16).
///
/// ```
/// use minwise_kwise::Fingerprinter;
/// use rand_core::SeedableRng;
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
/// let fingerprinter = Fingerprinter::sample(&mut rng);
/// let words = "to be or not to be".split(' ');
/// let words: Vec<u64> = words.map(|word| fingerprinter.string(word)).collect();
///
/// let mut pairs = Vec::new();
/// fingerprinter.ngrams(&words, 2, &mut pairs);
/// assert_eq!(pairs.len(), 5);
/// assert_eq!(pairs[0], pairs[4]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprinter {
    field: BinaryField,
    /// a, a², a³, …
    string_powers: [u64; BLOCK_WORDS],
    /// b, b², b³, …
    sequence_powers: [u64; MAX_SUMMED_NGRAM],
}

impl Fingerprinter {
    /// The seeds.
    pub fn seed_space() -> SeedSpace {
        SeedSpace::with_bits(128)
    }

    /// Builds a fingerprinter from the next part of a seed.
    pub fn read(seed: &mut SeedReader) -> Self {
        Self::at(seed.word(64), seed.word(64))
    }

    /// Draws a fingerprinter.
    pub fn sample<R: Rng + ?Sized>(rng: &mut R) -> Self {
        Self::at(rng.next_u64(), rng.next_u64())
    }

    /// The chance that two different sequences of at most `max_strings` strings, each of at most
    /// `max_bytes` bytes, get the same fingerprint. A lone string is a sequence of one.
    pub fn collision_bound(max_strings: u64, max_bytes: u64) -> Guarantee {
        let degree = (max_bytes / 8).saturating_add(max_strings);
        let conditions = format!("up to {max_strings} strings of up to {max_bytes} bytes");
        Guarantee::proved(degree as f64 * (-64_f64).exp2(), conditions)
    }

    /// Whether a or b is below 2^16, which makes ordinary strings collide. A random seed does that
    /// once in 2^47 draws, but a file of zeros always does.
    pub fn is_degenerate(&self) -> bool {
        self.string_powers[0].min(self.sequence_powers[0]) < 1 << 16
    }

    fn at(a: u64, b: u64) -> Self {
        let field = BinaryField::gf64();
        Self {
            field,
            string_powers: std::array::from_fn(|i| field.pow(a, i as u64 + 1)),
            sequence_powers: std::array::from_fn(|i| field.pow(b, i as u64 + 1)),
        }
    }

    /// The fingerprint of one string.
    pub fn string(&self, string: impl AsRef<[u8]>) -> u64 {
        let (blocks, rest) = string.as_ref().as_chunks::<BLOCK_BYTES>();
        let mut last = [0; BLOCK_BYTES];
        last[..rest.len()].copy_from_slice(rest);
        last[rest.len()] = 1;
        // Whole vectors are faster than a ragged end, and the extra words are zero.
        let used = (rest.len() + 1).next_multiple_of(64);
        let stride = self.string_powers[BLOCK_WORDS - 1];
        let step = |sum, block: &[u8; _]| self.field.mul(sum, stride) ^ self.block(block);
        blocks.iter().rev().fold(self.block(&last[..used]), step)
    }

    fn block(&self, bytes: &[u8]) -> u64 {
        let mut words = [0; BLOCK_WORDS];
        let (chunks, _) = bytes.as_chunks();
        for (word, &chunk) in words.iter_mut().zip(chunks) {
            *word = u64::from_le_bytes(chunk);
        }
        let used = chunks.len();
        self.field.dot(&words[..used], &self.string_powers[..used])
    }

    /// Appends the fingerprint of each span of `text`. This is the tuned path for short strings.
    ///
    /// # Panics
    ///
    /// If a span reaches outside `text`.
    pub fn spans(&self, text: &[u8], spans: &[Range<usize>], fingerprints: &mut Vec<u64>) {
        let (mut low, mut high, mut long) = ([0; BATCH], [0; BATCH], [0; BATCH]);
        for spans in spans.chunks(BATCH) {
            let mut long_count = 0;
            for (i, span) in spans.iter().enumerate() {
                // One wide load, then a mask: no branch depends on the length.
                let window = text[span.start..].first_chunk::<SHORT_BYTES>();
                let bytes = window.map_or(0, |&window| u128::from_le_bytes(window));
                let length = span.end.wrapping_sub(span.start);
                let end_mark = END_MARKS[length % SHORT_BYTES];
                let words = bytes & (end_mark - 1) | end_mark;
                (low[i], high[i]) = (words as u64, (words >> 64) as u64);
                long[long_count] = i;
                long_count += usize::from(window.is_none() | (length >= SHORT_BYTES));
            }
            let batch = grow(fingerprints, spans.len());
            let [a, a_squared, ..] = self.string_powers;
            self.field.combine(&[(a, &low), (a_squared, &high)], batch);
            for &i in &long[..long_count] {
                batch[i] = self.string(&text[spans[i].clone()]);
            }
        }
    }

    /// The fingerprint of a sequence, from the fingerprints of its strings.
    pub fn sequence(&self, strings: &[u64]) -> u64 {
        let b = self.sequence_powers[0];
        let step = |sum, &string| self.field.mul(sum, b) ^ string;
        strings.iter().fold(0, step)
    }

    /// Appends the [`sequence`](Self::sequence) fingerprint of every `n` consecutive strings:
    /// nothing if there are fewer than `n`, or if `n` is 0.
    pub fn ngrams(&self, strings: &[u64], n: usize, fingerprints: &mut Vec<u64>) {
        if n == 0 || n > strings.len() {
            return;
        }
        let ngrams = grow(fingerprints, strings.len() - n + 1);
        if n > MAX_SUMMED_NGRAM {
            return self.roll(strings, n, ngrams);
        }
        let mut terms = [(1, &strings[n - 1..]); MAX_SUMMED_NGRAM];
        for (back, term) in terms.iter_mut().enumerate().take(n).skip(1) {
            *term = (self.sequence_powers[back - 1], &strings[n - 1 - back..]);
        }
        self.field.combine(&terms[..n], ngrams);
    }

    fn roll(&self, strings: &[u64], n: usize, ngrams: &mut [u64]) {
        let b = self.sequence_powers[0];
        let leaving = self.field.pow(b, n as u64);
        ngrams[0] = self.sequence(&strings[..n]);
        self.field
            .combine(&[(leaving, strings), (1, &strings[n..])], &mut ngrams[1..]);
        for i in 1..ngrams.len() {
            ngrams[i] ^= self.field.mul(ngrams[i - 1], b);
        }
    }
}

/// The end mark of a short string of each length, in its place.
const END_MARKS: [u128; SHORT_BYTES] = {
    let mut marks = [1; SHORT_BYTES];
    let mut length = 0;
    while length < SHORT_BYTES {
        marks[length] <<= 8 * length;
        length += 1;
    }
    marks
};

/// Lengthens `words` by `count`, and gives the new part.
fn grow(words: &mut Vec<u64>, count: usize) -> &mut [u64] {
    let start = words.len();
    words.resize(start + count, 0);
    &mut words[start..]
}
