//! Whether two members of a component match.

use crate::component::Component;
use crate::load::Workspace;
use crate::{Error, Pair};

/// Rough times in nanoseconds: to compare two signatures, to fetch a set from the cache, and to be given
/// a key. They matter only in large components, where the first two miss the CPU's caches.
const SIGNATURE_COST: usize = 50;
const FETCH_COST: usize = 250;
const KEY_COST: usize = 20;

/// Verifies pairs on one thread, and counts the time that goes on those that fail.
pub(super) struct Verifier<'a> {
    component: &'a Component<'a>,
    workspace: Workspace,
    waste: usize,
}

impl<'a> Verifier<'a> {
    pub(super) fn new(component: &'a Component<'a>) -> Self {
        Self {
            component,
            workspace: Workspace::default(),
            waste: 0,
        }
    }

    /// The two members and their similarity, if they match. This is the definition of a match.
    pub(super) fn check(&mut self, earlier: u32, later: u32) -> Result<Option<Pair>, Error> {
        let Component {
            sets, threshold, ..
        } = *self.component;
        let [label, other_label] =
            [earlier, later].map(|member| self.component.row(member).label());
        if label != 0 && label == other_label {
            return Ok(Some(Pair::new(earlier, later, 1.0)));
        }
        if !self.component.are_candidates(earlier, later) {
            self.waste += SIGNATURE_COST;
            return Ok(None);
        }
        let [a, b] = [earlier, later].map(|member| self.component.set(member));
        let read_before = self.workspace.keys_read;
        let jaccard = sets.similarity([a, b], threshold, &mut self.workspace)?;
        if jaccard.is_none() {
            let read = self.workspace.keys_read - read_before;
            self.waste += FETCH_COST + a.key_count / 2 + KEY_COST * read;
        }
        Ok(jaccard.map(|jaccard| Pair::new(earlier, later, jaccard)))
    }

    /// The time wasted since the last call, in nanoseconds.
    pub(super) fn take_waste(&mut self) -> usize {
        std::mem::take(&mut self.waste)
    }
}
