//! The lower bounds and the bounds for pairwise independence, against real families.

use minwise_kwise::{Family, HashFunction, Linear, Universe};
use minwise_minhash::permutations::lower_bound::{
    approximate_uniform, approximate_weighted, exact_uniform, restricted_weighted, seed_bits,
};
use minwise_minhash::permutations::{Exact, Restricted, pairwise};

const ALL: u64 = u64::MAX;

fn keys(count: u64) -> Universe {
    Universe::up_to(count - 1)
}

#[track_caller]
fn assert_just_below(bits: f64, size: f64) {
    let gap = size.log2() - bits;
    assert!((0.0..1e-8).contains(&gap), "2^{bits} against {size}");
}

#[test]
fn theorem_1_is_the_least_common_multiple() {
    for (n, lcm) in (1..).zip([1, 2, 6, 12, 60, 60, 420, 840, 2520, 2520, 27720]) {
        assert_just_below(exact_uniform(keys(n), ALL).unwrap(), lcm.into());
        assert_just_below(exact_uniform(Universe::U64, n).unwrap(), lcm.into());
    }
}

#[test]
fn theorem_1_stays_below_the_truth_beyond_its_sieve() {
    let is_prime = |&p: &u64| (2..=p.isqrt()).all(|divisor| p % divisor != 0);
    for n in [65_537_u64, 80_000, 200_000] {
        let log_power = |p: u64| f64::from(n.ilog(p)) * (p as f64).log2();
        let truth: f64 = (2..=n).filter(is_prime).map(log_power).sum();
        let bits = exact_uniform(keys(n), ALL).unwrap();
        assert!(0.9 * truth < bits && bits <= truth);
    }
}

#[test]
fn theorem_6_is_corrected_for_small_sizes_and_recovered_for_large() {
    // The paper's n² would exceed the exact families of 2, 6 and 12 members.
    for n in 2..=9 {
        let bits = approximate_uniform(keys(n), ALL, 0.0).unwrap();
        assert_just_below(bits, (n * (n - 1)) as f64);
    }
    for error in [1e-6, 0.01, 0.1_f64] {
        let stated = 128.0 + (1.0 - (8.0 * error).sqrt()).log2();
        let bits = approximate_uniform(Universe::U64, ALL, error).unwrap();
        assert!(stated <= bits && bits < 128.0);
    }
}

#[test]
fn theorem_7_is_the_best_of_its_formula() {
    for n in 1..=40_u32 {
        for error in [0.0, 1e-30, 1e-6, 0.01, 0.5] {
            let mut binomial = 1.0;
            let mut best = 1.0_f64;
            for r in 0..n {
                let left = f64::from(n - r);
                best = best.max(left * binomial / (1.0 + error * f64::from(r).exp2() * binomial));
                binomial = binomial * left / f64::from(r + 1);
            }
            let bits = approximate_weighted(keys(n.into()), ALL, error).unwrap();
            assert_just_below(bits, best);
        }
    }
}

#[test]
fn theorems_8_and_9_use_the_largest_forced_sets() {
    let bound = |k, error| restricted_weighted(keys(1025), k, error).unwrap();
    assert_just_below(bound(9, 0.0), 8.0 * 8.0);
    // s = 2 needs an error below 1/40, and s = 1 one below 1/6.
    assert_just_below(bound(9, 0.024), 2.0 * 9.0);
    assert_just_below(bound(9, 0.025), 10.0);
    assert_eq!((bound(9, 0.17), bound(2, 0.0)), (0.0, 0.0));
}

#[test]
fn no_bound_exceeds_a_real_family() {
    for n in (1..200).chain([5000]) {
        let family = Exact::new(n).unwrap();
        for error in [0.0, 1e-300, 1e-9, 0.01, 0.9] {
            let bits = family.seed_space().bits();
            assert!(seed_bits(keys(n), ALL, error).unwrap().bits() <= bits);
            assert!(approximate_uniform(keys(n), ALL, error).unwrap() <= bits);
            assert!(approximate_weighted(keys(n), ALL, error).unwrap() <= bits);
        }
    }
    for (n, k, error) in [(8, 2, 0.1), (8, 4, 0.4), (1 << 20, 16, 1e-6)] {
        let bits = Restricted::new(n, k, error).unwrap().seed_space().bits();
        assert!(seed_bits(keys(n), k, error).unwrap().bits() <= bits);
    }
}

/// Every list of up to six functions from three keys to three values, ties and all.
#[test]
fn no_small_family_with_ties_beats_the_seed_bound() {
    fn visit(first: u32, size: u32, wins: [[u32; 3]; 8], least: &mut [f64; 7]) {
        let mut worst = 0;
        for (set, wins) in (0_u32..).zip(wins) {
            for key in (0..3).filter(|key| set >> key & 1 == 1) {
                worst = worst.max((wins[key] * set.count_ones()).abs_diff(size));
            }
        }
        least[size as usize] = least[size as usize].min(f64::from(worst) / f64::from(size));
        for function in (first..27).filter(|_| size < 6) {
            let values = [function % 3, function / 3 % 3, function / 9];
            let mut wins = wins;
            for (set, key) in (0..8).flat_map(|set| (0..3).map(move |key| (set, key))) {
                let beats = |it: usize| it == key || set >> it & 1 == 0 || values[key] < values[it];
                wins[set][key] += u32::from((0..3).all(beats));
            }
            visit(function, size + 1, wins, least);
        }
    }
    let mut least = [1.0; 7];
    visit(0, 0, [[0; 3]; 8], &mut least);
    assert_eq!(least[6], 0.0);
    for (size, error) in (0..).zip(least).filter(|&(_, error)| error < 1.0) {
        assert!(seed_bits(keys(3), 3, error).unwrap().bits() <= f64::from(size).log2());
    }
}

#[test]
fn each_argument_is_best_somewhere() {
    for (k, error, source) in [
        (1000, 0.9, "must come first"),
        (ALL, 0.0, "Theorem 1"),
        (ALL, 0.01, "Theorem 6"),
        (100, 1e-12, "Theorem 7"),
        (3, 0.01, "Theorems 8 and 9"),
    ] {
        let bound = seed_bits(Universe::U64, k, error).unwrap();
        assert!(bound.source().ends_with(source), "{bound}");
        assert!(bound.bits().is_finite());
    }
    for (k, error) in [(0, 0.1), (5, -0.1), (5, 1.0), (5, f64::NAN)] {
        assert!(seed_bits(Universe::U64, k, error).is_err());
    }
}

/// Over every set of `k` of `n` keys: the least chance that a key comes first, and the mean of the
/// greatest.
fn chances(members: &[impl HashFunction], n: u64, k: u64) -> (f64, f64) {
    let (mut least, mut sum, mut sets) = (u32::MAX, 0, 0);
    for set in (0_u32..1 << n).filter(|set| u64::from(set.count_ones()) == k) {
        let set: Vec<_> = (0..n).filter(|key| set >> key & 1 == 1).collect();
        let mut wins = vec![0; set.len()];
        for member in members {
            let first = (0..set.len()).min_by_key(|&index| member.hash(set[index]));
            wins[first.unwrap()] += 1;
        }
        least = least.min(*wins.iter().min().unwrap());
        sum += wins.iter().max().unwrap();
        sets += 1;
    }
    let size = members.len() as f64;
    (
        f64::from(least) / size,
        f64::from(sum) / size / f64::from(sets),
    )
}

#[test]
fn linear_maps_keep_theorems_10_and_13_and_shifts_do_not() {
    for p in [2, 3, 7, 13] {
        let family = Linear::new(p).unwrap();
        let seeds = family.seed_space().seeds().unwrap();
        let members: Vec<_> = seeds.map(|seed| family.from_seed(&seed).unwrap()).collect();
        for k in 2..=p {
            let (least, mean_greatest) = chances(&members, p, k);
            assert!(least >= pairwise::least_chance(k).unwrap());
            assert!(mean_greatest <= pairwise::mean_greatest_chance(keys(p), k).unwrap());
        }
    }
    let shifts: Vec<_> = (0..13).map(|b| move |key| (key + b) % 13).collect();
    assert!(chances(&shifts, 13, 3).0 < pairwise::least_chance(3).unwrap());
    assert!(pairwise::least_chance(1).is_err());
    assert!(pairwise::mean_greatest_chance(Universe::U64, 5).is_err());
    assert!(pairwise::mean_greatest_chance(keys(5), 6).is_err());
}

#[test]
fn theorem_13_is_its_double_sum_and_tends_to_its_limit() {
    let (n, k) = (31_u32, 5.0);
    let avoid = |u: u32| -> f64 {
        let miss = |i: u32| f64::from((n - 1 - i).saturating_sub(u)) / f64::from(n - 1 - i);
        (0..4).map(miss).product()
    };
    let mut sum = 0.0;
    for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
        let share = f64::from(a.max(b)) / f64::from(n - 1);
        sum += share * avoid(a.max(b)) + (1.0 - share) * avoid(a + b);
    }
    let expected = 1.0 / k + (k * (sum / f64::from(n * n) - 1.0 / (k * k))).sqrt();
    let bound = pairwise::mean_greatest_chance(keys(31), 5).unwrap();
    assert!((0.0..1e-7).contains(&(bound - expected)));

    let bound = pairwise::mean_greatest_chance(keys(1 << 21), 1000).unwrap();
    assert!((1000.0 * bound - 1.0 - 1.5_f64.sqrt()).abs() < 0.01);
}

#[test]
fn the_chances_in_a_long_run_are_the_reference_values() {
    assert!((pairwise::chance_at_start_of_run(1000).unwrap() - 0.002_751_46).abs() < 1e-8);
    assert!((pairwise::chance_in_middle_of_run(500).unwrap() - 0.000_842_07).abs() < 1e-8);
    assert!(pairwise::chance_at_start_of_run(0).is_err());
}
