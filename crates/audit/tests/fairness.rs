//! The fairness audit against known values, plain counting, and its own promise of coverage.

use minwise_audit::{Fairness, Method, fairness, sets, worst_set};
use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{Custom, Family, Linear, MultiplyShift, Polynomial, Tabulation, Universe};

fn poly(t: u32, bits: u32) -> Polynomial {
    Polynomial::over(BinaryField::new(bits).unwrap(), t).unwrap()
}

/// The same family, with its shift undeclared.
fn plain<F: Family + Copy + Sync>(family: F) -> impl Family + Sync {
    let custom = Custom::new("plain", family.seed_space(), move |seed| family.read(seed));
    custom.with_keys(family.keys()).with_values(family.values())
}

fn exact(family: &(impl Family + Sync), keys: &[u64], k: usize) -> Fairness {
    fairness(family, keys, k, Method::Exhaustive).unwrap()
}

#[test]
fn the_linear_familys_exact_values_are_the_known_ones() {
    let table = [
        (101, 4, "25/101", "17/101"),
        (1009, 10, "9559/72648", "18685/254268"),
        (65537, 10, "69175/524296", "157657381/2147516416"),
        (65537, 100, "87971023/4295032832", "8965037/1073758208"),
    ];
    for (prime, k, at_the_end, in_the_middle) in table {
        let family = Linear::new(prime).unwrap();
        let of_zero = |start: u64| {
            let keys = Vec::from_iter(sets::progression(family.keys(), start, 1).take(k + 1));
            let report = exact(&family, &keys, 1);
            let zero = report
                .keys()
                .iter()
                .find(|share| share.keys() == [0])
                .unwrap();
            zero.probability().fraction().unwrap().to_string()
        };
        assert_eq!(
            [of_zero(0), of_zero(prime - k as u64 / 2)],
            [at_the_end, in_the_middle]
        );
    }
}

#[test]
fn averaging_over_the_shift_changes_no_exact_value() {
    fn check(family: impl Family + Copy + Sync) {
        let keys = [0, 1, 2, 3, 6];
        assert_eq!(
            exact(&family, &keys, 1),
            exact(&plain(family), &keys, 1),
            "{}",
            family.name()
        );
    }
    check(poly(3, 4));
    check(Polynomial::over(PrimeField::new(11).unwrap(), 3).unwrap());
    check(Linear::new(31).unwrap());
    check(MultiplyShift::new(3, 3).unwrap());
    check(Tabulation::new(3, 2, 1).unwrap());
}

#[test]
fn subsets_are_counted_under_their_own_names() {
    let fixed = Custom::new("fixed", minwise_kwise::SeedSpace::with_bits(0), |_| {
        |key| key * 5 % 7
    });
    let report = exact(&fixed, &[1, 2, 3, 4, 5, 6], 3);
    let certain = |shares: &[minwise_audit::Share]| {
        let shares = shares
            .iter()
            .filter(|share| share.probability().value() == 1.0);
        Vec::from_iter(shares.map(|share| share.keys().to_vec()))
    };
    assert_eq!(certain(report.keys()), [[2], [3], [6]]);
    assert_eq!(certain(report.subsets()), [&[3][..], &[3, 6], &[2, 3, 6]]);
    assert_eq!(
        (report.subsets().len(), report.error().value()),
        (6 + 15 + 20, 19.0)
    );
}

#[test]
fn ties_alone_are_no_bias() {
    let report = exact(&poly(3, 3), &[0, 1, 2], 1);
    assert_eq!(report.error().to_string(), "23/128");
    assert!(!report.is_biased() && !exact(&poly(4, 3), &[0, 1, 2, 3], 2).is_biased());
    assert!(exact(&poly(2, 8), &[0, 1, 2, 3, 4], 1).is_biased());
}

#[test]
fn four_thousand_trials_convict_the_linear_family() {
    let (family, keys) = (Linear::new(65537).unwrap(), Vec::from_iter(0..=26));
    let truth = exact(&family, &keys, 1);
    for seed in 0..20 {
        let method = Method::Sampled { trials: 4000, seed };
        let [shifted, counted] = [
            fairness(&family, &keys, 1, method),
            fairness(&plain(family), &keys, 1, method),
        ]
        .map(Result::unwrap);
        assert!(shifted.is_biased());
        let width = |report: &Fairness| {
            report
                .keys()
                .iter()
                .map(|it| it.ratio().high() - it.ratio().low())
                .sum::<f64>()
        };
        assert!(width(&shifted) < width(&counted));
        for (truth, found) in truth
            .keys()
            .iter()
            .cycle()
            .zip(shifted.keys().iter().chain(counted.keys()))
        {
            assert!((found.ratio().low()..found.ratio().high()).contains(&truth.ratio().value()));
        }
    }
}

/// If false alarms came once in 1,000 runs, five in these 600 would happen once in 2,500 tries.
#[test]
fn a_fair_family_is_seldom_called_biased() {
    let alarms = |k, trials| {
        let audit = |seed| {
            fairness(
                &poly(8, 64),
                &[0, 1, 2, 3, 4, 5],
                k,
                Method::Sampled { trials, seed },
            )
        };
        (0..200)
            .filter(|&seed| audit(seed).unwrap().is_biased())
            .count()
    };
    assert!(alarms(1, 100) + alarms(1, 1200) + alarms(2, 300) < 5);
}

#[test]
fn threads_change_nothing() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| fairness(&poly(3, 64), &[1, 2, 3, 9], 1, Method::sampled(5000)))
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn hostile_sets_hurt_and_the_search_finds_worse() {
    let tabulation = Tabulation::new(64, 64, 8).unwrap();
    let hostile = sets::hostile(Universe::U64, 17);
    let is_biased = |(_, keys): &&(String, Vec<u64>)| {
        fairness(&tabulation, keys, 1, Method::sampled(30_000))
            .unwrap()
            .is_biased()
    };
    let convicting = Vec::from_iter(hostile.iter().filter(is_biased).map(|(kind, _)| &**kind));
    assert!(
        convicting.contains(&"a cube of side 2 and an outsider"),
        "{convicting:?}"
    );

    let family = Linear::new(101).unwrap();
    let errors = [0, 300].map(|steps| {
        worst_set(&family, 8, 1, steps, Method::Exhaustive)
            .unwrap()
            .error()
            .value()
    });
    assert!(
        errors[0] >= exact(&family, &Vec::from_iter(0..8), 1).error().value()
            && errors[1] >= errors[0]
    );
    let family = poly(3, 5);
    let errors = [0, 300].map(|steps| {
        worst_set(&family, 11, 1, steps, Method::Exhaustive)
            .unwrap()
            .error()
            .value()
    });
    assert!(errors[1] > errors[0], "{errors:?}");
}

#[test]
fn sets_have_their_shapes() {
    assert!(sets::progression(Universe::up_to(9), 3, 4).eq([3, 7, 1, 5, 9]));
    assert!(sets::subspace(&[3, 6]).eq([0, 3, 6, 5]));
    assert!(sets::cube(32, 2).eq([0, 1, 1 << 32, 1 << 32 | 1]));
}

#[test]
fn impossible_audits_are_refused_at_once() {
    let refusal = |family: Polynomial, keys: &[u64], k| {
        fairness(&family, keys, k, Method::Exhaustive)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(poly(13, 64), &[1, 2], 1).starts_with("the seed length is 832 bits"));
    assert!(refusal(poly(2, 4), &[1, 16], 1).starts_with("a key is 16"));
    assert!(refusal(poly(2, 4), &[1, 2, 1], 1).contains("1 twice"));
    assert!(refusal(poly(2, 4), &[1, 2], 2).starts_with("k is 2"));
}

#[test]
fn subsets_that_are_too_many_to_measure_leave_the_error_open() {
    let rotations = Custom::new(
        "rotations",
        minwise_kwise::SeedSpace::with_bits(10),
        |seed| {
            let offset = seed.word(10);
            move |key| (key + offset) % 1024
        },
    );
    let report = exact(&rotations, &Vec::from_iter(0..1024), 2);
    assert!(!report.is_complete() && !report.is_biased());
    assert_eq!(report.error().to_string(), "0.0000 (0.0000 to inf)");
}
