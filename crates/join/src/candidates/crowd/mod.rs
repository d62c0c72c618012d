//! An index for a crowd: many sets that are alike but do not match, as when their texts share a
//! template. Their sketches cannot keep them apart, so the index is made from the full sets.
//!
//! Sets A and B match only if they share t/(1 + t) · (|A| + |B|) keys, and the index bounds what
//! they share from above. It splits the keys in two:
//!
//! - The [`common`] keys, chosen from a sample, are dealt into bins. Each member has a [`profile`] of
//!   its counts, and in each bin two members share at most the lesser count.
//! - Every other key is [`rare`]. Lists of who holds each give the exact number that two share.
//!   Lists that outgrow their memory are boiled down in [`rounds`].
//!
//! A member's candidates are those in its lists, and those that a [`tree`] of profiles finds to have
//! enough common keys alone. The bound holds for any choice of common keys and of bins.

mod common;
mod profile;
mod rare;
mod rounds;
mod tree;

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::lists::Lists;
use super::{Searcher, Source};
use crate::Error;
use crate::component::Component;
use crate::load::Workspace;
use common::CommonKeys;
pub(crate) use common::Sample;
use profile::{Profile, least_need};
use rare::RareKeys;
use tree::Tree;

/// The rough time, in nanoseconds, to count an entry of a list, and to look at a profile or a node.
const COUNT_COST: usize = 1;
const PROFILE_COST: usize = 30;
/// A key is common only if one in so many members has it. Lists are faster than the tree, so the
/// second choice is only for when they do not fit.
const RAREST: [usize; 2] = [6, 64];
/// The most memory for a member's profile and its share of the tree.
const MEMBER_BYTES: usize = 232;

pub(crate) struct Crowd<'a> {
    component: &'a Component<'a>,
    lists: Lists,
    tree: Tree,
}

impl<'a> Crowd<'a> {
    /// The rough time, in nanoseconds, to read every member's set once and index it. [`new`](Self::new) may do that twice.
    pub(crate) fn cost(component: &Component<'_>) -> usize {
        25 * component.key_count() + 2000 * component.len()
    }

    /// The least time that a search takes for each pair, in nanoseconds: that of counting their rare keys. Keys that have the
    /// same holders are counted in one step, and about half do.
    pub(crate) fn pair_cost(sample: &Sample) -> f64 {
        COUNT_COST as f64 * sample.rare_overlap(RAREST[0]) / 2.0
    }

    pub(crate) fn new(component: &'a Component<'a>, sample: Sample) -> Result<Self, Error> {
        let [few, many] = RAREST.map(|rarest| sample.common_keys(rarest));
        drop(sample);
        let (crowd, fits) = Self::with(component, &few)?;
        if fits || few.len() == many.len() {
            return Ok(crowd);
        }
        drop(crowd);
        Ok(Self::with(component, &many)?.0)
    }

    /// The index for one choice of common keys, and whether its lists could account for the rest.
    fn with(component: &'a Component<'a>, common: &CommonKeys) -> Result<(Self, bool), Error> {
        let rare = Mutex::new(RareKeys::new(component));
        let mut profiles = vec![Profile::BLANK; component.len()];
        let draw = |(workspace, others): &mut (Workspace, Vec<u64>), (member, profile)| {
            let member = member as u32;
            let (mut counts, mut size) = ([0; profile::BINS], 0);
            let count = |keys: &[u64]| {
                size += keys.len();
                common.count(keys, &mut counts, others);
                let mut rare = rare.lock().unwrap_or_else(PoisonError::into_inner);
                others.drain(..).try_for_each(|key| rare.add(key, member))
            };
            (component.sets).distinct_keys_once(component.set(member), workspace, count)?;
            let profile: &mut Profile = profile;
            *profile = Profile::new(member, &counts, common.scale(), size, component.threshold);
            Ok::<_, Error>(())
        };
        let members = profiles.par_iter_mut().enumerate();
        members.try_for_each_init(Default::default, draw)?;

        let rare = rare.into_inner().unwrap_or_else(PoisonError::into_inner);
        let room_bytes = (component.room_bytes()).saturating_sub(MEMBER_BYTES * component.len());
        let least_need = least_need(&profiles);
        let in_tree = |all: &[Profile]| all.iter().filter(|it| it.spare >= least_need).count();
        let in_tree_before = in_tree(&profiles);
        let lists = rare.into_lists(component, room_bytes, &mut profiles)?;
        let fits = in_tree(&profiles) <= in_tree_before + component.len() / 16;
        let tree = Tree::new(profiles, common.scale(), component.tuning.leaf_size);
        Ok((
            Self {
                component,
                lists,
                tree,
            },
            fits,
        ))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lists.bytes() + MEMBER_BYTES * self.component.len()
    }
}

impl Source for Crowd<'_> {
    fn search(
        &self,
        later: u32,
        searcher: &mut Searcher,
        is_irrelevant: impl Fn(u32) -> bool,
        mut offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut offer_once =
            |searcher: &mut Searcher, earlier| match searcher.is_first_offer(earlier, later) {
                true => offer(earlier),
                false => Ok(()),
            };
        // A match found now may make most of a long list irrelevant before it is counted.
        for head in self.lists.with(later).map(|(holders, _)| holders[0]) {
            if head < later && !is_irrelevant(head) && self.component.is_promising(head, later) {
                offer_once(searcher, head)?;
            }
        }
        let looks = self.tree.search(later, &is_irrelevant, |earlier| {
            offer_once(searcher, earlier)
        })?;
        let least = self.tree.least_rare_count(later).max(1);
        let (holders, visits) =
            self.lists
                .count(later, least, &is_irrelevant, &mut searcher.counts);
        searcher.cost += COUNT_COST * visits + PROFILE_COST * (looks + holders.len());
        for (earlier, rare_count) in holders {
            if !is_irrelevant(earlier) && self.tree.may_match(earlier, later, rare_count) {
                offer_once(searcher, earlier)?;
            }
        }
        Ok(())
    }
}
