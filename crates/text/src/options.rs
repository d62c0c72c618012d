//! Everything, besides the hash family, that a text's sketch depends on.

use itertools::iproduct;
use minwise_kwise::{ParameterError, SeedChoice};
use minwise_sketch::{FastSketcher, Identity};

use crate::{Normalization, Tokenizer, Tokens};

/// How a text is sketched. Start from the default.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SketchOptions {
    /// How texts become tokens.
    pub tokenizer: Tokenizer,
    /// Tokens in an n-gram: 5 by default. A text with fewer is a single n-gram.
    pub ngram: usize,
    /// Slots in a sketch: 128 by default.
    pub slot_count: usize,
    /// The seed, from [`FastSketcher::seed_space`].
    pub seed: SeedChoice,
}

impl Default for SketchOptions {
    fn default() -> Self {
        Self {
            tokenizer: Tokenizer::default(),
            ngram: 5,
            slot_count: FastSketcher::DEFAULT_SLOTS,
            seed: SeedChoice::default(),
        }
    }
}

impl SketchOptions {
    /// The options that a [`TextSketcher`](crate::TextSketcher) of this `identity` had.
    pub fn from_identity(identity: &Identity) -> Result<Self, ParameterError> {
        let tag = identity.tokenizer();
        let ngram = tag.rsplit('=').next().and_then(|last| last.parse().ok());
        let with = |(ngram, &tokens, &normalization)| Self {
            tokenizer: Tokenizer::new(tokens, normalization),
            ngram,
            slot_count: identity.size(),
            seed: identity.seed().clone(),
        };
        let mut all = iproduct!(ngram, Tokens::ALL, Normalization::ALL).map(with);
        all.find(|it| it.tokenizer_tag() == tag).ok_or_else(|| {
            let valid = "one that this release of minwise has";
            ParameterError::new("the sketches' tokenizer", format!("{tag:?}"), valid)
        })
    }

    pub(crate) fn tokenizer_tag(&self) -> String {
        format!("{},ngram={}", self.tokenizer.tag(), self.ngram)
    }
}
