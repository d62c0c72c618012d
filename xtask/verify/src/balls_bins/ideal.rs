//! The loads under a truly random function, by slower means.

use anyhow::Result;
use minwise_balls_bins::{ideal_bins_with_load, ideal_max_load};

use crate::checker::Checker;
use crate::figures::Figures;
use crate::real::{choose, real};

/// The mean greatest load. Pr[max ≤ k] is a coefficient of a power of the Poisson series, cut at k.
fn one_choice(balls: usize, bins: u64) -> f64 {
    let mean = balls as f64 / bins as f64;
    let masses = (1..=balls + 1).scan((-mean).exp(), |mass, next| {
        Some(std::mem::replace(mass, *mass * mean / next as f64))
    });
    let masses = Vec::from_iter(masses);
    let times = |a: &[f64], b: &[f64]| {
        Vec::from_iter((0..=balls).map(|sum| (0..=sum).map(|i| a[i] * b[sum - i]).sum::<f64>()))
    };
    let within = |most: usize| {
        let one =
            Vec::from_iter((0..=balls).map(|load| if load <= most { masses[load] } else { 0.0 }));
        let double = |power: Vec<f64>, bit: u32| match (times(&power, &power), bins >> bit & 1) {
            (square, 0) => square,
            (square, _) => times(&square, &one),
        };
        (0..bins.ilog2()).rev().fold(one.clone(), double)[balls]
    };
    let (total, least) = (within(balls), balls.div_ceil(bins as usize));
    least as f64
        + (least..balls)
            .map(|most| 1.0 - within(most) / total)
            .take_while(|&it| it > 1e-9)
            .sum::<f64>()
}

/// The same for several choices, by Euler's method on the fluid limit.
fn fluid_limit(balls: u64, bins: u64, choices: i32) -> f64 {
    let (time, steps) = (balls as f64 / bins as f64, 40_000);
    let mut at_least = vec![0.0_f64; time as usize + 10];
    at_least[0] = 1.0;
    for _ in 0..steps {
        for load in (1..at_least.len()).rev() {
            at_least[load] += time / f64::from(steps)
                * (at_least[load - 1].powi(choices) - at_least[load].powi(choices));
        }
    }
    at_least[1..]
        .iter()
        .map(|share| 1.0 - (bins as f64 * (-share.min(1.0)).ln_1p()).exp())
        .sum()
}

pub(super) fn loads(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 3].map(|()| Figures::default());
    for (balls, bins) in [
        (2, 2),
        (7, 3),
        (256, 256),
        (300, 2),
        (350, 5),
        (100, 1 << 20),
        (1, 9),
        (9, 1),
    ] {
        figures[0].add(
            ideal_max_load(balls, bins, 1)?,
            one_choice(balls as usize, bins),
        );
        for load in [0, 1, 2, balls, balls + 1] {
            let others = if load == balls {
                real(1.0)
            } else {
                (real(bins - 1) / bins).pow(balls.abs_diff(load))
            };
            let expected = real(choose(balls, load)) / real(bins).pow(load) * others * bins;
            figures[1].add(
                ideal_bins_with_load(balls, bins, load)?.max(1e-200),
                expected.max(1e-200),
            );
        }
    }
    for (balls, bins, choices) in [
        (1000, 1000, 2),
        (3 << 19, 1 << 20, 2),
        (700, 100, 3),
        (4050, 100, 2),
        (30, 100, 2),
    ] {
        figures[2].add(
            ideal_max_load(balls, bins, choices)?,
            fluid_limit(balls, bins, choices as i32),
        );
    }
    let [one, counts, several] = figures;
    c.claim(
        "CMV Theorem 3.4",
        "the mean greatest load under a random function",
    )
    .agrees([-2e-5, 2e-5], one)?;
    c.claim("binomial law", "the bins with each load")
        .agrees([-1e-10, 1e-10], counts)?;
    c.claim(
        "fluid limit, CMV Theorem 3.6",
        "the same with several choices",
    )
    .agrees([-3e-4, 3e-4], several)
}
