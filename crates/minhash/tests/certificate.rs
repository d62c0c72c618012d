//! The certificate against independently computed values, and against every seed of small families.

use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{Family, Guarantee, HashFunction, Polynomial};
use minwise_minhash::{Certificate, guarantee};

#[test]
fn it_matches_the_values_computed_by_lanczos_iteration() {
    let table = [
        (1, 5, 0.3058, 0.6614),
        (1, 8, 0.05788, 0.1626),
        (1, 9, 0.05548, 0.05473),
        (1, 12, 0.009918, 0.01951),
        (1, 13, 0.009605, 0.007479),
        (1, 16, 1.652e-3, 2.844e-3),
        (1, 17, 1.609e-3, 1.124e-3),
        (1, 24, 4.328e-5, 6.764e-5),
        (1, 32, 1.079e-6, 1.642e-6),
        (2, 16, 0.02856, 0.02509),
        (2, 24, 1.132e-3, 7.948e-4),
        (4, 24, 0.05048, 0.04805),
        (4, 32, 3.053e-3, 2.299e-3),
        (8, 48, 7.727e-3, 6.276e-3),
    ];
    for (k, t, below, above) in table {
        let certificate = Certificate::new(t, k).unwrap();
        for ratio in [certificate.below() / below, certificate.above() / above] {
            assert!((1.0..1.01).contains(&ratio), "t={t} k={k}: {ratio}");
        }
    }
}

#[test]
fn it_exists_exactly_when_the_integral_converges() {
    for k in 1..=6 {
        assert_eq!(Certificate::new(3 * k + 1, k), None);
        assert!(Certificate::new(3 * k + 2, k).unwrap().above().is_finite());
    }
    assert_eq!(Certificate::new(13, 0), None);
    assert_eq!(Certificate::new(13, u32::MAX), None);
}

#[test]
fn more_independence_never_hurts() {
    let error = |t| {
        Certificate::new(t, 1)
            .map(|c| c.below().max(c.above()))
            .unwrap()
    };
    let errors: Vec<f64> = (5..=128).chain([300, 512, u32::MAX]).map(error).collect();
    assert!(errors.is_sorted_by(|a, b| a >= b && *b > 0.0), "{errors:?}");
}

#[test]
fn thirteen_is_the_least_independence_for_one_percent() {
    let error = |t| guarantee(&Polynomial::new(t).unwrap(), 1, 1 << 32).error();
    assert!(error(13).unwrap() <= 0.01 && error(12).unwrap() > 0.01);
    assert_eq!(error(4), None);
}

#[test]
fn a_point_mass_that_is_no_probability_proves_nothing() {
    for point_mass in [f64::NAN, -1e-12, 2.0] {
        assert_eq!(
            Certificate::certify(13, 1, 1 << 32, point_mass),
            Guarantee::None
        );
    }
}

#[test]
fn ties_count_against_the_family() {
    let narrow = Polynomial::over(BinaryField::new(32).unwrap(), 13).unwrap();
    assert_eq!(guarantee(&narrow, 1, 1 << 32), Guarantee::None);
    let error = guarantee(&narrow, 1, 8).error().unwrap();
    assert!((error / (-29_f64).exp2() - 1.0).abs() < 1e-12);
}

/// The least and greatest of C(|X|, k) · Pr[Y takes the k least values], over the subsets Y.
fn enumerated_ratios(family: &impl Family, set: &[u64], k: usize) -> (f64, f64) {
    let subsets = (0..1_usize << set.len()).filter(|subset| subset.count_ones() as usize == k);
    let mut wins = vec![0_u64; 1 << set.len()];
    let mut values = vec![0; set.len()];
    for seed in family.seed_space().seeds().unwrap() {
        family.from_seed(&seed).unwrap().hash_many(set, &mut values);
        let cut = *values.clone().select_nth_unstable(k).1;
        // A tie at the cut leaves fewer than k, which counts for no subset.
        wins[(0..set.len())
            .map(|i| usize::from(values[i] < cut) << i)
            .sum::<usize>()] += 1;
    }
    let wins: Vec<u64> = subsets.map(|subset| wins[subset]).collect();
    let fair = family.seed_space().count().unwrap() as f64 / wins.len() as f64;
    let ratio = |wins: Option<&u64>| *wins.unwrap() as f64 / fair;
    (ratio(wins.iter().min()), ratio(wins.iter().max()))
}

fn assert_certified(family: &impl Family, set: &[u64], k: u32) {
    let (least, greatest) = enumerated_ratios(family, set, k as usize);
    let error = guarantee(family, k, set.len() as u64).error().unwrap();
    assert!(
        1.0 - error <= least && greatest <= 1.0 + error,
        "{least} {greatest} {error}"
    );
    if let Some(certificate) = Certificate::new(family.independence(), k) {
        assert!(greatest <= 1.0 + certificate.above());
    }
}

#[test]
fn it_bounds_the_enumerated_error_of_small_families() {
    let binary = |bits, t| Polynomial::over(BinaryField::new(bits).unwrap(), t).unwrap();
    assert_certified(&binary(6, 3), &[0, 1, 2], 1);
    assert_certified(&binary(5, 4), &[0, 1, 2, 3], 2);
    assert_certified(&binary(4, 5), &[0, 1, 2, 3, 4, 5], 1);
    assert_certified(&binary(4, 5), &[0, 1, 2, 3, 4, 5, 6, 7, 8], 1);
    let prime = Polynomial::over(PrimeField::new(17).unwrap(), 5).unwrap();
    assert_certified(&prime, &[0, 1, 2, 3, 4, 5, 6], 1);
}

/// Fields small enough to enumerate are dominated by ties. This distribution has none, and is unfair.
///
/// Each of n values is uniform on one of three equal intervals. The intervals' numbers have the
/// density 1 ± Π sᵢ(number i), where each sᵢ sums to zero, so any n − 1 values are independent.
#[test]
fn it_bounds_the_exact_error_of_a_distribution_without_ties() {
    let (first_key, other_keys) = ([1.0, -1.0, 0.0], [0.0, 1.0, -1.0]);
    let choose = |n: usize, k: usize| {
        (0..k)
            .map(|i| (n - i) as f64 / (i + 1) as f64)
            .product::<f64>()
    };
    for (n, k, sign) in [
        (6, 1, 1.0),
        (6, 1, -1.0),
        (9, 1, 1.0),
        (9, 2, 1.0),
        (10, 2, -1.0),
    ] {
        let first_keys_win = |outcome: usize| {
            let cells: Vec<usize> = (0..n).map(|i| outcome / 3_usize.pow(i) % 3).collect();
            let others: f64 = cells[1..].iter().map(|&cell| other_keys[cell]).product();
            let density = 1.0 + sign * first_key[cells[0]] * others;
            let last = *cells[..k].iter().max().unwrap();
            let in_last = |cells: &[usize]| cells.iter().filter(|&&cell| cell == last).count();
            let in_front = cells[k..].iter().all(|&cell| cell >= last);
            f64::from(in_front) * density / choose(in_last(&cells), in_last(&cells[..k]))
        };
        let outcomes = 3_usize.pow(n);
        let probability = (0..outcomes).map(first_keys_win).sum::<f64>() / outcomes as f64;
        let ratio = probability * choose(n as usize, k);
        let certificate = Certificate::new(n - 1, k as u32).unwrap();
        assert!(
            (ratio - 1.0).abs() > 1e-6,
            "the distribution should be unfair"
        );
        assert!(1.0 - certificate.below() <= ratio && ratio <= 1.0 + certificate.above());
    }
}
