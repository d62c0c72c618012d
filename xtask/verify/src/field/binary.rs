//! GF(2^m) up to a word, on every back end, beside shifting and adding.

use anyhow::Result;
use minwise_field::{Backend, BinaryField, Field, StringEvaluator};
use rand_core::Rng;

use super::long_hand::{evaluate, product};
use crate::checker::Checker;
use crate::instances::{random_words, rng};

/// Around the widths of vectors, and of groups of them.
const LENGTHS: [usize; 13] = [0, 1, 2, 3, 7, 8, 9, 16, 31, 32, 33, 67, 150];
/// X^64 + X^4 + X^3 + X + 1.
const MODULUS: u128 = 1 << 64 | 0x1B;

/// Whether `combine` and `dot` are right on these `elements`.
fn sums_are_right(field: BinaryField, elements: &[u64], length: usize) -> bool {
    let times = |a, b| product(a, b, field.modulus());
    let (a, b) = (&elements[..length], &elements[1..=length]);
    let dot = (0..length).fold(0, |sum, i| sum ^ times(a[i], b[i]));
    let [first, second] = [elements[0], elements[1]];
    let mut sums = vec![1; length];
    field.combine(&[(first, a), (1, b), (second, b)], &mut sums);
    let combined = (0..length).map(|i| times(first, a[i]) ^ b[i] ^ times(second, b[i]));
    field.dot(a, b) == dot && combined.eq(sums)
}

pub(super) fn narrow_fields(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases) = (rng(), Vec::new());
    for (bits, backend) in
        (1..=64).flat_map(|bits| Backend::available().into_iter().map(move |it| (bits, it)))
    {
        let field = BinaryField::new(bits)?.with_backend(backend);
        let (modulus, largest) = (field.modulus(), ((1_u128 << bits) - 1) as u64);
        let words = random_words(&mut rng, 12);
        let elements = Vec::from_iter(words.iter().map(|it| it & largest));
        let (a, b) = (elements[0], elements[1]);
        let (mut many, mut each) = ([0; 12], [0; 12]);
        field.evaluate_many(&elements, &words, &mut many);
        field.evaluate_each(&[&elements[..]; 12], &words, &mut each);
        let values = Vec::from_iter(elements.iter().map(|&x| evaluate(&elements, x, modulus)));
        cases.extend([
            (field.bits(), field.max_element(), field.element(words[0])) == (bits, largest, a),
            [field.add(a, b), field.sub(a, b)] == [a ^ b; 2],
            field.mul(a, b) == product(a, b, modulus),
            field.pow(a, 11) == (0..11).fold(1, |power, _| product(power, a, modulus)),
            field
                .inverse(a | 1)
                .is_some_and(|it| product(it, a | 1, modulus) == 1),
            field.inverse(0).is_none(),
            values == many && values == each,
            sums_are_right(field, &elements, 11),
        ]);
    }
    c.claim(
        "shift and add",
        "GF(2^m) for each m up to 64, on every back end: operations",
    )
    .all(cases)
}

pub(super) fn kernels(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let (points, pool) = (random_words(&mut rng, 151), random_words(&mut rng, 300));
    // The kernels differ with the degree. Point i gets `shifted(i)` if each has a polynomial of its own.
    let shifted = |count: usize| Vec::from_iter((0..150).map(|i| &pool[i..i + count]));
    let mut tables = Vec::from_iter((0..=34).chain([44, 63, 64, 65, 80, 130]).map(shifted));
    tables.push((0..150).map(|i| &pool[i..i + i % 7]).collect());
    let at_points = |polynomials: &[&[u64]]| {
        Vec::from_iter(
            polynomials
                .iter()
                .zip(&points)
                .map(|(it, &x)| evaluate(it, x, MODULUS)),
        )
    };
    let expected = Vec::from_iter(
        tables
            .iter()
            .map(|it| [at_points(&[it[0]; 150]), at_points(it)]),
    );
    for backend in Backend::available() {
        let (field, mut cases) = (BinaryField::gf64().with_backend(backend), Vec::new());
        for length in LENGTHS {
            for (table, [same, own]) in tables.iter().zip(&expected) {
                let (mut many, mut each) = (vec![1; length], vec![1; length]);
                field.evaluate_many(table[0], &points[..length], &mut many);
                field.evaluate_each(&table[..length], &points[..length], &mut each);
                cases.extend([many == same[..length], each == own[..length]]);
            }
            let (factor, mut words) = (rng.next_u32(), points[..length].to_vec());
            let scaled = |word: u64| word.wrapping_mul(factor.into());
            let limit = scaled(points[length / 2]);
            let kept = points[..length].iter().filter(|&&it| scaled(it) <= limit);
            cases.push(kept.eq(backend.sift(&mut words, factor, limit)));
            cases.push(field.modulus() == MODULUS && sums_are_right(field, &points, length));
        }
        c.claim(
            "shift and add",
            format!("GF(2^64) on {backend}: vector kernels"),
        )
        .all(cases)?;
    }
    Ok(())
}

pub(super) fn strings(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let text = Vec::from_iter((0..3000).map(|_| rng.next_u32() as u8));
    let lengths = (0..=140)
        .chain(250..=264)
        .chain(505..=520)
        .chain([1000, 1024, 2999]);
    let anywhere = |length: usize| {
        let start = rng.next_u32() as usize % (text.len() - length);
        [
            start..start + length,
            0..length,
            text.len() - length..text.len(),
        ]
    };
    // Long runs of short strings take paths of their own.
    let lengths = lengths
        .chain((0..200).map(|i| i % 8))
        .chain((0..200).map(|i| i % 33));
    let spans = Vec::from_iter(lengths.flat_map(anywhere));
    let point = rng.next_u64();
    let strings = Vec::from_iter(spans.iter().map(|it| &text[it.clone()]));
    let by_definition = |string: &&[u8]| {
        let marked = [&[0; 8], *string, &[1]].concat();
        let word = |bytes: &[u8]| bytes.iter().rfold(0, |high, &it| high << 8 | u64::from(it));
        evaluate(&Vec::from_iter(marked.chunks(8).map(word)), point, MODULUS)
    };
    let expected = Vec::from_iter(strings.iter().map(by_definition));
    let mut cases = Vec::new();
    for backend in Backend::available() {
        let evaluator = StringEvaluator::new(point).with_backend(backend);
        cases.push(evaluator.point() == point);
        cases.extend(
            strings
                .iter()
                .zip(&expected)
                .map(|(it, &value)| evaluator.evaluate(it) == value),
        );
        for length in LENGTHS.into_iter().chain([spans.len()]) {
            let (mut many, mut spanned) = (vec![1; length], vec![1; length]);
            evaluator.evaluate_many(&strings[..length], &mut many);
            evaluator.evaluate_spans(&text, &spans[..length], &mut spanned);
            cases.extend([many == expected[..length], spanned == expected[..length]]);
        }
    }
    c.claim("shift and add", "strings as polynomials, on every back end")
        .all(cases)
}
