//! From a text to its sketch.

use minwise_corpus::Tokenizer;
use minwise_kwise::{
    Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction, Universe,
};
use minwise_sketch::{Comparison, FastSketcher, Identity, MinHash, Sketcher};

use crate::shingle::{Scratch, Shingler, secret_fingerprinter};
use crate::{Error, Options};

/// Sketches texts as their sets of n-grams, just as a [`Deduplicator`](crate::Deduplicator) does.
///
/// ```
/// use minwise_dedup::{Options, TextSketcher};
/// use minwise_kwise::Polynomial;
/// use minwise_sketch::Sketch;
///
/// let sketcher = TextSketcher::new(&Polynomial::default(), &Options::default())?;
/// let [a, b] = ["Red fox", "red fox!"].map(|text| sketcher.sketch(text));
/// assert_eq!(a.jaccard(&b)?, 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct TextSketcher<H = PolynomialFunction> {
    sketcher: FastSketcher<H>,
    tokenizer: Tokenizer,
    ngram: usize,
    takes_whole_fingerprints: bool,
}

impl Options {
    /// The distinct keys of the n-grams of `text`, in increasing order, for a sketcher of any kind. Pass that
    /// sketcher's `fingerprinter`. Only the tokenizer and the n-gram length are used.
    pub fn keys(
        &self,
        text: &str,
        fingerprinter: &Fingerprinter,
    ) -> Result<Vec<u64>, ParameterError> {
        check_shingling(self.ngram, fingerprinter)?;
        let shingler = Shingler {
            tokenizer: self.tokenizer,
            ngram: self.ngram,
            fingerprinter,
        };
        Ok(shingler.set(text))
    }
}

fn check_shingling(ngram: usize, fingerprinter: &Fingerprinter) -> Result<(), ParameterError> {
    if ngram == 0 {
        return Err(ParameterError::new("the n-gram length", 0, "at least 1"));
    }
    // Under such a seed, ordinary words collide, and so unlike texts get the same sketch.
    if fingerprinter.is_degenerate() {
        let seed = "mostly zeros at its start";
        return Err(ParameterError::new("the seed", seed, "random"));
    }
    Ok(())
}

impl<H: HashFunction> TextSketcher<H> {
    /// A sketcher with the tokenizer, n-gram length, slots and seed of `options`.
    pub fn new(
        family: &impl Family<Function = H>,
        options: &Options,
    ) -> Result<Self, ParameterError> {
        let sketcher = FastSketcher::new(family, options.slot_count, options.seed.clone())?;
        check_shingling(options.ngram, sketcher.fingerprinter())?;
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
        self.sketch_with(text, &mut Scratch::default())
    }

    /// The full set behind a text's sketch: its distinct n-grams' fingerprints, in increasing order.
    ///
    /// Whoever knows the seed can write another text with the same fingerprints. To tell how similar
    /// two texts really are, use [`compare_exactly`](Self::compare_exactly).
    pub fn keys(&self, text: &str) -> Vec<u64> {
        self.shingler().set(text)
    }

    /// Compares the full sets of two texts. The n-grams get fresh fingerprints from the operating
    /// system's random bits, so the answer holds for every input, even one built against the seed.
    pub fn compare_exactly(&self, a: &str, b: &str) -> Result<Comparison, Error> {
        let shingler = Shingler {
            fingerprinter: &secret_fingerprinter()?,
            ..self.shingler()
        };
        Ok(Comparison::exact(&shingler.set(a), &shingler.set(b)))
    }

    pub(crate) fn sketch_with(&self, text: &str, scratch: &mut Scratch) -> MinHash {
        self.sketch_and_count(text, scratch).0
    }

    /// A text's sketch, and its number of keys, repeats included.
    pub(crate) fn sketch_and_count(&self, text: &str, scratch: &mut Scratch) -> (MinHash, usize) {
        let (mut sketch, mut key_count) = (self.sketcher.sketch(&[]), 0);
        self.shingler().keys(text, scratch, |keys| {
            key_count += keys.len();
            let updated = self.sketcher.update(&mut sketch, keys);
            updated.expect("the sketch is this sketcher's own");
        });
        (sketch, key_count)
    }

    pub(crate) fn shingler(&self) -> Shingler<'_> {
        Shingler {
            tokenizer: self.tokenizer,
            ngram: self.ngram,
            fingerprinter: self.sketcher.fingerprinter(),
        }
    }
}
