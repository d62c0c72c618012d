//! The structures against standard-library models, and their statistics by enumeration.

use std::collections::{BTreeMap, BTreeSet};

use minwise_balls_bins::{
    BalancedAllocation, Binned, BinnedFunction, BloomFilter, BloomShape, ChainedTable,
    ConsistentPlacement, LinearProbing, Loads, Statistic,
};
use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{
    Family, Guarantee, HashFunction, Linear, Polynomial, PolynomialFunction, Seed,
};
use proptest::collection::vec;
use proptest::prelude::*;
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// An independence of 1 sends all keys to one bin.
fn function(independence: u32, bins: u64, seed: u64) -> BinnedFunction<PolynomialFunction> {
    let family = Binned::new(Polynomial::new(independence).unwrap(), bins).unwrap();
    family.sample(&mut Xoshiro256PlusPlus::seed_from_u64(seed))
}

/// Every function from `keys` keys to a prime number of `bins`, once each.
fn all_functions(keys: u32, bins: u64) -> Vec<BinnedFunction<PolynomialFunction<PrimeField>>> {
    let polynomial = Polynomial::over(PrimeField::new(bins).unwrap(), keys).unwrap();
    let family = Binned::new(polynomial, bins).unwrap();
    let seeds = family.seed_space().seeds().unwrap();
    seeds.map(|seed| family.from_seed(&seed).unwrap()).collect()
}

fn assert_mean_is_ideal(statistics: impl Iterator<Item = Statistic>) {
    let errors: Vec<f64> = statistics.map(|s| s.measured() - s.ideal()).collect();
    assert!(errors.iter().any(|error| error.abs() > 0.01));
    assert!((errors.iter().sum::<f64>() / errors.len() as f64).abs() < 1e-9);
}

/// A key with a value to insert, or with none to remove it.
fn edits() -> impl Strategy<Value = Vec<(u64, Option<u8>)>> {
    vec(
        (0..24_u64, proptest::option::weighted(0.7, any::<u8>())),
        0..100,
    )
}

fn contents<'a>(entries: impl Iterator<Item = (u64, &'a u8)>) -> BTreeMap<u64, u8> {
    entries.map(|(key, &value)| (key, value)).collect()
}

proptest! {
    #[test]
    fn linear_probing_is_a_bounded_map(
        t in 1..5_u32,
        slots in 1..20_u64,
        seed: u64,
        edits in edits(),
    ) {
        let mut table = LinearProbing::new(function(t, slots, seed)).unwrap();
        let mut model = BTreeMap::new();
        for (key, edit) in edits {
            let is_refused = model.len() as u64 == slots && !model.contains_key(&key);
            match edit {
                Some(value) if is_refused => {
                    assert_eq!(table.insert(key, value).unwrap_err().into_entry(), (key, value));
                }
                Some(value) => assert_eq!(table.insert(key, value), Ok(model.insert(key, value))),
                None => assert_eq!(table.remove(key), model.remove(&key)),
            }
            assert!((0..24).all(|key| table.get(key) == model.get(&key)));
            assert_eq!(table.len(), model.len());
        }
        assert_eq!(contents(table.iter()), model);
    }

    #[test]
    fn a_chained_table_is_a_map(t in 1..5_u32, bins in 1..20_u64, seed: u64, edits in edits()) {
        let mut table = ChainedTable::new(function(t, bins, seed)).unwrap();
        let mut model = BTreeMap::new();
        for (key, edit) in edits {
            match edit {
                Some(value) => assert_eq!(table.insert(key, value), model.insert(key, value)),
                None => assert_eq!(table.remove(key), model.remove(&key)),
            }
            assert!((0..24).all(|key| table.get(key) == model.get(&key)));
            assert_eq!(table.len(), model.len());
        }
        assert_eq!(contents(table.iter()), model);
    }

    #[test]
    fn balanced_allocation_is_a_bounded_map(
        seeds in vec(any::<u64>(), 1..4),
        bins in 1..10_u64,
        capacity in 1..4_usize,
        edits in edits(),
    ) {
        let choices: Vec<_> = seeds.iter().map(|&seed| function(4, bins, seed)).collect();
        let mut table = BalancedAllocation::new(choices.clone(), capacity).unwrap();
        let (mut model, mut homes) = (BTreeMap::new(), BTreeMap::new());
        for (key, edit) in edits {
            let load = |bin: &u64| homes.values().filter(|&home| home == bin).count();
            let emptiest = choices.iter().map(|h| h.hash(key)).min_by_key(load).unwrap();
            let is_refused = load(&emptiest) == capacity && !model.contains_key(&key);
            match edit {
                Some(value) if is_refused => assert!(table.insert(key, value).is_err()),
                Some(value) => {
                    homes.entry(key).or_insert(emptiest);
                    assert_eq!(table.insert(key, value), Ok(model.insert(key, value)));
                }
                None => {
                    homes.remove(&key);
                    assert_eq!(table.remove(key), model.remove(&key));
                }
            }
            assert!((0..24).all(|key| table.get(key) == model.get(&key)));
            assert_eq!(table.len(), model.len());
        }
        assert_eq!(contents(table.iter()), model);
    }

    #[test]
    fn a_bloom_filter_is_a_set_of_bits(
        segments in 1..6_u32,
        seeds: [u64; 2],
        keys in vec(0..200_u64, 0..30),
    ) {
        let [f, g] = seeds.map(|seed| function(4, 37, seed));
        let shape = BloomShape::new(segments, 37).unwrap();
        let mut filter = BloomFilter::new(shape, [f.clone(), g.clone()]).unwrap();
        let bits = |key| {
            let (offset, step) = (f.hash(key), g.hash(key));
            (0..u64::from(segments)).map(move |i| (i, (offset + i * step) % 37))
        };
        let model: BTreeSet<_> = keys.iter().copied().flat_map(bits).collect();
        for &key in &keys {
            filter.insert(key);
        }
        for key in 0..200 {
            assert_eq!(filter.contains(key), bits(key).all(|bit| model.contains(&bit)));
        }
    }

    #[test]
    fn placement_keeps_each_keys_order(
        t in 1..5_u32,
        seed: u64,
        key: u64,
        toggles in vec(0..100_u64, 0..60),
    ) {
        let family = Polynomial::new(t).unwrap();
        let seed = family.seed_space().sample(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let mut placement = ConsistentPlacement::new(family, &seed, 100).unwrap();
        assert!((0..100).all(|bin| placement.add_bin(bin) == Ok(true)));
        let order = placement.replicas(key, usize::MAX);
        let mut model: BTreeSet<u64> = (0..100).collect();
        for bin in toggles {
            if model.insert(bin) {
                assert_eq!(placement.add_bin(bin), Ok(true));
            } else {
                assert_eq!(placement.add_bin(bin), Ok(false));
                assert!(placement.remove_bin(bin) && model.remove(&bin));
            }
            let live = order.iter().copied().filter(|bin| model.contains(bin));
            assert_eq!(placement.place(key), live.clone().next());
            assert!(live.take(3).eq(placement.replicas(key, 3)));
        }
        assert!(placement.bins().iter().eq(&model));
    }
}

#[test]
fn table_predictions_are_the_means_over_all_functions() {
    let (mut probing, mut chained) = (Vec::new(), Vec::new());
    for function in all_functions(4, 7) {
        let mut open = LinearProbing::new(function.clone()).unwrap();
        let mut listed = ChainedTable::new(function).unwrap();
        for key in 0..4 {
            open.insert(key, ()).unwrap();
            listed.insert(key, ());
        }
        probing.push(open);
        chained.push(listed);
    }
    assert_mean_is_ideal(probing.iter().map(LinearProbing::hit_probes));
    assert_mean_is_ideal(probing.iter().map(LinearProbing::miss_probes));
    assert_mean_is_ideal(chained.iter().map(ChainedTable::hit_probes));
    assert_mean_is_ideal(chained.iter().map(ChainedTable::max_load));
}

#[test]
fn bloom_predictions_are_the_means_over_all_functions() {
    let (functions, shape) = (all_functions(3, 5), BloomShape::new(2, 5).unwrap());
    let mut filters = Vec::new();
    for f in &functions {
        for g in &functions {
            let mut filter = BloomFilter::new(shape, [f.clone(), g.clone()]).unwrap();
            filter.insert(0);
            filter.insert(1);
            filters.push(filter);
        }
    }
    assert_mean_is_ideal(filters.iter().map(BloomFilter::fill));
    assert_mean_is_ideal(filters.iter().map(|filter| filter.false_positive_rate([2])));
}

#[test]
fn the_bloom_rate_matches_inclusion_and_exclusion() {
    let missed = |bits: f64| (1.0 - (1.0 + bits * 10.0) / 121.0).powi(9);
    let expected = 1.0 - 3.0 * missed(1.0) + 3.0 * missed(2.0) - missed(3.0);
    assert!((BloomShape::new(3, 11).unwrap().ideal_rate(9) - expected).abs() < 1e-12);
    for (keys, rate) in [(1000, 0.01), (1000, 1e-6), (1 << 30, 1e-3)] {
        let ideal = BloomShape::for_rate(keys, rate).unwrap().ideal_rate(keys);
        assert!(rate / 2.0 < ideal && ideal <= rate, "{keys} {rate}");
    }
}

#[test]
fn a_balanced_table_has_the_loads_that_are_counted() {
    let choices = vec![function(8, 50, 1), function(8, 50, 2)];
    let keys: Vec<u64> = (0..500).collect();
    let mut table = BalancedAllocation::new(choices.clone(), usize::MAX).unwrap();
    for (count, &key) in keys.iter().enumerate() {
        table.insert(key, ()).unwrap();
        if count % 50 == 0 {
            let loads = Loads::new(&choices, &keys[..=count]).unwrap();
            assert_eq!(table.max_load().measured(), loads.max() as f64);
        }
    }
}

#[test]
fn absurd_structures_are_refused() {
    assert!(LinearProbing::<_, u64>::new(function(2, 1 << 32, 0)).is_err());
    assert!(ChainedTable::<_, ()>::new(function(2, 1 << 32, 0)).is_err());
    assert!(BalancedAllocation::<PolynomialFunction, ()>::new(Vec::new(), 1).is_err());
    assert!(BloomShape::new(3, 12).is_err() && BloomShape::new(4, 3).is_err());
    assert!(BloomShape::for_rate(u64::MAX, 0.01).is_err());
    let shape = BloomShape::new(3, 11).unwrap();
    assert!(BloomFilter::new(shape, [function(2, 11, 0), function(2, 12, 0)]).is_err());
}

/// The worst relative error in the share of one of the bins 0 to 2, and what is proved about it.
fn share_error(family: impl Family + Copy) -> (f64, Guarantee) {
    let placement = |seed: &Seed| {
        let mut placement = ConsistentPlacement::new(family, seed, 16).unwrap();
        assert_eq!(placement.place(5), None);
        assert!((0..3).all(|bin| placement.add_bin(bin) == Ok(true)));
        placement
    };
    let mut wins = [0.0_f64; 3];
    for seed in family.seed_space().seeds().unwrap() {
        wins[placement(&seed).place(5).unwrap() as usize] += 1.0;
    }
    let fair = wins.iter().sum::<f64>() / 3.0;
    let errors = wins.iter().map(|wins| (wins / fair - 1.0).abs());
    (
        errors.fold(0.0, f64::max),
        placement(&Seed::from(0)).guarantee(1),
    )
}

#[test]
fn shares_are_within_the_guarantee_over_all_seeds() {
    let field = BinaryField::new(6).unwrap();
    let (error, guarantee) = share_error(Polynomial::over(field, 3).unwrap());
    let bound = guarantee.error().unwrap();
    assert!(0.0 < error && error <= bound && bound < 0.15);

    let (error, guarantee) = share_error(Linear::new(101).unwrap());
    assert!(error > bound);
    assert_eq!(guarantee, Guarantee::None);
}

#[test]
fn proved_probes_depend_on_the_load_and_not_on_the_size() {
    let bound = |t, keys, slots| {
        Binned::new(Polynomial::new(t).unwrap(), slots)
            .unwrap()
            .probe_bound(keys)
    };
    let [small, large] =
        [20, 32].map(|bits| bound(5, 1 << (bits - 1), 1 << bits).unwrap().unwrap());
    assert!(2.5 < small && large < 1.01 * small && large < 23.0);
    assert_eq!(bound(1, 500, 1000), Ok(None));
    assert_eq!(bound(13, (1 << 32) - 1, 1 << 32), Ok(None));
    assert_eq!(bound(1, 0, 1), Ok(Some(1.0)));
    assert!(bound(5, 8, 8).is_err());
}

#[test]
fn an_independent_filter_needs_a_function_for_each_segment() {
    let family = Binned::new(Polynomial::new(6).unwrap(), 101).unwrap();
    let function = family.from_seed(&Seed::from(1)).unwrap();
    let filter = |count| {
        BloomFilter::independent(
            BloomShape::new(3, 101).unwrap(),
            vec![function.clone(); count],
        )
    };
    assert!(filter(2).is_err() && filter(3).is_ok() && filter(4).is_err());
    let is_proved = |bits| {
        BloomShape::new(3, bits)
            .unwrap()
            .independent_rate(&family, 9)
            .error()
            .is_some()
    };
    assert!(is_proved(101) && !is_proved(103));
}

#[test]
fn a_placement_states_nothing_for_a_seed_that_is_plainly_not_random() {
    let spread = |mut placement: ConsistentPlacement<Polynomial>| {
        (0..10).for_each(|bin| assert!(placement.add_bin(bin).unwrap()));
        let used =
            std::collections::HashSet::<_>::from_iter((0..1000).map(|key| placement.place(key)));
        (used.len(), placement.guarantee(1).kind())
    };
    let (family, small) = (Polynomial::default(), minwise_kwise::Seed::from(42));
    assert_eq!(
        spread(ConsistentPlacement::from_choice(family, &42.into(), 16).unwrap()),
        (10, "proved")
    );
    assert_eq!(
        spread(ConsistentPlacement::new(family, &small, 16).unwrap()),
        (1, "none")
    );
    assert!(ConsistentPlacement::from_choice(family, &small.into(), 16).is_err());
}

#[test]
fn only_filters_that_hash_alike_have_a_union() {
    let filter = |segments, seeds: [u64; 2]| {
        let family = Binned::new(Polynomial::default(), 101).unwrap();
        BloomFilter::new(
            BloomShape::new(segments, 101).unwrap(),
            seeds.map(|it| family.seeded(it)),
        )
        .unwrap()
    };
    let (mut ours, mut theirs) = (filter(3, [1, 2]), filter(3, [1, 2]));
    theirs.insert(7);
    let mut refusal = |other| ours.union(&other).unwrap_err().to_string();
    assert!(refusal(filter(4, [1, 2])).contains("4 segments of 101 bits"));
    assert!(refusal(filter(3, [1, 3])).contains("hashing is different"));
    assert!(!ours.contains(7) && ours.union(&theirs).is_ok() && ours.contains(7));
}
