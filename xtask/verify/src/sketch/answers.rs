//! The intervals and the recall that are proved for the real family.

use anyhow::{Context, Result};
use minwise_kwise::{Custom, Family, HashFunction, Polynomial, Seed, SeedChoice, SeedSpace};
use minwise_minhash::Certificate;
use minwise_sketch::stream::{RaritySketcher, WindowSketcher};
use minwise_sketch::{
    BottomKSketcher, Estimate, FastSketcher, IntervalKind, KMinsSketcher, LshIndex, Sketch,
    Sketcher,
};

use super::definitions::SEED;
use super::intervals::{k_mins_intervals, least_coverage, usual};
use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{cut, random_words, rng};
use crate::parallel;
use crate::real::{Real, choose, real, two_to};

/// What fingerprints may take from a share, and from a probability.
const FINGERPRINTS: f64 = 1.0 / 65536.0;

fn proved<S: Sketch>(a: &S, b: &S) -> Result<Estimate> {
    a.proved_jaccard(b)?.context("nothing is proved")
}

/// The least and the greatest chance that a slot agrees, at a similarity. Ties add less than 2 · 10^−6.
fn chances(independence: u32) -> Result<impl Fn(f64) -> [f64; 2]> {
    let certificate = Certificate::new(independence, 1).context("no certificate")?;
    let factors = [1.0 + certificate.above(), 1.0 - certificate.below()];
    Ok(move |jaccard: f64| factors.map(|factor| 1.0 - (1.0 - jaccard) * factor))
}

/// The chance of so many `hits` or more in 128 slots.
fn at_least(hits: u64, chance: f64) -> Real {
    (hits..=128)
        .map(|it| real(chance).pow(it) * real(1.0 - chance).pow(128 - it) * choose(128, it))
        .sum()
}

pub(super) fn of_slots(c: &mut Checker) -> Result<()> {
    let source = "Clopper and Pearson";
    for independence in [5, 13] {
        let (intervals, chances) = (
            k_mins_intervals(independence, 128, proved)?,
            chances(independence)?,
        );
        let worst = |intervals: &[[f64; 2]]| {
            let at_end = |end: usize| least_coverage(intervals, &|truth| chances(truth)[end]);
            Observed::enumerated(at_end(0).min(at_end(1)))
        };
        let instance = format!(
            "k-mins, {independence}-wise, slots as unfair as the certificate allows: coverage"
        );
        c.claim(source, format!("proved interval of {instance}"))
            .at_least(0.95, worst(&intervals))?;
        if independence == 5 {
            c.control(format!("usual interval of {instance}"))
                .at_least(0.95, worst(&k_mins_intervals(5, 128, usual)?))?;
        }
        // Each end spends its 2.5%, less the share for fingerprints.
        let mut figures = Figures::default();
        for hits in [64, 102, 115] {
            let [low, high] = intervals[hits as usize];
            figures.add(
                0.025 - FINGERPRINTS / 2.0,
                at_least(hits, chances(low + FINGERPRINTS)[1]),
            );
            figures.add(
                0.025 - FINGERPRINTS / 2.0,
                at_least(128 - hits, 1.0 - chances(high - FINGERPRINTS)[0]),
            );
        }
        c.claim(
            source,
            format!("proved interval of k-mins, {independence}-wise: the risk at each end"),
        )
        .agrees([0.0, 0.01], figures)?;
    }
    c.claim(source, "intervals are proved only where the proof applies")
        .all(applies()?)
}

fn applies() -> Result<Vec<bool>> {
    fn kind(sketcher: &impl Sketcher, keys: u64) -> Result<Option<IntervalKind>> {
        let [a, b] = [0, 1].map(|first| sketcher.sketch(&Vec::from_iter(first..keys)));
        Ok(a.proved_jaccard(&b)?.map(|it| it.kind))
    }
    let (family, small) = (Polynomial::default(), SeedChoice::Explicit(Seed::from(42)));
    let (three, four, narrow) = (Polynomial::new(3)?, Polynomial::new(4)?, cut(family, 32)?);
    let keys = [1, 2, 2, 3];
    let window = WindowSketcher::new(&family, 9, 5, 2, SEED)?.sketch(&keys);
    Ok(vec![
        kind(&FastSketcher::default(), 99)?.is_none(),
        LshIndex::<()>::new(FastSketcher::default().identity(), 0.8, 0.99)?
            .proved_recall(0.8)?
            .is_none(),
        kind(&KMinsSketcher::new(&family, 9, SEED)?, 99)? == Some(IntervalKind::Proved),
        kind(&KMinsSketcher::new(&family, 9, SEED)?, 1)? == Some(IntervalKind::Exact),
        kind(&KMinsSketcher::new(&four, 9, SEED)?, 99)?.is_none(),
        kind(&KMinsSketcher::new(&narrow, 9, SEED)?, 99)?.is_none(),
        kind(&KMinsSketcher::new(&family, 9, small.clone())?, 99)?.is_none(),
        kind(&BottomKSketcher::new(&four, 9, SEED)?, 99)? == Some(IntervalKind::Proved),
        kind(&BottomKSketcher::new(&four, 9, SEED)?, 8)? == Some(IntervalKind::Exact),
        kind(&BottomKSketcher::new(&three, 9, SEED)?, 99)?.is_none(),
        kind(&BottomKSketcher::new(&narrow, 9, SEED)?, 99)?.is_none(),
        kind(&BottomKSketcher::new(&family, 9, small)?, 99)?.is_none(),
        window.proved_rarity(1)?
            == RaritySketcher::new(&family, 9, SEED)?
                .sketch(&keys)
                .proved_rarity(1),
    ])
}

/// The least of Markov's bounds on a grid, with each moment added up from the Poisson variable's own masses.
fn poisson_tail(mean: f64, threshold: f64, max_order: i32) -> f64 {
    let (side, distance) = ((threshold - mean).signum(), (threshold - mean).abs());
    let mut ln_mass = -mean;
    let masses = Vec::from_iter((0..(2.0 * mean) as u32 + 80).map(f64::from).map(|count| {
        let mass = ln_mass.exp();
        ln_mass += (mean / (count + 1.0)).ln();
        (side * (count - mean), mass)
    }));
    let markov = |(order, shift): (i32, f64)| {
        masses
            .iter()
            .map(|(deviation, mass)| mass * ((deviation + shift) / (distance + shift)).powi(order))
            .sum::<f64>()
    };
    let shifts = (0..60).map(|step| f64::from(step) * mean.sqrt() / 10.0);
    let choices = (2..=max_order)
        .step_by(2)
        .flat_map(|order| shifts.clone().map(move |shift| (order, shift)));
    choices.map(markov).fold(1.0, f64::min)
}

pub(super) fn of_bottom_k(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for (independence, k, shift) in [(13, 128, 100), (4, 40, 250), (7, 60, 600)] {
        let sketcher = BottomKSketcher::new(&Polynomial::new(independence)?, k, SEED)?;
        let [a, b] =
            [0..1000 - shift, shift / 2..1000].map(|set| sketcher.sketch(&Vec::from_iter(set)));
        let Estimate {
            value, low, high, ..
        } = proved(&a, &b)?;
        let (k, shared) = (k as f64, (value * k as f64).round());
        for (seen, share) in [
            (shared, low + FINGERPRINTS),
            (k - shared, 1.0 - high + FINGERPRINTS),
        ] {
            let [least, most] = [(k - seen) / (1.0 - share), seen / share];
            let at_cut = |step: u32| {
                let cut = least * (most / least).powf(f64::from(step) / 60.0);
                let order = independence as i32;
                poisson_tail(share * cut, seen, order)
                    + poisson_tail((1.0 - share) * cut, k - seen, order)
            };
            figures.add(0.025, (1..60).map(at_cut).fold(1.0, f64::min));
        }
    }
    // The grid is coarser than the library's search, and so may find a little more.
    c.claim(
        "Thorup",
        "proved interval of bottom-k: the risk at each end, on a grid",
    )
    .agrees([-0.01, 0.01], figures)
}

/// A mask that is declared 13-wise independent. It favours scattered keys over those of a run.
fn liar() -> impl Family<Function: HashFunction> + Sync {
    let masks = Custom::new("mask", SeedSpace::with_bits(64), |seed| {
        let mask = seed.word(64);
        move |key| key ^ mask
    });
    masks.with_independence(13)
}

/// A run of 240 keys, and that run with 60 scattered keys more: a similarity of 0.8.
fn sets() -> [Vec<u64>; 2] {
    [
        Vec::from_iter(0..240),
        (0..240).chain(random_words(&mut rng(), 60)).collect(),
    ]
}

/// For each seed, whether the intervals of k-mins, of rarity and of bottom-k hold the truth.
fn covered(family: &(impl Family + Sync), trials: u64) -> Result<Vec<[bool; 3]>> {
    let [a, b] = sets();
    parallel::each(0..trials, &|number| {
        let seed = || SeedChoice::Expanded(number);
        let (k_mins, bottom_k) = (
            KMinsSketcher::new(family, 32, seed())?,
            BottomKSketcher::new(family, 32, seed())?,
        );
        let twice = RaritySketcher::new(family, 32, seed())?
            .sketch(&[&a[..], &b].concat())
            .proved_rarity(2);
        let estimates = [
            proved(&k_mins.sketch(&a), &k_mins.sketch(&b))?,
            twice.context("nothing is proved")?,
            proved(&bottom_k.sketch(&a), &bottom_k.sketch(&b))?,
        ];
        Ok(estimates.map(|it| it.low <= 0.8 && 0.8 <= it.high))
    })
}

fn share(events: impl Iterator<Item = bool>) -> Observed {
    Observed::deviation(&Vec::from_iter(events.map(f64::from)), 0.0)
}

pub(super) fn coverage(c: &mut Checker) -> Result<()> {
    let (real, bad) = (
        covered(&Polynomial::default(), c.samples(300))?,
        covered(&liar(), 100)?,
    );
    let rows = [
        ("Clopper and Pearson", "k-mins"),
        ("Datar and Muthukrishnan", "rarity"),
        ("Thorup", "bottom-k"),
    ];
    for (at, (source, sketch)) in rows.into_iter().enumerate() {
        c.claim(
            source,
            format!("proved interval of {sketch}, size 32, 0+240+60: coverage"),
        )
        .at_least(0.95, share(real.iter().map(|it| it[at])))?;
        c.control(format!(
            "the same for {sketch}, over a mask that is declared 13-wise"
        ))
        .at_least(0.95, share(bad.iter().map(|it| it[at])))?;
    }
    Ok(())
}

/// For each seed, whether a set of similarity 0.8 is a candidate and is reported, at a threshold of 0.75.
fn found(family: &(impl Family + Sync), trials: u64) -> Result<Vec<[bool; 2]>> {
    let [a, b] = sets();
    parallel::each(0..trials, &|number| {
        let sketcher = KMinsSketcher::new(family, 32, SeedChoice::Expanded(number))?;
        let mut index = LshIndex::new(sketcher.identity(), 0.75, 0.5)?;
        index.insert((), sketcher.sketch(&a))?;
        let sought = sketcher.sketch(&b);
        Ok([index.candidates(&sought)?, index.query(&sought)?].map(|it| !it.is_empty()))
    })
}

pub(super) fn recall(c: &mut Checker) -> Result<()> {
    let (source, family, chances) = ("Indyk and Motwani", Polynomial::default(), chances(13)?);
    let index = |slots, threshold, recall| {
        anyhow::Ok(LshIndex::<()>::new(
            KMinsSketcher::new(&family, slots, SEED)?.identity(),
            threshold,
            recall,
        )?)
    };
    let mut figures = Figures::default();
    for (jaccard, threshold, least_hits) in [(0.8, 0.8, 103), (0.9, 0.8, 103), (0.55, 0.5, 64)] {
        let index = index(128, threshold, 0.99)?;
        let (proved, banding) = (
            index.proved_recall(jaccard)?.context("nothing is proved")?,
            index.banding(),
        );
        let chance = chances(jaccard - FINGERPRINTS)[0];
        let in_a_band =
            real(1) - (real(1) - real(chance).pow(banding.row_count())).pow(banding.band_count());
        figures.add(proved.candidates, in_a_band - two_to(-16));
        figures.add(
            proved.query,
            in_a_band * at_least(least_hits, chance) - two_to(-16),
        );
    }
    c.claim(
        source,
        "proved recall of an index: its arithmetic, but for ties",
    )
    .agrees([-5e-5, -1e-9], figures)?;

    let proved = index(32, 0.75, 0.5)?
        .proved_recall(0.8)?
        .context("nothing is proved")?;
    let (real, bad) = (found(&family, c.samples(2000))?, found(&liar(), 100)?);
    for (at, (what, least)) in [("candidates", proved.candidates), ("query", proved.query)]
        .into_iter()
        .enumerate()
    {
        c.claim(
            source,
            format!("k-mins, 32 slots, 0+240+60: recall of {what}"),
        )
        .at_least(least, share(real.iter().map(|it| it[at])))?;
        c.control(format!(
            "the same for {what}, over a mask that is declared 13-wise"
        ))
        .at_least(least, share(bad.iter().map(|it| it[at])))?;
    }
    Ok(())
}
