//! Bands are chosen from a curve, collide as it says, and find what an index holds.

use anyhow::Result;
use minwise_kwise::Polynomial;
use minwise_sketch::{
    Banding, FastSketcher, KMinsSketcher, LshIndex, Match, MinHash, Sketch, Sketcher,
};

use super::definitions::SEED;
use super::{Case, Limit, key_sets, trials};
use crate::accuracy::{Experiment, Figure, Keys, Kind, Pair};
use crate::checker::Checker;
use crate::figures::Figures;
use crate::real::{Real, real};

const THRESHOLD: f64 = 0.8;
const RECALL: f64 = 0.99;
/// The curve is that of independent slots. Two slots of the fast sketch have a correlation of up to
/// −1/2s, which takes as much as 0.004 off the chance that six agree, and 0.02 off that of any of 21 bands.
const BAND_GAP: Limit = Limit::AtMost(0.005);
const CANDIDATE_GAP: Limit = Limit::AtMost(0.02);

#[derive(Default)]
struct Rates {
    /// How far the share of agreeing bands is from Jʳ.
    band_gaps: Vec<Case>,
    /// How far the share of candidates is from 1 − (1 − Jʳ)ᵇ.
    candidate_gaps: Vec<Case>,
    /// The share of candidates, from the threshold up.
    recalls: Vec<Case>,
}

impl Rates {
    fn measure(&mut self, experiment: Experiment, union: usize) -> Result<()> {
        let banding = Banding::choose(experiment.size, THRESHOLD, RECALL)?;
        let (bands, rows) = (banding.band_count() as f64, banding.row_count() as i32);
        let mut pairs = [0.4, 0.5, 0.6, THRESHOLD]
            .map(|it| Pair::similar(union, it))
            .to_vec();
        pairs.push(Pair::new(union, union.div_ceil(2), union.div_ceil(2)));
        pairs.retain(|pair| pair.a() > 0);
        for (pair, agreeing) in pairs
            .iter()
            .zip(experiment.agreeing_bands(&pairs, banding)?)
        {
            let name = format!("{}, {pair} {}", experiment.kind, experiment.keys);
            let jaccard = pair.jaccard();
            let shares = Vec::from_iter(agreeing.iter().map(|&it| it as f64 / bands));
            let band_gap = Figure::mean(&shares, 1.0 / bands).distance(jaccard.powi(rows));
            self.band_gaps.push((name.clone(), band_gap));
            let found = Figure::share(agreeing.iter().map(|&it| it > 0));
            let candidate_gap = found.distance(banding.candidate_probability(jaccard));
            self.candidate_gaps.push((name.clone(), candidate_gap));
            if jaccard >= THRESHOLD {
                self.recalls.push((name, found));
            }
        }
        Ok(())
    }
}

pub(super) fn collisions(c: &mut Checker) -> Result<()> {
    for (kind, hashes_a_key, largest) in [(Kind::Fast, 1, usize::MAX), (Kind::KMins, 128, 3000)] {
        let mut rates = Rates::default();
        for (keys, union) in key_sets(c, false).into_iter().filter(|it| it.1 <= largest) {
            let trials = trials(c, 400, hashes_a_key * union);
            rates.measure(Experiment::new(kind, keys, trials), union)?;
        }
        BAND_GAP.claim(c, "banding", "one band, off J^6", rates.band_gaps)?;
        CANDIDATE_GAP.claim(
            c,
            "banding",
            "21 bands, off the curve",
            rates.candidate_gaps,
        )?;
        Limit::AtLeast(RECALL).claim(c, "banding", "recall", rates.recalls)?;
    }
    let pairwise = Experiment {
        family: Polynomial::new(2)?,
        ..Experiment::new(Kind::Fast, Keys::Consecutive, 1000)
    };
    let mut rates = Rates::default();
    rates.measure(pairwise, 3000)?;
    CANDIDATE_GAP.control(c, "off the curve at t = 2", rates.candidate_gaps)
}

/// Long bands on small sets are where the slots' dependence costs the most.
pub(super) fn planned_recall(c: &mut Checker) -> Result<()> {
    let sketcher = FastSketcher::default();
    let experiment = Experiment::new(Kind::Fast, Keys::Random, c.samples(10_000));
    let (mut over_plan, mut over_curve) = (Vec::new(), Vec::new());
    for (union, jaccard, recall) in [(100, 0.99, 0.5), (20, 0.95, 0.3), (10, 0.9, 0.9)] {
        let banding = Banding::for_sketches(sketcher.identity(), jaccard, recall)?;
        let pair = Pair::similar(union, jaccard);
        let agreeing = experiment.agreeing_bands(&[pair], banding)?.remove(0);
        let found = Figure::share(agreeing.iter().map(|&it| it > 0));
        let over = |promised: f64| {
            let value = found.value - promised;
            (format!("fast, {pair}"), Figure { value, ..found })
        };
        over_plan.push(over(banding.least_recall(sketcher.identity(), jaccard)));
        over_curve.push(over(banding.candidate_probability(jaccard)));
    }
    Limit::AtLeast(0.0).claim(c, "banding", "recall, over the plan", over_plan)?;
    Limit::AtLeast(0.0).control(c, "recall, over independent slots'", over_curve)
}

/// The least chance that some band of so many `rows` agrees.
fn recall(slots: usize, rows: usize, jaccard: f64, is_fast: bool) -> Real {
    let further = |agreeing: usize| {
        let share = real(agreeing) / (real(slots) - 0.5);
        let weight = if is_fast && agreeing > 0 {
            -(-share).ln_1p() / share
        } else {
            real(1.0)
        };
        (real(1) - (real(1) - jaccard) * weight).max(0.0)
    };
    real(1) - (real(1) - (0..rows).map(further).product::<Real>()).pow(slots / rows)
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let (family, mut figures) = (Polynomial::default(), Figures::default());
    for (slots, jaccard, wanted) in [
        (128, 0.8, 0.99),
        (128, 0.99, 0.5),
        (100, 0.95, 0.3),
        (7, 0.5, 0.999),
        (20, 1.0, 0.9),
        (300, 0.3, 0.9),
    ] {
        let identities = [
            KMinsSketcher::new(&family, slots, SEED)?.identity().clone(),
            FastSketcher::new(&family, slots, SEED)?.identity().clone(),
        ];
        let most_rows = |is_fast| {
            (1..=slots)
                .rfind(|&rows| recall(slots, rows, jaccard, is_fast).high >= wanted)
                .unwrap_or(1)
        };
        figures.add(
            Banding::choose(slots, jaccard, wanted)?.row_count() as f64,
            most_rows(false),
        );
        for (identity, is_fast) in identities.iter().zip([false, true]) {
            let banding = Banding::for_sketches(identity, jaccard, wanted)?;
            let rows = most_rows(is_fast);
            figures.add(banding.row_count() as f64, rows);
            figures.add(banding.band_count() as f64, slots / rows);
            figures.add(
                banding.least_recall(identity, jaccard),
                recall(slots, rows, jaccard, is_fast),
            );
            figures.add(
                banding.candidate_probability(jaccard),
                recall(slots, rows, jaccard, false),
            );
        }
    }
    c.claim("banding", "the bands that are chosen, and their recall")
        .agrees([0.0; 2], figures)
}

pub(super) fn index(c: &mut Checker) -> Result<()> {
    let sketcher = FastSketcher::new(&Polynomial::default(), 32, SEED)?;
    let sketch = |start: u64| sketcher.sketch(&Vec::from_iter(start..start + 60));
    let mut index = LshIndex::new(sketcher.identity(), 0.75, 0.9)?;
    let mut entries = Vec::<(u64, MinHash)>::new();
    let rows = index.banding().row_count();
    let mut cases = vec![index.is_empty() && (index.threshold(), index.recall()) == (0.75, 0.9)];
    for step in 0..150 {
        let (key, probe) = (step * 7 % 31, sketch(step * 13 % 90));
        let old = entries
            .iter()
            .position(|it| it.0 == key)
            .map(|at| entries.remove(at).1);
        if step % 4 == 3 {
            cases.push(index.remove(&key) == old && index.get(&key).is_none());
        } else {
            entries.push((key, sketch(step * 11 % 70)));
            cases.push(
                index.insert(key, sketch(step * 11 % 70))? == old
                    && index.get(&key) == entries.last().map(|it| &it.1),
            );
        }
        let mut ranked = Vec::new();
        for (key, other) in &entries {
            let shares_band = probe
                .slots()
                .chunks_exact(rows)
                .zip(other.slots().chunks_exact(rows))
                .any(|(a, b)| a == b);
            ranked.push((*key, probe.jaccard(other)?, shares_band));
        }
        ranked.retain(|it| it.1 > 0.0);
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let are = |found: Vec<Match<&u64>>, count: usize, keep: fn(&&(u64, f64, bool)) -> bool| {
            found.iter().map(|it| (*it.key, it.jaccard)).eq(ranked
                .iter()
                .filter(keep)
                .take(count)
                .map(|it| (it.0, it.1)))
        };
        cases.extend([
            (index.len(), index.is_empty()) == (entries.len(), false)
                && index.iter().eq(entries.iter().map(|it| (&it.0, &it.1))),
            are(index.candidates(&probe)?, usize::MAX, |it| it.2),
            are(index.query(&probe)?, usize::MAX, |it| it.2 && it.1 >= 0.75),
        ]);
        for count in [1, 3, 8, 40] {
            cases.push(are(index.top(&probe, count)?, count, |_| true));
        }
    }
    c.claim("banding", "an index, beside a look at every sketch")
        .all(cases)
}
