//! The bounds on loads and on probes, worked out again in exact fractions and at full size.

use anyhow::{Context, Result};
use minwise_balls_bins::{Binned, Gradual, Layer, LinearProbing};
use minwise_kwise::{Family, Polynomial, Property};
use num_rational::BigRational;

use super::moments::Throw;
use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{polynomial, rng};
use crate::real::{Real, real, whole};

const FAILURE: f64 = 1.0 / 1024.0;

/// The library leaves 0.1% of a chance for rounding.
fn with_margin(chance: BigRational) -> BigRational {
    chance * whole(1000) / whole(1001)
}

/// That of the likeliest of these `bins`, for values of so many `bits`.
fn greatest_chance(bits: u32, bins: u64) -> BigRational {
    whole((1_u128 << bits).div_ceil(bins.into())) / whole(1_u128 << bits)
}

/// The load is `expected`, and so is the share of the keys that the family's guarantee gives.
fn add_load(
    figures: &mut Figures,
    family: &impl Family,
    reported: Option<u64>,
    [balls, expected]: [u64; 2],
) {
    figures.add(
        reported.map_or(-1.0, |it| it as f64),
        if expected < balls {
            expected as f64
        } else {
            -1.0
        },
    );
    figures.add_error(
        &family.guarantee(Property::MaxLoad {
            balls,
            failure: FAILURE,
        }),
        real(expected) / balls,
    );
}

pub(super) fn binned(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    // Factorial moments decide when bins are nearly empty, and central ones when they are full.
    for (t, bits, balls, bins) in [
        (2, 64, 1 << 10, 1 << 20),
        (5, 64, 1 << 16, 1 << 16),
        (13, 64, 1 << 20, 1 << 20),
        (32, 64, 1 << 20, 1 << 24),
        (13, 64, 1 << 24, 1 << 10),
        (6, 64, 1 << 40, 1 << 20),
        (8, 12, 100_003, 1000),
        (8, 64, 1001, 2),
        (20, 2, 100, 3),
        (20, 3, 300, 1),
        (1, 64, 50, 7),
    ] {
        let family = Binned::new(polynomial(t, bits)?, bins)?;
        let throw = Throw::new(balls, greatest_chance(bits, bins), whole(0), t);
        let expected = throw.bound(&with_margin(whole(1024 * bins).recip()));
        add_load(
            &mut figures,
            &family,
            family.max_load_bound(balls, FAILURE)?,
            [balls, expected],
        );
    }
    c.claim(
        "moment bound",
        "the load that is proved for up to 2^40 keys",
    )
    .agrees([0.0; 2], figures)
}

/// Each layer turns a bound on the loads before it into one on the loads after it.
fn gradual_load(layers: &[Layer], bins: u64, balls: u64) -> u64 {
    let share = with_margin(whole(1024 * layers.len()).recip());
    let mut load = balls;
    let mut cells = 1_u64;
    for layer in layers {
        let bias = BigRational::from_float(layer.bias()).unwrap_or_default();
        let throw = |balls| {
            Throw::new(
                balls,
                whole(1 << layer.bits()).recip(),
                bias.clone(),
                layer.order(),
            )
        };
        cells <<= layer.bits();
        let in_cell = throw(load).bound(&(&share / whole(cells)));
        load = match cells < bins && bins < 2 * cells {
            true => throw(2 * load)
                .without_central_moments()
                .bound(&(&share / whole(bins)))
                .min(2 * in_cell),
            false => in_cell,
        };
    }
    load
}

pub(super) fn gradual(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    // In the last two, the bias matters.
    let biased = [Layer::new(64, 2, 6, 26)?, Layer::new(64, 4, 8, 22)?];
    for (family, balls) in [
        (Gradual::new(1 << 16)?, 1 << 16),
        (Gradual::new(1000)?, 1000),
        (Gradual::new(1000)?, 1 << 20),
        (Gradual::with_exponent(256, 2)?, 256),
        (Gradual::new(64)?, 5),
        (Gradual::from_layers(64, &biased)?, 10_000),
        (Gradual::from_layers(64, &biased)?, 64),
    ] {
        let bins = family.values().size() as u64;
        let expected = gradual_load(family.layers(), bins, balls);
        add_load(
            &mut figures,
            &family,
            family.max_load_bound(balls, FAILURE)?,
            [balls, expected],
        );
        // Bins that are the values themselves pass the bound on, rounded up.
        let passed_on = Binned::new(family, bins)?.max_load_bound(balls, FAILURE)?;
        figures.add(passed_on.unwrap_or(balls) as f64, expected.min(balls));
    }
    c.claim(
        "Celis et al. Lemma 2.3.2, Lemma 3.2, Theorem 3.1",
        "the load that is proved for the layers",
    )
    .agrees([0.0; 2], figures)?;
    for exponent in 2..=3 {
        let scaled = Gradual::with_exponent(1 << 20, exponent)?;
        let failure = (-20.0 * f64::from(exponent)).exp2();
        let load = |family: &Gradual| {
            anyhow::Ok(family.max_load_bound(1 << 20, failure)?.unwrap_or(1 << 20) as f64)
        };
        c.claim(
            "Celis et al. Theorem 3.1",
            format!(
                "{}: the load at a failure of n^−{exponent}, below that for c = 1",
                scaled.name()
            ),
        )
        .at_most(
            load(&Gradual::new(1 << 20)?)? - 1.0,
            Observed::computed(load(&scaled)?),
        )?;
    }
    Ok(())
}

/// One for the last slot, and for each L the chance that an interval of at least that length is full.
fn mean_probes(keys: u64, slots: u64, t: u32) -> Real {
    let (narrowness, mut groups) = ((4 * slots).div_ceil(slots - keys), Vec::new());
    while let longest @ 1.. = groups.last().map_or(keys, |&(shortest, _, _)| shortest - 1) {
        let shortest = longest - longest / narrowness;
        let pieces = 1 + u64::from(2 * longest > slots);
        let throw = Throw::new(
            keys,
            whole(longest.div_ceil(pieces)) / whole(slots),
            whole(0),
            t - 1,
        );
        groups.push((
            shortest,
            longest,
            (real(throw.tail(shortest.div_ceil(pieces))) * 1.001).min(1.0) * pieces,
        ));
    }
    let reads_more = |length: u64| {
        groups
            .iter()
            .filter(|it| it.1 >= length)
            .map(|it| it.2)
            .sum::<Real>()
            .min(1.0)
    };
    groups
        .iter()
        .map(|&(shortest, longest, _)| reads_more(longest) * (longest - shortest + 1))
        .sum::<Real>()
        + 1
}

pub(super) fn probes(c: &mut Checker) -> Result<()> {
    let (source, mut figures) = ("Pagh et al., Celis et al. §4", Figures::default());
    for (t, keys, slots) in [
        (5, 1 << 28, 1 << 30),
        (3, 1 << 18, 1 << 20),
        (9, 3000, 4096),
        (5, 0, 16),
    ] {
        let reported = Binned::new(Polynomial::new(t)?, slots)?.probe_bound(keys)?;
        figures.add(reported.unwrap_or(-1.0), mean_probes(keys, slots, t));
    }
    figures.add(Gradual::new(1024)?.probe_bound(256)?.unwrap_or(-1.0), -1.0);
    let (family, mut rng) = (Gradual::new(1024)?.augmented(7)?, rng());
    let bound = family.probe_bound(256)?.context("nothing is proved")?;
    figures.add(bound, mean_probes(256, 1024, 7));
    c.claim(source, "the probes that are proved for linear probing")
        .agrees([0.0, 1e-10], figures)?;

    let mut probes = Vec::new();
    for _ in 0..c.samples(100) {
        let mut table = LinearProbing::new(family.sample(&mut rng))?;
        (0..256).try_for_each(|key| table.insert(key, ()).map(drop))?;
        probes.push(table.miss_probes().measured());
    }
    c.claim(
        source,
        format!("{}, a run of 256 keys: probes", family.name()),
    )
    .at_most(bound, Observed::deviation(&probes, 0.0))
}
