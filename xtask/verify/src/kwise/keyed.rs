//! Keys of any type, and seeds that are plainly not random.

use std::hash::{BuildHasher, Hash, Hasher};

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

fn follows_definition<F: Family<Function: 'static>>(
    family: &F,
    key_bits: u32,
) -> Result<Vec<bool>> {
    let (field, space) = (BinaryField::gf64(), Keyed::seed_space(family));
    let ([a, b], function) = space.unpack(&space.sample(&mut rng_from(7)), |seed| {
        ([seed.word(64), seed.word(64)], family.read(seed))
    })?;
    let value = |fields: &[u64]| {
        let leading = Some(1).filter(|_| fields.len() > 1);
        let key = field.evaluate(
            &Vec::from_iter(fields.iter().rev().copied().chain(leading)),
            b,
        );
        function.hash(if key_bits < 64 {
            field.mul(key, b) % (1 << key_bits)
        } else {
            key
        })
    };
    let (keyed, long) = (Keyed::seeded(family, 7), "fox ".repeat(99));
    let mut hasher = keyed.build_hasher();
    (5_u8, 6_u16, 7_u32).hash(&mut hasher);
    hasher.write_usize(8);
    Ok(vec![
        keyed.hash_u64(u64::MAX) == value(&[u64::MAX]),
        keyed.hash_u128(9 << 64 | 5) == value(&[5, 9]),
        keyed.hash_bytes(&long) == value(&[string(long.as_bytes(), a)]),
        keyed.hash_one(("", 3_u8)) == value(&[string(b"", a) ^ 0x1FF, 3]),
        hasher.finish() == value(&[5, 6, 7, 8]),
        Keyed::sample(family, &mut rng_from(7)).hash_u64(3) == value(&[3]),
    ])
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
        (4, real(6 * 1001) / two_to(64)),
        (5, real(10 * 1001) / two_to(64)),
        (6, real(1.0)),
    ] {
        figures.add_error(&wide.guarantee(keys, 1000), error);
    }
    figures.add_error(&wide.collision_bound(1000), real(1002) / two_to(64));
    figures.add_error(
        &Keyed::seeded(&narrow, 7).collision_bound(8),
        real(9) / 256 + two_to(-64),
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
    let is_stated = |seed: &Seed| {
        let keyed = Keyed::from_choice(&family, &SeedChoice::Explicit(seed.clone()));
        let stated = keyed
            .map(|it| [it.guarantee(2, 8), it.collision_bound(8)].map(|it| it.error().is_some()));
        stated
            .is_ok_and(|it| it == [space.looks_random(seed); 2])
            .then(|| space.looks_random(seed))
    };
    let cases = passes
        .iter()
        .map(|it| is_stated(it) == Some(true))
        .chain(fails.iter().map(|it| is_stated(it) == Some(false)));
    c.claim(
        "Hoeffding",
        "seeds on both sides of each test for a pattern",
    )
    .all(cases)
}
