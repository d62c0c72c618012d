//! Everything, besides the hash family, that a result depends on.

use minwise_corpus::Tokenizer;
use minwise_kwise::SeedChoice;
use minwise_sketch::FastSketcher;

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
    /// The seed, from [`FastSketcher::seed_space`].
    pub seed: SeedChoice,
    /// Keeps only the first document of each connected component of matches. This can remove a
    /// document whose similarity to the kept one is below the threshold.
    pub transitive: bool,
    /// Lists every match in [`Outcome::pairs`](crate::Outcome::pairs). A group of g near-duplicates
    /// then costs g², in time and memory.
    pub list_pairs: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            threshold: 0.8,
            recall: 0.99,
            tokenizer: Tokenizer::default(),
            ngram: 5,
            slot_count: FastSketcher::DEFAULT_SLOTS,
            seed: SeedChoice::default(),
            transitive: false,
            list_pairs: false,
        }
    }
}
