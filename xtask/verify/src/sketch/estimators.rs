//! Each estimate and its interval, worked out a second time from the slots. That those intervals cover the truth
//! is measured in [`estimates`](super::estimates).

use std::collections::BTreeSet;

use anyhow::Result;
use minwise_kwise::Polynomial;
use minwise_sketch::{
    BBitPacker, BottomKSketcher, Comparison, Estimate, FastSketcher, KMinsSketcher, MinHash,
    Sketch, Sketcher,
};

use super::definitions::SEED;
use crate::checker::Checker;
use crate::figures::Figures;

/// The 97.5% point of a normal variable.
const REACH: f64 = 1.959_963_984_540_054;
const MARGIN: [f64; 2] = [-1e-7, 1e-7];

/// The value, and the two ends of its interval.
type Triple = [f64; 3];

/// Where an increasing `function` of a number from 0 to 1 passes 0.
fn root(function: impl Fn(f64) -> f64) -> f64 {
    let halve = |[low, high]: [f64; 2], _| match low.midpoint(high) {
        middle if function(middle) < 0.0 => [middle, high],
        middle => [low, middle],
    };
    (0..80).fold([0.0, 1.0], halve)[1]
}

/// Clopper and Pearson's interval, where each tail is Paulson's approximation to the F distribution.
pub(super) fn share(hits: usize, trials: usize, dispersion: f64) -> Triple {
    let least = |hits: usize| {
        let [a, b] = [hits, trials - hits + 1].map(|it| it as f64 / dispersion);
        let deviations = |chance: f64| {
            let [u, v] = [a, b].map(|it| 1.0 / (9.0 * it));
            let y = (b * chance / (a * (1.0 - chance))).cbrt();
            ((1.0 - v) * y - (1.0 - u)) / (u + v * y * y).sqrt()
        };
        if hits == 0 {
            0.0
        } else {
            root(|chance| deviations(chance) + REACH)
        }
    };
    [
        if trials == 0 {
            0.5
        } else {
            hits as f64 / trials as f64
        },
        least(hits),
        1.0 - least(trials - hits),
    ]
}

/// A Poisson process's rate, with Wilson and Hilferty's approximation to the gamma distribution.
fn rate(events: f64, time: f64, dispersion: f64) -> Triple {
    let ninth = dispersion / (9.0 * events);
    let end = |side: f64| events / time * (1.0 - ninth + side * REACH * ninth.sqrt()).powi(3);
    [(events - dispersion).max(0.5) / time, end(-1.0), end(1.0)]
}

/// From the keys sampled in both sets, in A alone and in B alone, and the sizes of A, B and their union.
fn comparison(
    [both, only_a, only_b]: [usize; 3],
    [a, b, union]: [Triple; 3],
    dispersion: f64,
) -> [Triple; 5] {
    let capped =
        |[value, low, high]: Triple, limit: f64| [value, low, limit.clamp(value.min(high), high)];
    let [least_a, least_b] = [a, b].map(|it| it[1] * it[1] / it[0]);
    let [most_a, most_b] = [a, b].map(|it| it[2] * it[2] / it[0]);
    let shared = most_a.min(most_b);
    let jaccard = share(both, both + only_a + only_b, dispersion);
    let contained = |others, least: f64| {
        capped(
            share(both, both + others, dispersion),
            if both + others > 0 {
                shared / least
            } else {
                1.0
            },
        )
    };
    let spread = |end: usize| {
        ((jaccard[end] / jaccard[0]).ln().powi(2) + (union[end] / union[0]).ln().powi(2))
            .sqrt()
            .exp()
    };
    let intersection = match jaccard[0] * union[0] {
        0.0 => [0.0, 0.0, jaccard[2] * union[2]],
        value => [value, value / spread(1), value * spread(2)],
    };
    [
        capped(jaccard, shared / least_a.max(least_b)),
        contained(only_a, least_a),
        contained(only_b, least_b),
        union,
        capped(intersection, shared),
    ]
}

/// The same, when every key has been seen.
fn census([both, only_a, only_b]: [usize; 3]) -> [Triple; 5] {
    let part = |others: usize| {
        if both + others == 0 {
            1.0
        } else {
            both as f64 / (both + others) as f64
        }
    };
    [
        part(only_a + only_b),
        part(only_a),
        part(only_b),
        (both + only_a + only_b) as f64,
        both as f64,
    ]
    .map(|it| [it; 3])
}

pub(super) fn add(figures: &mut Figures, estimate: Estimate, expected: Triple) {
    for (reported, expected) in [estimate.value, estimate.low, estimate.high]
        .into_iter()
        .zip(expected)
    {
        figures.add(reported, expected);
    }
}

fn add_all(figures: &mut Figures, it: Comparison, expected: [Triple; 5]) {
    for (estimate, expected) in [it.jaccard, it.a_in_b, it.b_in_a, it.union, it.intersection]
        .into_iter()
        .zip(expected)
    {
        add(figures, estimate, expected);
    }
}

/// Sets A and B, and their keys in both, in A alone and in B alone.
fn pairs() -> impl Iterator<Item = ([Vec<u64>; 2], [usize; 3])> {
    let counts = [
        [1, 0, 0],
        [0, 1, 1],
        [2, 3, 1],
        [5, 9, 11],
        [300, 100, 900],
        [40, 0, 5000],
        [3, 4000, 0],
        [0, 300, 700],
        [0, 0, 0],
        [0, 50, 0],
        [0, 0, 3],
    ];
    let sets = |[both, only_a, only_b]: [u64; 3]| {
        [0..only_a + both, only_a..only_a + both + only_b].map(Vec::from_iter)
    };
    counts
        .into_iter()
        .map(move |it| (sets(it), it.map(|count| count as usize)))
}

/// The size of a set, and the dispersion of a share of its slots.
fn count(sketch: &MinHash, is_fast: bool) -> (Triple, f64) {
    let s = sketch.slots().len() as f64;
    let dispersion = |keys: f64| {
        if is_fast {
            1.0 - (s - 1.0) / keys * (keys / s / 2.0).tanh() * -(-2.0 * keys).exp_m1()
        } else {
            1.0
        }
    };
    // The chance that one key offers a slot nothing better than it holds.
    let ln_chance = |&slot: &u64| match (
        (slot >> 48) as f64,
        ((slot % (1 << 48)) as f64 + 0.5) / 48_f64.exp2(),
    ) {
        _ if !is_fast => (-(slot as f64 + 0.5) / 64_f64.exp2()).ln_1p(),
        (round, value) if round < s => round * (-1.0 / s).ln_1p() + (-value / s).ln_1p(),
        (_, value) => s * (-1.0 / s).ln_1p() + (-value).ln_1p(),
    };
    let time = -sketch.slots().iter().map(ln_chance).sum::<f64>();
    let size = if sketch.is_empty() {
        [0.0; 3]
    } else {
        rate(s, time, dispersion(s / time))
    };
    (size, dispersion(size[0]))
}

fn min_hash_figures(
    sketcher: &impl Sketcher<Sketch = MinHash>,
    is_fast: bool,
    figures: &mut Figures,
) -> Result<()> {
    for (sets, counts) in pairs() {
        let sketches = [&sets[0], &sets[1], &sets.concat()].map(|it| sketcher.sketch(it));
        let ([a, b, _], sizes) = (&sketches, sketches.each_ref().map(|it| count(it, is_fast)));
        let slots = |test: fn(&u64, &u64) -> bool| {
            a.slots()
                .iter()
                .zip(b.slots())
                .filter(|(a, b)| test(a, b))
                .count()
        };
        let mut expected = comparison(
            [u64::eq, u64::lt, u64::gt].map(slots),
            sizes.map(|it| it.0),
            sizes[2].1,
        );
        if a.is_empty() || b.is_empty() {
            expected = census(counts);
            expected[3] = sizes[2].0;
        }
        add(figures, a.count(), sizes[0].0);
        figures.add(a.jaccard(b)?, expected[0][0]);
        add_all(figures, a.compare(b)?, expected);
    }
    Ok(())
}

pub(super) fn min_hashes(c: &mut Checker) -> Result<()> {
    let family = Polynomial::default();
    let mut fast = Figures::default();
    let mut classic = Figures::default();
    for slot_count in [3, 16, 128] {
        min_hash_figures(
            &FastSketcher::new(&family, slot_count, SEED)?,
            true,
            &mut fast,
        )?;
    }
    for slot_count in [1, 30] {
        min_hash_figures(
            &KMinsSketcher::new(&family, slot_count, SEED)?,
            false,
            &mut classic,
        )?;
    }
    c.claim(
        "Dahlgaard et al.",
        "the fast sketch: estimates and intervals",
    )
    .agrees(MARGIN, fast)?;
    c.claim("Broder", "k-mins: estimates and intervals")
        .agrees(MARGIN, classic)
}

pub(super) fn bottom_k(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (k, (sets, counts)) in [2, 20, 128]
        .into_iter()
        .flat_map(|k| pairs().map(move |it| (k, it)))
    {
        let sketcher = BottomKSketcher::new(&Polynomial::default(), k, SEED)?;
        let sketches = [&sets[0], &sets[1], &sets.concat()].map(|it| sketcher.sketch(it));
        let kth = sketches.each_ref().map(|it| {
            it.values()
                .get(k - 1)
                .map(|&it| (it as f64 + 0.5) / 64_f64.exp2())
        });
        let sizes = [0, 1, 2].map(|at| match kth[at] {
            None => [sketches[at].values().len() as f64; 3],
            Some(kth) => {
                let ([_, low, high], unbiased) =
                    (rate(k as f64, kth, 1.0 - kth), (k - 1) as f64 / kth);
                [unbiased, low.min(unbiased), high]
            }
        });
        let [a, b, union] = sketches
            .each_ref()
            .map(|it| BTreeSet::from_iter(it.values()));
        let sampled = [&a & &b, &a - &b, &b - &a].map(|it| it.intersection(&union).count());
        let mut expected = census(counts);
        match kth {
            [None, None, _] => {}
            _ if a.is_empty() || b.is_empty() => expected[3] = sizes[2],
            _ => expected = comparison(sampled, sizes, 1.0 - kth[2].unwrap_or(1.0)),
        }
        add(&mut figures, sketches[0].count(), sizes[0]);
        figures.add(sketches[0].jaccard(&sketches[1])?, expected[0][0]);
        add_all(&mut figures, sketches[0].compare(&sketches[1])?, expected);
        add_all(
            &mut figures,
            Comparison::exact(&sets[0].repeat(2), &sets[1]),
            census(counts),
        );
    }
    c.claim(
        "Broder; Bar-Yossef et al.",
        "bottom-k: estimates and intervals",
    )
    .agrees(MARGIN, figures)
}

pub(super) fn b_bit(c: &mut Checker) -> Result<()> {
    let sketcher = FastSketcher::default();
    let packer = BBitPacker::new(2, SEED)?;
    let mut figures = Figures::default();
    for (sets, _) in pairs() {
        let [a, b] = sets.each_ref().map(|it| packer.pack(&sketcher.sketch(it)));
        let value = a.jaccard(&b)?;
        let [_, low, high] = share((32.0 + 96.0 * value).round() as usize, 128, 1.0)
            .map(|it| ((it - 0.25) / 0.75).max(0.0));
        add(
            &mut figures,
            a.compare(&b)?,
            if sets.iter().any(Vec::is_empty) {
                [value; 3]
            } else {
                [value, low, high]
            },
        );
    }
    c.claim("Li and König", "b-bit signatures: intervals")
        .agrees(MARGIN, figures)
}
