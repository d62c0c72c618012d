//! Keys of any type, seeds from numbers, and families behind pointers.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use minwise_kwise::{
    Custom, DirectSum, Family, Fingerprinter, Guarantee, HashFunction, Keyed, Linear,
    MultiplyShift, Polynomial, Property, Seed, SeedChoice, SeedSpace, Shift, Tabulation,
};

fn keyed() -> Keyed {
    Keyed::seeded(&Polynomial::new(5).unwrap(), 7)
}

#[test]
fn a_number_is_expanded_and_a_seed_is_not() {
    let family = Polynomial::default();
    let values = |function: &dyn HashFunction| {
        HashSet::<u64>::from_iter((0..100).map(|key| function.hash(key)))
    };
    assert_eq!(values(&family.seeded(42)).len(), 100);
    assert_eq!(
        family.seeded(42),
        family.from_choice(&SeedChoice::Expanded(42)).unwrap()
    );
    assert_eq!(
        values(&family.from_choice(&Seed::from(42).into()).unwrap()),
        [42].into()
    );
}

#[test]
fn random_seeds_look_random_in_spaces_of_every_size() {
    let odd = Linear::new((1 << 61) - 1).unwrap().seed_space();
    for space in [0, 1, 39, 40, 41, 64, 65, 832, 131_072]
        .map(SeedSpace::with_bits)
        .into_iter()
        .chain([odd])
    {
        assert!(
            (0..300).all(|it| space.looks_random(&SeedChoice::Expanded(it).resolve(&space))),
            "{space}"
        );
    }
}

#[test]
fn seeds_that_people_type_do_not() {
    let space = SeedSpace::with_bits(832);
    let digest = SeedChoice::Expanded(1).resolve(&SeedSpace::with_bits(256));
    let counter = Seed::from_words(&Vec::from_iter((1..=13).map(|it| it << 60)));
    for seed in [
        Seed::from(0),
        Seed::from(u64::MAX),
        Seed::from_bytes(&[0x5A; 104]),
        digest,
        counter,
    ] {
        assert!(!space.looks_random(&seed), "{seed:?}");
    }
}

#[test]
fn lists_of_integers_differ_by_their_zeros() {
    let (fingerprinter, keyed) = (Fingerprinter::seeded(7), keyed());
    let lists: [&[u64]; 7] = [&[0], &[0, 0], &[5], &[0, 5], &[5, 0], &[1, 5], &[0, 0, 5]];
    let written = |list: &[u64]| {
        let mut hasher = keyed.build_hasher();
        list.iter().for_each(|&it| hasher.write_u64(it));
        hasher.finish()
    };
    assert_eq!(
        HashSet::from(lists.map(|it| fingerprinter.integers(it))).len(),
        lists.len()
    );
    assert_eq!(HashSet::from(lists.map(written)).len(), lists.len());
}

#[test]
fn look_alike_keys_get_different_values() {
    #[derive(Hash)]
    enum Key {
        Number(u64),
        Nothing,
        Texts(&'static str, &'static str),
        Bytes(&'static [u8], u8),
    }
    let texts = [
        ("", ""),
        ("a", ""),
        ("", "a"),
        ("a\0", ""),
        ("ab", "c"),
        ("a", "bc"),
    ]
    .map(|(a, b)| Key::Texts(a, b));
    let others = [
        Key::Number(0),
        Key::Number(1),
        Key::Nothing,
        Key::Bytes(b"", 0),
        Key::Bytes(b"\0", 0),
        Key::Bytes(b"", 1),
    ];
    let keyed = keyed();
    assert_eq!(
        HashSet::<u64>::from_iter(texts.iter().chain(&others).map(|it| keyed.hash_one(it))).len(),
        12
    );
}

#[test]
fn every_byte_of_a_string_counts() {
    let (keyed, mut values) = (keyed(), HashSet::new());
    for length in 0..70 {
        let with_one_at = |at| Vec::from_iter((0..length).map(|it| u8::from(it == at)));
        assert!(
            (0..=length).all(|at| values.insert(keyed.hash_bytes(with_one_at(at)))),
            "{length}"
        );
    }
}

#[test]
fn a_map_finds_its_keys_over_any_family() {
    fn check(hasher: impl BuildHasher) {
        let mut map = HashMap::with_hasher(hasher);
        map.extend((0..1000).map(|it| (format!("key {it}"), it)));
        assert_eq!((map.len(), map["key 12"], map.get("key")), (1000, 12, None));
    }
    check(keyed());
    check(Keyed::seeded(&Tabulation::new(64, 64, 8).unwrap(), 7));
    check(Keyed::seeded(&MultiplyShift::new(20, 12).unwrap(), 7));
    check(Keyed::seeded(&Linear::new(101).unwrap(), 7));
}

/// Users store these and share them between machines, so they never change.
#[test]
fn portable_values_keep_their_values() {
    let keyed = keyed();
    let values = [
        keyed.hash_u64(1),
        keyed.hash_u128(1),
        keyed.hash_bytes(""),
        keyed.hash_bytes("fox".repeat(100)),
    ];
    assert_eq!(
        values,
        [
            4808997841732108244,
            7690662827607862708,
            3115411529327910049,
            12767855238241514910
        ]
    );
}

#[test]
fn families_and_functions_work_behind_pointers() {
    let family = Polynomial::default();
    let sum = DirectSum::new(Arc::new(family), Box::new(family)).unwrap();
    let plain = DirectSum::new(family, family).unwrap();
    assert_eq!(
        (sum.name(), sum.independence(), sum.shift()),
        (plain.name(), 13, plain.shift())
    );
    let value = |function: &dyn HashFunction| {
        let mut values = [0];
        function.hash_many(&[9], &mut values);
        [function.hash(9), values[0]]
    };
    let boxed: Box<dyn HashFunction + Send> = Box::new(sum.seeded(1));
    assert_eq!(
        [value(&boxed), value(&Arc::new(sum.seeded(1)))],
        [value(&plain.seeded(1)); 2]
    );
}

#[test]
fn a_custom_family_declares_a_guarantee_and_a_shift() {
    let error = 0.25;
    let masks = Custom::new("mask", SeedSpace::with_bits(64), |seed| {
        let mask = seed.word(64);
        move |key| key ^ mask
    });
    let masks = masks
        .with_shift(Shift::XOR)
        .with_guarantee(move |property| match property {
            Property::Collision => Guarantee::proved(error, "two keys"),
            _ => Guarantee::None,
        });
    assert_eq!(masks.shift(), Some(Shift::XOR));
    assert_eq!(masks.guarantee(Property::Rectangle), Guarantee::None);
    assert!(
        Keyed::seeded(&masks, 7)
            .collision_bound(8)
            .error()
            .is_some_and(|it| (0.25..0.2501).contains(&it))
    );
}

#[test]
fn a_small_number_is_not_taken_for_a_whole_seed_and_no_seed_is_shown() {
    let family = Polynomial::new(5).unwrap();
    let refusal = Keyed::from_choice(&family, &Seed::from(42).into()).unwrap_err();
    assert!(
        refusal.to_string().contains("SeedChoice::Expanded"),
        "{refusal}"
    );
    let expanded = Keyed::from_choice(&family, &7.into()).unwrap();
    assert_eq!(expanded.hash_bytes("fox"), keyed().hash_bytes("fox"));
    assert_eq!(format!("{expanded:?}"), "Keyed { independence: 5, .. }");
}
