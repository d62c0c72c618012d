//! Keys of any type, and seeds that are plainly not random.

use std::hash::{BuildHasher, Hasher};

use anyhow::Result;
use minwise_field::{BinaryField, Field};
use minwise_kwise::{
    Family, Fingerprinter, HashFunction, Keyed, Linear, MultiplyShift, Polynomial, Seed,
    SeedChoice, SeedSpace,
};

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{random_words, rng, rng_from};
use crate::real::{real, two_to};

/// The fingerprint of a string at the point `a`.
fn string(bytes: &[u8], a: u64) -> u64 {
    let marked = [bytes, &[1]].concat();
    let word = |bytes: &[u8]| {
        bytes
            .iter()
            .rfold(0, |word, &byte| word << 8 | u64::from(byte))
    };
    BinaryField::gf64().evaluate(
        &Vec::from_iter([0].into_iter().chain(marked.chunks(8).map(word))),
        a,
    )
}

/// A field's tag and its pairs of words.
type Written = (u16, Vec<[u64; 2]>);

fn string_field(bytes: &[u8], a: u64) -> Written {
    let (length, word) = (bytes.len(), |part: &[u8]| {
        part.iter()
            .rfold(0, |word, &byte| word << 8 | u64::from(byte))
    });
    let ends = |skip: usize, width: usize| {
        [
            word(&bytes[skip..][..width]),
            word(&bytes[length - skip - width..][..width]),
        ]
    };
    let pairs = match length {
        0 => vec![[0, 0]],
        1..4 => vec![[
            word(&bytes[..1]),
            word(&[bytes[length / 2], bytes[length - 1]]),
        ]],
        4..8 => vec![ends(0, 4)],
        8..=16 => vec![ends(0, 8)],
        17..=32 => vec![ends(0, 8), ends(8, 8)],
        33..=64 => [0, 8, 16, 24].map(|skip| ends(skip, 8)).into(),
        _ => return (0x500, vec![[string(bytes, a), 0]]),
    };
    (0x400 + length as u16, pairs)
}

/// The `words` are those of the seed.
fn fingerprint(fields: &[Written], words: &[u64]) -> u64 {
    let multiplier = u128::from(words[67]) << 64 | u128::from(words[66] | 1);
    let digest = |block: &[Written]| {
        let mut sum = block
            .iter()
            .fold(0, |tags, (tag, _)| tags << 16 | u128::from(*tag));
        for ((_, pairs), random) in block.iter().zip(words[2..].chunks(8)) {
            for (pair, random) in pairs.iter().zip(random.chunks(2)) {
                sum = sum.wrapping_add(
                    [0, 1]
                        .map(|at| u128::from(pair[at].wrapping_add(random[at])))
                        .iter()
                        .product(),
                );
            }
        }
        (sum.wrapping_mul(multiplier) >> 64) as u64 ^ words[68]
    };
    if fields.len() <= 8 {
        return digest(fields);
    }
    let coefficients = [0]
        .into_iter()
        .chain(fields.chunks(8).rev().map(digest))
        .chain([1]);
    BinaryField::gf64().evaluate(&Vec::from_iter(coefficients), words[1])
}

fn follows_definition<F: Family<Function: 'static>>(
    family: &F,
    key_bits: u32,
) -> Result<Vec<bool>> {
    let space = Keyed::seed_space(family);
    let (words, function) = space.unpack(&space.sample(&mut rng_from(7)), |seed| {
        (seed.words(64 * 69), family.read(seed))
    })?;
    let (a, value) = (words[0], |fields: &[Written]| {
        function.hash(fingerprint(fields, &words) >> (64 - key_bits))
    });
    let (keyed, text) = (Keyed::seeded(family, 7), Vec::from_iter(1..=255_u8));
    let number = |number: u64| (0x200, vec![[number, 0]]);
    let mut cases = vec![
        keyed.hash_u64(u64::MAX)
            == if key_bits == 64 {
                function.hash(u64::MAX)
            } else {
                value(&[number(u64::MAX)])
            },
        keyed.hash_u128(9 << 64 | 5) == value(&[(0x300, vec![[5, 9]])]),
        keyed.hash_one(("fox", 6_u16, 7_u32))
            == value(&[
                string_field(b"fox", a),
                (0x1FF, vec![]),
                number(6),
                number(7),
            ]),
        Keyed::sample(family, &mut rng_from(7)).hash_u64(3) == keyed.hash_u64(3),
    ];
    cases.extend((0..70).chain([255]).map(|length| {
        keyed.hash_bytes(&text[..length]) == value(&[string_field(&text[..length], a)])
    }));
    let mut hasher = keyed.build_hasher();
    hasher.write_usize(0);
    for count in 2..20 {
        hasher.write_u64(count - 1);
        cases.push(hasher.finish() == value(&Vec::from_iter((0..count).map(number))));
    }
    Ok(cases)
}

pub(super) fn values(c: &mut Checker) -> Result<()> {
    let cases = [
        follows_definition(&Polynomial::new(5)?, 64)?,
        follows_definition(&MultiplyShift::new(20, 64)?, 20)?,
        follows_definition(&Linear::new((1 << 61) - 1)?, 60)?,
    ];
    c.claim(
        "Schwartz–Zippel",
        "keys of any type, beside their definition",
    )
    .all(cases.concat())?;

    let (field, fingerprinter, words) = (
        BinaryField::gf64(),
        Fingerprinter::seeded(1),
        random_words(&mut rng(), 9),
    );
    let bytes = Vec::from_iter(words.iter().flat_map(|it| it.to_le_bytes()));
    let of_integers = (0..=9).map(|count| {
        fingerprinter.integers(&words[..count]) == string(&bytes[..8 * count], words[0])
    });
    let counts = [(7, 70), (8, 0), (9, 2)];
    let numbers = counts
        .iter()
        .flat_map(|&(key, count)| (0..count).map(move |copy| (key, copy)));
    let found = Vec::from_iter(fingerprinter.copies(&counts));
    let of_copies = numbers
        .zip(&found)
        .map(|((key, copy), found)| field.mul(found ^ key, words[0]) == copy);
    c.claim(
        "Schwartz–Zippel",
        "fingerprints of integers and of copies, beside their definition",
    )
    .all(of_integers.chain(of_copies).chain([found.len() == 72]))
}

pub(super) fn bounds(c: &mut Checker) -> Result<()> {
    let (wide, narrow) = (
        Keyed::seeded(&Polynomial::new(5)?, 7),
        MultiplyShift::new(8, 64)?,
    );
    let mut figures = Figures::default();
    for (keys, error) in [
        (1, real(0.0)),
        (4, real(6 * 1008) / two_to(64)),
        (5, real(10 * 1008) / two_to(64)),
        (6, real(1.0)),
    ] {
        figures.add_error(&wide.guarantee(keys, 1000), error);
    }
    figures.add_error(&wide.collision_bound(1000), real(1009) / two_to(64));
    figures.add_error(
        &Keyed::seeded(&narrow, 7).collision_bound(8),
        real(16) / 256 + two_to(-64),
    );
    c.claim(
        "Schwartz–Zippel",
        "keys of any type: the bounds' arithmetic",
    )
    .agrees([0.0; 2], figures)?;

    // These two are one key of the family, unless they are fingerprinted.
    let seeds = 0..c.samples(4000);
    let collide = |hash: &dyn Fn(u64, u64) -> u64| {
        Vec::from_iter(
            seeds
                .clone()
                .map(|it| f64::from(hash(it, 0) == hash(it, 256))),
        )
    };
    let keyed = collide(&|number, key| Keyed::seeded(&narrow, number).hash_u64(key));
    let bound = Keyed::seeded(&narrow, 7).collision_bound(8);
    c.claim(
        "Schwartz–Zippel",
        "0 and 256, keyed over 8-bit keys: collisions",
    )
    .meets(&bound, Observed::deviation(&keyed, 0.0))?;
    let bare = collide(&|number, key| narrow.seeded(number).hash(key));
    c.control("the same keys, not fingerprinted: collisions")
        .meets(&bound, Observed::deviation(&bare, 0.0))
}

pub(super) fn patterned_seeds(c: &mut Checker) -> Result<()> {
    let (space, family) = (SeedSpace::with_bits(448), Polynomial::new(5)?);
    let random = random_words(&mut rng(), 7);
    let with = |at: usize, word: u64| {
        let mut words = random.clone();
        words[at] = word;
        Seed::from_words(&words)
    };
    // 448 random bits have 144 to 304 ones.
    let with_ones = |count: usize| {
        let word = |at: usize| (u64::MAX << (64 - (count + at) / 7)).rotate_right(at as u32);
        Seed::from_words(&Vec::from_iter((0..7).map(word)))
    };
    let passes = [with(6, 1 << 24), with_ones(144), with_ones(304)];
    let fails = [
        with(6, (1 << 24) - 1),
        with(3, random[4]),
        with_ones(143),
        with_ones(305),
        Seed::from(42),
    ];
    let stated = |seed: SeedChoice| {
        let keyed = Keyed::from_choice(&family, &seed)?;
        anyhow::Ok([keyed.guarantee(2, 8), keyed.collision_bound(8)].map(|it| it.error().is_some()))
    };
    let cases = passes
        .iter()
        .map(|it| space.looks_random(it))
        .chain(fails.iter().map(|it| !space.looks_random(it)));
    let of_keyed = [
        stated(SeedChoice::Expanded(42))? == [true; 2],
        stated(Seed::from(42).into()).is_err(),
    ];
    c.claim(
        "Hoeffding",
        "seeds on both sides of each test for a pattern",
    )
    .all(cases.chain(of_keyed))
}
