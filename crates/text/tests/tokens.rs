//! Tokenizers against examples, and against plain implementations of their definitions.
//!
//! Those use ICU4X's data. Once that is newer than Unicode 18.0, they must pass over the characters
//! that it adds, and the digests of `samples/tokens-v1.tsv` must stay as they are.

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::props::{DefaultIgnorableCodePoint, GeneralCategory};
use icu_properties::{CodePointMapData, CodePointSetData};
use minwise_text::{Normalization, TokenBuffer, Tokenizer, Tokens};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

fn tokens(tokens: Tokens, text: &str) -> Vec<String> {
    Tokenizer::new(tokens, Normalization::None).to_vec(text)
}

fn normalized(normalization: Normalization, text: &str) -> String {
    Tokenizer::new(Tokens::Chars, normalization)
        .to_vec(text)
        .concat()
}

fn folded_literally(text: &str) -> String {
    let decomposed = DecomposingNormalizer::new_nfd().normalize(text);
    let folded = CaseMapper::new().fold_string(&decomposed);
    ComposingNormalizer::new_nfc()
        .normalize(&folded)
        .into_owned()
}

fn compat_literally(text: &str) -> String {
    let is_invisible = |c| {
        CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
            && CodePointMapData::<GeneralCategory>::new().get(c) != GeneralCategory::Unassigned
    };
    let mut text = folded_literally(&text.replace(is_invisible, ""));
    for _ in 0..2 {
        text = folded_literally(&DecomposingNormalizer::new_nfkd().normalize(&text));
    }
    text
}

#[test]
fn each_symbol_is_a_token_when_asked() {
    let cases = [
        ("What is 5+3?", "What is 5 + 3 ?"),
        ("C++ or C#, -12", "C + + or C # , - 12"),
        ("[(x_1)]≤東京。", "[ ( x _ 1 ) ] ≤ 東 京 。"),
        ("I❤️you\u{A0}☠️❤", "I ❤ you ☠ ❤"),
    ];
    for (text, expected) in cases {
        assert_eq!(tokens(Tokens::Symbols, text).join(" "), expected);
    }
}

#[test]
fn variant_forms_and_invisible_characters_are_ignored_when_asked() {
    let compat = Tokenizer::new(Tokens::Words, Normalization::Compat);
    let text = "\u{FEFF}Ex\u{AD}tra\u{200B}Ordinary ２０２４ ﬁne™ Cafe\u{200D}\u{301} ｶﾞ";
    assert_eq!(
        compat.to_vec(text).join(" "),
        "extraordinary 2024 finetm café ガ"
    );
    assert_eq!(compat.to_vec("\u{200B}"), ["\u{200B}"]);
}

#[test]
fn stray_marks_make_no_word() {
    for text in ["❤️", "☠️", "#️⃣ ✔️", "\u{301} \u{E48}"] {
        assert_eq!(tokens(Tokens::Words, text), [text]);
    }
    // Beside a word they stay the tokens that stored sketches have.
    assert_eq!(tokens(Tokens::Words, "❤️ you"), ["\u{FE0F}", "you"]);
}

#[test]
fn words_are_found_in_every_script() {
    let cases = [
        ("It's x_1, 3.14!", "it s x 1 3 14"),
        ("Cafe\u{301} CAFÉ", "café café"),
        ("ΟΔΥΣΣΕΥΣ οδυσσευς", "οδυσσευσ οδυσσευσ"),
        ("用Rust写。コーヒーOK", "用 rust 写 コ ー ヒ ー ok"),
        ("ภาษา 한국어 말", "ภ า ษ า 한국어 말"),
        ("हिन्दी भाषा—٣٤ x²", "हिन्दी भाषा ٣٤ x²"),
    ];
    for (text, expected) in cases {
        assert_eq!(Tokenizer::default().to_vec(text).join(" "), expected);
    }
}

#[test]
fn a_text_without_tokens_is_one_token() {
    assert_eq!(tokens(Tokens::Words, "?! 🙂"), ["?! 🙂"]);
    assert_eq!(tokens(Tokens::Whitespace, " \n"), [" \n"]);
    for &kind in Tokens::ALL {
        assert!(tokens(kind, "").is_empty());
    }
}

#[test]
fn every_character_is_split_and_folded_as_defined() {
    let text: String = ('\0'..=char::MAX).flat_map(|c| ['A', c]).collect();
    assert!(
        tokens(Tokens::Whitespace, &text)
            .iter()
            .eq(text.split_whitespace())
    );
    assert!(normalized(Normalization::Fold, &text) == folded_literally(&text));
    assert!(normalized(Normalization::Compat, &text) == compat_literally(&text));
}

/// Whatever can compose with the character before it occurs in some decomposition.
#[test]
fn every_decomposition_is_composed_again() {
    // The spaces keep one character from drawing its neighbours into the slow path.
    let characters: String = ('\0'..=char::MAX).flat_map(|c| [' ', c]).collect();
    let decomposed = DecomposingNormalizer::new_nfd().normalize(&characters);
    let composed = ComposingNormalizer::new_nfc().normalize(&characters);
    assert!(normalized(Normalization::Nfc, &characters) == composed);
    assert!(normalized(Normalization::Nfc, &decomposed) == composed);
}

/// Stored sketches match new ones only while a tag means the same tokens.
#[test]
fn every_tag_keeps_its_tokens() {
    // The dot below shows how a character is ordered among marks, and whether it composes.
    let around = |c| ['a', c, '\u{323}', 'a', ' ', c, ' '];
    let text: String = ('\0'..=char::MAX).flat_map(around).collect();
    let pinned = include_str!("samples/tokens-v1.tsv");
    let mut count = 0;
    for &tokens in Tokens::ALL {
        for &normalization in Normalization::ALL {
            let (tokenizer, mut digest) = (Tokenizer::new(tokens, normalization), 0);
            let step = |sum: u64, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
            let mut separator = None;
            tokenizer.split(&text, &mut TokenBuffer::default(), |text, spans| {
                for span in spans {
                    let bytes = separator.replace(1).into_iter();
                    digest = bytes.chain(text[span.clone()].bytes()).fold(digest, step);
                }
            });
            let line = format!("{}\t{digest:016x}", tokenizer.tag());
            assert!(pinned.lines().any(|it| it == line), "{line}");
            count += 1;
        }
    }
    assert_eq!(pinned.lines().skip(1).count(), count);
}

const JOINING: [char; 10] = [
    'ﬁ', 'a', 'Z', '7', 'é', 'ß', '\u{301}', '\u{323}', '\u{345}', '𝐀',
];
const ALONE: [char; 3] = ['東', 'ー', '𠀀'];
const SEPARATORS: [char; 10] = [
    '\u{AD}', '™', ' ', '\n', '@', '<', '\u{A0}', '\u{3000}', '—', '🙂',
];

/// Long enough to cross many blocks and several batches, with runs that span whole blocks.
fn texts() -> impl Strategy<Value = String> {
    let character = select([&JOINING[..], &ALONE, &SEPARATORS].concat());
    let run = (character, prop_oneof![20 => Just(1), 1 => 1..150_usize]);
    let join =
        |runs: Vec<(char, usize)>| runs.iter().map(|(c, n)| c.to_string().repeat(*n)).collect();
    vec(run, 0..2000)
        .prop_map(join)
        .prop_map(|text: String| text + "a")
}

proptest! {
    #[test]
    fn splitting_matches_the_definition(text in texts()) {
        let spaced = ALONE.iter().fold(text.clone(), |text, c| text.replace(*c, &format!(" {c} ")));
        let words: Vec<_> = spaced.split(SEPARATORS).filter(|word| !word.is_empty()).collect();
        prop_assert_eq!(tokens(Tokens::Words, &text), words);
        let spaced = SEPARATORS.iter().fold(spaced.clone(), |text, c| text.replace(*c, &format!(" {c} ")));
        prop_assert_eq!(tokens(Tokens::Symbols, &text), Vec::from_iter(spaced.split_whitespace()));
        prop_assert_eq!(tokens(Tokens::Whitespace, &text), Vec::from_iter(text.split_whitespace()));
        prop_assert_eq!(tokens(Tokens::Chars, &text), Vec::from_iter(text.chars().map(String::from)));
    }

    #[test]
    fn normalising_in_pieces_matches_normalising_the_whole(text in texts()) {
        let composed = ComposingNormalizer::new_nfc().normalize(&text);
        prop_assert_eq!(normalized(Normalization::Nfc, &text), composed);
        prop_assert_eq!(normalized(Normalization::Fold, &text), folded_literally(&text));
        prop_assert_eq!(normalized(Normalization::Compat, &text), compat_literally(&text));
    }
}
