//! A sweep over all pairs, for small sets that have no rare keys: log lines, titles, character trigrams. No index keeps
//! those apart, so the sweep makes each pair cheap instead.
//!
//! Keys are hashed into bins, and each bin has a bitmap of the members that hold a key in it. A member whose bit is clear
//! in one of the query's bins lacks a key of the query: a *miss*. Sets Q and M match only if they share
//! need(Q) + need(M) keys, where need(S) = t/(1 + t) · |S|. So M is ruled out once
//!
//! ```text
//! need(M) + misses > |Q| − need(Q).
//! ```
//!
//! The left side is counted for a *block* of 512 members at a time, in [`counters`]. The query's rarest bins come first,
//! so most blocks are ruled out long before its last. Keys that share a bin can only hide a miss, so no match is lost. The
//! *survivors* then have their [`Parities`] compared, which hide other differences than the bins do.

mod counters;

use std::hint::black_box;
use std::ops::Range;

use rayon::prelude::*;

use super::{Parities, Searcher, Source};
use crate::Error;
use crate::arch::vectorised;
use crate::component::Component;
use crate::load::{Workspace, least_overlap, least_shared, scramble};
use counters::{BLOCK, Counters, GROUP, Lanes, UNIT};

/// The least and the most bins. Each takes a bit for every member.
const BIN_COUNTS: (usize, usize) = (1024, 2048);
/// With fewer bins than this for each key of an average set, too many misses would be hidden.
const LEAST_BINS_PER_KEY: usize = 4;
/// The most queries in a [`Tile`].
const MOST_QUERIES: usize = 512;
/// The rough time, in nanoseconds, to add a group of bitmaps, to step over a survivor, and to compare its parities.
const GROUP_COST: usize = 8;
const SURVIVOR_COST: usize = 2;
const PARITY_COST: usize = 30;

pub(crate) struct Sweep {
    blocks: Vec<Block>,
    /// The bins, from the one with the fewest members on.
    by_rarity: Vec<u16>,
    threshold: f64,
}

struct Block {
    members: Vec<Parities>,
    /// The members' needs.
    needs: Counters,
    /// For each bin, the members that miss it; and last, a bin that nobody misses.
    misses: Vec<Lanes>,
}

/// The members that are not ruled out, for some consecutive queries. These are swept together, so that each block is
/// fetched from memory once for them all.
#[derive(Default)]
pub(super) struct Tile {
    first: usize,
    /// For each query, masks of 64 members, each with the number of its first.
    survivors: Vec<Vec<(u32, u64)>>,
}

struct Query {
    member: usize,
    /// Its bins, the rarest first.
    bins: Vec<[u16; GROUP]>,
    /// The need of its smallest match.
    least_need: usize,
    /// The right side of the module's inequality.
    limit: usize,
}

impl Sweep {
    /// The rough time for each pair, in nanoseconds, unless the sets are too large for a sweep.
    pub(crate) fn pair_cost(component: &Component<'_>) -> Option<f64> {
        let mean_size = component.key_count() / component.len();
        // A query takes about twice as many bins as it may miss, and setting the counters costs as much as a group.
        let group_count = 2.0 + 2.0 * (1.0 - component.threshold) * mean_size as f64 / GROUP as f64;
        let block_cost = group_count * GROUP_COST as f64;
        (LEAST_BINS_PER_KEY * mean_size <= BIN_COUNTS.1).then_some(block_cost / BLOCK as f64)
    }

    /// Reads every member's set.
    pub(crate) fn new(component: &Component<'_>) -> Result<Self, Error> {
        let roomy = 2 * LEAST_BINS_PER_KEY * component.key_count() / component.len();
        let bin_count = roomy.next_power_of_two().clamp(BIN_COUNTS.0, BIN_COUNTS.1);
        let firsts = (0..component.len()).into_par_iter().step_by(BLOCK);
        let blocks = firsts.map_init(Workspace::default, |workspace, first| {
            Block::new(component, first, bin_count, workspace)
        });
        let blocks: Vec<Block> = blocks.collect::<Result<_, _>>()?;
        let mut by_rarity = Vec::from_iter(0..bin_count as u16);
        by_rarity.sort_by_cached_key(|&bin| {
            let miss_counts = blocks.iter().map(|it| it.misses[usize::from(bin)].count());
            std::cmp::Reverse(miss_counts.sum::<usize>())
        });
        Ok(Self {
            blocks,
            by_rarity,
            threshold: component.threshold,
        })
    }

    fn query(&self, member: usize) -> Query {
        let (block, lane) = (&self.blocks[member / BLOCK], member % BLOCK);
        let own = self
            .by_rarity
            .iter()
            .filter(|&&bin| !block.misses[usize::from(bin)].has(lane));
        let mut bins = Vec::from_iter(own.copied());
        bins.resize(
            bins.len().next_multiple_of(GROUP),
            self.by_rarity.len() as u16,
        );
        let size = block.members[lane].size();
        Query {
            member,
            bins: bins.as_chunks().0.to_vec(),
            least_need: need(least_shared(size, self.threshold), self.threshold),
            limit: UNIT * size - need(size, self.threshold),
        }
    }

    /// The tile of these `members`, and the number of groups that it took.
    #[inline(always)]
    fn sweep(&self, members: Range<usize>) -> (Tile, usize) {
        let queries = Vec::from_iter(members.clone().map(|member| self.query(member)));
        let (mut survivors, mut group_count) = (vec![Vec::new(); queries.len()], 0);
        for (block, start) in self.blocks.iter().zip((0..members.end).step_by(BLOCK)) {
            // The queries would fetch the bitmaps one by one, in an order that the CPU cannot foresee.
            if queries.len() >= MOST_QUERIES / 8 {
                black_box(block.misses.iter().filter(|it| it.has(0)).count());
            }
            for (query, survivors) in queries.iter().zip(&mut survivors) {
                let Some(lanes) = block.survivors(query, &mut group_count) else {
                    continue;
                };
                for (mask, from) in lanes
                    .words()
                    .into_iter()
                    .zip((start..query.member).step_by(64))
                {
                    let earlier = mask & u64::MAX >> 64_usize.saturating_sub(query.member - from);
                    survivors.extend((earlier != 0).then_some((from as u32, earlier)));
                }
            }
        }
        (
            Tile {
                first: members.start,
                survivors,
            },
            group_count,
        )
    }

    fn parities(&self, member: u32) -> &Parities {
        &self.blocks[member as usize / BLOCK].members[member as usize % BLOCK]
    }
}

/// need(S) for a set of this `size`, in the counters' unit. It is rounded down, which can only rule out less.
fn need(size: usize, threshold: f64) -> usize {
    (UNIT as f64 * least_overlap(threshold, size)) as usize
}

impl Block {
    fn new(
        component: &Component<'_>,
        first: usize,
        bin_count: usize,
        workspace: &mut Workspace,
    ) -> Result<Self, Error> {
        let (mut members, mut misses) = (Vec::new(), vec![Lanes::ALL; bin_count]);
        for (lane, member) in (first..component.len().min(first + BLOCK)).enumerate() {
            let mut parities = Parities::default();
            component
                .sets
                .distinct_keys_once(component.set(member as u32), workspace, |keys| {
                    for hash in keys.iter().map(|&key| scramble(scramble(key))) {
                        misses[(hash >> (64 - bin_count.ilog2())) as usize].clear(lane);
                        parities.add(hash);
                    }
                    Ok(())
                })?;
            members.push(parities);
        }
        misses.reserve_exact(1);
        misses.push(Lanes::NONE);
        let needs = Counters::new(
            members
                .iter()
                .map(|it| need(it.size(), component.threshold)),
        );
        Ok(Self {
            members,
            needs,
            misses,
        })
    }

    /// The members that `query` does not rule out, if there are any. Counts the groups that it takes.
    #[inline(always)]
    fn survivors(&self, query: &Query, group_count: &mut usize) -> Option<Lanes> {
        *group_count += 1;
        let Some((mut sums, over)) = self.needs.limited_to(query.limit) else {
            return Some(Lanes::ALL);
        };
        let mut ruled_out = over | self.needs.below(query.least_need);
        for bins in &query.bins {
            *group_count += 1;
            ruled_out = ruled_out
                | sums.add_units(
                    #[inline(always)]
                    |index| self.misses[usize::from(bins[index])],
                );
            if ruled_out.is_all() {
                return None;
            }
        }
        Some(!ruled_out)
    }
}

impl Source for Sweep {
    fn prepare(&self, members: Range<usize>, searcher: &mut Searcher) -> usize {
        let (tile, group_count) = vectorised(
            #[inline(always)]
            || self.sweep(members.clone()),
        );
        let mask_count: usize = tile.survivors.iter().map(Vec::len).sum();
        searcher.tile = tile;
        searcher.cost += GROUP_COST * group_count;
        // Tiles start small, since a walk can give up only between them. They shrink if many survive, to bound their memory.
        match 2 * mask_count <= self.blocks.len() * BLOCK {
            true => (2 * members.len()).min(MOST_QUERIES),
            false => members.len().div_ceil(2),
        }
    }

    fn search(
        &self,
        later: u32,
        searcher: &mut Searcher,
        is_irrelevant: impl Fn(u32) -> bool,
        mut offer: impl FnMut(u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (tile, query) = (&searcher.tile, later as usize);
        for &(from, mut mask) in &tile.survivors[query - tile.first] {
            while mask != 0 {
                let earlier = from + mask.trailing_zeros();
                mask &= mask - 1;
                searcher.cost += SURVIVOR_COST;
                if is_irrelevant(earlier) {
                    continue;
                }
                searcher.cost += PARITY_COST;
                if self
                    .parities(earlier)
                    .may_match(self.parities(later), self.threshold)
                {
                    offer(earlier)?;
                }
            }
        }
        Ok(())
    }
}
