//! A group of benchmarks, and the Markdown table of their best samples.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};
use minwise_kwise::HashFunction;

use crate::random_keys;

/// A shorter sample says more about the clock than about the work.
const SHORTEST_SAMPLE: Duration = Duration::from_micros(200);

/// Nanoseconds, unless criterion's filter left the benchmark out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost(Option<f64>);

impl Cost {
    pub(crate) fn cell(self) -> String {
        match self.0 {
            None => String::new(),
            Some(ns @ ..1e3) => format!("{} ns", three_digits(ns)),
            Some(ns @ ..1e6) => format!("{} µs", three_digits(ns / 1e3)),
            Some(ns) => format!("{} ms", three_digits(ns / 1e6)),
        }
    }

    /// The cost of one of so many items.
    pub(crate) fn per(self, count: usize) -> Self {
        Self(self.0.map(|all| all / count as f64))
    }

    /// The cell for this cost divided by `other`.
    pub(crate) fn over(self, other: Self) -> String {
        let ratio = self.0.zip(other.0).map(|(a, b)| three_digits(a / b));
        ratio.unwrap_or_default()
    }
}

fn three_digits(number: f64) -> String {
    let decimals = usize::from(number < 100.0) + usize::from(number < 10.0);
    format!("{number:.decimals$}")
}

pub(crate) struct Table<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    text: String,
    /// Whether criterion's filter has left out every benchmark so far.
    is_empty: bool,
}

impl<'a> Table<'a> {
    pub(crate) fn new(criterion: &'a mut Criterion, name: &str, header: &[&str]) -> Self {
        let rule = "|---".repeat(header.len());
        Self {
            group: criterion.benchmark_group(name),
            text: format!("\n| {} |\n{rule}|\n", header.join(" | ")),
            is_empty: true,
        }
    }

    /// The cost of `work` in its best sample, since a shared machine only ever adds time.
    pub(crate) fn time<T>(&mut self, name: &str, mut work: impl FnMut() -> T) -> Cost {
        let mut best: Option<f64> = None;
        self.group.bench_function(name, |bencher| {
            bencher.iter_custom(|repeats| {
                let start = Instant::now();
                for _ in 0..repeats {
                    black_box(work());
                }
                let elapsed = start.elapsed();
                if elapsed >= SHORTEST_SAMPLE {
                    let each = elapsed.as_secs_f64() * 1e9 / repeats as f64;
                    best = Some(best.map_or(each, |best| best.min(each)));
                }
                elapsed
            });
        });
        self.is_empty &= best.is_none();
        Cost(best)
    }

    /// The same for several `works`, each of a few microseconds. They take turns, so that a change in the
    /// machine's speed falls on all alike.
    pub(crate) fn time_in_turns<T, const N: usize>(
        &mut self,
        name: &str,
        works: [&dyn Fn() -> T; N],
    ) -> [Cost; N] {
        const REPEATS: u32 = 8;
        let mut bests = [None; N];
        self.time(name, || {
            for (best, work) in bests.iter_mut().zip(works) {
                let start = Instant::now();
                (0..REPEATS).for_each(|_| drop(black_box(work())));
                let each = start.elapsed().as_secs_f64() * 1e9 / f64::from(REPEATS);
                *best = Some(best.map_or(each, |best: f64| best.min(each)));
            }
        });
        bests.map(Cost)
    }

    /// The cost of a key, when `fill` gets `key_count` random keys and room for as many values.
    pub(crate) fn time_keys(
        &mut self,
        name: &str,
        key_count: usize,
        fill: impl Fn(&[u64], &mut [u64]),
    ) -> Cost {
        let (keys, mut values) = (random_keys(key_count), vec![0; key_count]);
        let cost = self.time(name, || fill(black_box(&keys), black_box(&mut values)));
        cost.per(key_count)
    }

    pub(crate) fn hash_many(
        &mut self,
        name: &str,
        function: &impl HashFunction,
        key_count: usize,
    ) -> Cost {
        self.time_keys(name, key_count, |keys, values| {
            function.hash_many(keys, values)
        })
    }

    pub(crate) fn row(&mut self, name: &str, cells: &[String]) {
        self.text += &format!("| {name} | {} |\n", cells.join(" | "));
    }

    pub(crate) fn finish(self) -> String {
        if self.is_empty {
            String::new()
        } else {
            self.text
        }
    }
}
