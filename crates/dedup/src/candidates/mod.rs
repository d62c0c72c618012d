//! Where a member's possible matches come from.
//!
//! A source may offer any member that does not match, and must offer every one that does. So the
//! choice of source changes the time taken, and nothing else.

mod buckets;
mod crowd;
mod lists;
mod prefixes;

pub(crate) use buckets::Buckets;
pub(crate) use crowd::Crowd;
pub(crate) use prefixes::Prefixes;

use crate::Error;
use lists::Counts;

pub(crate) trait Source: Sync {
    /// Offers, once each, all the members before `later` that match it and are not `moot`.
    ///
    /// A member is moot if a match with it would change nothing. Sources remember which members were
    /// moot together and skip them in one step, so from then on they must be moot for the same
    /// searches. Removed members are like that, and so are the members of one cluster.
    fn search(
        &self,
        later: u32,
        tally: &mut Tally,
        moot: impl Fn(u32) -> bool,
        offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// One thread's notes on the members that its searches meet. No search has to wipe them.
pub(crate) struct Tally {
    /// The member that each was last offered to. Nobody is offered to member 0.
    offered_to: Vec<u32>,
    counts: Counts,
    /// The rough time that searches have taken, in nanoseconds. It is counted, not clocked.
    pub(crate) cost: usize,
}

impl Tally {
    pub(crate) fn new(member_count: usize) -> Self {
        Self {
            offered_to: vec![0; member_count],
            counts: Counts::default(),
            cost: 0,
        }
    }

    /// Notes that `earlier` is offered to `later`, and tells whether that is news.
    #[inline]
    fn is_first_offer(&mut self, earlier: u32, later: u32) -> bool {
        std::mem::replace(&mut self.offered_to[earlier as usize], later) != later
    }
}
