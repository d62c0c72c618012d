//! The integers modulo a prime, beside plain remainders.

use anyhow::Result;
use minwise_field::{Field, PrimeField};

use crate::checker::Checker;
use crate::instances::{random_words, rng};

/// The least composite numbers that pass Miller and Rabin's test to the first 1, 2, 3, 4, 5, 6, 7 and 9 prime
/// bases (OEIS A014233).
const PSEUDOPRIMES: [u64; 8] = [
    2047,
    1_373_653,
    25_326_001,
    3_215_031_751,
    2_152_302_898_747,
    3_474_749_660_383,
    341_550_071_728_321,
    3_825_123_056_546_413_051,
];

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let is_prime = |n: u64| n > 1 && (2..=n.isqrt()).all(|it| !n.is_multiple_of(it));
    let small = (0..5000).map(|n| PrimeField::new(n).is_ok() == is_prime(n));
    c.claim("trial division", "which numbers are prime")
        .all(small.chain(PSEUDOPRIMES.map(|it| PrimeField::new(it).is_err())))?;

    let (mut rng, mut cases) = (rng(), Vec::new());
    for prime in [2, 3, 65537, PrimeField::MERSENNE_61.prime(), u64::MAX - 58] {
        let field = PrimeField::new(prime)?;
        let reduce = |number: u128| (number % u128::from(prime)) as u64;
        let words = [
            random_words(&mut rng, 8),
            vec![0, 1, prime - 1, prime, u64::MAX],
        ]
        .concat();
        cases.push(field.max_element() == prime - 1);
        for (&word, &other) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))) {
            let (a, b) = (word % prime, other % prime);
            let [x, y, p] = [a, b, prime].map(u128::from);
            let (mut many, mut each) = ([1], [1]);
            field.evaluate_many(&[a, b], &[word], &mut many);
            field.evaluate_each(&[&[a, b]], &[word], &mut each);
            cases.extend([
                field.element(word) == a,
                [field.add(a, b), field.sub(a, b), field.mul(a, b)]
                    == [x + y, x + p - y, x * y].map(reduce),
                [many, each] == [[reduce(x + x * y)]; 2],
            ]);
        }
    }
    cases.push(PrimeField::MERSENNE_61.prime() == (1 << 61) - 1);
    c.claim("remainders", "five prime fields: operations")
        .all(cases)
}
