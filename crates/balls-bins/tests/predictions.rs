//! Loads, their truly random predictions, and the advisor.

use minwise_balls_bins::{
    Binned, CollisionEstimate, Loads, SimpleHashing, Structure, entropy_needed,
    ideal_bins_with_load, ideal_max_load,
};
use minwise_extractor::BlockBounds;
use minwise_field::PrimeField;
use minwise_kwise::{Family, Polynomial};
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

#[test]
fn the_expected_maximum_matches_the_reference() {
    for (bits, expected) in [(10, 5.53), (16, 7.56), (20, 8.81)] {
        let computed = ideal_max_load(1 << bits, 1 << bits, 1).unwrap();
        assert!((computed - expected).abs() < 0.005, "{computed}");
    }
    // Two bins differ by the length of a random walk, which is about √(2m/π).
    let excess = ideal_max_load(1_000_000, 2, 1).unwrap() - 500_000.0;
    assert!((excess - (1e6 / std::f64::consts::TAU).sqrt()).abs() < 0.01);
    assert_eq!(ideal_max_load(9, 1, 2), Ok(9.0));
    assert!(ideal_max_load(9, 0, 1).is_err() && ideal_max_load(9, 9, 0).is_err());
}

#[test]
fn predictions_match_the_mean_over_all_functions() {
    for (balls, bins) in [(2, 2), (3, 3), (5, 5), (4, 7), (2, 101)] {
        let keys: Vec<u64> = (0..balls).collect();
        let all = Polynomial::over(PrimeField::new(bins).unwrap(), balls as u32).unwrap();
        let family = Binned::new(all, bins).unwrap();
        let weight = 1.0 / family.seed_space().count().unwrap() as f64;
        let (mut max, mut histogram) = (0.0, [0.0; 7]);
        for seed in family.seed_space().seeds().unwrap() {
            let loads = Loads::new(&[family.from_seed(&seed).unwrap()], &keys).unwrap();
            max += weight * loads.max() as f64;
            for (mean, count) in histogram.iter_mut().zip(loads.histogram()) {
                *mean += weight * count as f64;
            }
        }
        assert!((max - ideal_max_load(balls, bins, 1).unwrap()).abs() < 1e-9);
        for (load, mean) in (0..).zip(histogram) {
            assert!((mean - ideal_bins_with_load(balls, bins, load).unwrap()).abs() < 1e-9);
        }
    }
}

/// These maxima have a standard deviation of at most about 0.5, so the tolerance is five standard
/// errors of 150 trials: by the normal approximation, false alarms are rarer than 10^−5.
#[test]
fn the_fluid_limit_matches_independent_choices_and_not_repeated_ones() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let family = Binned::new(Polynomial::default(), 512).unwrap();
    for (balls, choices) in [(512, 2), (512, 3), (100, 2), (40 * 512, 2)] {
        let keys: Vec<u64> = (0..balls).collect();
        let (mut independent, mut repeated) = (0, 0);
        for _ in 0..150 {
            let functions: Vec<_> = (0..choices).map(|_| family.sample(&mut rng)).collect();
            independent += Loads::new(&functions, &keys).unwrap().max();
            repeated += Loads::new(&vec![functions[0].clone(); 2], &keys)
                .unwrap()
                .max();
        }
        let ideal = ideal_max_load(balls, 512, choices).unwrap();
        let matches = |total: u64| (total as f64 / 150.0 - ideal).abs() < 0.2;
        assert!(
            matches(independent) && !matches(repeated),
            "{balls} {choices}"
        );
    }
}

#[test]
fn four_billion_bins_need_no_memory_for_the_empty_ones() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut function = |bins| {
        Binned::new(Polynomial::default(), bins)
            .unwrap()
            .sample(&mut rng)
    };
    let loads = Loads::new(&[function(1 << 32)], &[7, 7]).unwrap();
    assert_eq!(loads.histogram(), [(1 << 32) - 1, 0, 1]);
    assert!(Loads::new(&[function(4), function(5)], &[7]).is_err());
}

#[test]
fn the_advice_grows_as_the_source_says() {
    let slope = |structure: fn(u64) -> Structure, hashing| {
        let at = |n| entropy_needed(structure(n), hashing, n, 0.01).unwrap();
        ((at(1 << 32) - at(1 << 22)) / 10.0).round()
    };
    let slopes = |structure| {
        [SimpleHashing::Universal, SimpleHashing::FourWise].map(|h| slope(structure, h))
    };
    assert_eq!(
        slopes(|slots| Structure::LinearProbing { slots }),
        [3.0, 2.0]
    );
    assert_eq!(slopes(|bins| Structure::Chained { bins }), [2.0, 2.0]);
    assert_eq!(
        slopes(|bins| Structure::BalancedAllocation { bins, choices: 3 }),
        [4.0, 4.0]
    );
    assert_eq!(
        slopes(|segment_bits| Structure::BloomFilter { segment_bits }),
        [3.0, 3.0]
    );
}

#[test]
fn the_advice_meets_the_bounds_that_it_inverts() {
    let (keys, error) = (500, 0.01);
    for hashing in [SimpleHashing::Universal, SimpleHashing::FourWise] {
        let bounds = |structure, blocks, value_bits| {
            let entropy = entropy_needed(structure, hashing, keys, error).unwrap();
            BlockBounds::new(blocks, entropy, value_bits).unwrap()
        };
        let chained = bounds(Structure::Chained { bins: 1024 }, keys, 10.0);
        assert!((2.0..3.0).contains(&chained.collision_ratio(hashing, error).unwrap()));

        let probing = bounds(Structure::LinearProbing { slots: 1024 }, keys, 10.0);
        let ratio = probing
            .collision_ratio(hashing, error / keys as f64)
            .unwrap();
        assert!((error / 2.0..error).contains(&(ratio - 1.0).sqrt()));

        let filter = bounds(
            Structure::BloomFilter { segment_bits: 1024 },
            keys + 1,
            20.0,
        );
        assert!((filter.hellinger_distance().error().unwrap() - error).abs() < 1e-9);
    }
}

#[test]
fn the_collision_estimate_is_unbiased_and_states_its_limit() {
    // Every sample of four from the distribution (1/2, 1/4, 1/4).
    let estimate = |index: u64| {
        let sample = [0, 2, 4, 6].map(|shift| (index >> shift & 3).max(1));
        CollisionEstimate::new(&sample).unwrap()
    };
    let total: f64 = (0..256)
        .map(|index| estimate(index).collision_probability())
        .sum();
    assert!((total / 256.0 - 0.375).abs() < 1e-12);
    assert!(estimate(0).to_string().contains("cannot show"));
    assert!(CollisionEstimate::new(&[1]).is_err());
}
