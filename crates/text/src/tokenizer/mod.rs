//! From a text to its tokens.

#[allow(unsafe_code)]
mod arch;
mod normalize;
mod split;
mod unicode;

use std::ops::Range;

use unicode::Traits;

/// Stands for the rules of this module, over the tables of Unicode 18.0. A test pins their tokens.
const VERSION: u32 = 1;

/// What counts as a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tokens {
    /// Runs of letters, marks and digits. In a script written without spaces (Chinese, Japanese,
    /// Thai and others), each such character is a token.
    #[default]
    Words,
    /// Runs of anything but Unicode white space.
    Whitespace,
    /// Every code point, white space included.
    Chars,
    /// [`Words`](Self::Words), and each other character but white space. It tells `5+3` from `5*3`,
    /// and one emoji from another.
    Symbols,
}

/// Which differences between texts are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// Letter case, and how accents are encoded: full case folding and NFC. Digits are left alone.
    #[default]
    Fold,
    /// How accents are encoded: NFC.
    Nfc,
    /// None.
    None,
    /// What [`Fold`](Self::Fold) ignores; variant forms, such as ligatures and full-width digits; and
    /// invisible characters, such as soft hyphens: NFKC with case folding, less those characters.
    Compat,
}

impl Tokens {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Words, Self::Whitespace, Self::Chars, Self::Symbols];

    /// The name of this choice on the command line and in tags.
    pub fn name(self) -> &'static str {
        match self {
            Self::Words => "words",
            Self::Whitespace => "whitespace",
            Self::Chars => "chars",
            Self::Symbols => "symbols",
        }
    }
}

impl Normalization {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Fold, Self::Nfc, Self::None, Self::Compat];

    /// The name of this choice on the command line and in tags.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Nfc => "nfc",
            Self::None => "none",
            Self::Compat => "compat",
        }
    }
}

/// Normalises texts and cuts them into tokens.
///
/// A text that is not empty but has no token, such as `!!!`, is a single token, and so is equal to
/// itself alone. Marks without any letter make no word, so `❤️`, which ends in one, is such a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tokenizer {
    tokens: Tokens,
    normalization: Normalization,
}

/// Scratch space for [`Tokenizer::split`], worth keeping from one text to the next.
#[derive(Debug, Default)]
pub struct TokenBuffer {
    normalized: String,
    split: split::Scratch,
}

impl Tokenizer {
    /// A tokenizer that normalises first, and then splits.
    pub fn new(tokens: Tokens, normalization: Normalization) -> Self {
        Self {
            tokens,
            normalization,
        }
    }

    /// What counts as a token.
    pub fn tokens(&self) -> Tokens {
        self.tokens
    }

    /// Which differences are ignored.
    pub fn normalization(&self) -> Normalization {
        self.normalization
    }

    /// Names this tokenizer and its version. Equal tags give equal tokens, in every release.
    pub fn tag(&self) -> String {
        let (tokens, normalization) = (self.tokens.name(), self.normalization.name());
        format!("v{VERSION},tokens={tokens},normalize={normalization}")
    }

    /// Passes the tokens to `take` in order, some hundreds at a time, as spans of the normalised
    /// text. No token is allocated.
    pub fn split(
        &self,
        text: &str,
        buffer: &mut TokenBuffer,
        mut take: impl FnMut(&str, &[Range<usize>]),
    ) {
        let text = match normalize::apply(self.normalization, text, &mut buffer.normalized) {
            // A text of invisible characters is still a text.
            "" => text,
            normalized => normalized,
        };
        let is_letter = |character| Traits::of(character).class().is_letter();
        let mut found = text.is_empty();
        if self.tokens != Tokens::Words || text.contains(is_letter) {
            split::split(self.tokens, text, &mut buffer.split, &mut |spans| {
                found |= !spans.is_empty();
                take(text, spans);
            });
        }
        if !found {
            take(text, std::slice::from_ref(&(0..text.len())));
        }
    }

    /// The tokens of `text`, each in a string of its own.
    pub fn to_vec(&self, text: &str) -> Vec<String> {
        let mut tokens = Vec::new();
        self.split(text, &mut TokenBuffer::default(), |text, spans| {
            tokens.extend(spans.iter().map(|span| text[span.clone()].to_owned()));
        });
        tokens
    }
}
