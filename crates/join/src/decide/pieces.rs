//! Deciding about a component of any size, by a block nested-loop join.
//!
//! A component that does not fit the memory is cut into consecutive pieces, of which any two do. Each piece is then joined
//! with those before it. With k pieces that takes up to k²/2 joins, but near-duplicates take only k: the removed are not
//! loaded again.

use rayon::prelude::*;

use super::{Findings, greedy, pairs, transitive};
use crate::component::{Component, Task};
use crate::forest::Forest;
use crate::join::Context;
use crate::load::Workspace;
use crate::{Error, Pair};

pub(super) struct Pieces<'a> {
    context: &'a Context<'a>,
    positions: Vec<u32>,
    /// The index at which each piece ends.
    ends: Vec<usize>,
    /// The memory that the component would take whole.
    pub(super) bytes: usize,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(context: &'a Context<'a>, positions: Vec<u32>) -> Result<Self, Error> {
        let room = context.tuning.component_bytes;
        let (mut ends, mut bytes, mut piece_bytes) = (Vec::new(), 0, 0);
        for (index, &position) in positions.iter().enumerate() {
            let own = member_bytes(context, position)?;
            if index > 0 && piece_bytes + own > room / 2 {
                ends.push(index);
                piece_bytes = 0;
            }
            (bytes, piece_bytes) = (bytes + own, piece_bytes + own);
        }
        if bytes <= room {
            ends.clear();
        }
        ends.push(positions.len());
        Ok(Self {
            context,
            positions,
            ends,
            bytes,
        })
    }

    /// `share` is that of [`Task::share`].
    pub(super) fn decide(&self, share: f64, findings: &Findings) -> Result<(), Error> {
        let rule = self.context.join.rule;
        if rule.list_pairs {
            self.list_pairs(share, findings)?;
        }
        if rule.transitive {
            self.remove_transitively(share, findings)?;
        } else if !rule.list_pairs {
            self.remove_greedily(share, findings)?;
        }
        self.positions
            .iter()
            .for_each(|&position| self.context.sets.forget(position));
        Ok(())
    }

    fn pieces(&self) -> impl Iterator<Item = &[u32]> {
        let starts = [0].iter().chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.positions[start..end])
    }

    /// The joins that the piece of this `number` takes part in as the later one, each with its earlier piece.
    fn joins_of(&self, number: usize, share: f64) -> impl Iterator<Item = (&[u32], Task)> {
        let size = self.pieces().nth(number).map_or(0, <[u32]>::len);
        tasks(self.pieces().take(number).collect(), size, share)
    }

    fn list_pairs(&self, share: f64, findings: &Findings) -> Result<(), Error> {
        for (number, piece) in self.pieces().enumerate() {
            for (reference, task) in self.joins_of(number, share) {
                let component = Component::new(self.context, [reference, piece].concat(), task)?;
                pairs::list(&component, findings)?;
            }
        }
        Ok(())
    }

    fn remove_greedily(&self, share: f64, findings: &Findings) -> Result<(), Error> {
        // The kept members of the pieces so far, in pieces of their own; and the memory for the last of those.
        let (mut kept, mut last_bytes) = (Vec::<Vec<u32>>::new(), 0);
        for (number, piece) in self.pieces().enumerate() {
            let mut open = piece.to_vec();
            // The kept come in order, so the first match that is found is the earliest.
            for (reference, task) in
                tasks(kept.iter().map(Vec::as_slice).collect(), piece.len(), share)
            {
                let component = Component::new(self.context, [reference, &open].concat(), task)?;
                let mut removed = greedy::removed(&component)?;
                removed.sort_unstable_by_key(|pair| pair.later);
                let mut gone = removed.iter().map(|pair| pair.later as u32).peekable();
                open.retain(|position| gone.next_if_eq(position).is_none());
                findings.add_removed(removed)?;
            }
            if number + 1 == self.ends.len() {
                break;
            }
            let open_bytes = open
                .iter()
                .map(|&it| member_bytes(self.context, it))
                .sum::<Result<usize, _>>()?;
            match kept.last_mut() {
                Some(last)
                    if last_bytes + open_bytes <= self.context.tuning.component_bytes / 2 =>
                {
                    last.extend(open);
                    last_bytes += open_bytes;
                }
                _ => {
                    kept.push(open);
                    last_bytes = open_bytes;
                }
            }
        }
        Ok(())
    }

    fn remove_transitively(&self, share: f64, findings: &Findings) -> Result<(), Error> {
        let clusters = Forest::new(self.positions.len());
        let index = |position: usize| {
            self.positions
                .partition_point(|&it| (it as usize) < position) as u32
        };
        let mut links = Vec::new();
        for (number, piece) in self.pieces().enumerate() {
            for (earlier, task) in self.joins_of(number, share) {
                let mut members = [earlier, piece].into_iter().flat_map(|positions| {
                    let start = positions.first().map_or(0, |&first| index(first as usize));
                    start..start + positions.len() as u32
                });
                let first = members.next().unwrap_or(0);
                if members.all(|member| clusters.connects(first, member)) {
                    self.context.job.advance(task.units)?;
                    continue;
                }
                // A match within either piece may spare many between them, so all are sought.
                let task = Task {
                    reference_count: 0,
                    is_self_join: true,
                    ..task
                };
                links = transitive::links(&Component::new(
                    self.context,
                    [earlier, piece].concat(),
                    task,
                )?)?;
                links
                    .iter()
                    .for_each(|link| clusters.join(index(link.earlier), index(link.later)));
            }
        }
        links.sort_unstable_by_key(|link| (link.later, link.earlier));
        self.remove_all_but_firsts(&clusters, &links, findings)
    }

    /// Removes each member for the first of its cluster. Their similarity is measured, unless it is among the `known`.
    fn remove_all_but_firsts(
        &self,
        clusters: &Forest,
        known: &[Pair],
        findings: &Findings,
    ) -> Result<(), Error> {
        let Context {
            signatures, sets, ..
        } = self.context;
        let remove = |workspace: &mut Workspace, member: u32| {
            let [first, own] =
                [clusters.root(member), member].map(|it| self.positions[it as usize]);
            let found = known
                .binary_search_by_key(&(own as usize, first as usize), |it| (it.later, it.earlier));
            let jaccard = match found {
                Ok(index) => Some(known[index].jaccard),
                Err(_) => sets.similarity(
                    [signatures.set(first)?, signatures.set(own)?],
                    0.0,
                    workspace,
                )?,
            };
            findings.add_removed([Pair::new(first, own, jaccard.unwrap_or(0.0))])
        };
        let members = (0..self.positions.len() as u32).into_par_iter();
        members
            .filter(|&member| clusters.root(member) != member)
            .try_for_each_init(Workspace::default, remove)
    }
}

/// The joins of a piece of this `size` with each of the `references`. The last also joins the piece with itself.
fn tasks(
    mut references: Vec<&[u32]>,
    size: usize,
    share: f64,
) -> impl Iterator<Item = (&[u32], Task)> {
    if references.is_empty() {
        references.push(&[]);
    }
    let count = references.len();
    references
        .into_iter()
        .enumerate()
        .map(move |(number, reference)| {
            let task = Task {
                reference_count: reference.len(),
                is_self_join: number + 1 == count,
                share,
                units: (size * (number + 1) / count - size * number / count) as u64,
            };
            (reference, task)
        })
}

fn member_bytes(context: &Context<'_>, position: u32) -> Result<usize, Error> {
    // Only the index of an exact search grows with the sets.
    let key_count = match context.join.lsh {
        Some(_) => 0,
        None => context.signatures.set(position)?.key_count,
    };
    Ok(context.component_bytes(1, key_count))
}
