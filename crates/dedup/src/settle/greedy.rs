//! Removes each document that matches an earlier kept one.
//!
//! The rule is sequential, so threads work ahead of it, a window of documents at a time. They find
//! each document's earliest match among those not yet known to be removed. That is the answer
//! unless the match itself turns out to be removed, and then the search goes on from there.
//! Removed documents leave their buckets, so a large group of copies costs no more than its size.

use std::collections::HashSet;

use minwise_corpus::{Documents, Error};
use rayon::prelude::*;

use super::{TASK_DOCUMENTS, candidates};
use crate::Pair;
use crate::buckets::{Buckets, Lists};
use crate::matcher::Matcher;

/// Affects speed alone.
const WINDOW: usize = 2048;

pub(crate) fn greedy(
    buckets: Buckets,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<Pair>, Error> {
    let mut live = Live {
        counts: vec![Counts::default(); buckets.members.len()],
        members: buckets.members,
        memberships: buckets.memberships,
    };
    let mut removed = Vec::new();
    for window in buckets.components.items.chunks(WINDOW) {
        let guess = |&later: &u32| {
            matcher
                .matches(later, live.candidates(later))
                .next()
                .transpose()
        };
        let guesses = window.par_iter().with_max_len(TASK_DOCUMENTS).map(guess);
        let guesses: Vec<Option<Pair>> = guesses.collect::<Result<_, _>>()?;
        let mut just_removed = HashSet::new();
        for (&later, mut found) in window.iter().zip(guesses) {
            if let Some(guess) = found.filter(|guess| just_removed.contains(&guess.earlier)) {
                let untried = live
                    .candidates(later)
                    .filter(|&at| at as usize > guess.earlier);
                found = matcher.matches(later, untried).next().transpose()?;
            }
            live.settle(later, found.is_none());
            just_removed.extend(found.map(|pair| pair.later));
            removed.extend(found);
        }
    }
    Ok(removed)
}

/// The buckets, less the documents known to be removed.
///
/// A bucket's members are settled in order. The kept ones move to its front, which leaves a gap
/// between them and the unsettled ones.
struct Live {
    members: Lists<u32>,
    memberships: Lists<usize>,
    counts: Vec<Counts>,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    kept: u32,
    settled: u32,
}

impl Live {
    fn candidates(&self, later: u32) -> impl Iterator<Item = u32> {
        let lists = self
            .memberships
            .get(later as usize)
            .iter()
            .flat_map(|&bucket| {
                let (members, Counts { kept, settled }) =
                    (self.members.get(bucket), self.counts[bucket]);
                [&members[..kept as usize], &members[settled as usize..]]
            });
        candidates(later, lists)
    }

    fn settle(&mut self, document: u32, is_kept: bool) {
        for &bucket in self.memberships.get(document as usize) {
            let counts = &mut self.counts[bucket];
            counts.settled += 1;
            if is_kept {
                let front = self.members.range(bucket).start;
                self.members.items[front + counts.kept as usize] = document;
                counts.kept += 1;
            }
        }
    }
}
