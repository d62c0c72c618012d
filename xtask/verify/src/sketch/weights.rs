//! Sketches of weighted sets.

use anyhow::Result;
use minwise_kwise::{Family, Fingerprinter, HashFunction, Polynomial, SeedChoice};
use minwise_sketch::{FastSketcher, MinHash, Sketch, Sketcher, WeightedSketcher};

use super::definitions::SEED;
use super::{COVERAGE, Case, Limit};
use crate::accuracy::Figure;
use crate::checker::Checker;
use crate::instances::{random_words, rng};
use crate::parallel;

type Vector = Vec<(u64, f64)>;

fn mix(mut word: u64) -> u64 {
    for (shift, factor) in [
        (32, 0x9E37_79B9_7F4A_7C15),
        (29, 0xBF58_476D_1CE4_E5B9),
        (32, 1),
    ] {
        word = (word ^ word >> shift).wrapping_mul(factor);
    }
    word
}

/// The slots, from the first 2^`count_bits` darts of each key below the height 2^`top`, which is above every weight.
/// The library lists each key's darts at the scale of its own weight, and stops when it can.
fn by_definition(
    weights: &[(u64, f64)],
    slot_count: usize,
    top: i32,
    count_bits: u32,
) -> Result<Vec<u64>> {
    let (family, bin_count) = (Polynomial::default(), slot_count.max(128));
    let space = WeightedSketcher::seed_space(&family, slot_count)?;
    let (_, function) = space.unpack(&SEED.resolve(&space), |seed| {
        (Fingerprinter::read(seed), family.read(seed))
    })?;
    let mut bins = vec![u64::MAX; bin_count];
    for &(key, weight) in weights {
        let hash = mix(function.hash(key));
        let digit = |place: i32| hash >> place.rem_euclid(64) & 1;
        let phase = (1..=100).fold(0_u128, |sum, place| {
            sum << 1 | u128::from(digit(-top - place))
        });
        let corner = (0..64).fold(0_u64, |sum, place| sum << 1 | digit(place - top));
        // In two steps, since 2^−top need not be a float.
        let share = weight * 2_f64.powi(-top / 2) * 2_f64.powi(top / 2 - top);
        for number in 0..1_u64 << count_bits {
            if ((corner ^ number.reverse_bits()) as f64) < share * 2_f64.powi(64) {
                let rank = u128::from(number) << 100 | phase;
                let exponent = rank.ilog2() as i32 - 99 - top + 2048;
                let stored = (exponent as u64) << 52
                    | (rank >> (rank.ilog2() - 52)) as u64 & ((1 << 52) - 1);
                let bin =
                    ((u128::from(mix(mix(hash) ^ stored)) * bin_count as u128) >> 64) as usize;
                bins[bin] = bins[bin].min(stored);
            }
        }
    }
    Ok(bins[..slot_count].into())
}

/// Keys from 0, with weights from 0 to `most` that crowd towards 0 as this `power` grows.
fn vector(count: usize, most: f64, power: i32) -> Vector {
    let weight = |word: u64| most * (word as f64 / 2_f64.powi(64)).powi(power);
    (0..)
        .zip(random_words(&mut rng(), count).into_iter().map(weight))
        .collect()
}

pub(super) fn definitions(c: &mut Checker) -> Result<()> {
    let mut cases = Vec::new();
    for (weights, slot_count, top, count_bits) in [
        (vec![(1, 3.0), (2, 0.0), (1, 1.0)], 128, 3, 13),
        (vector(30, 1.0, 4), 5, 1, 11),
        (vector(3000, 1e-9, 1), 300, -28, 5),
        (vector(20, f64::MAX, 1), 128, 1025, 11),
        (vector(20, 1e-310, 1), 128, -1028, 11),
    ] {
        let sketch =
            WeightedSketcher::new(&Polynomial::default(), slot_count, SEED)?.sketch(&weights)?;
        cases.push(sketch.slots() == by_definition(&weights, slot_count, top, count_bits)?);
        cases.push(sketch.compare(&sketch)?.jaccard.bias.is_none());
    }
    c.claim("Christiani", "real weights, beside their definition")
        .all(cases)?;

    let (sketcher, counts) = (FastSketcher::default(), [(1, 3), (2, 0), (3, 2050)]);
    let copies = Vec::from_iter(sketcher.fingerprinter().copies(&counts));
    c.claim(
        "Broder",
        "whole-number weights: the sketch is that of the copies",
    )
    .all([
        sketcher.sketch_counts(&counts)? == sketcher.sketch(&copies),
        sketcher.sketch_counts(&[])?.is_empty(),
    ])
}

/// Two vectors over the same keys, in the shapes that are hardest for evenly spaced darts.
fn pairs() -> Vec<(&'static str, [Vector; 2])> {
    let scaled = |vector: &Vector| {
        Vector::from_iter(
            vector
                .iter()
                .map(|&(key, weight)| (key, weight * [1.0, 0.3, 1.7][key as usize % 3])),
        )
    };
    let light = Vector::from_iter((0..300).map(|key| (key, 1.0)));
    let with_scaled = |vector: Vector| [scaled(&vector), vector];
    vec![
        ("one key", [vec![(1, 5.0)], vec![(1, 9.0)]]),
        (
            "one heavy key and 300 light ones",
            [[&light[..], &[(999, 300.0)]].concat(), light],
        ),
        ("100 even weights", with_scaled(vector(100, 1e6, 1))),
        ("1,000 skewed weights", with_scaled(vector(1000, 1e-6, 8))),
    ]
}

/// The bias of the similarity, its variance over that of independent slots, its coverage, and that of the total.
fn measure(
    trials: u64,
    [a, b]: &[Vector; 2],
    sketch: &(dyn Fn(u64, &Vector) -> Result<MinHash> + Sync),
) -> Result<[Figure; 4]> {
    let total = |vector: &Vector| vector.iter().map(|it| it.1).sum::<f64>();
    let shared: f64 = a.iter().zip(b).map(|(a, b)| a.1.min(b.1)).sum();
    let truth = shared / (total(a) + total(b) - shared);
    let samples = parallel::each(0..trials, &|number| {
        let ours = sketch(number, a)?;
        let (jaccard, count) = (ours.compare(&sketch(number, b)?)?.jaccard, ours.count());
        let error = jaccard.value - truth;
        let covers = [
            (jaccard.low..=jaccard.high).contains(&truth),
            (count.low..=count.high).contains(&total(a)),
        ];
        Ok([
            error,
            error * error * 128.0 / truth / (1.0 - truth),
            covers[0].into(),
            covers[1].into(),
        ])
    })?;
    Ok(std::array::from_fn(|at| {
        let mean = |of: &dyn Fn(f64) -> f64| {
            samples.iter().map(|it| of(it[at])).sum::<f64>() / trials as f64
        };
        let value = mean(&|it| it);
        Figure {
            value: value.abs(),
            standard_error: (mean(&|it| (it - value).powi(2)) / trials as f64).sqrt(),
        }
    }))
}

/// A rank is made of the hash's own digits, so a dart's bin might go wrong in one octave of ranks alone.
pub(super) fn octaves(c: &mut Checker) -> Result<()> {
    let many_keys = (10..=20).map(|bits| (1 << bits, 0));
    let vectors = Vec::from_iter(many_keys.chain((-32..32).map(|scale| (1 << 10, scale))));
    let ratios = parallel::each(0..vectors.len() as u64, &|at| {
        let (count, scale) = vectors[at as usize];
        let weight = 2_f64.powi(scale);
        let (vector, mut sum) = (Vector::from_iter((0..count).map(|key| (key, weight))), 0.0);
        for number in 0..8 {
            let sketcher = WeightedSketcher::new(
                &Polynomial::default(),
                128,
                SeedChoice::Expanded(8 * at + number),
            )?;
            sum += sketcher.sketch(&vector)?.count().value;
        }
        Ok(sum / 8.0 / count as f64 / weight)
    })?;
    // A mean of 8 totals from 128 slots has a standard deviation of 3.1%.
    c.claim(
        "Christiani",
        "real weights: totals within 15%, in 64 octaves and up to 2^20 keys",
    )
    .all(ratios.iter().map(|ratio| (ratio - 1.0).abs() < 0.15))
}

pub(super) fn accuracy(c: &mut Checker) -> Result<()> {
    let (source, family, trials) = ("Christiani", Polynomial::default(), c.samples(4000));
    let real = |number, weights: &Vector| {
        Ok(WeightedSketcher::new(&family, 128, SeedChoice::Expanded(number))?.sketch(weights)?)
    };
    let mut cases: [Vec<Case>; 4] = Default::default();
    for (name, pair) in pairs() {
        for (cases, figure) in cases.iter_mut().zip(measure(trials, &pair, &real)?) {
            cases.push((format!("real weights, {name}"), figure));
        }
    }
    let limits = [
        (Limit::AtMost(0.001), "bias"),
        (Limit::AtMost(1.0), "variance over binomial"),
        (COVERAGE, "coverage"),
        (COVERAGE, "coverage of the total"),
    ];
    for ((limit, what), cases) in limits.into_iter().zip(cases) {
        limit.claim(c, source, what, cases)?;
    }

    let pair = [
        vec![(1, 5.0), (2, 40.0), (3, 1.0)],
        vec![(1, 9.0), (2, 10.0), (3, 0.0)],
    ];
    let of_counts = |most: f64| {
        move |number, weights: &Vector| {
            let counts = Vec::from_iter(
                weights
                    .iter()
                    .map(|&(key, weight)| (key, weight.min(most) as u64)),
            );
            Ok(
                FastSketcher::new(&family, 128, SeedChoice::Expanded(number))?
                    .sketch_counts(&counts)?,
            )
        }
    };
    let sketch = of_counts(99.0)(0, &pair[0])?;
    let proved = Limit::AtMost(sketch.compare(&sketch)?.jaccard.bias.unwrap_or(f64::NAN));
    let case = |name: &str, most| {
        anyhow::Ok([(name.into(), measure(trials, &pair, &of_counts(most))?[0])])
    };
    proved.claim(c, "Broder", "bias", case("whole-number weights", 99.0)?)?;
    proved.control(c, "bias", case("weights ignored", 1.0)?)
}
