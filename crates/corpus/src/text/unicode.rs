//! The part that each character plays in a word.

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, Script};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Lies between tokens.
    Separator,
    /// Joins its neighbours in a token.
    Joining,
    /// Is a token by itself.
    Alone,
}

const IN_WORDS: GeneralCategoryGroup = GeneralCategoryGroup::Letter
    .union(GeneralCategoryGroup::Mark)
    .union(GeneralCategoryGroup::Number);

pub(super) fn role_in_words(character: char) -> Role {
    if !IN_WORDS.contains(CodePointMapData::<GeneralCategory>::new().get(character)) {
        Role::Separator
    } else if is_written_without_spaces(character) {
        Role::Alone
    } else {
        Role::Joining
    }
}

fn is_written_without_spaces(character: char) -> bool {
    match CodePointMapData::<Script>::new().get(character) {
        Script::Ahom
        | Script::Balinese
        | Script::Bopomofo
        | Script::Han
        | Script::Hiragana
        | Script::Javanese
        | Script::Katakana
        | Script::Khmer
        | Script::Lao
        | Script::Myanmar
        | Script::NewTaiLue
        | Script::Nushu
        | Script::TaiLe
        | Script::TaiTham
        | Script::TaiViet
        | Script::Tangut
        | Script::Thai
        | Script::Yi => true,
        // Signs that the kana share, such as the long vowel ー, belong to no one script.
        _ => matches!(character, '\u{3000}'..='\u{30FF}' | '\u{FF66}'..='\u{FF9F}'),
    }
}
