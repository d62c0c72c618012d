//! The two theorems against a literal reference, and on every seed of toy instances.

mod reference;

use minwise_extractor::{BlockHash, Extractor, LeftoverHash, Regular};
use minwise_field::BinaryField;
use minwise_kwise::{
    Family, Guarantee, HashFunction, Polynomial, Seed, SeedChoice, Truncated, Universe,
};
use minwise_minhash::{ChenHuangLi, Constants, Recipe, RectangleFamily, guarantee};
use minwise_rectangle_prg::{Baseline, Generator, KWise, Level, Table, Uniform};
use reference::{Bits, Shape};

fn poly(t: u32, bits: u32) -> Polynomial {
    Polynomial::over(BinaryField::new(bits).unwrap(), t).unwrap()
}

fn allocation(polynomial: Polynomial, bucket_bits: u32) -> Truncated<Polynomial> {
    Truncated::with_values(polynomial, Universe::with_bits(bucket_bits).unwrap()).unwrap()
}

fn keys(count: u64) -> Vec<u64> {
    (0..count)
        .map(|i| i.wrapping_mul(0x9E37_79B9_7F4A_7C15))
        .collect()
}

fn seed(family: &impl Family) -> Seed {
    SeedChoice::Expanded(5).resolve(&family.seed_space())
}

/// The values at `keys`, after checking that all three ways to evaluate agree on the first few.
fn values<E: Regular, G: Generator, B: Family>(
    family: ChenHuangLi<E, G, B>,
    keys: &[u64],
) -> Vec<u64> {
    let seed = seed(&family);
    let prepared = family.from_seed(&seed).unwrap();
    let seed_only = family.seed_only().from_seed(&seed).unwrap();
    let mut values = vec![0; keys.len()];
    prepared.hash_many(keys, &mut values);
    for (&key, &value) in keys.iter().zip(&values) {
        assert_eq!([prepared.hash(key), seed_only.hash(key)], [value; 2]);
    }
    values
}

fn assert_is_literal<E: Regular, G: Generator, B: Family>(
    family: ChenHuangLi<E, G, B>,
    shape: &Shape,
    bucket: impl Fn(Bits, u128) -> u128,
) {
    let digits = format!(
        "{:0>1$}",
        seed(&family).to_string(),
        family.seed_space().whole_bits() as usize / 4
    );
    let digits = Vec::from_iter(
        digits
            .chars()
            .rev()
            .map(|it| u128::from(it.to_digit(16).unwrap())),
    );
    let (keys, universe) = (keys(300), family.keys());
    for (&key, value) in keys.iter().zip(values(family, &keys)).step_by(7) {
        let x = universe.reduce(key).into();
        assert_eq!(
            value,
            shape.hash(Bits::new(&digits, 4), x, |z| bucket(z, x))
        );
    }
}

#[test]
fn the_presets_match_the_reference_and_their_table() {
    let rows = [
        (Recipe::min_wise(32), 7, 16, 64, 0, 2, 18_944, 64),
        (Recipe::min_wise(64), 11, 16, 64, 0, 3, 25_856, 64),
        (Recipe::k_min_wise(32, 4), 7, 8, 12, 80, 2, 13_568, 80),
        (Recipe::k_min_wise(64, 4), 11, 8, 12, 80, 3, 17_152, 80),
    ];
    for (recipe, bucket_bits, allocation, blocks, common, seed_elements, seed_bits, independence) in
        rows
    {
        let family = recipe.preset().unwrap();
        assert_eq!(
            (family.seed_space().whole_bits(), family.independence()),
            (seed_bits, independence)
        );
        let extractor = BlockHash::new(64, seed_elements, blocks).unwrap();
        let deficiency = 2 * family.keys().bits().unwrap() as usize;
        assert!(
            extractor
                .guarantee(extractor.source_bits() - deficiency)
                .error()
                .unwrap()
                <= 0.5_f64.powi(27)
        );
        let shape = Shape {
            field_bits: 64,
            bucket_bits,
            allocation,
            seed_independence: 44,
            seed_elements,
            blocks,
            common,
        };
        assert_is_literal(family, &shape, |mut z, x| {
            reference::poly(&z.take(blocks, 64), x, 64)
        });
    }
}

#[test]
fn both_theorems_match_the_reference_with_levels_in_the_buckets() {
    // 64 · 79 + 64 · 2 bits of seed: a whole number of blocks.
    let levels = Level::new(
        64,
        Table::exact(64),
        Baseline::new(64, 15, Table::exact(2)).unwrap(),
    )
    .unwrap();
    let literal_levels = |z: &mut Bits, x: u128| {
        let (table, inner) = (z.take(64, 79), z.take(2, 64));
        let a = reference::poly(&inner, x, 64) % (1 << 15);
        reference::poly(&table, x + (a << 64), 79)
    };
    let (g, seeds) = (
        allocation(poly(4, 64), 3),
        KWise::new(poly(5, 64), 1).unwrap(),
    );
    let shape = |blocks, common| Shape {
        field_bits: 64,
        bucket_bits: 3,
        allocation: 4,
        seed_independence: 5,
        seed_elements: 1,
        blocks,
        common,
    };

    let extractor = BlockHash::new(64, 1, 84).unwrap();
    let family =
        ChenHuangLi::min_wise_with_generator(g, extractor, seeds, poly(3, 64), levels).unwrap();
    assert_eq!(family.independence(), 3);
    assert_is_literal(family, &shape(84, 0), |mut z, x| {
        reference::poly(&z.take(3, 64), x, 64) ^ literal_levels(&mut z, x)
    });

    let (extractor, bucket) = (
        BlockHash::new(64, 1, 81).unwrap(),
        RectangleFamily::new(levels).unwrap(),
    );
    let family = ChenHuangLi::k_min_wise(g, extractor, seeds, bucket, poly(9, 64)).unwrap();
    assert_eq!(family.independence(), 9);
    assert_is_literal(family, &shape(81, 9), |mut z, x| literal_levels(&mut z, x));
}

/// Calls `visit` with the values at all keys, for every seed, on two threads; and adds the results.
fn tally<const N: usize>(
    family: &(impl Family + Sync),
    visit: impl Fn(&[u64], &mut [u64; N]) + Sync,
) -> [u64; N] {
    let keys = Vec::from_iter(0..=family.keys().largest());
    let half = |first: u64| {
        let (mut counts, mut values) = ([0; N], keys.clone());
        for seed in (first..family.seed_space().count().unwrap()).step_by(2) {
            let function = family.from_seed(&seed.into()).unwrap();
            values
                .iter_mut()
                .zip(&keys)
                .for_each(|(value, &key)| *value = function.hash(key));
            visit(&values, &mut counts);
        }
        counts
    };
    let (odd, even) = std::thread::scope(|scope| {
        let odd = scope.spawn(|| half(1));
        let even = half(0);
        (odd.join().unwrap(), even)
    });
    std::array::from_fn(|i| odd[i] + even[i])
}

#[test]
fn the_toy_is_pairwise_independent_and_no_more() {
    let seeds = KWise::new(poly(2, 3), 1).unwrap();
    let toy = ChenHuangLi::min_wise(
        allocation(poly(2, 3), 1),
        BlockHash::new(3, 1, 2).unwrap(),
        seeds,
        poly(2, 3),
    )
    .unwrap();
    assert_eq!((toy.seed_space().whole_bits(), toy.independence()), (24, 2));
    let counts: [u64; 3 + 28 * 64] = tally(&toy, |h, counts| {
        counts[0] += u64::from(h[..3] == [0; 3]);
        counts[1] += u64::from(h[1..3].iter().all(|&other| h[0] < other));
        counts[2] += u64::from(h[1..].iter().all(|&other| h[0] < other));
        for (pair, (a, b)) in (0..8).flat_map(|a| (0..a).map(move |b| (a, b))).enumerate() {
            counts[3 + 64 * pair + (8 * h[a] + h[b]) as usize] += 1;
        }
    });
    assert_eq!(counts[..3], [109 << (24 - 14), 4_632_576, 1_490_048]);
    assert!(counts[3..].iter().all(|&count| count == 1 << 18));
}

#[test]
fn a_merely_regular_extractor_leaves_only_single_values_uniform() {
    let (extractor, seeds) = (
        LeftoverHash::new(6, 4).unwrap(),
        Uniform::new(2, 5).unwrap(),
    );
    let family =
        ChenHuangLi::min_wise(allocation(poly(2, 2), 1), extractor, seeds, poly(2, 2)).unwrap();
    assert_eq!(
        (family.seed_space().whole_bits(), family.independence()),
        (20, 1)
    );
    let counts: [u64; 17] = tally(&family, |h, counts| {
        counts[16] += u64::from(h[..2] == [0, 0]);
        (0..4).for_each(|key| counts[4 * key + h[key] as usize] += 1);
    });
    assert_eq!(
        (&counts[..16], counts[16]),
        (&[1 << 18; 16][..], 137 << (20 - 11))
    );
}

#[test]
fn the_common_polynomial_gives_its_independence() {
    let (extractor, seeds) = (
        LeftoverHash::new(3, 2).unwrap(),
        Uniform::new(2, 2).unwrap(),
    );
    let family = ChenHuangLi::k_min_wise(
        allocation(poly(2, 2), 1),
        extractor,
        seeds,
        poly(1, 2),
        poly(3, 2),
    )
    .unwrap();
    assert_eq!(
        (family.seed_space().whole_bits(), family.independence()),
        (17, 3)
    );
    let counts: [u64; 64] = tally(&family, |h, counts| {
        counts[(16 * h[0] + 4 * h[1] + h[3]) as usize] += 1
    });
    assert_eq!(counts, [1 << 11; 64]);
}

#[test]
fn the_papers_min_wise_construction_runs_at_32_bits() {
    let family = Recipe::min_wise(32)
        .as_in_paper(Constants::new(1, 2))
        .unwrap();
    let parts = format!("{family:?}");
    for part in ["dimension(", "level(", "condensed("] {
        assert!(parts.contains(part), "{parts}");
    }
    assert_eq!(family.independence(), 1);
    // Its allocation is a constant, so the theorem is not about it.
    assert_eq!(guarantee(&family, 1, 1 << 32), Guarantee::None);
    let covered = Recipe::min_wise(32)
        .as_in_paper(Constants::new(2, 3))
        .unwrap();
    assert_eq!(guarantee(&covered, 1, 1 << 32).kind(), "asymptotic");
    assert_eq!(guarantee(&covered, 2, 1 << 32), Guarantee::None);
    let out_of_order = Recipe::min_wise(32)
        .as_in_paper(Constants::new(9, 1))
        .unwrap();
    assert_eq!(guarantee(&out_of_order, 1, 1 << 32), Guarantee::None);
    let mut values = values(family, &keys(20));
    values.sort_unstable();
    assert!(values.windows(2).all(|pair| pair[0] < pair[1]));
}

#[test]
fn the_papers_k_min_wise_construction_runs_at_32_bits() {
    let family = Recipe::k_min_wise(32, 2)
        .as_in_paper(Constants::new(2, 3))
        .unwrap();
    assert!(guarantee(&family, 2, 1 << 32).error().unwrap() < 1e-9);
    assert_eq!(values(family, &keys(3)).len(), 3);
}

#[test]
fn the_presets_are_certified_by_their_independence() {
    // What a cruder proof gives for these independences, as binary logarithms.
    let crude = [
        (Recipe::min_wise(64), [-24.5, -18.5, -9.3]),
        (Recipe::k_min_wise(64, 4), [-31.0, -24.7, -14.7]),
    ];
    for (recipe, bounds) in crude {
        for (k, bound) in [1, 2, 4].into_iter().zip(bounds) {
            assert!(
                guarantee(&recipe.preset().unwrap(), k, 1 << 20)
                    .error()
                    .unwrap()
                    .log2()
                    < bound
            );
        }
    }
}

#[test]
fn absurd_parameters_are_refused_before_any_work() {
    let buckets = |bits| Recipe::min_wise(64).with_buckets(Universe::with_bits(bits).unwrap());
    let paper = |constants| Recipe::min_wise(32).as_in_paper(constants).err();
    let errors = [
        (buckets(40).preset().err(), "the number of buckets is 2^40"),
        (buckets(24).preset().err(), "the table's size in bytes"),
        (
            Recipe::k_min_wise(64, u32::MAX).preset().err(),
            "k is 4294967295",
        ),
        (Recipe::min_wise(0).preset().err(), "the key width is 0"),
        (
            paper(Constants::new(2, 3).with_extractor(4)),
            "the constant ce is 4, but must be large enough",
        ),
        (
            paper(Constants::new(160, 1601)),
            "given a lower cs, ce or k",
        ),
        (
            Recipe::min_wise(64)
                .as_in_paper(Constants::new(2, 12))
                .err(),
            "the work of preparing a function is about",
        ),
        (
            buckets(16).as_in_paper(Constants::new(2, 3)).err(),
            "the work of preparing a function is about",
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
fn the_papers_constructions_may_be_prepared_at_64_bits() {
    for recipe in [Recipe::min_wise(64), Recipe::k_min_wise(64, 4)] {
        let family = recipe.as_in_paper(Constants::new(2, 3)).unwrap();
        assert_eq!(family.buckets().size(), 2048);
    }
}
