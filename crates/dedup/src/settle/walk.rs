//! Takes a component's members in order, on all threads, from whichever source is the cheaper.
//!
//! Nobody can tell beforehand whether a large bucket holds near-duplicates, which are cheap, or
//! near misses, which are not. So the buckets go first, until they are on course to waste more time
//! than a [`Crowd`] takes to build. Then the two take turns, each with more patience than before.
//! An exact search has one source, and no turns.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::checker::Checker;
use crate::candidates::{Buckets, Crowd, Source, Tally};
use crate::component::Component;
use crate::{Error, Pair};

/// Each worker keeps a count for every member, so one component gets no more than this many.
const MAX_WORKERS: usize = 16;
/// The share of a budget that may be wasted before any progress is made.
const HEAD_START: f64 = 0.05;

/// What is to be done about matches.
pub(super) trait Rule: Sync {
    /// Looks for as many of the matches of `later` with earlier members as the rule needs, and adds
    /// those worth keeping to the worker's. Every earlier member has been settled, or is being settled.
    fn settle(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<(), Error>;
}

/// One thread's state.
pub(super) struct Worker<'a> {
    pub(super) checker: Checker<'a>,
    pub(super) tally: Tally,
    /// Pairs of members.
    pub(super) found: Vec<Pair>,
}

/// Settles every member, and gives the pairs of members that the rule found, in no order.
pub(super) fn walk(component: &Component<'_>, rule: &impl Rule) -> Result<Vec<Pair>, Error> {
    let (cost, tuning) = (Crowd::cost(component), component.tuning);
    let mut walk = Walk {
        component,
        rule,
        worker_count: (cost / tuning.worker_cost)
            .clamp(1, rayon::current_num_threads().min(MAX_WORKERS)),
        next: AtomicUsize::new(0),
        found: Vec::new(),
    };
    if let Some(prefixes) = component.prefixes {
        walk.advance(prefixes, f64::INFINITY)?;
        return Ok(walk.found);
    }
    let (mut crowd, mut budget) = (None, cost as f64);
    loop {
        let room_bytes =
            (component.room_bytes()).saturating_sub(crowd.as_ref().map_or(0, Crowd::bytes));
        if let Some(buckets) = Buckets::new(component, room_bytes)
            && walk.advance(&buckets, budget * tuning.bucket_patience)?
        {
            return Ok(walk.found);
        }
        let crowd = match &mut crowd {
            Some(crowd) => crowd,
            none => none.insert(Crowd::new(component)?),
        };
        if walk.advance(crowd, budget * tuning.crowd_patience)? {
            return Ok(walk.found);
        }
        budget *= 2.0;
    }
}

struct Walk<'a, R> {
    component: &'a Component<'a>,
    rule: &'a R,
    worker_count: usize,
    next: AtomicUsize,
    found: Vec<Pair>,
}

impl<R: Rule> Walk<'_, R> {
    /// Settles members while the waste keeps pace with `budget` nanoseconds for all of them, and tells
    /// whether all are settled.
    fn advance(&mut self, source: &impl Source, budget: f64) -> Result<bool, Error> {
        let (member_count, wasted) = (self.component.len(), AtomicUsize::new(0));
        let work = |_| {
            let mut worker = Worker {
                checker: Checker::new(self.component),
                tally: Tally::new(member_count),
                found: Vec::new(),
            };
            while let later = self.next.fetch_add(1, Relaxed)
                && later < member_count
            {
                let settled = self.rule.settle(later as u32, source, &mut worker);
                settled.inspect_err(|_| self.next.store(member_count, Relaxed))?;
                let cost = std::mem::take(&mut worker.tally.cost) + worker.checker.take_waste();
                let allowed = budget * (HEAD_START + later as f64 / member_count as f64);
                if cost > 0 && (wasted.fetch_add(cost, Relaxed) + cost) as f64 > allowed {
                    break;
                }
            }
            Ok(worker.found)
        };
        let workers = (0..self.worker_count).into_par_iter().with_max_len(1);
        let found: Vec<Vec<Pair>> = workers.map(work).collect::<Result<_, Error>>()?;
        self.found.extend(found.into_iter().flatten());
        Ok(*self.next.get_mut() >= member_count)
    }
}
