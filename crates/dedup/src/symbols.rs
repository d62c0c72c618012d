//! Noticing removals that rest on ignoring symbols.
//!
//! The default tokens are words, so `5+3` and `5*3` are one text. That is right for prose, where
//! punctuation varies between copies, and wrong for formulas, code and emoji. Nothing in the options
//! says which the user has, so a sample of the removals is measured again, this time with the symbols
//! that carry meaning.

use std::fmt;

use minwise_corpus::{Documents, Normalization, TokenBuffer, Tokenizer, Tokens};
use minwise_kwise::HashFunction;
use minwise_sketch::Comparison;
use rayon::prelude::*;

use crate::{Deduplicator, Error, Outcome, Pair};

/// The most removals that are measured again.
const SAMPLE_SIZE: usize = 200;
/// The share of those that is worth a warning. In documentation that comes both as markup and as rendered
/// text, up to 3% were measured.
const NOTICEABLE_SHARE: f64 = 0.05;
/// Longer texts are passed over, which bounds the time. A few symbols change little in them.
const MAX_TEXT_BYTES: usize = 32 << 10;
/// How much of a text an example shows before and after the difference.
const EXAMPLE_BYTES: [usize; 2] = [24, 24];

/// Removals that would not have been made if operators, brackets and emoji were tokens, as they are
/// under [`Tokens::Symbols`]. It prints as a sentence with an example.
#[derive(Clone, Debug, PartialEq)]
pub struct IgnoredSymbols {
    /// Not empty.
    pairs: Vec<Pair>,
    sample_size: usize,
    removed_count: usize,
    /// Excerpts of the first pair's kept and removed text.
    example: [String; 2],
}

impl IgnoredSymbols {
    /// Those that were found, in a sample of up to 200 removals.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }
}

impl fmt::Display for IgnoredSymbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, sample_size, [kept, removed]) =
            (self.pairs.len(), self.sample_size, &self.example);
        let sampled = if sample_size < self.removed_count {
            "sampled "
        } else {
            ""
        };
        write!(
            f,
            "in {count} of {sample_size} {sampled}removals the texts differ in operators, brackets or \
             emoji, which are ignored: `{removed}` was removed as a copy of `{kept}`"
        )
    }
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// Looks at a sample of the removals in the `outcome` of a run on `documents`, and tells if a
    /// noticeable share of them rest on ignoring symbols. Sentence punctuation does not count. Only
    /// [`Tokens::Words`] ignores any.
    pub fn ignored_symbols(
        &self,
        outcome: &Outcome,
        documents: &impl Documents,
    ) -> Result<Option<IgnoredSymbols>, Error> {
        if self.options().tokenizer.tokens() != Tokens::Words {
            return Ok(None);
        }
        let removed_count = outcome.removed_count();
        let sample_size = removed_count.min(SAMPLE_SIZE);
        let mut chosen = (0..sample_size)
            .map(|number| spread(number, sample_size, removed_count))
            .peekable();
        let sample = outcome
            .iter_removed()
            .enumerate()
            .filter(|(index, _)| chosen.next_if_eq(index).is_some());
        let sample = Vec::from_iter(sample.map(|(_, pair)| pair));
        let judge = |pair: Pair| {
            let texts = [documents.text(pair.earlier)?, documents.text(pair.later)?];
            Ok(self
                .rests_on_symbols(pair, &texts[0], &texts[1])
                .then_some(pair))
        };
        let judged = sample.into_par_iter().map(judge);
        let pairs: Vec<Pair> = judged
            .filter_map(Result::transpose)
            .collect::<Result<_, Error>>()?;
        let is_noticeable = pairs.len() as f64 >= NOTICEABLE_SHARE * sample_size as f64;
        let Some(first) = pairs.first().filter(|_| is_noticeable) else {
            return Ok(None);
        };
        let [kept, gone] = [documents.text(first.earlier)?, documents.text(first.later)?];
        Ok(Some(IgnoredSymbols {
            example: excerpts([&kept, &gone], EXAMPLE_BYTES).map(|it| printable(&it)),
            pairs,
            sample_size,
            removed_count,
        }))
    }

    /// Whether the pair is no match with its symbols, and they make most of the difference. The
    /// second condition spares pairs near the threshold, which any change of tokens may tip.
    fn rests_on_symbols(&self, pair: Pair, kept: &str, removed: &str) -> bool {
        if kept == removed || kept.len().max(removed.len()) > MAX_TEXT_BYTES {
            return false;
        }
        let by_spaces = Tokenizer::new(Tokens::Whitespace, Normalization::None);
        let shingler = self.sketcher().inner.shingler().with_tokenizer(by_spaces);
        let normalization = self.options().tokenizer.normalization();
        let [a, b] = [kept, removed].map(|it| shingler.set(&words_and_symbols(it, normalization)));
        let jaccard = Comparison::exact(&a, &b).jaccard.value;
        jaccard < self.options().threshold && 1.0 - jaccard > 2.0 * (1.0 - pair.jaccard)
    }
}

/// An index in stretch `number`, when `length` indices are cut into `count` stretches. It lies
/// elsewhere in each, so that the sample cannot fall in step with a pattern in the input.
fn spread(number: usize, count: usize, length: usize) -> usize {
    let start_of = |number: usize| (number as u64 * length as u64 / count as u64) as usize;
    let offset = (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    start_of(number) + offset as usize % (start_of(number + 1) - start_of(number))
}

/// The words and the meaningful symbols of `text`, each followed by a space.
fn words_and_symbols(text: &str, normalization: Normalization) -> String {
    let (tokenizer, mut spaced) = (
        Tokenizer::new(Tokens::Symbols, normalization),
        String::new(),
    );
    tokenizer.split(text, &mut TokenBuffer::default(), |text, spans| {
        for span in spans {
            let token = &text[span.clone()];
            if token.contains(char::is_alphanumeric) || is_meaningful(text, span.start) {
                spaced.extend([token, " "]);
            }
        }
    });
    spaced
}

/// Whether the character at byte `at` is an operator, a bracket, a currency sign or an emoji.
fn is_meaningful(text: &str, at: usize) -> bool {
    let (before, mut rest) = (&text[..at], text[at..].chars());
    match rest.next().unwrap_or_default() {
        // Only as a sign: in prose it is a hyphen or a dash.
        '-' if rest.as_str().starts_with(|it: char| it.is_ascii_digit()) => {
            !before.ends_with(|it: char| it.is_alphanumeric() || it == '-')
        }
        '-' => {
            before.trim_end().ends_with(['=', '<', '>'])
                && rest.as_str().starts_with(char::is_alphabetic)
        }
        // Only as a negation: in prose it ends a sentence.
        '!' => {
            let starts_operand = |it: char| it.is_ascii_alphabetic() || it == '(';
            rest.as_str().starts_with('=')
                || (before.ends_with([' ', '(']) && rest.as_str().starts_with(starts_operand))
        }
        '=' | '~' | '^' | '*' | '#' | '+' if is_in_rule(text, at) => false,
        // Among the blocks of arrows, mathematics and emoji, these only draw boxes and bullets.
        '\u{2500}'..='\u{25FF}' => false,
        '\u{20A0}'..='\u{20CF}' | '\u{2190}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FAFF}' => true,
        other => "+*/%^=<>&|~#$\\()[]{}±×÷¬¢£¥＋＊／＝＜＞".contains(other),
    }
}

/// Whether the byte at `at` is one of four or more alike, which underline a heading or draw a line.
fn is_in_rule(text: &str, at: usize) -> bool {
    let bytes = text.as_bytes();
    let near = &bytes[at.saturating_sub(3)..bytes.len().min(at + 4)];
    near.windows(4).any(|run| run == [bytes[at]; 4])
}

/// Each text around the first difference in meaningful symbols, or else around the first of any
/// kind, with about so many bytes before and after.
pub(crate) fn excerpts(texts: [&str; 2], [before, after]: [usize; 2]) -> [String; 2] {
    let [mut ours, mut theirs] = texts.map(|text| {
        text.char_indices()
            .filter(move |&(at, _)| is_meaningful(text, at))
    });
    // Where the last symbol that both have stands in each.
    let mut shared = [0; 2];
    let places = loop {
        match [ours.next(), theirs.next()] {
            [Some(a), Some(b)] if a.1 == b.1 => shared = [a.0, b.0],
            [None, None] => {
                let bytes = texts[0].bytes().zip(texts[1].bytes());
                break [bytes.take_while(|(a, b)| a == b).count(); 2];
            }
            // The nearer symbol is the one that the other text lacks, about as far on.
            next => {
                let distances = next
                    .iter()
                    .zip(shared)
                    .filter_map(|(it, from)| Some((*it)?.0 - from));
                let distance = distances.min().unwrap_or(0);
                break shared.map(|from| from + distance);
            }
        }
    };
    [0, 1].map(|side| {
        let (text, at) = (texts[side], places[side].min(texts[side].len()));
        let start = text.floor_char_boundary(at.saturating_sub(before));
        let end = text.ceil_char_boundary(at + after);
        let dots = |is_cut| if is_cut { "…" } else { "" };
        [dots(start > 0), &text[start..end], dots(end < text.len())].concat()
    })
}

/// On one line, and with nothing that a terminal would obey.
fn printable(text: &str) -> String {
    let words = Vec::from_iter(text.split_whitespace()).join(" ");
    let escape = |it: char| match it {
        '\'' | '"' | '\\' | '\u{FE0F}' => it.to_string(),
        _ if it.is_alphanumeric() => it.to_string(),
        _ => it.escape_debug().to_string(),
    };
    words.chars().map(escape).collect()
}
