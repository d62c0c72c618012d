//! The polynomial family, on every seed of small instances.

use std::collections::HashMap;

use minwise_field::{BinaryField, PrimeField};
use minwise_kwise::{Family, HashFunction, Polynomial};

/// Whether every tuple of values occurs equally often at every `t` distinct keys.
fn is_independent(family: &impl Family, t: u32) -> bool {
    let key_count = family.keys().largest() + 1;
    let seeds = family.seed_space().seeds().unwrap();
    let functions: Vec<_> = seeds.map(|seed| family.from_seed(&seed).unwrap()).collect();
    let tuples = family.values().size().pow(t) as usize;
    let mut subsets = (0..1_u32 << key_count).filter(|subset| subset.count_ones() == t);
    subsets.all(|subset| {
        let mut counts = HashMap::new();
        for function in &functions {
            let keys = (0..key_count).filter(|key| subset >> key & 1 == 1);
            let values: Vec<u64> = keys.map(|key| function.hash(key)).collect();
            *counts.entry(values).or_insert(0) += 1;
        }
        counts.len() == tuples
            && counts
                .values()
                .all(|&count| count * tuples == functions.len())
    })
}

fn assert_independence_is_exactly(family: &impl Family, t: u32) {
    assert_eq!(family.independence(), t);
    assert!(is_independent(family, t), "{}", family.name());
    assert!(!is_independent(family, t + 1), "{}", family.name());
}

#[test]
fn binary_polynomials_are_t_wise_independent_and_no_more() {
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
        let field = BinaryField::new(bits).unwrap();
        assert_independence_is_exactly(&Polynomial::over(field, t).unwrap(), t);
    }
}

#[test]
fn prime_polynomials_are_t_wise_independent_and_no_more() {
    for (prime, t) in [(3, 2), (5, 3), (5, 4), (7, 4), (11, 3)] {
        let family = Polynomial::over(PrimeField::new(prime).unwrap(), t).unwrap();
        assert_eq!(family.seed_space().count(), Some(prime.pow(t)));
        assert_independence_is_exactly(&family, t);
    }
}

#[test]
fn names_carry_the_parameters() {
    assert_eq!(Polynomial::default().name(), "polynomial:t=13");
    let narrow = Polynomial::over(BinaryField::new(8).unwrap(), 2).unwrap();
    assert_eq!(narrow.name(), "polynomial:t=2,bits=8");
    let prime = Polynomial::over(PrimeField::new(101).unwrap(), 3).unwrap();
    assert_eq!(prime.name(), "polynomial:t=3,p=101");
    let error = Polynomial::new(0).unwrap_err().to_string();
    assert_eq!(
        error,
        "the independence t is 0, but must be from 1 to 1048576"
    );
}
