//! Normalisation forms and case folding, for texts whose characters Unicode 18.0 all assigns.

use std::borrow::Cow;

use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};

use super::{look_up, tables};

pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    ComposingNormalizer::new_nfc().normalize(text)
}

pub(crate) fn nfd(text: &str) -> Cow<'_, str> {
    DecomposingNormalizer::new_nfd().normalize(text)
}

pub(crate) fn nfkd(text: &str) -> Cow<'_, str> {
    DecomposingNormalizer::new_nfkd().normalize(text)
}

/// Full case folding.
pub(crate) fn fold_case(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for character in text.chars() {
        match tables::FOLDINGS.binary_search_by_key(&character, |entry| entry.0) {
            Ok(at) => folded.push_str(tables::FOLDINGS[at].1),
            Err(_) => folded.push(character),
        }
    }
    folded
}

/// Whether it has no shape of its own, as a soft hyphen, a zero-width space or a variation selector.
pub(crate) fn is_invisible(character: char) -> bool {
    look_up(tables::INVISIBLE, character)
}
