//! NFC and case folding, with the Unicode tables consulted only around non-ASCII characters.

use std::borrow::Cow;

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::CodePointSetData;
use icu_properties::props::ChangesWhenCasefolded;

use super::Normalization;

/// The normalised text: `text` itself, or a copy in `buffer`.
pub(super) fn apply<'a>(form: Normalization, text: &'a str, buffer: &'a mut String) -> &'a str {
    let normalize = match form {
        Normalization::None => return text,
        Normalization::Nfc if text.is_ascii() => return text,
        Normalization::Nfc => compose,
        Normalization::Fold => fold,
    };
    buffer.clear();
    // Nothing composes with, or is reordered past, an ASCII character that follows it. So the text
    // can be normalised in pieces, each an ASCII character and the other characters after it.
    let mut rest = text;
    while let Some(first) = first_non_ascii(rest.as_bytes()) {
        let length = rest[first..]
            .bytes()
            .take_while(|byte| !byte.is_ascii())
            .count();
        let start = first.saturating_sub(1);
        buffer.push_str(&rest[..start]);
        buffer.push_str(&normalize(&rest[start..first + length]));
        rest = &rest[first + length..];
    }
    buffer.push_str(rest);
    if form == Normalization::Fold {
        buffer.make_ascii_lowercase();
    }
    buffer
}

fn first_non_ascii(bytes: &[u8]) -> Option<usize> {
    let (chunks, _) = bytes.as_chunks::<32>();
    let skipped = 32 * chunks.iter().take_while(|chunk| chunk.is_ascii()).count();
    let position = bytes[skipped..].iter().position(|byte| !byte.is_ascii());
    Some(skipped + position?)
}

fn compose(piece: &str) -> Cow<'_, str> {
    ComposingNormalizer::new_nfc().normalize(piece)
}

/// Folding comes between decomposing and composing, as in Unicode's canonical caseless match.
fn fold(piece: &str) -> Cow<'_, str> {
    let changes = CodePointSetData::new::<ChangesWhenCasefolded>();
    if !piece.chars().any(|character| changes.contains(character)) {
        return compose(piece);
    }
    let decomposed = DecomposingNormalizer::new_nfd().normalize(piece);
    let folded = CaseMapper::new().fold_string(&decomposed);
    compose(&folded).into_owned().into()
}
