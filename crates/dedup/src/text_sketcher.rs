//! From a text to its sketch.

use minwise_catalog::{Defaults, NamedFamily};
use minwise_kwise::{
    AnyFunction, Family, Fingerprinter, Guarantee, HashFunction, ParameterError, PolynomialFunction,
};
use minwise_sketch::{Comparison, Identity, MinHash};
use minwise_text::Shingler;

use crate::text_sets::secret_fingerprinter;
use crate::{Error, Options};

/// Sketches texts as their sets of n-grams, just as a [`Deduplicator`](crate::Deduplicator) does.
///
/// A program that only sketches can use [`minwise_text::TextSketcher`], which needs far fewer crates.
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
    pub(crate) inner: minwise_text::TextSketcher<H>,
}

impl Options {
    /// The distinct keys of the n-grams of `text`, in increasing order, for a sketcher of any kind. Pass that
    /// sketcher's `fingerprinter`. Only the tokenizer and the n-gram length are used.
    pub fn keys(
        &self,
        text: &str,
        fingerprinter: &Fingerprinter,
    ) -> Result<Vec<u64>, ParameterError> {
        Ok(Shingler::new(self.tokenizer, self.ngram, fingerprinter)?.set(text))
    }
}

impl TextSketcher<AnyFunction> {
    /// The sketcher that made sketches of this `identity`, such as [a file's](crate::SketchFile::identity). Its family must be
    /// one that has a name in the catalog.
    pub fn from_identity(identity: &Identity) -> Result<Self, ParameterError> {
        let family =
            NamedFamily::parse(identity.family(), &Defaults::default()).map_err(|cause| {
                let valid = format!("one of the catalog ({cause})");
                ParameterError::new(
                    "the sketches' family",
                    format!("{:?}", identity.family()),
                    valid,
                )
            })?;
        Self::new(&family, &Options::from_identity(identity)?)
    }
}

impl<H: HashFunction> TextSketcher<H> {
    /// A sketcher with the tokenizer, n-gram length, slots and seed of `options`.
    pub fn new(
        family: &impl Family<Function = H>,
        options: &Options,
    ) -> Result<Self, ParameterError> {
        let inner = minwise_text::TextSketcher::new(family, &options.sketching())?;
        Ok(Self { inner })
    }

    /// What its sketches are stamped with.
    pub fn identity(&self) -> &Identity {
        self.inner.identity()
    }

    /// The min-wise error of each slot, on sets of up to `max_set_size` n-gram fingerprints. Nothing is
    /// proved for a family with fewer than 2^64 keys, to which different fingerprints may be one key.
    pub fn guarantee(&self, max_set_size: u64) -> Guarantee {
        self.inner.guarantee(max_set_size)
    }

    /// The sketch of a text. The empty text is the empty set.
    pub fn sketch(&self, text: &str) -> MinHash {
        self.inner.sketch(text)
    }

    /// The full set behind a text's sketch: its distinct n-grams' fingerprints, in increasing order.
    ///
    /// Whoever knows the seed can write another text with the same fingerprints. To tell how similar
    /// two texts really are, use [`compare_exactly`](Self::compare_exactly).
    pub fn keys(&self, text: &str) -> Vec<u64> {
        self.inner.shingler().set(text)
    }

    /// Compares the full sets of two texts. The n-grams get fresh fingerprints from the operating
    /// system's random bits, so the answer holds for every input, even one built against the seed.
    pub fn compare_exactly(&self, a: &str, b: &str) -> Result<Comparison, Error> {
        let fingerprinter = secret_fingerprinter()?;
        let shingler = self.inner.shingler().with_fingerprinter(&fingerprinter);
        Ok(Comparison::exact(&shingler.set(a), &shingler.set(b)))
    }
}
