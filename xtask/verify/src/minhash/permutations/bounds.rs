//! The arithmetic of Broder et al.'s bounds, in fractions where they are small enough.

use std::f64::consts::{LN_2, PI};

use anyhow::Result;
use minwise_kwise::{Family, Universe};
use minwise_minhash::permutations::{Exact, lower_bound, pairwise};
use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::real::{Real, choose, real, whole};

/// Theorem 1.
fn least_common_multiple(n: u64) -> Real {
    let extend = |multiple: BigUint, next: u64| {
        &multiple
            * BigRational::new(multiple.clone().into(), next.into())
                .denom()
                .magnitude()
    };
    real((1..=n).fold(1_u8.into(), extend)).log2()
}

/// Theorem 6, when this share of the members has an untied first and second key.
fn second_place(n: u64, error: &BigRational, untied: &BigRational) -> Real {
    let bound = |z: u64| {
        (whole(z * n * (n - z)) / (whole(2 * n) * error + (whole(1) - error) * whole(z))).ceil()
    };
    let (mut size, mut z) = (whole(n), 1);
    while z < n && whole(z) <= (untied * &size / whole(n)).ceil() {
        (size, z) = (size.max(bound(z)), z + 1);
    }
    real(size).log2()
}

/// Theorem 7, at every r or only at those where every prefix must occur.
fn prefixes(n: u64, error: &BigRational, only_forced: bool) -> Real {
    let at = |r: u64| {
        let slack = error * whole(choose(n, r) << r);
        (!only_forced || slack < whole(1))
            .then(|| whole(choose(n, r) * (n - r)) / (slack + whole(1)))
    };
    real((0..n).filter_map(at).fold(whole(1), Ord::max)).log2()
}

/// Theorems 8 and 9.
fn graph_entropy(keys: u64, n: u64, error: &BigRational) -> Real {
    let is_forced = |&s: &u64| error * whole(choose(2 * s + 1, s) << s) < whole(1);
    let side = (1..=(n - 1) / 2).rfind(is_forced);
    side.map_or(real(0.0), |s| (real(keys - 1) / s).log2().log2() + (s - 1))
}

/// The best of Theorems 1, 6 and 7 for a family that may have ties.
fn with_ties(n: u64, error: &BigRational) -> Real {
    let exact = if *error == whole(0) {
        least_common_multiple(n)
    } else {
        real(0.0)
    };
    let untied = whole(1) - whole(27) / whole(4) * error;
    let sizes = (1..=n).filter(|it| it.is_power_of_two() || *it == n);
    sizes
        .map(|it| prefixes(it, error, true))
        .fold(exact.max(second_place(n, error, &untied)), Real::max)
}

pub(crate) fn lower_bounds(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 5].map(|()| Figures::default());
    let errors = [0.0, 1e-30, 1e-9, 1e-4, 0.003, 0.04, 0.125, 0.4];
    for ((key_count, n), error) in [(4, 4), (1 << 40, 3), (1 << 60, 7), (1000, 30), (101, 101)]
        .into_iter()
        .flat_map(|it| errors.map(|error| (it, error)))
    {
        let keys = Universe::up_to(key_count - 1);
        let exact = BigRational::from_float(error).unwrap_or_default();
        let restricted = graph_entropy(key_count, n, &exact);
        figures[0].add(
            lower_bound::exact_uniform(keys, n)?,
            least_common_multiple(n),
        );
        figures[1].add(
            lower_bound::approximate_uniform(keys, n, error)?,
            second_place(n, &exact, &whole(1)),
        );
        figures[2].add(
            lower_bound::approximate_weighted(keys, n, error)?,
            prefixes(n, &exact, false),
        );
        figures[3].add(
            lower_bound::restricted_weighted(keys, n, error)?,
            restricted,
        );
        let best = with_ties(n, &exact).max(restricted);
        figures[4].add(lower_bound::seed_bits(keys, n, error)?.bits(), best);
    }
    // Beyond the primes that are sieved, it is Rosser and Schoenfeld's bound.
    let n = real(1 << 20);
    figures[0].add(
        lower_bound::exact_uniform(Universe::U64, 1 << 20)?,
        (n - n / n.ln()) / real(2).ln(),
    );
    let sources = [
        "Theorem 1, Remark 1",
        "Theorem 6",
        "Theorem 7, Corollary 1, Remark 5",
        "Theorem 8, Theorem 9",
        "with ties",
    ];
    for (source, figures) in sources.into_iter().zip(figures) {
        c.claim(
            &format!("Broder et al. {source}"),
            "the lower bound's arithmetic",
        )
        .agrees([-1e-10, 0.0], figures)?;
    }
    Ok(())
}

pub(crate) fn tight_lower_bound(c: &mut Checker) -> Result<()> {
    let exact = Exact::new(8)?;
    let least = lower_bound::exact_uniform(Universe::U64, 8)?;
    c.claim(
        "Broder et al. Theorem 1",
        "exact:n=8: seed bits, over the lower bound",
    )
    .between(
        [1.0, 1.000_001],
        Observed::enumerated(exact.seed_space().bits() / least),
    )
}

/// Theorem 13's sum over every pair of ranks.
fn mean_greatest_chance(n: u64, k: u64) -> Real {
    let avoids = Vec::from_iter(
        (0..2 * n).map(|u| real(choose((n - 1).saturating_sub(u), k - 1)) / choose(n - 1, k - 1)),
    );
    let of_pair = |(a, b): (u64, u64)| {
        let share = real(a.max(b)) / (n - 1);
        share * avoids[a.max(b) as usize] + (real(1) - share) * avoids[(a + b) as usize]
    };
    let mean_square = (0..n * n).map(|it| of_pair((it / n, it % n))).sum::<Real>() / (n * n);
    real(1) / k + ((mean_square - real(1) / (k * k)) * k).sqrt()
}

/// The mean distance around the circle from key 0 to the next of these `keys`, over a multiplier from 0 to 1.
/// Between two multiples of 1/`steps` it is linear, so the midpoints give it exactly.
fn mean_gap(keys: &[i64], steps: i64) -> f64 {
    let gap = |step: i64| {
        keys.iter()
            .map(|key| (key * (2 * step + 1)).rem_euclid(2 * steps))
            .min()
            .unwrap_or(0)
    };
    (whole((0..steps).map(gap).sum::<i64>()) / whole(2 * steps * steps))
        .to_f64()
        .unwrap_or(f64::NAN)
}

pub(crate) fn pairwise_bounds(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 4].map(|()| Figures::default());
    for (n, k) in [(13, 3), (101, 7), (60, 40)] {
        figures[0].add(pairwise::least_chance(k)?, real(1) / (2 * (k - 1)));
        figures[1].add(
            pairwise::mean_greatest_chance(Universe::up_to(n - 1), k)?,
            mean_greatest_chance(n, k).min(1.0),
        );
    }
    // 2,520 is a multiple of every difference of keys.
    for reach in 1..=5 {
        let around = Vec::from_iter((-reach..=reach).filter(|&it| it != 0));
        figures[2].add(
            pairwise::chance_at_start_of_run(2 * reach as u64)?,
            mean_gap(&Vec::from_iter(1..=2 * reach), 2520),
        );
        figures[3].add(
            pairwise::chance_in_middle_of_run(reach as u64)?,
            mean_gap(&around, 2520),
        );
    }
    // Theorem 13's margin of 1e-8 is on a mean square, from which most is then taken away.
    for ((theorem, margin), figures) in [(10, 0.0), (13, 1e-6), (11, 0.0), (12, 0.0)]
        .into_iter()
        .zip(figures)
    {
        c.claim(
            &format!("Broder et al. Theorem {theorem}"),
            "the formula's arithmetic",
        )
        .agrees([0.0, margin], figures)?;
    }
    // k times the chance grows by 3/π² for each unit of ln k.
    let growth = 1024.0 * pairwise::chance_at_start_of_run(1024)?
        - 512.0 * pairwise::chance_at_start_of_run(512)?;
    let ratios = [
        (11, growth * PI * PI / (3.0 * LN_2)),
        (
            12,
            pairwise::chance_in_middle_of_run(512)? * 1024.0 * PI * PI / (12.0 * LN_2),
        ),
    ];
    for (theorem, ratio) in ratios {
        c.claim(
            &format!("Broder et al. Theorem {theorem}"),
            "k = 1,024: the formula, over the theorem's leading term",
        )
        .between([0.98, 1.02], Observed::computed(ratio))?;
    }
    Ok(())
}
