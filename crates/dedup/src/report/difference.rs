//! Two texts as one, with what only one of them has marked.

use std::fmt::Write;
use std::ops::Range;

use minwise_corpus::Tokenizer;
use similar::{Algorithm, DiffTag, capture_diff_slices_by_key};

use super::markup::{Clipped, Text};
use crate::symbols::excerpts;

/// Texts are compared for this many words from their first difference. That bounds the time.
const MAX_WORDS: usize = 4000;
const MAX_WORD_BYTES: usize = 64;
/// Changes with no more than this between them read better as one.
const JOIN_BYTES: usize = 8;
/// A longer change is marked without being tokenised.
const MAX_IGNORED_BYTES: usize = 4096;
/// How much is shown on each side of a change, of each end of a change, and in all.
const CONTEXT_BYTES: usize = 70;
const CHANGE_BYTES: usize = 90;
const MARKUP_BYTES: usize = 1100;

/// Bytes of the kept text, and the bytes of the removed text that stand in their place.
type Change = [Range<usize>; 2];

/// An excerpt in HTML, of bounded size: `<del>` for the kept text alone, `<ins>` for the removed.
/// What the `tokenizer` ignores, such as punctuation by default, is not marked. If nothing else
/// differs, [`both`] texts are shown.
pub(super) fn mark(kept: &str, removed: &str, tokenizer: Tokenizer) -> String {
    let (mut changes, is_complete) = changes(kept, removed);
    // A word goes in front, since a text with no token would be a token itself.
    let tokens = |text: &str| tokenizer.to_vec(&format!("a {}", text.trim()));
    changes.retain(|[ours, theirs]| {
        ours.len() + theirs.len() > MAX_IGNORED_BYTES
            || tokens(&kept[ours.clone()]) != tokens(&removed[theirs.clone()])
    });
    if changes.is_empty() && is_complete && kept != removed {
        return both(kept, removed)
            + "<small>They differ only in what the text options ignore.</small>";
    }
    let mut html = String::new();
    let (mut shown_count, mut end) = (0, 0);
    for [ours, theirs] in &changes {
        if html.len() > MARKUP_BYTES {
            break;
        }
        let head = if shown_count == 0 { 0 } else { CONTEXT_BYTES };
        let _ = write!(
            html,
            "{}",
            Clipped(&kept[end..ours.start], [head, CONTEXT_BYTES])
        );
        for (tag, text) in [
            ("del", &kept[ours.clone()]),
            ("ins", &removed[theirs.clone()]),
        ] {
            if !text.trim().is_empty() {
                let _ = write!(
                    html,
                    "<{tag}>{}</{tag}> ",
                    Clipped(text.trim(), [CHANGE_BYTES; 2])
                );
            }
        }
        (shown_count, end) = (shown_count + 1, ours.end);
    }
    let next = changes
        .get(shown_count)
        .map_or(kept.len(), |it| it[0].start);
    let _ = write!(html, "{}", Clipped(&kept[end..next], [CONTEXT_BYTES, 0]));
    let note = match (changes.len() - shown_count, is_complete) {
        (0, true) if changes.is_empty() => "They differ in nothing that counts.".into(),
        (0, true) => return html,
        (0, false) => "The rest is not compared here.".into(),
        (1, true) => "1 more difference follows.".into(),
        (more, true) => format!("{more} more differences follow."),
        (more, false) => format!("At least {more} more follow."),
    };
    format!("{html}<small>{note}</small>")
}

/// An excerpt of each text in HTML, one above the other, from where they start to differ.
pub(super) fn both(kept: &str, removed: &str) -> String {
    let [kept, removed] = excerpts([kept, removed], [CONTEXT_BYTES, 2 * CHANGE_BYTES]);
    let (kept, removed) = (Text(&kept), Text(&removed));
    format!("<del>{kept}</del><br><ins>{removed}</ins>")
}

/// The changes in order, and whether they are all.
fn changes(kept: &str, removed: &str) -> (Vec<Change>, bool) {
    let (mut ours, mut theirs) = (words(kept).peekable(), words(removed).peekable());
    while ours.peek().is_some() && ours.peek().map(spelling) == theirs.peek().map(spelling) {
        (_, _) = (ours.next(), theirs.next());
    }
    let [a, b] = [&mut ours, &mut theirs].map(|words| Vec::from_iter(words.take(MAX_WORDS)));
    let rest = [(ours.peek(), kept), (theirs.peek(), removed)];
    let is_complete = rest.iter().all(|(next, _)| next.is_none());
    let ends = rest.map(|(next, text)| next.map_or(text.len(), |word| word.0));
    let bytes = |words: &[Word<'_>], range: Range<usize>, end| {
        let start = |index| words.get(index).map_or(end, |word: &Word<'_>| word.0);
        start(range.start)..start(range.end)
    };
    let (mut changes, mut i, mut j) = (Vec::<Change>::new(), 0, 0);
    for operation in capture_diff_slices_by_key(Algorithm::Myers, &a, &b, spelling) {
        let (tag, old, new) = operation.as_tag_tuple();
        let (old, new) = (i..i + old.len(), j..j + new.len());
        (i, j) = (old.end, new.end);
        let (old, new) = (bytes(&a, old, ends[0]), bytes(&b, new, ends[1]));
        match changes.last_mut() {
            _ if tag == DiffTag::Equal => {}
            Some(last) if old.start - last[0].end <= JOIN_BYTES => {
                (last[0].end, last[1].end) = (old.end, new.end);
            }
            _ => changes.push([old, new]),
        }
    }
    // Where the comparison stops, one text runs on and looks changed.
    if !is_complete && changes.len() > 1 {
        changes.pop();
    }
    (changes, is_complete)
}

/// A word's place in its text, and the word.
type Word<'a> = (usize, &'a str);

fn spelling<'a>(word: &Word<'a>) -> &'a str {
    word.1
}

/// Runs of letters and digits, and single characters of any other kind but white space. From Thai
/// on, many scripts have no spaces, so their letters stand alone too.
fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let joins = |character: char| character < '\u{E00}' && character.is_alphanumeric();
    let mut characters = text.char_indices().peekable();
    std::iter::from_fn(move || {
        let (start, first) = characters.find(|(_, it)| !it.is_whitespace())?;
        let continues = |&(at, it): &_| joins(first) && joins(it) && at - start < MAX_WORD_BYTES;
        while characters.next_if(continues).is_some() {}
        let end = characters.peek().map_or(text.len(), |it| it.0);
        Some((start, &text[start..end]))
    })
}
