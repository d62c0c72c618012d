//! Chen, Huang and Li's families at 64-bit keys, beside `polynomial:t=16`.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use minwise_kwise::{Family, Polynomial};
use minwise_minhash::{Constants, Recipe, RectangleFamily};

use crate::{hash_many, rng};

/// Enough to touch every bucket, so that the whole table must stay in the cache.
const KEYS: usize = 1 << 14;

pub(crate) fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("min-wise");
    let polynomial = Polynomial::new(16).expect("valid");
    hash_many(
        &mut group,
        "polynomial t=16",
        &polynomial.sample(&mut rng()),
        KEYS,
    );
    for recipe in [Recipe::min_wise(64), Recipe::k_min_wise(64, 4)] {
        let family = recipe.preset().expect("valid");
        let name = family.name();
        hash_many(
            &mut group,
            &format!("{name} prepared"),
            &family.sample(&mut rng()),
            KEYS,
        );
        group.throughput(Throughput::Elements(1));
        group.bench_function(format!("{name} preparing"), |bencher| {
            bencher.iter(|| black_box(family.sample(&mut rng())));
        });
        hash_many(
            &mut group,
            &format!("{name} seed-only"),
            &family.seed_only().sample(&mut rng()),
            100,
        );
    }

    let rectangle = RectangleFamily::for_error(64, 64, 1, 1 << 32, 0.01).expect("valid");
    hash_many(&mut group, "rectangle", &rectangle.sample(&mut rng()), 1000);
    let paper = Recipe::min_wise(32)
        .as_in_paper(Constants::new(2, 3))
        .expect("valid");
    hash_many(&mut group, "paper prepared", &paper.sample(&mut rng()), 100);
    hash_many(
        &mut group,
        "paper seed-only",
        &paper.seed_only().sample(&mut rng()),
        10,
    );
}
