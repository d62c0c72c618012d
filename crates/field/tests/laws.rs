//! One suite of laws, run on every field and every back end that this CPU has.

use minwise_field::{Backend, BinaryField, Field, PrimeField};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The extreme elements, then random ones.
fn elements(field: &impl Field, count: usize) -> Vec<u64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(field.max_element());
    let max = field.max_element();
    let random = std::iter::repeat_with(|| field.element(rng.next_u64()));
    let extremes = [0, 1, max, max - 1, max / 2 + 1];
    extremes.into_iter().chain(random).take(count).collect()
}

fn check_axioms(f: &impl Field) {
    let elements = elements(f, 12);
    assert_eq!(f.inverse(0), None);
    for &a in &elements {
        assert_eq!((f.add(a, 0), f.mul(a, 1), f.mul(a, 0)), (a, a, 0), "{f:?}");
        assert_eq!((f.pow(a, 0), f.pow(a, 3)), (1, f.mul(a, f.mul(a, a))));
        if a != 0 {
            assert_eq!(f.mul(a, f.inverse(a).unwrap()), 1, "{f:?} {a}");
        }
        for &b in &elements {
            assert!(f.add(a, b).max(f.mul(a, b)) <= f.max_element());
            assert_eq!(f.add(a, b), f.add(b, a));
            assert_eq!(f.mul(a, b), f.mul(b, a));
            assert_eq!(f.sub(f.add(a, b), b), a);
            for &c in &elements {
                assert_eq!(f.add(f.add(a, b), c), f.add(a, f.add(b, c)));
                assert_eq!(f.mul(f.mul(a, b), c), f.mul(a, f.mul(b, c)));
                assert_eq!(f.mul(a, f.add(b, c)), f.add(f.mul(a, b), f.mul(a, c)));
            }
        }
    }
}

/// Every length up to two full passes of the widest kernel, so every lane boundary is crossed.
fn check_evaluation(f: &impl Field) {
    let mut points = elements(f, 67);
    points[6] = u64::MAX;
    for terms in [0, 1, 2, 13, 33, 36] {
        let coefficients = &elements(f, 40)[3..3 + terms];
        let term = |x, j: usize| f.mul(coefficients[j], f.pow(f.element(x), j as u64));
        let literal = |&x: &u64| (0..terms).fold(0, |sum, j| f.add(sum, term(x, j)));
        let expected: Vec<u64> = points.iter().map(literal).collect();
        for length in 0..=points.len() {
            let mut values = vec![7; length];
            f.evaluate_many(coefficients, &points[..length], &mut values);
            assert_eq!(values, expected[..length], "{f:?}, {terms} terms");
        }
    }
}

fn check_evaluation_of_each(f: &impl Field) {
    let pool = elements(f, 140);
    let lengths = [0, 1, 3, 4, 5, 9, 63, 64, 65, 131];
    for (length, most) in lengths.into_iter().flat_map(|it| [(it, 17), (it, 131)]) {
        let polynomials = Vec::from_iter((0..length).map(|i| &pool[i % 9..][..i * 5 % most]));
        let mut values = vec![7; length];
        f.evaluate_each(&polynomials, &pool[..length], &mut values);
        let expected = (0..length).map(|i| f.evaluate(polynomials[i], pool[i]));
        assert_eq!(values, Vec::from_iter(expected), "{f:?}");
    }
}

fn check_sums_of_products(f: &BinaryField) {
    let pool = elements(f, 40);
    for length in 0..=20 {
        let literal = (0..length).fold(0, |sum, i| sum ^ f.mul(pool[i], pool[i + 20]));
        assert_eq!(
            f.dot(&pool[..length], &pool[20..][..length]),
            literal,
            "{f:?}"
        );
    }
    for count in [0, 1, 5] {
        let terms: Vec<_> = (0..count).map(|j| (pool[j + 2], &pool[j..])).collect();
        let literal = |i| (0..count).fold(0, |sum, j| sum ^ f.mul(pool[j + 2], pool[i + j]));
        for length in 0..=36 {
            let mut sums = vec![7; length];
            f.combine(&terms, &mut sums);
            assert_eq!(sums, (0..length).map(literal).collect::<Vec<_>>(), "{f:?}");
        }
    }
}

#[test]
fn binary_fields_obey_the_laws_on_every_back_end() {
    use std::io::Write;
    for backend in Backend::available() {
        for bits in 1..=64 {
            let field = BinaryField::new(bits).unwrap().with_backend(backend);
            check_axioms(&field);
            check_evaluation(&field);
            check_evaluation_of_each(&field);
            check_sums_of_products(&field);
        }
        // Not `eprintln!`, which the test harness would swallow.
        writeln!(std::io::stderr(), "back end ran: {backend}").unwrap();
    }
}

#[test]
fn prime_fields_obey_the_laws() {
    for prime in [2, 3, 101, 65537, (1 << 61) - 1, u64::MAX - 58] {
        let field = PrimeField::new(prime).unwrap();
        check_axioms(&field);
        check_evaluation(&field);
        check_evaluation_of_each(&field);
    }
}

#[test]
#[should_panic(expected = "one value a point")]
fn slices_of_unequal_length_are_refused() {
    BinaryField::gf64().evaluate_many(&[1], &[1, 2], &mut [0]);
}
