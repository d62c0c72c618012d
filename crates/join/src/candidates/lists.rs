//! Lists of members who have something in common, such as a band or a key.

use std::collections::HashMap;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::Error;

/// An entry's member, its skip, and its place among its member's lists.
const ENTRY_BYTES: usize = 12;
/// A list's start and weight, and its place in the builder's map.
const LIST_BYTES: usize = 32;
/// A skip is written down once it saves this many steps. Doing so each time would have all threads
/// fight over one cache line.
const WORTHWHILE_STEPS: usize = 8;
/// Counting a member is cheaper than asking whether it is irrelevant, so a count asks once in so many.
const BLOCK: usize = 256;

/// Collects lists within a limit on memory. Equal lists are stored once, with a weight.
pub(super) struct Builder {
    members: Vec<u32>,
    /// List i is `members[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    weights: Vec<u32>,
    by_digest: HashMap<u32, u32>,
    free_bytes: usize,
}

impl Builder {
    pub(super) fn new(room_bytes: usize) -> Self {
        Self {
            members: Vec::new(),
            starts: vec![0],
            weights: Vec::new(),
            by_digest: HashMap::new(),
            free_bytes: room_bytes.min((u32::MAX as usize).saturating_mul(ENTRY_BYTES)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.weights.is_empty()
    }

    /// Adds a list of increasing members, if there is room.
    #[must_use]
    pub(super) fn add(&mut self, list: &[u32], weight: u32) -> bool {
        let digest = digest(list);
        if let Some(known) = self.by_digest.get(&digest).map(|&known| known as usize)
            && self.members[self.starts[known] as usize..self.starts[known + 1] as usize] == *list
        {
            self.weights[known] += weight;
            return true;
        }
        let number = self.weights.len() as u32;
        let fits = self.push(list, weight);
        if fits {
            self.by_digest.insert(digest, number);
        }
        fits
    }

    /// The same for a caller who has brought equal lists together.
    #[must_use]
    pub(super) fn push(&mut self, list: &[u32], weight: u32) -> bool {
        let bytes = LIST_BYTES + ENTRY_BYTES * list.len();
        if bytes > self.free_bytes {
            return false;
        }
        self.free_bytes -= bytes;
        self.members.extend(list);
        self.starts.push(self.members.len() as u32);
        self.weights.push(weight);
        true
    }

    pub(super) fn finish(self, member_count: usize) -> Lists {
        drop(self.by_digest);
        let mut bounds = vec![0; member_count + 1];
        for &member in &self.members {
            bounds[member as usize] += 1;
        }
        for at in 1..bounds.len() {
            bounds[at] += bounds[at - 1];
        }
        // Each bound is now the end of a member's lists, and moves to their start as they fill in.
        let mut memberships = vec![0; self.members.len()];
        for (list, ends) in (0..).zip(self.starts.windows(2)) {
            for &member in &self.members[ends[0] as usize..ends[1] as usize] {
                bounds[member as usize] -= 1;
                memberships[bounds[member as usize] as usize] = list;
            }
        }
        Lists {
            skips: self.members.iter().map(|_| AtomicU32::new(1)).collect(),
            members: self.members,
            starts: self.starts,
            weights: self.weights,
            memberships,
            bounds,
        }
    }
}

/// Equal lists have equal digests.
pub(super) fn digest(list: &[u32]) -> u32 {
    let absorb = |state: u64, &member: &u32| {
        (state.rotate_left(32) ^ u64::from(member)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (list.iter().fold(1, absorb) >> 32) as u32
}

/// A sum for each member. A new count starts above all the old sums, instead of wiping them.
#[derive(Default)]
pub(super) struct Counts {
    sums: Vec<u32>,
    highest: u32,
}

impl Counts {
    /// Gives the value that stands for zero in sums of at most `most`, and the sums.
    fn start(&mut self, most: u32, member_count: usize) -> (u32, &mut [u32]) {
        if self.sums.is_empty() || self.highest.checked_add(most).is_none() {
            (self.sums, self.highest) = (vec![0; member_count], 0);
        }
        self.highest += most;
        (self.highest - most, &mut self.sums)
    }
}

pub(super) struct Lists {
    members: Vec<u32>,
    /// This many entries, from each on, have been irrelevant together.
    skips: Vec<AtomicU32>,
    starts: Vec<u32>,
    weights: Vec<u32>,
    /// Member i is in the lists `memberships[bounds[i]..bounds[i + 1]]`.
    memberships: Vec<u32>,
    bounds: Vec<u32>,
}

impl Lists {
    pub(super) fn bytes(&self) -> usize {
        ENTRY_BYTES * self.members.len() + LIST_BYTES * self.weights.len()
    }

    /// The lists that `member` is in, and their weights.
    pub(super) fn with(&self, member: u32) -> impl Iterator<Item = (&[u32], u32)> {
        self.of(member).map(|list| {
            let entries = self.starts[list] as usize..self.starts[list + 1] as usize;
            (&self.members[entries], self.weights[list])
        })
    }

    /// For each list that `later` is in, visits the earlier members that are not irrelevant. Gives the number
    /// of visits.
    #[inline]
    pub(super) fn walk(
        &self,
        later: u32,
        is_irrelevant: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let mut visits = 0;
        for list in self.of(later) {
            let mut at = self.starts[list] as usize;
            // This cannot run off the list: `later` is in it, and a skip ends at a member at which another search stopped.
            while self.members[at] < later {
                if is_irrelevant(self.members[at]) {
                    at = self.skip(at, later, &is_irrelevant);
                } else {
                    visit(self.members[at])?;
                    (at, visits) = (at + 1, visits + 1);
                }
            }
        }
        Ok(visits)
    }

    /// Finds the earlier members whose lists in common with `later` weigh at least `least`, and gives
    /// those weights. Irrelevant members may be left out or undercounted. Also gives the entries counted.
    pub(super) fn count(
        &self,
        later: u32,
        least: u32,
        is_irrelevant: impl Fn(u32) -> bool,
        counts: &mut Counts,
    ) -> (Vec<(u32, u32)>, usize) {
        let most: u32 = self.of(later).map(|list| self.weights[list]).sum();
        if most < least {
            return (Vec::new(), 0);
        }
        let (zero, sums) = counts.start(most, self.bounds.len());
        let (goal, mut found, mut visits) = (zero + least, Vec::new(), 0);
        for list in self.of(later) {
            let (mut at, weight) = (self.starts[list] as usize, self.weights[list]);
            let members = &self.members[at..self.starts[list + 1] as usize];
            let end = at + members.partition_point(|&member| member < later);
            while let start = self.skip(at, later, &is_irrelevant)
                && start < end
            {
                at = end.min(start + BLOCK);
                for &member in &self.members[start..at] {
                    let sum = sums[member as usize].max(zero) + weight;
                    sums[member as usize] = sum;
                    // One comparison for: the sum has reached the goal, and had not before.
                    if sum.wrapping_sub(goal) < weight {
                        found.push((member, 0));
                    }
                }
                visits += at - start;
            }
        }
        for (member, weight) in &mut found {
            *weight = sums[*member as usize] - zero;
        }
        (found, visits)
    }

    fn of(&self, member: u32) -> impl Iterator<Item = usize> {
        let (start, end) = (
            self.bounds[member as usize],
            self.bounds[member as usize + 1],
        );
        let lists = &self.memberships[start as usize..end as usize];
        lists.iter().map(|&list| list as usize)
    }

    /// The end of the run of irrelevant members that starts at `start`.
    fn skip(&self, start: usize, later: u32, is_irrelevant: impl Fn(u32) -> bool) -> usize {
        let (mut at, mut steps) = (start, 0);
        while self.members[at] < later && is_irrelevant(self.members[at]) {
            at += self.skips[at].load(Relaxed) as usize;
            steps += 1;
        }
        if steps > WORTHWHILE_STEPS {
            self.skips[start].store((at - start) as u32, Relaxed);
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use super::{Builder, Counts};

    /// The lists are those of the multiples of 1, 2 and 3. Clusters form long runs in them.
    #[test]
    fn skipping_loses_only_irrelevant_members() {
        const COUNT: u32 = 900;
        let mut builder = Builder::new(1 << 20);
        for step in 1..4 {
            assert!(builder.add(&Vec::from_iter((0..COUNT).step_by(step)), 1 << 28));
        }
        let lists = builder.finish(COUNT as usize);
        let cluster = |member: u32| (member / 350 % 2, member % 97 == 96);
        let mut counts = Counts::default();
        // Threads get ahead of one another, so searches come in any order.
        for later in (0..COUNT).map(|turn| turn * 77 % COUNT) {
            let is_irrelevant = |member| cluster(member) == cluster(later);
            let in_both = |member: u32| (1..4).filter(move |n| member % n + later % n == 0);
            let open = (0..later).filter(|&member| !is_irrelevant(member));

            let mut visited = Vec::new();
            let visit = |member| {
                visited.push(member);
                Ok(())
            };
            lists.walk(later, is_irrelevant, visit).unwrap();
            visited.sort_unstable();
            let visits = |member| in_both(member).map(move |_| member);
            assert_eq!(visited, Vec::from_iter(open.clone().flat_map(visits)));

            // Such weights make the sums start afresh every few counts.
            let (mut found, _) = lists.count(later, 2 << 28, is_irrelevant, &mut counts);
            found.retain(|&(member, _)| !is_irrelevant(member));
            found.sort_unstable();
            let weighed = open.map(|member| (member, (in_both(member).count() as u32) << 28));
            assert_eq!(found, Vec::from_iter(weighed.filter(|it| it.1 >= 2 << 28)));
        }
    }
}
