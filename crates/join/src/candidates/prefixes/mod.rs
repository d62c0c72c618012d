//! Prefix filtering: a source of candidates that misses no pair. It is the method of Bayardo, Ma and Srikant,
//! and of Xiao, Wang, Lin and Yu.
//!
//! 1. All keys are put in one [`order`], roughly from the rarest to the most frequent.
//! 2. Two sets that match share most of their keys, so they must share some of their first ones. Each set
//!    posts just enough of those, its *prefix*, and keeps an [`outline`] of the rest.
//! 3. Each key that several prefixes hold gets a list of them, from the [`postings`].
//! 4. A search counts, through these lists, the keys that each earlier prefix shares with its own. From that count
//!    and the two outlines follows a bound on the whole overlap. The pairs for which it suffices are the candidates.
//!
//! Any order gives the same matches. A good one keeps the lists short.

mod order;
mod outline;
mod postings;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::lists::Lists;
use super::{Searcher, Source};
use crate::Error;
use crate::component::Component;
pub(crate) use order::Order;
use outline::Outline;
pub(crate) use postings::Postings;

/// The rough time, in nanoseconds, to count an entry of a list, and to compare two outlines.
const COUNT_COST: usize = 1;
const OUTLINE_COST: usize = 15;

pub(crate) struct Prefixes {
    outlines: Vec<Outline>,
    lists: Lists,
    threshold: f64,
}

impl Prefixes {
    /// Reads every member's set. Gives none if the lists have more entries than can be numbered in 32 bits.
    pub(crate) fn new(component: &Component<'_>) -> Result<Option<Self>, Error> {
        let (member_count, task) = (component.len(), component.task);
        let member_at = |index: usize| Ok(Some(component.set(index as u32)));
        let order = Order::sample(
            component.sets,
            member_count,
            component.key_count(),
            member_at,
        )?;
        let memory_bytes = (task.share * component.tuning.spill_bytes as f64) as usize;
        let postings = Postings::new(component.context, order, member_count, memory_bytes);
        let posted = AtomicUsize::new(0);
        let post = |scratch: &mut _, member: u32| {
            if member % 256 == 255 {
                component
                    .report(0.5 * posted.fetch_add(256, Relaxed) as f64 / member_count as f64)?;
            }
            postings.add(component.set(member), member, scratch)
        };
        let members = (0..member_count as u32).into_par_iter();
        let mut outlines: Vec<_> = members
            .map_init(Default::default, post)
            .collect::<Result<_, Error>>()?;
        let lists = postings::list(postings.finish(), &mut outlines)?;
        Ok(lists.map(|lists| Self {
            outlines,
            lists,
            threshold: component.threshold,
        }))
    }

    /// Whether two members are likely to match.
    pub(crate) fn is_promising(&self, a: u32, b: u32) -> bool {
        self.outline(a)
            .parities
            .is_promising(&self.outline(b).parities, self.threshold)
    }

    fn outline(&self, member: u32) -> &Outline {
        &self.outlines[member as usize]
    }
}

impl Source for Prefixes {
    fn search(
        &self,
        later: u32,
        searcher: &mut Searcher,
        is_irrelevant: impl Fn(u32) -> bool,
        mut offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // A match found now may make most of a long list irrelevant before it is counted.
        for head in self.lists.with(later).map(|(holders, _)| holders[0]) {
            if head < later
                && !is_irrelevant(head)
                && self.is_promising(head, later)
                && searcher.is_first_offer(head, later)
            {
                offer(head)?;
            }
        }
        let ours = self.outline(later);
        let (holders, visits) = self.lists.count(
            later,
            ours.least_count(self.threshold),
            &is_irrelevant,
            &mut searcher.counts,
        );
        searcher.cost += COUNT_COST * visits + OUTLINE_COST * holders.len();
        for (earlier, count) in holders {
            if ours.may_match(self.outline(earlier), count, self.threshold)
                && !is_irrelevant(earlier)
                && searcher.is_first_offer(earlier, later)
            {
                offer(earlier)?;
            }
        }
        Ok(())
    }
}
