//! Prints `src/tokenizer/unicode/tables.rs` from the Unicode data that ICU4X has.
//!
//! The committed tables are those of Unicode 18.0, which ICU4X 2.4 has. They define the tokenizers'
//! tag `v1`, so they are not made again when ICU4X is upgraded: a later Unicode needs a new tag, with
//! tables of its own.

use icu_casemap::CaseMapper;
use icu_properties::props::{
    DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup, GraphemeClusterBreak, Script,
    WhiteSpace,
};
use icu_properties::{CodePointMapData, CodePointSetData};

const SCRIPTS_WITHOUT_SPACES: &[Script] = &[
    Script::Ahom,
    Script::Balinese,
    Script::Bopomofo,
    Script::Han,
    Script::Hiragana,
    Script::Javanese,
    Script::Katakana,
    Script::Khmer,
    Script::Lao,
    Script::Myanmar,
    Script::NewTaiLue,
    Script::Nushu,
    Script::TaiLe,
    Script::TaiTham,
    Script::TaiViet,
    Script::Tangut,
    Script::Thai,
    Script::Yi,
];

fn main() {
    println!(
        "//! Unicode 18.0, as printed by `examples/unicode_tables.rs`. These tables never change."
    );
    println!("//!\n//! The data is that of the Unicode Character Database, © Unicode, Inc.\n");
    println!("use super::Class::{{self, *}};");
    print_table(
        "Each class holds from its code point up to the next entry's.",
        "CLASSES: &[(u32, Class)]",
        runs(class),
    );
    print_table(
        "Likewise, whether a character is assigned and has the property `Default_Ignorable_Code_Point`.",
        "INVISIBLE: &[(u32, bool)]",
        runs(|it| is_invisible(it).to_string()),
    );
    print_table(
        "Likewise, whether it is a vowel or a final consonant that joins the syllable before it.",
        "JAMO: &[(u32, bool)]",
        runs(|it| is_jamo(it).to_string()),
    );
    print_table(
        "Each character that full case folding changes, and what it becomes.",
        "FOLDINGS: &[(char, &str)]",
        ('\0'..=char::MAX).filter_map(folding).collect(),
    );
}

fn class(character: char) -> String {
    let category = CodePointMapData::<GeneralCategory>::new().get(character);
    let letters = GeneralCategoryGroup::Letter.union(GeneralCategoryGroup::Number);
    let script = CodePointMapData::<Script>::new().get(character);
    // Signs that the kana share, such as the long vowel ー, belong to no one script.
    let is_unspaced = SCRIPTS_WITHOUT_SPACES.contains(&script)
        || matches!(character, '\u{3000}'..='\u{30FF}' | '\u{FF66}'..='\u{FF9F}');
    let prefix = if is_unspaced { "Unspaced" } else { "" };
    match category {
        GeneralCategory::Unassigned => "Unassigned".into(),
        _ if CodePointSetData::new::<WhiteSpace>().contains(character) => "Space".into(),
        _ if letters.contains(category) => format!("{prefix}Letter"),
        _ if GeneralCategoryGroup::Mark.contains(category) => format!("{prefix}Mark"),
        _ => "Symbol".into(),
    }
}

fn is_invisible(character: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
        && CodePointMapData::<GeneralCategory>::new().get(character) != GeneralCategory::Unassigned
}

fn is_jamo(character: char) -> bool {
    let cluster = CodePointMapData::<GraphemeClusterBreak>::new().get(character);
    matches!(cluster, GraphemeClusterBreak::V | GraphemeClusterBreak::T)
}

fn folding(character: char) -> Option<String> {
    let text = character.to_string();
    let folded = CaseMapper::new().fold_string(&text);
    let (from, to) = (character.escape_unicode(), folded.escape_unicode());
    (folded != text).then(|| format!("('{from}', \"{to}\"),"))
}

/// An entry for each character whose `value` differs from that of the one before.
fn runs(value: impl Fn(char) -> String) -> Vec<String> {
    let mut values = Vec::from_iter(('\0'..=char::MAX).map(|it| (u32::from(it), value(it))));
    values.dedup_by(|later, earlier| later.1 == earlier.1);
    let entry = |(start, value)| format!("({start:#X}, {value}),");
    values.into_iter().map(entry).collect()
}

fn print_table(doc: &str, declaration: &str, entries: Vec<String>) {
    const WIDTH: usize = 100;
    print!("\n/// {doc}\n#[rustfmt::skip]\npub(super) static {declaration} = &[");
    let mut column = WIDTH;
    for entry in entries {
        if column + entry.len() >= WIDTH {
            print!("\n   ");
            column = 3;
        }
        print!(" {entry}");
        column += 1 + entry.len();
    }
    println!("\n];");
}
