//! Normalising a text, with the Unicode tables consulted only around the few characters that need
//! them.

use std::borrow::Cow;

use super::Normalization;
use super::arch::{self, BLOCK, Kernel, Simd};
use super::unicode::forms::{fold_case, is_invisible, nfc, nfd, nfkd};
use super::unicode::{Class, Traits, character_at, han_and_kana};

/// The normalised text: `text` itself, or a copy in `buffer`.
pub(super) fn apply<'a>(form: Normalization, text: &'a str, buffer: &'a mut String) -> &'a str {
    let (unsettling, rewrite): (_, Rewrite) = match form {
        Normalization::None => return text,
        Normalization::Nfc => (Traits::MAY_COMPOSE, nfc),
        Normalization::Fold => (Traits::MAY_COMPOSE | Traits::FOLDS, fold),
        Normalization::Compat => (
            Traits::MAY_COMPOSE | Traits::FOLDS | Traits::IS_VARIANT,
            fold_variants,
        ),
    };
    arch::run(Normalize {
        unsettling,
        rewrite,
        text,
        buffer,
    })
}

/// Normalises a piece of a text.
type Rewrite = fn(&str) -> Cow<'_, str>;

/// Call a character settled if it is ASCII, or if normalising neither changes it nor joins it to or
/// moves it past the one before. A text can be normalised in pieces that start at settled
/// characters. So each other character opens a [piece](piece_around), and what lies between pieces
/// is copied.
struct Normalize<'a> {
    /// The [`Traits`] that keep a character from being settled.
    unsettling: u8,
    rewrite: Rewrite,
    text: &'a str,
    buffer: &'a mut String,
}

impl<'a> Kernel for Normalize<'a> {
    type Output = &'a str;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> &'a str {
        let Self {
            unsettling,
            rewrite,
            text,
            buffer,
        } = self;
        let folds = unsettling & Traits::FOLDS != 0;
        buffer.clear();
        let (blocks, last) = arch::blocks(text.as_bytes());
        let mut done = 0;
        for i in 0..=blocks.len() {
            let block = blocks.get(i).unwrap_or(&last);
            let mut first_bytes = simd.between(block, 0xC0, 0xFF);
            if first_bytes != 0 {
                first_bytes &= !han_and_kana(simd, block);
            }
            while first_bytes != 0 {
                let at = i * BLOCK + first_bytes.trailing_zeros() as usize;
                first_bytes &= first_bytes - 1;
                let traits = Traits::of(character_at(text, at).0);
                if traits.has_any(unsettling) && at >= done {
                    done += push_piece(&text[done..], at - done, rewrite, buffer);
                }
            }
        }
        if done == 0 && !folds {
            return text;
        }
        buffer.push_str(&text[done..]);
        if folds {
            buffer.make_ascii_lowercase();
        }
        buffer
    }
}

/// Appends `text` as far as the end of the piece that the character at `at` opens, and gives that end.
#[inline(never)]
fn push_piece(text: &str, at: usize, rewrite: Rewrite, buffer: &mut String) -> usize {
    let (start, end) = piece_around(text, at);
    buffer.push_str(&text[..start]);
    buffer.push_str(&rewrite(&text[start..end]));
    end
}

/// From the character before the one at `at` up to the next ASCII one, and never across an unassigned
/// one. A later Unicode may give that a meaning, which must not change the tokens.
fn piece_around(text: &str, at: usize) -> (usize, usize) {
    let is_assigned = |character: &char| Traits::of(*character).class() != Class::Unassigned;
    let before = text[..at].chars().next_back().filter(is_assigned);
    let rest = text[at..].chars();
    let inside = rest.take_while(|it| !it.is_ascii() && is_assigned(it));
    (
        at - before.map_or(0, char::len_utf8),
        at + inside.map(char::len_utf8).sum::<usize>(),
    )
}

/// Folding comes between decomposing and composing, as in Unicode's canonical caseless match.
fn fold(piece: &str) -> Cow<'_, str> {
    let folds = |character| Traits::of(character).has_any(Traits::FOLDS);
    if !piece.chars().any(folds) {
        return nfc(piece);
    }
    nfc(&fold_case(&nfd(piece))).into_owned().into()
}

/// Unicode's compatibility caseless match, on what is visible. It folds twice, since a decomposition
/// may have capitals again: `™` is `TM`.
fn fold_variants(piece: &str) -> Cow<'_, str> {
    let visible = piece.replace(is_invisible, "");
    let folded = fold_case(&nfkd(&fold_case(&nfd(&visible))));
    nfc(&nfkd(&folded)).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_piece_holds_an_unassigned_character() {
        // Unicode 18.0 leaves a gap at U+0378, among the Greek letters.
        assert_eq!(piece_around("a\u{378}\u{301}é\u{378}\u{301}", 3), (3, 7));
        assert_eq!(piece_around("aβ\u{301}éb", 3), (1, 7));
    }
}
