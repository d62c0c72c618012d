//! Finding tokens 64 bytes at a time.
//!
//! Each block becomes a mask of the bytes that lie inside tokens. Vector comparisons settle the
//! ASCII bytes; other characters are looked up one by one and patched in. Tokens start and end
//! where the mask changes.

use std::marker::PhantomData;
use std::ops::Range;

use super::Tokens;
use super::arch::{self, BLOCK, Kernel, Simd};
use super::unicode::{Class, Traits, character_at, han_and_kana};

/// Spans are handed over once there are this many.
const BATCH: usize = 256;

type Take<'a> = &'a mut dyn FnMut(&[Range<usize>]);

/// Scratch space for [`split`].
#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// The starts and ends of tokens, in turn.
    edges: Vec<usize>,
    spans: Vec<Range<usize>>,
}

pub(super) fn split(tokens: Tokens, text: &str, scratch: &mut Scratch, take: Take<'_>) {
    match tokens {
        Tokens::Words => arch::run(Split(PhantomData::<Words>, text, scratch, take)),
        Tokens::Symbols => arch::run(Split(PhantomData::<Symbols>, text, scratch, take)),
        Tokens::Whitespace => arch::run(Split(PhantomData::<Whitespace>, text, scratch, take)),
        Tokens::Chars => {
            let mut characters = text
                .char_indices()
                .map(|(at, c)| at..at + c.len_utf8())
                .peekable();
            while characters.peek().is_some() {
                scratch.spans.clear();
                scratch.spans.extend(characters.by_ref().take(BATCH));
                take(&scratch.spans);
            }
        }
    }
}

/// The part that a character plays.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Lies between tokens.
    Separator,
    /// Joins its neighbours in a token.
    Joining,
    /// Is a token by itself.
    Alone,
}

/// A way to split.
trait Rule {
    /// Whether each Han character and kana is a token.
    const PARTS_HAN: bool;

    /// Marks the ASCII bytes that separate tokens.
    fn separators(simd: impl Simd, block: &[u8; BLOCK]) -> u64;

    /// Marks the ASCII bytes that are tokens by themselves.
    #[inline(always)]
    fn singles(_simd: impl Simd, _block: &[u8; BLOCK]) -> u64 {
        0
    }

    /// Marks the first bytes of the other characters that may not be [`Role::Joining`].
    fn suspects(simd: impl Simd, block: &[u8; BLOCK]) -> u64;

    fn role(character: char) -> Role;
}

struct Words;

impl Rule for Words {
    const PARTS_HAN: bool = true;

    #[inline(always)]
    fn separators(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        let letters = simd.between(block, b'a', b'z') | simd.between(block, b'A', b'Z');
        !(letters | simd.between(block, b'0', b'9') | simd.between(block, 0x80, 0xFF))
    }

    #[inline(always)]
    fn suspects(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        simd.between(block, 0xC0, 0xFF)
    }

    #[inline(always)]
    fn role(character: char) -> Role {
        match Traits::of(character).class() {
            Class::Letter | Class::Mark => Role::Joining,
            Class::UnspacedLetter | Class::UnspacedMark => Role::Alone,
            Class::Space | Class::Symbol | Class::Unassigned => Role::Separator,
        }
    }
}

struct Symbols;

impl Rule for Symbols {
    const PARTS_HAN: bool = true;

    #[inline(always)]
    fn separators(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        Whitespace::separators(simd, block)
    }

    #[inline(always)]
    fn singles(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        Words::separators(simd, block) & !Whitespace::separators(simd, block)
    }

    #[inline(always)]
    fn suspects(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        Words::suspects(simd, block)
    }

    #[inline(always)]
    fn role(character: char) -> Role {
        match Traits::of(character).class() {
            // A variation selector only says how to draw the symbol before it. As the mark that it
            // is, it would join the word after it.
            _ if matches!(character, '\u{FE00}'..='\u{FE0F}') => Role::Separator,
            Class::Space => Role::Separator,
            Class::Letter | Class::Mark => Role::Joining,
            _ => Role::Alone,
        }
    }
}

struct Whitespace;

impl Rule for Whitespace {
    const PARTS_HAN: bool = false;

    #[inline(always)]
    fn separators(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        simd.between(block, b' ', b' ') | simd.between(block, b'\t', b'\r')
    }

    /// White space beyond ASCII lies in U+0080–U+00BF and U+1000–U+303F. Just above lie the kana,
    /// which the second byte rules out unless it is in the next block.
    #[inline(always)]
    fn suspects(simd: impl Simd, block: &[u8; BLOCK]) -> u64 {
        let kana = simd.between(block, 0xE3, 0xE3) & simd.between(block, 0x81, 0xBF) >> 1;
        simd.between(block, 0xC2, 0xC2) | simd.between(block, 0xE1, 0xE3) & !kana
    }

    #[inline(always)]
    fn role(character: char) -> Role {
        if Traits::of(character).class() == Class::Space {
            Role::Separator
        } else {
            Role::Joining
        }
    }
}

/// Masks over a block and, in their high halves, the bytes by which a character overhangs it.
#[derive(Default)]
struct Masks {
    separators: u128,
    /// Places where a token ends even if the next byte starts another.
    cuts: u128,
}

impl Masks {
    #[inline(always)]
    fn advance<R: Rule>(&mut self, simd: impl Simd, text: &str, at: usize, block: &[u8; BLOCK]) {
        self.separators = self.separators >> BLOCK | u128::from(R::separators(simd, block));
        let singles = u128::from(R::singles(simd, block));
        self.cuts = self.cuts >> BLOCK | singles | singles << 1;
        let mut suspects = R::suspects(simd, block);
        if R::PARTS_HAN && suspects != 0 {
            let alone = han_and_kana(simd, block);
            self.cuts |= u128::from(alone) | u128::from(alone) << 3;
            suspects &= !alone;
        }
        while suspects != 0 {
            let offset = suspects.trailing_zeros() % BLOCK as u32;
            suspects &= suspects - 1;
            let (character, length) = character_at(text, at + offset as usize);
            let (role, past) = (R::role(character), 1_u64 << length);
            self.separators |=
                u128::from(u64::from(role == Role::Separator) * (past - 1)) << offset;
            self.cuts |= u128::from(u64::from(role == Role::Alone) * (past + 1)) << offset;
        }
    }
}

struct Split<'a, R>(PhantomData<R>, &'a str, &'a mut Scratch, Take<'a>);

impl<R: Rule> Kernel for Split<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(_, text, Scratch { edges, spans }, take) = self;
        edges.resize(2 * (BATCH + BLOCK), 0);
        // The padding ends the last token.
        let (blocks, last) = arch::blocks(text.as_bytes());
        let (mut masks, mut count) = (Masks::default(), 0);
        for i in 0..=blocks.len() {
            let at = i * BLOCK;
            masks.advance::<R>(simd, text, at, blocks.get(i).unwrap_or(&last));
            let inside = !masks.separators as u64;
            let after_inside = inside << 1 | (count % 2) as u64;
            let joints = masks.cuts as u64 & inside & after_inside;
            count += place(simd, inside ^ after_inside, joints, at, &mut edges[count..]);
            if count >= 2 * BATCH || i == blocks.len() {
                let (tokens, _) = edges[..count].as_chunks();
                spans.clear();
                spans.extend(tokens.iter().map(|&[start, end]| start..end));
                take(spans);
                // A token that is still open keeps its start.
                edges[0] = edges[count - count % 2];
                count %= 2;
            }
        }
    }
}

/// Writes the position of each of the `changes` once, and of each of the `joints` between two
/// tokens twice. Gives the number written.
#[inline(always)]
fn place(simd: impl Simd, changes: u64, joints: u64, at: usize, edges: &mut [usize]) -> usize {
    if joints == 0 {
        let edges = edges.first_chunk_mut().expect("there is room for a block");
        simd.place(changes, at, edges);
        return changes.count_ones() as usize;
    }
    let (mut left, mut count) = (changes | joints, 0);
    while left != 0 {
        let offset = left.trailing_zeros();
        left &= left - 1;
        edges[count..count + 2].fill(at + offset as usize);
        count += 1 + (joints >> offset & 1) as usize;
    }
    count
}
