//! Removes each member that matches an earlier kept one.
//!
//! The rule is sequential, yet threads rarely wait: only when a member matches one that another
//! thread is still deciding does it need to know that one's fate.

use std::sync::OnceLock;

use super::walk::{Rule, Worker, walk};
use crate::candidates::Source;
use crate::component::Component;
use crate::{Error, Pair};

/// Each removed set, with its earliest kept match.
pub(super) fn removed(component: &Component<'_>) -> Result<Vec<Pair>, Error> {
    let mut is_kept = vec![OnceLock::from(true); component.task.reference_count];
    is_kept.resize(component.len(), OnceLock::new());
    walk(component, &Greedy { component, is_kept })
}

struct Greedy<'a> {
    component: &'a Component<'a>,
    is_kept: Vec<OnceLock<bool>>,
}

impl Rule for Greedy<'_> {
    fn decide(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<(), Error> {
        let found = self.earliest_kept_match(later, source, worker)?;
        self.is_kept[later as usize].get_or_init(|| found.is_none());
        if let Some(pair) = found {
            worker.found.push(pair);
            self.component
                .sets
                .forget(self.component.set(later).position);
        }
        Ok(())
    }

    fn abandon(&self, member: u32) {
        self.is_kept[member as usize].get_or_init(|| true);
    }
}

impl Greedy<'_> {
    fn earliest_kept_match(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<Option<Pair>, Error> {
        // The first member is always kept, and in a group of near-duplicates it is the answer.
        let tries_first = later > 0
            && self.component.seeks_matches_with(0)
            && self.component.is_promising(0, later);
        if tries_first && let Some(pair) = worker.verifier.check(0, later)? {
            return Ok(Some(pair));
        }
        let is_irrelevant = |member: u32| {
            self.is_kept[member as usize].get() == Some(&false)
                || !self.component.seeks_matches_with(member)
        };
        let mut candidates = Vec::new();
        source.search(later, &mut worker.searcher, is_irrelevant, |earlier| {
            candidates.extend((earlier > 0 || !tries_first).then_some(earlier));
            Ok(())
        })?;
        candidates.sort_unstable();
        for earlier in candidates {
            if let Some(pair) = worker.verifier.check(earlier, later)?
                && *self.is_kept[earlier as usize].wait()
            {
                return Ok(Some(pair));
            }
        }
        Ok(None)
    }
}
