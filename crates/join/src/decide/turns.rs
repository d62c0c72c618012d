//! Which source of candidates a walk uses.
//!
//! Nobody can tell beforehand whether a large bucket holds near-duplicates, which are cheap, or near misses, which are
//! not. So a walk counts its *waste*: the time spent on searching, and on pairs that do not match.
//!
//! It starts with the source that is at hand: the buckets, or the prefixes of an exact search. Nearly always that is the
//! end of it. But if the waste is on course to exceed the cost of an index, the sources take turns, each going on where the
//! last has stopped. In each round, those that might do better get a short trial, and then the one that has wasted least
//! for each pair gets a long turn. Every round is twice as long as the one before, so trials stay a small share of the time.

use itertools::Itertools;

use super::walk::{Rule, Walk};
use crate::Error;
use crate::candidates::{Buckets, Crowd, Sample, Sweep};

/// The share of its budget that the first source may waste before it has made any progress.
const HEAD_START: f64 = 0.05;
/// Prefixes get this many times the budget of buckets: they have cost much to build, and suit prose far better than the others.
const PREFIX_PATIENCE: f64 = 3.0;
/// The length of a trial, as a share of the best source's turn.
const TRIAL_SHARE: f64 = 1.0 / 32.0;
/// The first source has done badly once, so it is tried again only if the best is on course to cost this many indexes.
const RETRY_COST: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    First,
    Sweep,
    Crowd,
}

struct Turns<'w, 'a, R> {
    walk: &'w mut Walk<'a, R>,
    /// The rough time to read all the members' sets, in nanoseconds. Budgets are multiples of it.
    index_cost: f64,
    /// These are built for their first turn, and kept for the next.
    sweep: Option<Sweep>,
    crowd: Option<Crowd<'a>>,
    /// The sample from which the crowd's index is to be built, and what it says of that index.
    sample: Option<Sample>,
    crowd_pair_cost: f64,
    /// For each kind, the waste for each pair in its last turn.
    rates: [f64; 3],
}

/// Advances `walk` to its end.
pub(super) fn take(walk: &mut Walk<'_, impl Rule>) -> Result<(), Error> {
    let (component, tuning) = (walk.component, walk.component.tuning);
    let index_cost = Crowd::cost(component) as f64;
    let mut turns = Turns {
        walk,
        index_cost,
        sweep: None,
        crowd: None,
        sample: None,
        crowd_pair_cost: 0.0,
        rates: [f64::INFINITY; 3],
    };
    let patience = tuning.first_patience
        * if component.prefixes.is_some() {
            PREFIX_PATIENCE
        } else {
            1.0
        };
    turns.give(Kind::First, |done| {
        patience * index_cost * (HEAD_START + done)
    })?;

    if turns.walk.pairs_left() > 0.0 {
        turns.crowd_pair_cost = Crowd::pair_cost(turns.sample.insert(Sample::new(component)?));
    }
    let mut length = tuning.best_patience * index_cost;
    while turns.walk.pairs_left() > 0.0 {
        let kinds =
            [Kind::First, Kind::Sweep, Kind::Crowd].map(|kind| (kind, turns.least_cost(kind)));
        // Each turn tells the rate anew, since the members to come may be unlike those so far.
        let last_best = turns.best();
        for (kind, cost) in kinds.into_iter().sorted_by(|a, b| a.1.total_cmp(&b.1)) {
            let (best_rate, pairs_left) =
                (turns.rates[turns.best() as usize], turns.walk.pairs_left());
            if kind != last_best
                && cost.is_finite()
                && best_rate * pairs_left > tuning.least_gain * cost
            {
                let start = turns.walk.done();
                // A source whose cost is not quadratic looks worst at the start, so a trial goes on while it keeps pace.
                turns.give(kind, |done| length * (TRIAL_SHARE + done - start))?;
            }
        }
        turns.give(turns.best(), |_| length)?;
        length *= 2.0;
    }
    Ok(())
}

impl<R: Rule> Turns<'_, '_, R> {
    fn best(&self) -> Kind {
        let kinds = [Kind::First, Kind::Sweep, Kind::Crowd].into_iter();
        kinds
            .min_by(|&a, &b| self.rates[a as usize].total_cmp(&self.rates[b as usize]))
            .unwrap_or(Kind::First)
    }

    /// The least time in which a source could decide all the members that are left.
    fn least_cost(&self, kind: Kind) -> f64 {
        let unless_built = |is_built: bool, cost: f64| {
            if is_built {
                0.0
            } else {
                cost * self.index_cost
            }
        };
        match kind {
            Kind::First => RETRY_COST * self.index_cost,
            Kind::Crowd => {
                self.crowd_pair_cost * self.walk.pairs_left()
                    + unless_built(self.crowd.is_some(), 1.0)
            }
            Kind::Sweep => Sweep::pair_cost(self.walk.component).map_or(f64::INFINITY, |each| {
                each * self.walk.pairs_left() + unless_built(self.sweep.is_some(), 1.0)
            }),
        }
    }

    /// Gives a source a turn, and notes its rate. See [`Walk::advance`] for what is `allowed`.
    fn give(&mut self, kind: Kind, allowed: impl Fn(f64) -> f64 + Sync) -> Result<(), Error> {
        let (component, pairs_before) = (self.walk.component, self.walk.pairs_left());
        if pairs_before == 0.0 {
            return Ok(());
        }
        let waste = match (kind, &component.prefixes) {
            (Kind::First, Some(prefixes)) => self.walk.advance(prefixes, allowed)?,
            (Kind::First, None) => {
                let room_bytes = component
                    .room_bytes()
                    .saturating_sub(self.crowd.as_ref().map_or(0, Crowd::bytes));
                match Buckets::new(component, room_bytes) {
                    Some(buckets) => self.walk.advance(&buckets, allowed)?,
                    None => f64::INFINITY,
                }
            }
            (Kind::Sweep, _) => {
                let sweep = self
                    .sweep
                    .take()
                    .map_or_else(|| Sweep::new(component), Ok)?;
                self.walk.advance(self.sweep.insert(sweep), allowed)?
            }
            (Kind::Crowd, _) => {
                if let Some(sample) = self.sample.take() {
                    self.crowd = Some(Crowd::new(component, sample)?);
                }
                let crowd = self
                    .crowd
                    .as_ref()
                    .expect("the sample is taken before this turn");
                self.walk.advance(crowd, allowed)?
            }
        };
        self.rates[kind as usize] = waste / (pairs_before - self.walk.pairs_left());
        Ok(())
    }
}
