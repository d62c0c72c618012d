//! From a text to the keys of its n-grams.

use minwise_kwise::{Fingerprinter, ParameterError};

use crate::{TokenBuffer, Tokenizer};

/// Keys are handed over once about this many are ready.
const BATCH: usize = 4096;

/// Gives each n-gram of a text a 64-bit key: its fingerprint.
///
/// Under a known seed, a fingerprint is an affine function of a token's bytes, so anybody can compute a different
/// token with the same one. To tell which n-grams are equal in any input, draw the fingerprinter in secret.
#[derive(Clone, Copy, Debug)]
pub struct Shingler<'a> {
    pub(crate) tokenizer: Tokenizer,
    pub(crate) ngram: usize,
    pub(crate) fingerprinter: &'a Fingerprinter,
}

/// Scratch space for [`Shingler::keys`], worth keeping from one text to the next.
#[derive(Debug, Default)]
pub struct KeyBuffer {
    buffer: TokenBuffer,
    tokens: Vec<u64>,
    keys: Vec<u64>,
}

impl<'a> Shingler<'a> {
    /// A shingler for runs of `ngram` tokens. A text with fewer is a single n-gram.
    pub fn new(
        tokenizer: Tokenizer,
        ngram: usize,
        fingerprinter: &'a Fingerprinter,
    ) -> Result<Self, ParameterError> {
        if ngram == 0 {
            return Err(ParameterError::new("the n-gram length", 0, "at least 1"));
        }
        // Under such a seed, ordinary words collide, and so unlike texts get the same sketch.
        if fingerprinter.is_degenerate() {
            let seed = "mostly zeros at its start";
            return Err(ParameterError::new("the seed", seed, "random"));
        }
        Ok(Self {
            tokenizer,
            ngram,
            fingerprinter,
        })
    }

    /// The same, with the tokens of another `tokenizer`.
    pub fn with_tokenizer(self, tokenizer: Tokenizer) -> Self {
        Self { tokenizer, ..self }
    }

    /// The same n-grams, with the keys of another `fingerprinter`.
    pub fn with_fingerprinter(self, fingerprinter: &'a Fingerprinter) -> Self {
        Self {
            fingerprinter,
            ..self
        }
    }

    /// The distinct keys of `text`, in increasing order.
    pub fn set(&self, text: &str) -> Vec<u64> {
        let mut keys = Vec::new();
        let collect = |batch: &[u64]| keys.extend_from_slice(batch);
        self.keys(text, &mut KeyBuffer::default(), collect);
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    /// Passes the keys of `text`, repeats included, to `take` in batches. The empty text has none.
    pub fn keys(&self, text: &str, scratch: &mut KeyBuffer, mut take: impl FnMut(&[u64])) {
        let KeyBuffer {
            buffer,
            tokens,
            keys,
        } = scratch;
        tokens.clear();
        let mut is_short = true;
        let mut flush = |tokens: &mut Vec<u64>| {
            keys.clear();
            self.fingerprinter.ngrams(tokens, self.ngram, keys);
            // The last n − 1 tokens stay, to start the next n-grams.
            tokens.drain(..keys.len());
            is_short &= keys.is_empty();
            take(keys);
        };
        self.tokenizer.split(text, buffer, |text, spans| {
            self.fingerprinter.spans(text.as_bytes(), spans, tokens);
            if tokens.len() / 2 >= self.ngram.max(BATCH / 2) {
                flush(tokens);
            }
        });
        flush(tokens);
        if is_short && !tokens.is_empty() {
            take(&[self.fingerprinter.sequence(tokens)]);
        }
    }
}
