//! Lists that do not fit into memory together, taken in rounds that do.
//!
//! Large sets share many rare keys by chance, but few with any one other set. So each round is
//! boiled down to two things for a member: a few *partners*, with whom it shares much and who become
//! its candidates, and the most that it shares with anyone else, which is added to its spare keys.

use rayon::prelude::*;

use super::profile::{Profile, least_need};
use crate::candidates::lists::{Builder, Lists};

const MAX_PARTNERS: usize = 6;
/// Another member becomes a partner if it holds this share of the member's keys in a round, and if those are this share
/// of the keys that the member lacks for a match. The first rules out chance, and the second keeps the few places for
/// those that would loosen the bound most. Any values are correct.
const PARTNER_SHARES: (f64, f64) = (1.0 / 3.0, 1.0 / 16.0);
/// Lists with more entries than this for each key are not worth counting.
const MAX_ENTRIES: usize = 512;

pub(super) struct Rounds<'a> {
    /// In order of their members.
    profiles: &'a mut [Profile],
    partners: Vec<Vec<u32>>,
    least_need: f64,
    builder: Builder,
    room_bytes: usize,
}

impl<'a> Rounds<'a> {
    /// Starts with the lists in `builder`.
    pub(super) fn new(builder: Builder, room_bytes: usize, profiles: &'a mut [Profile]) -> Self {
        Self {
            partners: vec![Vec::new(); profiles.len()],
            least_need: least_need(profiles),
            profiles,
            builder,
            room_bytes,
        }
    }

    /// Adds the holders of one key.
    pub(super) fn add(&mut self, holders: &[u32]) {
        if !self.builder.add(holders, 1) {
            self.end_round();
            self.add_or_assume(holders, 1);
        }
    }

    /// The lists that tie each member to its partners, with the weight of all its keys.
    pub(super) fn finish(mut self) -> Lists {
        self.end_round();
        for (member, partners) in (0..).zip(std::mem::take(&mut self.partners)) {
            let everything = self.profiles[member as usize].size;
            for partner in partners {
                self.add_or_assume(&[member.min(partner), member.max(partner)], everything);
            }
        }
        self.builder.finish(self.profiles.len())
    }

    /// Keys that no list has room for are taken to be shared with everyone.
    fn add_or_assume(&mut self, holders: &[u32], key_count: u32) {
        if !self.builder.add(holders, key_count) {
            for &holder in holders {
                self.profiles[holder as usize].spare += f64::from(key_count);
            }
        }
    }

    fn end_round(&mut self) {
        if self.builder.is_empty() {
            return;
        }
        let member_count = self.profiles.len();
        let full = std::mem::replace(&mut self.builder, Builder::new(self.room_bytes));
        let lists = full.finish(member_count);
        let members = self.profiles.par_iter_mut().zip(&mut self.partners);
        members.for_each_init(
            || vec![0; member_count],
            |sums, (profile, partners)| {
                let lacking = self.least_need - profile.spare;
                let most = most_shared(&lists, profile.member, lacking, partners, sums);
                profile.spare += f64::from(most);
            },
        );
    }
}

/// A bound on the keys in `lists` that `member` shares with anyone but its `partners`, to whom it may
/// add. The `sums` are all zero before and after.
fn most_shared(
    lists: &Lists,
    member: u32,
    lacking: f64,
    partners: &mut Vec<u32>,
    sums: &mut [u32],
) -> u32 {
    let own = || lists.with(member);
    let key_count: u32 = own().map(|(_, weight)| weight).sum();
    let entry_count: usize = own().map(|(holders, _)| holders.len()).sum();
    if lacking <= 0.0 || entry_count > MAX_ENTRIES * key_count as usize {
        return key_count;
    }
    for (holders, weight) in own() {
        holders
            .iter()
            .for_each(|&holder| sums[holder as usize] += weight);
    }
    let close = (PARTNER_SHARES.0 * f64::from(key_count)).max(PARTNER_SHARES.1 * lacking);
    let mut most = 0;
    for &other in own().flat_map(|(holders, _)| holders) {
        let shared = std::mem::take(&mut sums[other as usize]);
        if shared <= most || other == member || partners.contains(&other) {
            continue;
        }
        if partners.len() < MAX_PARTNERS && f64::from(shared) > close {
            partners.push(other);
        } else {
            most = shared;
        }
    }
    most
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::{Builder, Profile, Rounds};

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(100)
        })]

        #[test]
        fn no_shared_key_is_lost(
            passages in vec((btree_set(0..12_u32, 2..5), 1..9_u32), 0..40),
            room_bytes in 0..2000_usize,
            need in 0.0..100.0,
        ) {
            let profile = |member| Profile { member, size: 1000, need, ..Profile::BLANK };
            let mut profiles = Vec::from_iter((0..12).map(profile));
            let mut rounds = Rounds::new(Builder::new(room_bytes), room_bytes, &mut profiles);
            for (holders, key_count) in &passages {
                (0..*key_count).for_each(|_| rounds.add(&Vec::from_iter(holders.iter().copied())));
            }
            let lists = rounds.finish();
            for [a, b] in (0..12).array_combinations().flat_map(|[a, b]| [[a, b], [b, a]]) {
                let shared = passages.iter().filter(|it| it.0.contains(&a) && it.0.contains(&b));
                let shared: u32 = shared.map(|it| it.1).sum();
                let listed: u32 = lists.with(a).filter(|it| it.0.contains(&b)).map(|it| it.1).sum();
                prop_assert!(f64::from(shared) <= f64::from(listed) + profiles[a as usize].spare);
            }
        }
    }
}
