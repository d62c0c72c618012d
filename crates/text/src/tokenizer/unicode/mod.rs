//! What splitting and normalising need to know about a character.
//!
//! A tokenizer's tag promises the same tokens for good, whichever Unicode the libraries and the
//! compiler have. So a character's class and its case folding come from our own [`tables`]. Only the
//! normalisation forms are left to ICU4X, and it is shown no character that the tables leave
//! unassigned: for the others, Unicode's stability policy fixes every form.

pub(super) mod forms;
mod tables;

use std::sync::atomic::{AtomicU8, Ordering};

use super::arch::{BLOCK, Simd};

/// The kinds of character that tokenizers tell apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Unassigned,
    Space,
    /// Punctuation, operators, emoji, control characters, and all else that is in no other class.
    Symbol,
    /// A letter or a number.
    Letter,
    /// A combining mark.
    Mark,
    /// A letter or a number of a script that is written without spaces.
    UnspacedLetter,
    /// A combining mark of such a script.
    UnspacedMark,
}

impl Class {
    pub(super) fn is_letter(self) -> bool {
        matches!(self, Self::Letter | Self::UnspacedLetter)
    }
}

/// A character's class, and what normalising may do to it, in one byte.
#[derive(Clone, Copy)]
pub(super) struct Traits(u8);

/// The [`Traits`] of each character met so far, and zero for the others. Working them out takes many
/// times longer, and only the pages of this table that are used take any memory.
static KNOWN: [AtomicU8; char::MAX as usize + 1] = [const { AtomicU8::new(0) }; _];

impl Traits {
    const CLASS: u8 = 0b111;
    const IS_KNOWN: u8 = 1 << 3;
    /// NFC may change the character, or join it to or move it past the one before.
    pub(super) const MAY_COMPOSE: u8 = 1 << 4;
    /// Case folding changes the character, once it is decomposed.
    pub(super) const FOLDS: u8 = 1 << 5;
    /// The character is invisible, or has a compatibility decomposition.
    pub(super) const IS_VARIANT: u8 = 1 << 6;

    #[inline(always)]
    pub(super) fn of(character: char) -> Self {
        match KNOWN[character as usize].load(Ordering::Relaxed) {
            0 => Self::learn(character),
            bits => Self(bits),
        }
    }

    /// Threads that race here store the same byte.
    #[cold]
    fn learn(character: char) -> Self {
        let class = look_up(tables::CLASSES, character);
        let changes = match class {
            Class::Unassigned => 0,
            _ => possible_changes(character),
        };
        let bits = Self::IS_KNOWN | class as u8 | changes;
        KNOWN[character as usize].store(bits, Ordering::Relaxed);
        Self(bits)
    }

    #[inline(always)]
    pub(super) fn class(self) -> Class {
        match self.0 & Self::CLASS {
            0 => Class::Unassigned,
            1 => Class::Space,
            2 => Class::Symbol,
            3 => Class::Letter,
            4 => Class::Mark,
            5 => Class::UnspacedLetter,
            _ => Class::UnspacedMark,
        }
    }

    #[inline(always)]
    pub(super) fn has_any(self, flags: u8) -> bool {
        self.0 & flags != 0
    }
}

/// The flags of an assigned character.
fn possible_changes(character: char) -> u8 {
    let text = character.to_string();
    let decomposed = forms::nfd(&text);
    // Only marks are reordered, and only they and the jamo compose with what precedes them. A test
    // checks that against every decomposition.
    let first = decomposed.chars().next().unwrap_or(character);
    let may_compose = matches!(
        look_up(tables::CLASSES, first),
        Class::Mark | Class::UnspacedMark
    ) || look_up(tables::JAMO, first)
        || forms::nfc(&text) != text;
    let folds = forms::fold_case(&decomposed) != decomposed;
    let is_variant = forms::is_invisible(character) || forms::nfkd(&text) != decomposed;
    (u8::from(may_compose) * Traits::MAY_COMPOSE)
        | (u8::from(folds) * Traits::FOLDS)
        | (u8::from(is_variant) * Traits::IS_VARIANT)
}

/// The value of the last entry that starts at or before `character`.
fn look_up<T: Copy>(runs: &[(u32, T)], character: char) -> T {
    runs[runs.partition_point(|&(start, _)| start <= character.into()) - 1].1
}

/// Marks the first bytes of most of a block's Han characters and kana, which spares looking them up.
/// Each has three bytes, is a [`Class::UnspacedLetter`], and is left alone by every normalisation.
#[inline(always)]
pub(super) fn han_and_kana(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
    // U+4E00 to U+9FFF.
    let han = simd.between(block, 0xE4, 0xE4) & simd.between(block, 0xB8, 0xBF) >> 1
        | simd.between(block, 0xE5, 0xE9);
    // U+3040 to U+30FF, but for the last bytes that some mark, sign or gap among them has.
    let endings = simd.between(block, 0x81, 0x96) | simd.between(block, 0xA1, 0xBA);
    let kana = simd.between(block, 0xE3, 0xE3) & simd.between(block, 0x81, 0x83) >> 1;
    han | kana & endings >> 2
}

/// The character that starts at byte `at`, and its length in bytes.
#[inline(always)]
pub(super) fn character_at(text: &str, at: usize) -> (char, usize) {
    let character = text[at..].chars().next().unwrap_or_default();
    (character, character.len_utf8())
}
