//! The criterion benchmarks. They are one program, so that their ratios come from one run.

#[allow(unsafe_code)]
mod arch;
mod certificate;
mod chen_huang_li;
mod gradual;
mod keyed;
mod polynomial;
mod search;
mod table;

use std::time::Duration;

use criterion::Criterion;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(500))
        .sample_size(20)
        .nresamples(2000)
        .configure_from_args();
    let tables = [
        polynomial::run(&mut criterion),
        chen_huang_li::run(&mut criterion),
        gradual::run(&mut criterion),
        keyed::run(&mut criterion),
        certificate::run(&mut criterion),
    ];
    search::run(&mut criterion);
    criterion.final_summary();
    println!("{}", tables.concat());
}

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn random_keys(count: usize) -> Vec<u64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    (0..count).map(|_| rng.next_u64()).collect()
}
