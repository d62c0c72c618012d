//! The last stage: verifying candidates, and deciding which sets are kept.
//!
//! Components are taken in *waves*: as many at a time as fit the memory, shared out among the threads. [`pieces`] loads a
//! component, in several pieces if it is too large. [`walk`] takes the members that are in memory in order, with
//! candidates from the source that [`turns`] finds cheapest.
//! What is done about a match is up to one of three rules: [`greedy`], [`transitive`] and [`pairs`].

mod greedy;
mod pairs;
mod pieces;
mod transitive;
mod turns;
mod verifier;
mod walk;

use std::sync::{Mutex, PoisonError};

use minwise_job::{Sorted, Sorter, Stage};
use rayon::prelude::*;

use crate::bits::Bits;
use crate::group::Components;
use crate::join::Context;
use crate::{Error, Pair};
use pieces::Pieces;

/// Where all threads put what they find, by position.
struct Findings {
    removed: Mutex<Sorter<4>>,
    pairs: Mutex<Sorter<4>>,
}

pub(crate) struct Decisions {
    /// Ordered by the later of each pair.
    pub(crate) removed: Sorted<4>,
    /// All matches, if the rule lists them, ordered by the earlier.
    pub(crate) pairs: Sorted<4>,
    /// The memory that the largest component would take whole.
    pub(crate) largest_bytes: usize,
}

pub(crate) fn all(context: &Context<'_>, components: &Components) -> Result<Decisions, Error> {
    let (job, rule) = (context.job, context.join.rule);
    let searches = 1 + u64::from(rule.list_pairs && rule.transitive);
    job.begin(Stage::Decide, Some(searches * components.rows.count()))?;
    let findings = Findings {
        removed: Sorter::new(job).into(),
        pairs: Sorter::new(job).into(),
    };
    let (mut wave, mut wave_bytes, mut largest_bytes) = (Vec::new(), 0, 0);
    components.for_each(|positions| {
        let component = Pieces::new(context, positions)?;
        if wave_bytes + component.bytes > context.tuning.component_bytes {
            decide_wave(std::mem::take(&mut wave), &findings)?;
            wave_bytes = 0;
        }
        wave_bytes += component.bytes;
        largest_bytes = component.bytes.max(largest_bytes);
        wave.push(component);
        Ok(())
    })?;
    decide_wave(wave, &findings)?;

    let [mut removed, pairs] = [findings.removed, findings.pairs]
        .map(|it| it.into_inner().unwrap_or_else(PoisonError::into_inner));
    let pairs = pairs.finish()?;
    if rule.list_pairs && !rule.transitive {
        // A set's pairs with earlier ones all come before its pairs with later ones.
        let mut is_removed = Bits::new(context.signatures.count());
        for pair in Pair::read(&pairs) {
            let pair = pair?;
            if !is_removed.contains(pair.earlier) && !is_removed.contains(pair.later) {
                is_removed.insert(pair.later);
                removed.push(pair.by_later())?;
            }
        }
    }
    Ok(Decisions {
        removed: removed.finish()?,
        pairs,
        largest_bytes,
    })
}

fn decide_wave(wave: Vec<Pieces<'_>>, findings: &Findings) -> Result<(), Error> {
    let wave_bytes: usize = wave.iter().map(|it| it.bytes).sum();
    let least_share = 1.0 / rayon::current_num_threads() as f64;
    // Components vary so much in cost that tasks must be small.
    wave.into_par_iter()
        .with_max_len(8)
        .try_for_each(|component| {
            let share = least_share.max(component.bytes as f64 / wave_bytes as f64);
            component.decide(share, findings)
        })
}

impl Findings {
    fn add_removed(&self, pairs: impl IntoIterator<Item = Pair>) -> Result<(), Error> {
        let mut rows = self.removed.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(pairs
            .into_iter()
            .try_for_each(|pair| rows.push(pair.by_later()))?)
    }

    fn add_pairs(&self, pairs: impl IntoIterator<Item = Pair>) -> Result<(), Error> {
        let mut rows = self.pairs.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(pairs
            .into_iter()
            .try_for_each(|pair| rows.push(pair.by_earlier()))?)
    }
}
