//! Prefix filtering: a source of candidates that misses no pair. It is the method of Bayardo, Ma and Srikant,
//! and of Xiao, Wang, Lin and Yu.
//!
//! 1. All keys are put in one [`order`], roughly from the rarest to the most frequent.
//! 2. Two sets that match share most of their keys, so they must share some of their first ones. Each document
//!    posts just enough of those, its *prefix*, and keeps an [`outline`] of the rest.
//! 3. Each key that several prefixes hold gets a list of them, from the [`postings`].
//! 4. A search counts, through these lists, the keys that each earlier prefix shares with its own. From that count
//!    and the two outlines follows a bound on the whole overlap. The pairs for which it suffices are the candidates.
//!
//! Any order gives the same matches. A good one keeps the lists short.

mod order;
mod outline;
mod postings;

use super::lists::Lists;
use super::{Source, Tally};
use crate::Error;
use crate::component::Component;
use order::Order;
use outline::Outline;
use postings::{list, post};

pub(crate) struct Prefixes {
    outlines: Vec<Outline>,
    lists: Lists,
    threshold: f64,
}

impl Prefixes {
    /// Reads every member's text once more.
    pub(crate) fn new(component: &Component<'_>) -> Result<Self, Error> {
        let (mut outlines, postings) = post(component, &Order::sample(component)?)?;
        Ok(Self {
            lists: list(postings, &mut outlines)?,
            outlines,
            threshold: component.threshold,
        })
    }

    /// Whether two members are likely to match.
    pub(crate) fn is_promising(&self, a: u32, b: u32) -> bool {
        self.outline(a)
            .is_promising(self.outline(b), self.threshold)
    }

    fn outline(&self, member: u32) -> &Outline {
        &self.outlines[member as usize]
    }
}

impl Source for Prefixes {
    fn search(
        &self,
        later: u32,
        tally: &mut Tally,
        moot: impl Fn(u32) -> bool,
        mut offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // A match found now may make most of a long list moot before it is counted.
        for head in self.lists.with(later).map(|(holders, _)| holders[0]) {
            if head < later
                && !moot(head)
                && self.is_promising(head, later)
                && tally.is_first_offer(head, later)
            {
                offer(head)?;
            }
        }
        let ours = self.outline(later);
        let (holders, _) = self.lists.count(
            later,
            ours.least_count(self.threshold),
            &moot,
            &mut tally.counts,
        );
        for (earlier, count) in holders {
            if ours.may_match(self.outline(earlier), count, self.threshold)
                && !moot(earlier)
                && tally.is_first_offer(earlier, later)
            {
                offer(earlier)?;
            }
        }
        Ok(())
    }
}
