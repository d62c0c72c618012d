//! From strings and sequences of strings to 64-bit keys.

use std::ops::Range;

use minwise_field::{BinaryField, Field, StringEvaluator};
use rand_core::Rng;

use crate::{Guarantee, SeedChoice, SeedReader, SeedSpace};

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
/// **Cost.** One product for each 8 bytes, and n − 1 for an n-gram (two if n exceeds 16).
///
/// ```
/// use minwise_kwise::Fingerprinter;
///
/// let fingerprinter = Fingerprinter::seeded(7);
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
    strings: StringEvaluator,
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

    /// The fingerprinter whose seed is [expanded](SeedChoice::Expanded) from `number`.
    pub fn seeded(number: u64) -> Self {
        let space = Self::seed_space();
        space
            .unpack(&SeedChoice::Expanded(number).resolve(&space), Self::read)
            .expect("an expanded seed lies in its space")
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
        self.strings.point().min(self.sequence_powers[0]) < 1 << 16
    }

    fn at(a: u64, b: u64) -> Self {
        let field = BinaryField::gf64();
        Self {
            field,
            strings: StringEvaluator::new(a),
            sequence_powers: std::array::from_fn(|i| field.pow(b, i as u64 + 1)),
        }
    }

    /// The fingerprint of one string.
    #[inline]
    pub fn string(&self, string: impl AsRef<[u8]>) -> u64 {
        self.strings.evaluate(string.as_ref())
    }

    /// Appends the fingerprint of each string. This is faster than a call for each.
    pub fn strings(&self, strings: &[impl AsRef<[u8]>], fingerprints: &mut Vec<u64>) {
        let fingerprints = grow(fingerprints, strings.len());
        self.strings.evaluate_many(strings, fingerprints);
    }

    /// Appends the fingerprint of each span of `text`. This is the tuned path for short strings.
    ///
    /// # Panics
    ///
    /// If a span reaches outside `text`.
    pub fn spans(&self, text: &[u8], spans: &[Range<usize>], fingerprints: &mut Vec<u64>) {
        let fingerprints = grow(fingerprints, spans.len());
        self.strings.evaluate_spans(text, spans, fingerprints);
    }

    /// The fingerprint of a list of integers, of any length. It is that of the [`string`](Self::string) of
    /// their little-endian bytes, and has the same bound.
    ///
    /// ```
    /// let fingerprinter = minwise_kwise::Fingerprinter::seeded(7);
    /// assert_ne!(fingerprinter.integers(&[0, 5]), fingerprinter.integers(&[5]));
    /// ```
    pub fn integers(&self, integers: &[u64]) -> u64 {
        // The end mark is a word of its own, and the highest coefficient.
        let a = self.strings.point();
        let step = |sum, integer: &u64| self.field.mul(sum ^ integer, a);
        integers.iter().rfold(a, step)
    }

    /// The fingerprint of a sequence, from the **fingerprints** of its strings.
    ///
    /// Give raw integers to [`integers`](Self::integers). Here a leading 0 changes nothing, which is
    /// harmless only because a string's fingerprint is hardly ever 0.
    pub fn sequence(&self, strings: &[u64]) -> u64 {
        strings
            .iter()
            .fold(0, |sum, &string| self.extend(sum, string))
    }

    /// One step of a [`sequence`](Self::sequence).
    #[inline]
    pub(crate) fn extend(&self, sequence: u64, next: u64) -> u64 {
        self.field
            .evaluate(&[next, sequence], self.sequence_powers[0])
    }

    /// Gives each copy of a key in a multiset a key of its own. `counts` has keys with their numbers of
    /// copies, and the first copy keeps its key.
    ///
    /// Copy i of key x is x + i/a. No fingerprint has a negative power of a, so this adds only 2/2^64 to the
    /// chance of a collision, even if the keys are this fingerprinter's own.
    pub fn copies<'a>(&'a self, counts: &'a [(u64, u64)]) -> impl Iterator<Item = u64> + 'a {
        let step = self.field.inverse(self.strings.point()).unwrap_or(0);
        // Counting up to a number with n trailing zeros flips the lowest n + 1 bits.
        let flips: [u64; 64] = std::array::from_fn(|n| self.field.mul(u64::MAX >> (63 - n), step));
        let copies = counts
            .iter()
            .flat_map(|&(key, count)| (0..count).map(move |copy| (key, copy)));
        copies.scan(0, move |offset, (key, copy)| {
            *offset = match copy {
                0 => 0,
                _ => *offset ^ flips[copy.trailing_zeros() as usize],
            };
            Some(key ^ *offset)
        })
    }

    /// Appends the [`sequence`](Self::sequence) fingerprint of every `n` consecutive strings:
    /// nothing if there are fewer than `n`, or if `n` is 0. Raw integers may stand for the strings, as long
    /// as all n-grams that are compared have the same `n`.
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

/// Lengthens `words` by `count`, and gives the new part.
fn grow(words: &mut Vec<u64>, count: usize) -> &mut [u64] {
    let start = words.len();
    words.resize(start + count, 0);
    &mut words[start..]
}
