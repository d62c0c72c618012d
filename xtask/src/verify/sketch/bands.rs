//! Bands collide as the curve says from which they are chosen.

use anyhow::Result;
use minwise_kwise::Polynomial;
use minwise_sketch::{Banding, FastSketcher, Sketcher};

use super::{Case, Limit, key_sets, trials};
use crate::accuracy::{Experiment, Figure, Keys, Kind, Pair};
use crate::verify::checker::Checker;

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
