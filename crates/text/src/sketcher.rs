//! From a text to its sketch.

use minwise_kwise::{
    Family, Guarantee, HashFunction, ParameterError, PolynomialFunction, Universe,
};
use minwise_sketch::{FastSketcher, Identity, MinHash, Sketcher};

use crate::{KeyBuffer, Shingler, SketchOptions, Tokenizer};

/// Sketches texts as their sets of n-grams.
#[derive(Clone, Debug)]
pub struct TextSketcher<H = PolynomialFunction> {
    sketcher: FastSketcher<H>,
    tokenizer: Tokenizer,
    ngram: usize,
    takes_whole_fingerprints: bool,
}

impl<H: HashFunction> TextSketcher<H> {
    /// A sketcher with functions of `family`.
    pub fn new(
        family: &impl Family<Function = H>,
        options: &SketchOptions,
    ) -> Result<Self, ParameterError> {
        let sketcher = FastSketcher::new(family, options.slot_count, options.seed.clone())?;
        Shingler::new(options.tokenizer, options.ngram, sketcher.fingerprinter())?;
        Ok(Self {
            sketcher: sketcher.with_tokenizer(options.tokenizer_tag()),
            tokenizer: options.tokenizer,
            ngram: options.ngram,
            takes_whole_fingerprints: family.keys() == Universe::U64,
        })
    }

    /// What its sketches are stamped with.
    pub fn identity(&self) -> &Identity {
        self.sketcher.identity()
    }

    /// The min-wise error of each slot, on sets of up to `max_set_size` n-gram fingerprints. Nothing is
    /// proved for a family with fewer than 2^64 keys, to which different fingerprints may be one key.
    pub fn guarantee(&self, max_set_size: u64) -> Guarantee {
        if !self.takes_whole_fingerprints {
            return Guarantee::None;
        }
        self.sketcher.guarantee(max_set_size)
    }

    /// The sketch of a text. The empty text is the empty set.
    pub fn sketch(&self, text: &str) -> MinHash {
        self.sketch_and_count(text, &mut KeyBuffer::default()).0
    }

    /// The same, with a `buffer` that saves allocations; and the text's number of keys, repeats included.
    pub fn sketch_and_count(&self, text: &str, buffer: &mut KeyBuffer) -> (MinHash, usize) {
        let (mut sketch, mut key_count) = (self.sketcher.sketch(&[]), 0);
        self.shingler().keys(text, buffer, |keys| {
            key_count += keys.len();
            let updated = self.sketcher.update(&mut sketch, keys);
            updated.expect("the sketch is this sketcher's own");
        });
        (sketch, key_count)
    }

    /// What makes the keys that are sketched.
    pub fn shingler(&self) -> Shingler<'_> {
        Shingler {
            tokenizer: self.tokenizer,
            ngram: self.ngram,
            fingerprinter: self.sketcher.fingerprinter(),
        }
    }
}
