//! The exact min-wise error of a list of permutations.

use super::Permutation;

/// The greatest |s·w − W| over every set of s ≤ `max_set_size` keys and every key in it, where w is
/// the weight of the members that put that key first and W is the weight of all. Over W, it is the
/// relative error. There must be a member, and W must fit a word.
pub(super) fn worst_gap(members: &[Permutation], weights: &[u64], max_set_size: usize) -> u128 {
    let key_count = members[0].ranks().len();
    let mut search = Search {
        members,
        weights,
        total: weights.iter().sum(),
        max_set_size,
        set: Vec::new(),
        wins: vec![0; key_count],
        worst: 0,
    };
    search.extend(0, &vec![(u32::MAX, 0); members.len()]);
    search.worst
}

struct Search<'a> {
    members: &'a [Permutation],
    weights: &'a [u64],
    total: u64,
    max_set_size: usize,
    set: Vec<usize>,
    /// By key, and all zero between sets.
    wins: Vec<u64>,
    worst: u128,
}

impl Search<'_> {
    /// Visits every set that adds keys from `first_key` on to the present one. `leaders` has each
    /// member's least rank on the present set, and the key with that rank.
    fn extend(&mut self, first_key: usize, leaders: &[(u32, u32)]) {
        let mut next = leaders.to_vec();
        for key in first_key..self.wins.len() {
            self.set.push(key);
            for (index, member) in self.members.iter().enumerate() {
                next[index] = leaders[index].min((member.ranks()[key], key as u32));
                self.wins[next[index].1 as usize] += self.weights[index];
            }
            for &key in &self.set {
                let scaled =
                    u128::from(std::mem::take(&mut self.wins[key])) * self.set.len() as u128;
                self.worst = self.worst.max(scaled.abs_diff(self.total.into()));
            }
            if self.set.len() < self.max_set_size {
                self.extend(key + 1, &next);
            }
            self.set.pop();
        }
    }
}
