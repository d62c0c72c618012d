//! Bit strings, and linear maps of them.

use std::collections::HashSet;

use anyhow::Result;
use minwise_field::LinearMap;
use minwise_field::bits::{self, BitSlice, BitVec};

use crate::checker::Checker;
use crate::instances::{random_words, rng, strings};

pub(super) fn bit_strings(c: &mut Checker) -> Result<()> {
    let (words, mut cases) = (random_words(&mut rng(), 8), Vec::new());
    let word = |part: &BitSlice| {
        part.iter()
            .rfold(0, |high, bit| high << 1 | u64::from(*bit))
    };
    let whole = BitVec::from_iter((0..512).map(|at| words[at / 64] >> (at % 64) & 1 == 1));
    for width in [1, 5, 63, 64, 65, 128, 130] {
        cases.push(bits::from_words(&words, 3 * width) == whole[..3 * width]);
        cases.push(bits::zeros(width) == BitVec::<usize>::repeat(false, width));
        for start in [0, 3, 64] {
            let part = &whole[start..][..3 * width];
            let elements =
                Vec::from_iter(part.chunks(width).flat_map(|it| it.chunks(64).map(word)));
            cases.extend([
                bits::to_words(part) == Vec::from_iter(part.chunks(64).map(word)),
                bits::low_word(part) == word(&part[..part.len().min(64)]),
                bits::to_elements(part, width) == elements,
                bits::from_elements(&elements, width) == part,
                bits::copy(part) == part,
            ]);
        }
    }
    let mut sum = [words[0]];
    bits::xor_words(&mut sum, &words[1..]);
    cases.push(sum == [words[0] ^ words[1]]);
    c.claim("bit by bit", "between bit strings and words")
        .all(cases)
}

pub(super) fn maps(c: &mut Checker) -> Result<()> {
    let is_right = |entries: u64| {
        let rows = [0, 4, 8].map(|at| entries >> at & 15);
        let apply = |input: &BitSlice| {
            BitVec::from_iter(rows.map(|row| (row & bits::low_word(input)).count_ones() % 2 == 1))
        };
        let image_count = |map: &dyn Fn(&BitSlice) -> BitVec| {
            HashSet::<_>::from_iter(strings(4).map(|it| map(&it))).len()
        };
        let map = LinearMap::from_rows(4, rows.map(|row| bits::from_words(&[row], 4)));
        let (complement, completed) = (map.complement(), map.completed());
        let both = |input: &BitSlice| {
            apply(input)
                .into_iter()
                .chain(complement.apply(input))
                .collect()
        };
        (map.input_bits(), map.output_bits()) == (4, 3)
            && map == LinearMap::from_fn(4, 3, apply)
            && strings(4).all(|it| map.apply(&it) == apply(&it))
            && image_count(&apply) == 1 << map.rank()
            && map.rank() + complement.output_bits() == 4
            && image_count(&both) == 16
            && completed.output_bits() == 4
            && image_count(&|it| completed.apply(it)) == 16
            && strings(4).all(|it| completed.apply(&it)[..map.rank()].any() == apply(&it).any())
    };
    let without_rows = LinearMap::from_rows(4, []).rank() == 0;
    c.claim(
        "counting images",
        "every 3 × 4 matrix: its rank and complement",
    )
    .all((0..1 << 12).map(is_right).chain([without_rows]))
}
