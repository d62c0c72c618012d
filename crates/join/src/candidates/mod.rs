//! Where a member's possible matches come from.
//!
//! A source may offer any member that does not match, and must offer every one that does. So the
//! choice of source changes the time taken, and nothing else.
//!
//! | source | offers the members that | suits |
//! |---|---|---|
//! | [`Buckets`] | share an LSH band | nearly all components, and near-duplicates of any number |
//! | [`Prefixes`] | share some of their rarest keys | an exact search of sets that have rare keys |
//! | [`Crowd`] | share enough by an index of all their keys | many sets around a template, in nearly linear time |
//! | [`Sweep`] | lack few enough of each other's keys | small sets without rare keys; it tries all pairs, 512 at a time |

mod buckets;
mod crowd;
mod lists;
mod parities;
mod prefixes;
mod sweep;

use std::ops::Range;

pub(crate) use buckets::Buckets;
pub(crate) use crowd::{Crowd, Sample};
pub(crate) use parities::Parities;
pub(crate) use prefixes::{Order, Postings, Prefixes};
pub(crate) use sweep::Sweep;

use crate::Error;
use lists::Counts;

pub(crate) trait Source: Sync {
    /// Is told of the consecutive `members` that a thread will search for next, and tells how many it should take after those.
    fn prepare(&self, _members: Range<usize>, _searcher: &mut Searcher) -> usize {
        1
    }

    /// Offers, once each, all the members before `later` that match it and are not irrelevant.
    ///
    /// A member is *irrelevant* if a match with it would change nothing: it is removed already, is in the cluster of
    /// `later`, or is one whose matches the task does not seek. A large group of near-duplicates soon consists of such members, and to step over them one by one would
    /// take quadratic time. So a source may note that a run of members was irrelevant for one search, and then skip the
    /// whole run in any search for which its first member is. That is safe because members that have once been
    /// irrelevant together stay together: the removed stay removed, and clusters only merge.
    fn search(
        &self,
        later: u32,
        searcher: &mut Searcher,
        is_irrelevant: impl Fn(u32) -> bool,
        offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// One thread's notes on the members that its searches meet. No search has to wipe them.
pub(crate) struct Searcher {
    /// The member that each was last offered to. Nobody is offered to member 0.
    offered_to: Vec<u32>,
    counts: Counts,
    tile: sweep::Tile,
    /// The rough time that searches have taken, in nanoseconds. It is counted, not clocked.
    pub(crate) cost: usize,
}

impl Searcher {
    pub(crate) fn new(member_count: usize) -> Self {
        Self {
            offered_to: vec![0; member_count],
            counts: Counts::default(),
            tile: sweep::Tile::default(),
            cost: 0,
        }
    }

    /// Notes that `earlier` is offered to `later`, and tells whether that is news.
    #[inline]
    fn is_first_offer(&mut self, earlier: u32, later: u32) -> bool {
        std::mem::replace(&mut self.offered_to[earlier as usize], later) != later
    }
}
