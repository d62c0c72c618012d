//! Whether two members of a component match.

use crate::component::Component;
use crate::sets::Desk;
use crate::{Error, Pair};

/// Rough times in nanoseconds: to compare two signatures, to fetch a set from the cache, and to make
/// a key from a text.
const SIGNATURE_COST: usize = 15;
const FETCH_COST: usize = 150;
const KEY_COST: usize = 20;

/// Checks pairs on one thread, and counts the time that goes on those that fail.
pub(super) struct Checker<'a> {
    component: &'a Component<'a>,
    desk: Desk,
    waste: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(component: &'a Component<'a>) -> Self {
        Self {
            component,
            desk: Desk::default(),
            waste: 0,
        }
    }

    /// The two members and their similarity, if they match. This is the definition of a match.
    pub(super) fn check(&mut self, earlier: u32, later: u32) -> Result<Option<Pair>, Error> {
        let Component {
            roster,
            sets,
            threshold,
            ..
        } = *self.component;
        let [a, b] = [earlier, later].map(|member| self.component.document(member));
        if !self.component.are_candidates(earlier, later) {
            self.waste += SIGNATURE_COST;
            return Ok(None);
        }
        let read_before = self.desk.keys_read;
        let jaccard = sets.similarity([a, b], threshold, &mut self.desk)?;
        if jaccard.is_none() {
            let read = self.desk.keys_read - read_before;
            self.waste += FETCH_COST + roster.key_count(a) / 2 + KEY_COST * read;
        }
        Ok(jaccard.map(|jaccard| Pair::new(earlier, later, jaccard)))
    }

    /// The two members and their similarity, however low.
    pub(super) fn measure(&mut self, earlier: u32, later: u32) -> Result<Pair, Error> {
        let documents = [earlier, later].map(|member| self.component.document(member));
        let jaccard = self
            .component
            .sets
            .similarity(documents, 0.0, &mut self.desk)?;
        Ok(Pair::new(earlier, later, jaccard.unwrap_or(0.0)))
    }

    /// The time wasted since the last call, in nanoseconds.
    pub(super) fn take_waste(&mut self) -> usize {
        std::mem::take(&mut self.waste)
    }
}
