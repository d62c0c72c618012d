//! Every family and combinator, on every seed of small instances.

use std::collections::HashMap;

use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::*;

fn poly(t: u32, bits: u32) -> Polynomial {
    Polynomial::over(BinaryField::new(bits).unwrap(), t).unwrap()
}

fn prime_poly(t: u32, prime: u64) -> Polynomial<PrimeField> {
    Polynomial::over(PrimeField::new(prime).unwrap(), t).unwrap()
}

fn almost(k: u32, bits: u32, f: usize) -> AlmostIndependent {
    AlmostIndependent::new(BinaryField::new(bits).unwrap(), k, f).unwrap()
}

fn cut<F: Family>(family: F, bits: u32) -> Truncated<F> {
    Truncated::with_values(family, Universe::with_bits(bits).unwrap()).unwrap()
}

/// For each seed, the value at each key. Checks the contract on the way.
fn tables(family: &impl Family) -> Vec<Vec<u64>> {
    let keys = Vec::from_iter(0..=family.keys().largest());
    let beyond = Vec::from_iter(keys.iter().map(|key| key + 3 * keys.len() as u64));
    let table = |seed| {
        let function = family.from_seed(&seed).unwrap();
        let mut values = vec![0; keys.len()];
        function.hash_many(&beyond, &mut values);
        for (key, &value) in values.iter().enumerate() {
            assert_eq!(
                [function.hash(keys[key]), function.hash(beyond[key])],
                [value; 2]
            );
            assert!(value <= family.values().largest());
        }
        values
    };
    family.seed_space().seeds().unwrap().map(table).collect()
}

fn subsets(key_count: usize, size: u32) -> impl Iterator<Item = Vec<usize>> {
    let masks = (0..1_u32 << key_count).filter(move |mask| mask.count_ones() == size);
    masks.map(move |mask| (0..key_count).filter(|key| mask >> key & 1 == 1).collect())
}

/// The greatest statistical distance from uniform of the values at `t` keys. Zero is exact.
fn distance(family: &impl Family, t: u32) -> f64 {
    let tables = tables(family);
    let (seeds, tuples) = (tables.len(), family.values().size().pow(t) as usize);
    let excess = |keys: Vec<usize>| {
        let mut counts = HashMap::new();
        for table in &tables {
            *counts
                .entry(keys.iter().fold(0, |all, &key| all << 8 | table[key]))
                .or_insert(0) += 1;
        }
        counts
            .values()
            .map(|count: &usize| (count * tuples).saturating_sub(seeds))
            .sum::<usize>()
    };
    subsets(tables[0].len(), t).map(excess).max().unwrap() as f64 / (seeds * tuples) as f64
}

/// The greatest bias of a parity of the values at `t` keys.
fn bias(family: &impl Family, t: u32) -> f64 {
    let (tables, bits) = (tables(family), family.values().bits().unwrap());
    let greatest = |keys: Vec<usize>| {
        let string = |table: &Vec<u64>| keys.iter().fold(0, |all, &key| all << bits | table[key]);
        let strings = Vec::from_iter(tables.iter().map(string));
        let odd = |mask: u64| {
            strings
                .iter()
                .filter(|&it| (it & mask).count_ones() % 2 == 1)
                .count()
        };
        (1..1 << (bits * t))
            .map(|mask| tables.len().abs_diff(2 * odd(mask)))
            .max()
            .unwrap()
    };
    subsets(tables[0].len(), t).map(greatest).max().unwrap() as f64 / tables.len() as f64
}

#[track_caller]
fn assert_independence_is_exactly(family: &impl Family, t: u32) {
    assert_eq!(family.independence(), t);
    assert_eq!(distance(family, t), 0.0, "{}", family.name());
    assert!(distance(family, t + 1) > 0.0, "{}", family.name());
}

#[test]
fn polynomials_are_t_wise_independent_and_no_more() {
    for (bits, t) in [
        (1, 1),
        (2, 1),
        (2, 2),
        (2, 3),
        (3, 2),
        (3, 3),
        (3, 4),
        (3, 5),
        (4, 2),
    ] {
        assert_independence_is_exactly(&poly(t, bits), t);
    }
    for (prime, t) in [(3, 2), (5, 3), (5, 4), (7, 4), (11, 3)] {
        assert_eq!(
            prime_poly(t, prime).seed_space().count(),
            Some(prime.pow(t))
        );
        assert_independence_is_exactly(&prime_poly(t, prime), t);
    }
}

#[test]
fn the_classical_families_have_their_stated_independence() {
    for (key_bits, value_bits) in [(2, 2), (3, 2), (2, 3), (4, 2)] {
        assert_independence_is_exactly(&MultiplyShift::new(key_bits, value_bits).unwrap(), 2);
    }
    for (key_bits, value_bits, character_bits) in [(2, 2, 1), (3, 2, 2), (4, 1, 2)] {
        let simple = Tabulation::new(key_bits, value_bits, character_bits).unwrap();
        assert_independence_is_exactly(&simple, 3);
    }
    let one_table = Tabulation::new(2, 2, 8).unwrap();
    assert_eq!(
        (one_table.independence(), distance(&one_table, 4)),
        (4, 0.0)
    );
    let simple = Tabulation::new(3, 1, 1).unwrap();
    let mixed = MixedTabulation::new(simple, 1).unwrap();
    assert_independence_is_exactly(&mixed, 3);
}

#[test]
fn linear_maps_take_each_pair_of_distinct_values_once() {
    for prime in [2, 3, 7, 11] {
        let family = Linear::new(prime).unwrap();
        assert_independence_is_exactly(&family, 1);
        let mut pairs = Vec::from_iter(tables(&family).iter().map(|table| (table[0], table[1])));
        pairs.sort_unstable();
        let all = (0..prime).flat_map(|a| (0..prime).map(move |b| (a, b)));
        assert!(all.filter(|(a, b)| a != b).eq(pairs));
    }
}

#[test]
fn linear_maps_favour_the_end_of_a_run() {
    let tables = tables(&Linear::new(101).unwrap());
    let wins = |set: [usize; 5]| {
        tables
            .iter()
            .filter(|h| set.iter().all(|&x| h[0] <= h[x]))
            .count()
    };
    assert_eq!(
        [wins([0, 1, 2, 3, 4]), wins([99, 100, 0, 1, 2])],
        [25 * 100, 17 * 100]
    );
}

#[test]
fn small_bias_spaces_meet_their_bound_exactly() {
    let space = SmallBias::new(4, 12).unwrap();
    assert_eq!(
        (bias(&space, 12), bias_guarantee(&space, 12).error()),
        (0.125, Some(0.125))
    );
    let family = almost(3, 3, 4);
    assert_eq!(
        (bias(&family, 3), bias_guarantee(&family, 3).error()),
        (0.125, Some(0.125))
    );
    assert_eq!(
        (bias(&family, 4), bias_guarantee(&family, 4)),
        (1.0, Guarantee::None)
    );
    assert_eq!(distance(&SmallBias::new(4, 4).unwrap(), 4), 0.0);
    assert_independence_is_exactly(&almost(2, 2, 4), 2);
}

#[test]
fn small_bias_strings_have_random_access() {
    for field_bits in [5, 64, 100] {
        let space = SmallBias::new(field_bits, 700).unwrap();
        let string = space
            .from_seed(&SeedChoice::default().resolve(&space.seed_space()))
            .unwrap();
        let whole = string.bits(0..700);
        assert!((0..700).all(|at| string.hash(at as u64) == u64::from(whole[at])));
        assert_eq!(string.bits(333..601), whole[333..601]);
    }
}

#[test]
fn almost_independence_survives_the_combinators() {
    fn check(family: &impl Family, t: u32) {
        assert!(bias(family, t) <= bias_guarantee(family, t.into()).error().unwrap());
        let distance = distance(family, t);
        assert!(
            0.0 < distance && distance <= distance_guarantee(family, t.into()).error().unwrap()
        );
    }
    check(&cut(almost(3, 3, 4), 1), 3);
    check(
        &DirectSum::new(cut(almost(3, 3, 3), 1), cut(almost(3, 3, 4), 1)).unwrap(),
        3,
    );
    check(
        &Concatenation::new(cut(poly(2, 3), 1), cut(almost(2, 3, 3), 1)).unwrap(),
        2,
    );
    let lopsided = Concatenation::new(cut(poly(1, 3), 1), cut(almost(2, 3, 3), 1)).unwrap();
    assert_eq!(bias_guarantee(&lopsided, 2), Guarantee::None);
}

#[test]
fn combinators_have_the_independence_of_their_parts() {
    assert_independence_is_exactly(&DirectSum::new(poly(1, 3), poly(3, 3)).unwrap(), 3);
    let modular = DirectSum::new(prime_poly(3, 5), Linear::new(5).unwrap()).unwrap();
    assert_eq!(modular.seed_space().count(), Some(125 * 20));
    assert_independence_is_exactly(&modular, 3);
    let mixed_radix = Concatenation::new(prime_poly(2, 5), poly(3, 2)).unwrap();
    assert_eq!(
        (mixed_radix.keys().size(), mixed_radix.values().size()),
        (4, 20)
    );
    assert_independence_is_exactly(&mixed_radix, 2);
    assert_independence_is_exactly(
        &Truncated::with_values(mixed_radix, Universe::up_to(9)).unwrap(),
        2,
    );
    assert_independence_is_exactly(&PerBucket::new(cut(poly(1, 3), 1), poly(2, 2)).unwrap(), 2);
    assert_independence_is_exactly(&AnyFamily::new(poly(2, 3)), 2);
}

#[test]
fn sharing_seed_bits_between_parts_loses_the_independence() {
    let part = poly(2, 2);
    let shared = Custom::new("shared", part.seed_space(), |seed| {
        let seed = seed.seed(&part.seed_space());
        let (low, high) = (
            part.from_seed(&seed).unwrap(),
            part.from_seed(&seed).unwrap(),
        );
        move |key| low.hash(key) + 4 * high.hash(key)
    });
    assert_eq!(
        distance(
            &shared
                .with_keys(part.keys())
                .with_values(Universe::up_to(15)),
            1
        ),
        0.75
    );
    assert_eq!(distance(&Concatenation::new(part, part).unwrap(), 2), 0.0);
}

#[test]
fn batches_agree_with_single_keys_at_full_width() {
    let simple = Tabulation::new(64, 64, 8).unwrap();
    let families = [
        AnyFamily::new(
            DirectSum::new(MixedTabulation::new(simple, 4).unwrap(), poly(5, 64)).unwrap(),
        ),
        AnyFamily::new(
            Concatenation::new(cut(poly(5, 64), 3), Linear::new(1009).unwrap()).unwrap(),
        ),
        AnyFamily::new(PerBucket::new(MultiplyShift::new(40, 5).unwrap(), poly(21, 64)).unwrap()),
    ];
    let keys = Vec::from_iter((0..777_u64).map(|i| i.wrapping_mul(0x9E37_79B9_7F4A_7C15)));
    for family in families {
        let h = family
            .from_seed(&SeedChoice::default().resolve(&family.seed_space()))
            .unwrap();
        let mut values = vec![0; keys.len()];
        h.hash_many(&keys, &mut values);
        assert!(
            keys.iter().map(|&key| h.hash(key)).eq(values),
            "{}",
            family.name()
        );
    }
    let of_two_fields = [poly(2, 64), poly(2, 8)].map(|it| it.from_seed(&0xFFFF.into()).unwrap());
    let mut values = [0; 2];
    HashFunction::hash_each(&of_two_fields.each_ref(), &[1, 1], &mut values);
    assert_eq!(values, [0xFFFF, 0]);
}

#[test]
fn bad_parameters_are_refused_by_name() {
    let huge = PerBucket::new(MultiplyShift::new(64, 40).unwrap(), poly(2, 64));
    let heavy = PerBucket::new(MultiplyShift::new(64, 20).unwrap(), poly(1000, 64));
    let errors = [
        (
            Polynomial::new(0).err(),
            "the independence t is 0, but must be from 1 to 1048576",
        ),
        (
            huge.err(),
            "the number of buckets is 1099511627776, but must be from 1 to 16777216",
        ),
        (heavy.err(), "the table's size in bytes is"),
        (
            DirectSum::new(poly(2, 3), poly(2, 4)).err(),
            "is 2^4, but must be that of the first, 2^3",
        ),
        (
            Concatenation::new(poly(2, 64), poly(2, 64)).err(),
            "2^64 · 2^64, but must be at most",
        ),
        (
            Truncated::with_values(poly(2, 3), Universe::up_to(2)).err(),
            "is 3, but must be a divisor",
        ),
    ];
    for (error, expected) in errors {
        assert!(
            error.as_ref().unwrap().to_string().contains(expected),
            "{error:?}"
        );
    }
}

#[test]
fn declared_shifts_are_symmetries() {
    fn check(family: &impl Family, leads_seed: bool) {
        let (shift, count) = (family.shift().unwrap(), family.values().largest() + 1);
        let add = |table: &Vec<u64>, constant: u64| {
            let add = |value| {
                if shift.is_xor() {
                    value ^ constant
                } else {
                    (value + constant) % count
                }
            };
            Vec::from_iter(table.iter().copied().map(add))
        };
        let mut tables = tables(family);
        assert_eq!(shift.leads_seed(), leads_seed);
        for (seed, table) in tables.iter().enumerate().filter(|_| leads_seed) {
            let constant = seed as u64 % count;
            assert_eq!(*table, add(&tables[seed - constant as usize], constant));
        }
        tables.sort();
        for constant in 1..count {
            let mut shifted = Vec::from_iter(tables.iter().map(|table| add(table, constant)));
            shifted.sort();
            assert!(shifted == tables, "{}", family.name());
        }
    }
    check(&poly(3, 3), true);
    check(&Linear::new(7).unwrap(), true);
    check(
        &DirectSum::new(prime_poly(2, 5), Linear::new(5).unwrap()).unwrap(),
        true,
    );
    check(&MultiplyShift::new(3, 2).unwrap(), false);
    check(
        &DirectSum::new(MultiplyShift::new(2, 2).unwrap(), poly(2, 2)).unwrap(),
        false,
    );
    check(&Tabulation::new(3, 2, 2).unwrap(), false);
    check(&cut(poly(2, 4), 2), false);
    check(
        &PerBucket::new(cut(poly(1, 3), 1), poly(2, 2)).unwrap(),
        false,
    );
}
