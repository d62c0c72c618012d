//! A k-d tree of profiles, which finds the members that may match without sharing a rare key.

use std::ops::Range;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::profile::{BINS, Bins, Profile, excess, least_need};
use crate::Error;

/// A node is split on the evidence of this many of its profiles.
const SAMPLE_SIZE: usize = 32;
/// The smaller child has at least one in so many of the profiles, which bounds the depth.
const IMBALANCE: usize = 24;

pub(super) struct Tree {
    /// Those in the leaves, leaf by leaf; then those that can match nobody on common keys alone.
    profiles: Vec<Profile>,
    /// Where each member's profile is.
    places: Vec<u32>,
    root: Option<Node>,
    least_need: f64,
    scale: u32,
}

struct Node {
    extremes: Extremes,
    /// The node's members before this one were all irrelevant for some search. So a search for which the first of
    /// them is irrelevant can skip them all: see [`Source::search`](crate::candidates::Source::search).
    irrelevant_until: AtomicU32,
    content: Content,
}

enum Content {
    /// Profiles, in order of their members.
    Leaf(Range<usize>),
    Split(Box<[Node; 2]>),
}

/// The most favourable value of each part of some profiles.
struct Extremes {
    first: u32,
    least_need: f64,
    most_spare: f64,
    lows: Bins,
    highs: Bins,
}

impl Tree {
    pub(super) fn new(mut profiles: Vec<Profile>, scale: u32, leaf_size: usize) -> Self {
        let least_need = least_need(&profiles);
        let count = itertools::partition(&mut profiles, |it| it.spare >= least_need);
        let root = (count > 0).then(|| Node::new(&mut profiles[..count], 0, scale, leaf_size));
        let mut places = vec![0; profiles.len()];
        for (place, profile) in (0..).zip(&profiles) {
            places[profile.member as usize] = place;
        }
        Self {
            profiles,
            places,
            root,
            least_need,
            scale,
        }
    }

    /// Whether two members can match, given that the lists have `rare_count` keys of both.
    #[inline]
    pub(super) fn may_match(&self, a: u32, b: u32, rare_count: u32) -> bool {
        self.profile(a)
            .may_match(self.profile(b), rare_count, self.scale)
    }

    /// A member can match nobody with whom the lists have fewer of its keys than this.
    pub(super) fn least_rare_count(&self, member: u32) -> u32 {
        (self.least_need - self.profile(member).spare).ceil() as u32
    }

    /// Offers the members before `later` that are not irrelevant, and may match it with no rare key in
    /// common. Gives the number of nodes and profiles looked at.
    pub(super) fn search(
        &self,
        later: u32,
        is_irrelevant: impl Fn(u32) -> bool,
        offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let mut search = Search {
            tree: self,
            own: self.profile(later),
            is_irrelevant,
            offer,
            looks: 0,
        };
        if let Some(root) = &self.root {
            search.visit(root)?;
        }
        Ok(search.looks)
    }

    fn profile(&self, member: u32) -> &Profile {
        &self.profiles[self.places[member as usize] as usize]
    }
}

struct Search<'a, M, O> {
    tree: &'a Tree,
    own: &'a Profile,
    is_irrelevant: M,
    offer: O,
    looks: usize,
}

impl<M: Fn(u32) -> bool, O: FnMut(u32) -> Result<(), Error>> Search<'_, M, O> {
    /// Searches a node. All its members before the one returned are irrelevant.
    fn visit(&mut self, node: &Node) -> Result<u32, Error> {
        self.looks += 1;
        let (first, later) = (node.extremes.first, self.own.member);
        let known = match first < later && (self.is_irrelevant)(first) {
            true => node.irrelevant_until.load(Relaxed),
            false => first,
        };
        if known >= later || !node.extremes.may_match(self.own, self.tree.scale) {
            return Ok(known);
        }
        let found = match &node.content {
            Content::Leaf(range) => self.scan(&self.tree.profiles[range.clone()])?,
            Content::Split(children) => self.visit(&children[0])?.min(self.visit(&children[1])?),
        };
        if found > known {
            node.irrelevant_until.fetch_max(found, Relaxed);
        }
        Ok(found.max(known))
    }

    fn scan(&mut self, leaf: &[Profile]) -> Result<u32, Error> {
        let mut irrelevant_until = u32::MAX;
        for profile in leaf {
            let member = profile.member;
            if member >= self.own.member {
                return Ok(irrelevant_until.min(member));
            }
            self.looks += 1;
            if !(self.is_irrelevant)(member) {
                irrelevant_until = irrelevant_until.min(member);
                if profile.may_match(self.own, 0, self.tree.scale) {
                    (self.offer)(member)?;
                }
            }
        }
        Ok(irrelevant_until)
    }
}

impl Node {
    /// A node for `profiles`, which start at `start` among the tree's.
    fn new(profiles: &mut [Profile], start: usize, scale: u32, leaf_size: usize) -> Self {
        let (extremes, content) = if profiles.len() <= leaf_size {
            profiles.sort_unstable_by_key(|profile| profile.member);
            let extremes = profiles.iter().map(Extremes::of).reduce(|a, b| a.join(&b));
            let extremes = extremes.expect("no leaf is empty");
            (extremes, Content::Leaf(start..start + profiles.len()))
        } else {
            let least = (profiles.len() / IMBALANCE).max(leaf_size / 4);
            let middle = split(profiles, scale).clamp(least, profiles.len() - least);
            let (left, right) = profiles.split_at_mut(middle);
            let children = Box::new(<[Self; 2]>::from(rayon::join(
                || Self::new(left, start, scale, leaf_size),
                || Self::new(right, start + middle, scale, leaf_size),
            )));
            let extremes = children[0].extremes.join(&children[1].extremes);
            (extremes, Content::Split(children))
        };
        Self {
            irrelevant_until: AtomicU32::new(extremes.first),
            extremes,
            content,
        }
    }
}

/// Moves to the front the profiles that are below the mean where they vary most, and counts them.
fn split(profiles: &mut [Profile], scale: u32) -> usize {
    let value = |profile: &Profile, axis: usize| match axis.checked_sub(BINS) {
        None => f64::from(scale * u32::from(profile.bins[axis])),
        Some(0) => profile.need,
        Some(_) => profile.spare,
    };
    let sample = profiles
        .iter()
        .step_by(profiles.len().div_ceil(SAMPLE_SIZE));
    let spread = |axis| {
        let values = sample.clone().map(|profile| value(profile, axis));
        let mean = values.clone().sum::<f64>() / sample.len() as f64;
        let squares: f64 = values.map(|value| (value - mean) * (value - mean)).sum();
        (squares, axis, mean)
    };
    let widest = (0..BINS + 2).map(spread).max_by(|a, b| a.0.total_cmp(&b.0));
    match widest.filter(|&(squares, ..)| squares > 0.1) {
        Some((_, axis, mean)) => itertools::partition(profiles, |it| value(it, axis) < mean),
        None => profiles.len() / 2,
    }
}

impl Extremes {
    fn of(profile: &Profile) -> Self {
        Self {
            first: profile.member,
            least_need: profile.need,
            most_spare: profile.spare,
            lows: profile.bins,
            highs: profile.bins,
        }
    }

    fn join(&self, other: &Self) -> Self {
        Self {
            first: self.first.min(other.first),
            least_need: self.least_need.min(other.least_need),
            most_spare: self.most_spare.max(other.most_spare),
            lows: std::array::from_fn(|bin| self.lows[bin].min(other.lows[bin])),
            highs: std::array::from_fn(|bin| self.highs[bin].max(other.highs[bin])),
        }
    }

    /// False only if [`Profile::may_match`] is false for every one of the profiles.
    #[inline]
    fn may_match(&self, own: &Profile, scale: u32) -> bool {
        own.spare - self.least_need >= f64::from(scale * excess(&own.bins, &self.highs))
            && self.most_spare - own.need >= f64::from(scale * excess(&self.lows, &own.bins))
    }
}
