//! What the index knows of one member, in the same few bytes however large it is.

use crate::load::least_overlap;

pub(super) const BINS: usize = 128;
pub(super) type Bins = [u8; BINS];

#[derive(Clone)]
pub(super) struct Profile {
    pub(super) member: u32,
    /// The number of its keys.
    pub(super) size: u32,
    /// Its common keys in each bin, in units of the crowd's scale and rounded up.
    pub(super) bins: Bins,
    /// Its part of the overlap that a match needs. The other member adds its own.
    pub(super) need: f64,
    /// The most keys that it can share outside the lists of rare keys, less its own need.
    pub(super) spare: f64,
}

impl Profile {
    pub(super) const BLANK: Self = Self {
        member: 0,
        size: 0,
        bins: [0; BINS],
        need: 0.0,
        spare: 0.0,
    };

    /// The profile of a set of `size` keys, with `counts` of common ones.
    pub(super) fn new(
        member: u32,
        counts: &[u32; BINS],
        scale: u32,
        size: usize,
        threshold: f64,
    ) -> Self {
        let bins = match scale {
            1 => counts.map(|count| count as u8),
            _ => counts.map(|count| count.div_ceil(scale) as u8),
        };
        // A thousandth of a key outweighs the rounding of every sum that this goes into.
        let need = least_overlap(threshold, size) - 1e-3;
        Self {
            member,
            size: size as u32,
            bins,
            need,
            spare: f64::from(scale * excess(&bins, &[0; BINS])) - need,
        }
    }

    /// Whether the two can match, given that the lists have `rare_count` keys of both.
    #[inline]
    pub(super) fn may_match(&self, other: &Self, rare_count: u32, scale: u32) -> bool {
        let suffices = |a: &Self, b: &Self| {
            let surplus = a.spare + f64::from(rare_count) - b.need;
            surplus >= 0.0 && surplus >= f64::from(scale * excess(&a.bins, &b.bins))
        };
        suffices(self, other) && suffices(other, self)
    }
}

/// The least that any member adds to what a match needs.
pub(super) fn least_need(profiles: &[Profile]) -> f64 {
    profiles.iter().map(|it| it.need).fold(f64::MAX, f64::min)
}

/// By how much the counts of `a` exceed those of `b`: so many of a's keys cannot be shared.
#[inline]
pub(super) fn excess(a: &Bins, b: &Bins) -> u32 {
    let excesses = a.iter().zip(b).map(|(a, &b)| a.saturating_sub(b));
    excesses.map(u32::from).sum()
}
