//! Finding tokens 64 bytes at a time.
//!
//! Each block becomes a mask of the bytes that lie inside tokens. Vector comparisons settle the
//! ASCII bytes; other characters are looked up one by one and patched in. Tokens start and end
//! where the mask changes.

use std::ops::Range;

use wide::u8x16;

use super::Tokens;
use super::unicode::{Role, role_in_words};

const BLOCK: usize = 64;
/// Spans are handed over once there are this many.
const BATCH: usize = 512;
/// Edges are written in groups of this many, wanted or not, which spares most branches.
const GROUP: usize = 8;

pub(super) fn split(
    tokens: Tokens,
    text: &str,
    spans: &mut Vec<Range<usize>>,
    mut take: impl FnMut(&[Range<usize>]),
) {
    match tokens {
        Tokens::Words => split_blocks::<Words>(text, spans, take),
        Tokens::Whitespace => split_blocks::<Whitespace>(text, spans, take),
        Tokens::Chars => {
            let mut characters = text
                .char_indices()
                .map(|(at, c)| at..at + c.len_utf8())
                .peekable();
            while characters.peek().is_some() {
                spans.clear();
                spans.extend(characters.by_ref().take(BATCH));
                take(spans);
            }
        }
    }
}

/// A way to split.
trait Rule {
    /// Marks the ASCII bytes that separate tokens; may mark other bytes too.
    fn separators(bytes: u8x16) -> u8x16;

    /// Marks the first bytes of the other characters that may not be [`Role::Joining`].
    fn suspects(bytes: u8x16) -> u8x16;

    fn role(character: char) -> Role;
}

struct Words;

impl Rule for Words {
    fn separators(bytes: u8x16) -> u8x16 {
        !(between(bytes | u8x16::splat(0x20), b'a', b'z') | between(bytes, b'0', b'9'))
    }

    fn suspects(bytes: u8x16) -> u8x16 {
        between(bytes, 0xC0, 0xFF)
    }

    fn role(character: char) -> Role {
        role_in_words(character)
    }
}

struct Whitespace;

impl Rule for Whitespace {
    fn separators(bytes: u8x16) -> u8x16 {
        between(bytes, b' ', b' ') | between(bytes, b'\t', b'\r')
    }

    /// White space beyond ASCII lies in U+0080–U+00BF and U+1000–U+3FFF.
    fn suspects(bytes: u8x16) -> u8x16 {
        between(bytes, 0xC2, 0xC2) | between(bytes, 0xE1, 0xE3)
    }

    fn role(character: char) -> Role {
        if character.is_whitespace() {
            Role::Separator
        } else {
            Role::Joining
        }
    }
}

fn between(bytes: u8x16, low: u8, high: u8) -> u8x16 {
    let shifted = bytes - u8x16::splat(low);
    shifted.min(u8x16::splat(high - low)).simd_eq(shifted)
}

/// Bit i is the top bit of what `mark` makes of byte i.
fn mask(block: &[u8; BLOCK], mark: impl Fn(u8x16) -> u8x16) -> u64 {
    let (vectors, _) = block.as_chunks();
    let masks = vectors
        .iter()
        .map(|&bytes| u64::from(mark(u8x16::from_array(bytes)).to_bitmask()));
    masks.rev().fold(0, |all, mask| all << 16 | mask)
}

/// Masks over a block and, in their high halves, the bytes by which a character overhangs it.
#[derive(Default)]
struct Masks {
    separators: u128,
    /// Places where a token ends even if the next byte starts another.
    cuts: u128,
}

impl Masks {
    fn advance<R: Rule>(&mut self, text: &str, at: usize, block: &[u8; BLOCK]) {
        let separators = mask(block, |bytes| R::separators(bytes) & !bytes);
        self.separators = self.separators >> BLOCK | u128::from(separators);
        self.cuts >>= BLOCK;
        let mut suspects = mask(block, R::suspects);
        while suspects != 0 {
            let offset = suspects.trailing_zeros();
            suspects &= suspects - 1;
            let character = text[at + offset as usize..]
                .chars()
                .next()
                .unwrap_or_default();
            let past = 1_u128 << character.len_utf8();
            match R::role(character) {
                Role::Separator => self.separators |= (past - 1) << offset,
                Role::Alone => self.cuts |= (past + 1) << offset,
                Role::Joining => {}
            }
        }
    }
}

fn split_blocks<R: Rule>(
    text: &str,
    spans: &mut Vec<Range<usize>>,
    mut take: impl FnMut(&[Range<usize>]),
) {
    spans.resize(BATCH + BLOCK + GROUP, 0..0);
    let (blocks, rest) = text.as_bytes().as_chunks();
    // The padding ends the last token.
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);

    let mut masks = Masks::default();
    let (mut started, mut ended) = (0, 0);
    for (at, block) in (0..).step_by(BLOCK).zip(blocks.iter().chain([&last])) {
        masks.advance::<R>(text, at, block);
        let (inside, cuts) = (!masks.separators as u64, masks.cuts as u64);
        let after_inside = inside << 1 | u64::from(started > ended);
        let starts = inside & (!after_inside | cuts);
        let ends = after_inside & (!inside | cuts);
        started += place(starts, at, &mut spans[started..], |span| &mut span.start);
        ended += place(ends, at, &mut spans[ended..], |span| &mut span.end);
        if ended >= BATCH {
            take(&spans[..ended]);
            spans[0] = spans[ended].clone();
            (started, ended) = (started - ended, 0);
        }
    }
    take(&spans[..ended]);
}

/// Writes the position of each bit of `edges` into one side of successive spans, and counts them.
#[inline(always)]
fn place(
    mut edges: u64,
    at: usize,
    spans: &mut [Range<usize>],
    side: impl Fn(&mut Range<usize>) -> &mut usize,
) -> usize {
    let count = edges.count_ones() as usize;
    for group in spans.as_chunks_mut::<GROUP>().0 {
        for span in group {
            *side(span) = at + edges.trailing_zeros() as usize;
            edges &= edges.wrapping_sub(1);
        }
        if edges == 0 {
            break;
        }
    }
    count
}
