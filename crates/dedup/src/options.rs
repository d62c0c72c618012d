//! Everything, besides the hash family, that a result depends on.

use minwise_kwise::{ParameterError, SeedChoice};
use minwise_sketch::Identity;
use minwise_text::{SketchOptions, Tokenizer};

/// What counts as a near-duplicate, and what is done about it. Start from the default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The least Jaccard similarity of a match, above 0 and at most 1: 0.8 by default.
    pub threshold: f64,
    /// The chance wanted of finding a pair that lies just at the threshold: 0.99 by default.
    pub recall: f64,
    /// How texts become tokens.
    pub tokenizer: Tokenizer,
    /// Tokens in an n-gram: 5 by default. A text with fewer is a single n-gram.
    pub ngram: usize,
    /// Slots in a sketch: 128 by default.
    pub slot_count: usize,
    /// The seed, from [`FastSketcher::seed_space`](minwise_sketch::FastSketcher::seed_space).
    pub seed: SeedChoice,
    /// Keeps only the first document of each connected component of matches. This can remove a
    /// document whose similarity to the kept one is below the threshold.
    pub transitive: bool,
    /// Lists every match in [`Outcome::pairs`](crate::Outcome::pairs). A group of g near-duplicates
    /// then costs g², in time and space.
    pub list_pairs: bool,
    /// Misses no pair: candidates come from prefix filtering, and not from sketches. The recall, the slots, the seed
    /// and the family then make no difference, except to the matches with a [`SketchFile`](crate::SketchFile).
    pub exact: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::with(SketchOptions::default())
    }
}

impl Options {
    /// The default options, but with the tokenizer, n-gram length, slots and seed that a
    /// [`TextSketcher`](crate::TextSketcher) of this `identity` had.
    pub fn from_identity(identity: &Identity) -> Result<Self, ParameterError> {
        SketchOptions::from_identity(identity).map(Self::with)
    }

    fn with(sketching: SketchOptions) -> Self {
        Self {
            threshold: 0.8,
            recall: 0.99,
            tokenizer: sketching.tokenizer,
            ngram: sketching.ngram,
            slot_count: sketching.slot_count,
            seed: sketching.seed,
            transitive: false,
            list_pairs: false,
            exact: false,
        }
    }

    pub(crate) fn sketching(&self) -> SketchOptions {
        let mut options = SketchOptions::default();
        options.tokenizer = self.tokenizer;
        options.ngram = self.ngram;
        options.slot_count = self.slot_count;
        options.seed = self.seed.clone();
        options
    }
}
