//! Takes a component's members in order, on all threads.

use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::turns;
use super::verifier::Verifier;
use crate::candidates::{Crowd, Searcher, Source};
use crate::component::{Component, MAX_WORKERS};
use crate::{Error, Pair};

/// Progress is reported once in so many members.
const REPORT_PERIOD: usize = 256;

/// What is to be done about matches.
pub(super) trait Rule: Sync {
    /// Looks for as many of the matches of `later` with earlier members as the rule needs, and adds
    /// those worth keeping to the worker's. Every earlier member has been decided, or is being decided.
    fn decide(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<(), Error>;

    /// Is told of a member that a failed worker will not decide, so that no other waits for it.
    fn abandon(&self, _member: u32) {}
}

/// One thread's state.
pub(super) struct Worker<'a> {
    pub(super) verifier: Verifier<'a>,
    pub(super) searcher: Searcher,
    /// Pairs of members.
    pub(super) found: Vec<Pair>,
}

/// Decides every member but the reference, and gives the pairs that the rule found, by position and in no order.
pub(super) fn walk(component: &Component<'_>, rule: &impl Rule) -> Result<Vec<Pair>, Error> {
    let most_workers = rayon::current_num_threads().min(MAX_WORKERS);
    let mut walk = Walk {
        component,
        rule,
        worker_count: (Crowd::cost(component) / component.tuning.worker_cost)
            .clamp(1, most_workers),
        next: AtomicUsize::new(component.task.reference_count),
        found: Vec::new(),
    };
    turns::take(&mut walk)?;
    component.report(1.0)?;
    Ok(walk
        .found
        .into_iter()
        .map(|pair| component.locate(pair))
        .collect())
}

pub(super) struct Walk<'a, R> {
    pub(super) component: &'a Component<'a>,
    rule: &'a R,
    worker_count: usize,
    /// The first member that no worker has taken.
    next: AtomicUsize,
    found: Vec<Pair>,
}

impl<R: Rule> Walk<'_, R> {
    /// The number of pairs whose later member is still to be decided.
    pub(super) fn pairs_left(&self) -> f64 {
        let [next, count] = [self.next.load(Relaxed), self.component.len()].map(|it| it as f64);
        (count * count - next * next).max(0.0) / 2.0
    }

    /// The share of the members that have been taken.
    pub(super) fn done(&self) -> f64 {
        self.share_before(self.next.load(Relaxed))
    }

    fn share_before(&self, member: usize) -> f64 {
        let reference_count = self.component.task.reference_count;
        (member - reference_count) as f64 / (self.component.len() - reference_count) as f64
    }

    /// Decides members with candidates from `source`, until all are decided or more time is wasted than is `allowed` for
    /// the share of them that is. Gives the time wasted, in nanoseconds.
    pub(super) fn advance(
        &mut self,
        source: &impl Source,
        allowed: impl Fn(f64) -> f64 + Sync,
    ) -> Result<f64, Error> {
        let (component, wasted) = (self.component, AtomicUsize::new(0));
        let member_count = component.len();
        // An exact search has spent the first half of its time on its index.
        let start = if component.prefixes.is_some() {
            0.5
        } else {
            0.0
        };
        let work = |_| {
            let mut worker = Worker {
                verifier: Verifier::new(component),
                searcher: Searcher::new(member_count),
                found: Vec::new(),
            };
            let mut stride = 1;
            while let first = self.next.fetch_add(stride, Relaxed)
                && first < member_count
            {
                let mut taken = Taken {
                    walk: self,
                    members: first..member_count.min(first + stride),
                };
                stride = source.prepare(taken.members.clone(), &mut worker.searcher);
                for later in taken.members.clone() {
                    if later % REPORT_PERIOD == REPORT_PERIOD - 1 {
                        component.report(start + (1.0 - start) * self.share_before(later))?;
                    }
                    self.rule.decide(later as u32, source, &mut worker)?;
                    taken.members.start += 1;
                }
                let cost = std::mem::take(&mut worker.searcher.cost) + worker.verifier.take_waste();
                if cost > 0
                    && (wasted.fetch_add(cost, Relaxed) + cost) as f64
                        > allowed(self.share_before(first))
                {
                    break;
                }
            }
            Ok(worker.found)
        };
        let workers = (0..self.worker_count).into_par_iter().with_max_len(1);
        let found: Vec<Vec<Pair>> = workers.map(work).collect::<Result<_, Error>>()?;
        self.found.extend(found.into_iter().flatten());
        Ok(wasted.into_inner() as f64)
    }
}

/// The members that a worker has taken and not yet decided. If it fails or panics, dropping them ends the walk.
struct Taken<'a, R: Rule> {
    walk: &'a Walk<'a, R>,
    members: Range<usize>,
}

impl<R: Rule> Drop for Taken<'_, R> {
    fn drop(&mut self) {
        for member in self.members.clone() {
            self.walk.next.fetch_max(self.walk.component.len(), Relaxed);
            self.walk.rule.abandon(member as u32);
        }
    }
}
