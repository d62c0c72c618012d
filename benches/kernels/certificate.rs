//! The time to compute a certificate. It grows with t and k, and k = 42 is the most for t = 128.

use std::hint::black_box;

use criterion::Criterion;
use minwise_minhash::Certificate;

pub(crate) fn run(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("certificate");
    for (t, k) in [(13, 1), (128, 1), (128, 42)] {
        group.bench_function(format!("t={t} k={k}"), |bencher| {
            bencher.iter(|| Certificate::new(black_box(t), k));
        });
    }
}
