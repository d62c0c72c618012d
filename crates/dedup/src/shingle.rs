//! From a text to the keys of its n-grams.

use minwise_corpus::{TokenBuffer, Tokenizer};
use minwise_kwise::Fingerprinter;

use crate::Error;

/// Keys are handed over once about this many are ready.
const BATCH: usize = 4096;

/// A fingerprinter that no text can have been written to fool, for deciding which n-grams are equal.
///
/// Under a known seed, a fingerprint is an affine function of a token's bytes, so anybody can compute
/// a different token with the same one. These fingerprints never leave the process, and two runs
/// differ only if one of them meets a collision.
pub(crate) fn secret_fingerprinter() -> Result<Fingerprinter, Error> {
    let space = Fingerprinter::seed_space();
    let seed = space.try_sample(&mut getrandom::SysRng);
    let seed = seed.map_err(|cause| Error::NoRandomness(cause.to_string()))?;
    let fingerprinter = space.unpack(&seed, Fingerprinter::read);
    Ok(fingerprinter.expect("a sampled seed lies in its space"))
}

#[derive(Clone, Copy)]
pub(crate) struct Shingler<'a> {
    pub(crate) tokenizer: Tokenizer,
    pub(crate) ngram: usize,
    pub(crate) fingerprinter: &'a Fingerprinter,
}

#[derive(Default)]
pub(crate) struct Scratch {
    buffer: TokenBuffer,
    tokens: Vec<u64>,
    keys: Vec<u64>,
}

impl Shingler<'_> {
    /// The distinct keys of `text`, in increasing order.
    pub(crate) fn set(&self, text: &str) -> Vec<u64> {
        let mut keys = Vec::new();
        let collect = |batch: &[u64]| keys.extend_from_slice(batch);
        self.keys(text, &mut Scratch::default(), collect);
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    /// Passes the keys of `text`, repeats included, to `take` in batches. The empty text has none.
    pub(crate) fn keys(&self, text: &str, scratch: &mut Scratch, mut take: impl FnMut(&[u64])) {
        let Scratch {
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
