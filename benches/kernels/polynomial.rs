//! `polynomial:t=13` on each back end, beside the usual scalar code modulo 2^61 − 1.

use criterion::Criterion;
use minwise_field::{Backend, BinaryField};
use minwise_kwise::{Family, Polynomial};

use crate::{hash_many, random_keys, rng};

const KEYS: usize = 4096;
const PRIME: u64 = (1 << 61) - 1;

/// The peer at its best: unrolled, and fully reduced only at the end.
fn mersenne(coefficients: &[u64; 13], key: u64) -> u64 {
    let fold = |x: u64| (x & PRIME) + (x >> 61);
    let x = u128::from(fold(key));
    // The sum stays below 2^62 + 2^61 + 8, so the product's high part is below 2^63.
    let step = |sum: u64, &coefficient: &u64| {
        let product = u128::from(sum) * x;
        fold((product as u64 & PRIME) + (product >> 61) as u64) + coefficient
    };
    let sum = fold(coefficients[1..].iter().fold(coefficients[0], step));
    sum.min(sum.wrapping_sub(PRIME))
}

pub(crate) fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("polynomial t=13");
    let coefficients = std::array::from_fn(|i| random_keys(13)[i] % PRIME);
    let scalar = |key| mersenne(&coefficients, key);
    hash_many(&mut group, "scalar mod 2^61-1", &scalar, KEYS);
    for backend in Backend::available() {
        let field = BinaryField::gf64().with_backend(backend);
        let family = Polynomial::over(field, 13).expect("valid");
        hash_many(&mut group, backend.name(), &family.sample(&mut rng()), KEYS);
    }
}
