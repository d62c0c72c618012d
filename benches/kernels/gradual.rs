//! Families for 2^20 bins, beside `polynomial:t=16`.

use criterion::Criterion;
use minwise_balls_bins::{Gradual, load_polynomial};
use minwise_kwise::{Family, Polynomial};

use crate::{hash_many, rng};

const BINS: u64 = 1 << 20;
const KEYS: usize = 4096;

pub(crate) fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("bins");
    let polynomial = Polynomial::new(16).expect("valid");
    hash_many(
        &mut group,
        "polynomial t=16",
        &polynomial.sample(&mut rng()),
        KEYS,
    );
    let for_loads = load_polynomial(BINS).expect("valid");
    hash_many(
        &mut group,
        "load polynomial",
        &for_loads.sample(&mut rng()),
        KEYS,
    );
    let gradual = Gradual::new(BINS).expect("valid");
    hash_many(&mut group, "gradual", &gradual.sample(&mut rng()), KEYS);
    let augmented = gradual.augmented(5).expect("valid");
    hash_many(
        &mut group,
        "augmented t=5",
        &augmented.sample(&mut rng()),
        KEYS,
    );
}
