//! Deciding about a component of any size, by a block nested-loop join.
//!
//! A component that does not fit the memory is cut into pieces, of which any two do. Each piece is then joined with those
//! before it. With k pieces that takes up to k²/2 joins. A group of near-duplicates takes only about k, since the removed
//! are not loaded again, nor two pieces that lie within one cluster.

use itertools::Itertools;
use rayon::prelude::*;

use super::{Findings, greedy, pairs, transitive};
use crate::component::{Component, Task};
use crate::forest::Forest;
use crate::join::Context;
use crate::load::Workspace;
use crate::{Error, Pair};

/// A component, of which only the positions are in memory.
pub(super) struct Pieces<'a> {
    context: &'a Context<'a>,
    positions: Vec<u32>,
    /// The memory that it would take whole.
    pub(super) bytes: usize,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(context: &'a Context<'a>, positions: Vec<u32>) -> Result<Self, Error> {
        Ok(Self {
            bytes: bytes_of(context, &positions)?,
            context,
            positions,
        })
    }

    /// `share` is that of [`Task::share`].
    pub(super) fn decide(&self, share: f64, findings: &Findings) -> Result<(), Error> {
        let pieces = match self.bytes <= self.context.tuning.component_bytes {
            true => vec![&self.positions[..]],
            false => self.cut(&self.positions)?,
        };
        let rule = self.context.join.rule;
        if rule.list_pairs {
            self.list_pairs(&pieces, share, findings)?;
        }
        if rule.transitive {
            self.remove_transitively(&pieces, share, findings)?;
        } else if !rule.list_pairs {
            self.remove_greedily(&pieces, share, findings)?;
        }
        self.positions
            .iter()
            .for_each(|&position| self.context.sets.forget(position));
        Ok(())
    }

    /// Cuts `positions` into consecutive pieces. A member that is too large for any is a piece by itself.
    fn cut<'p>(&self, positions: &'p [u32]) -> Result<Vec<&'p [u32]>, Error> {
        let (mut pieces, mut start, mut bytes) = (Vec::new(), 0, 0);
        for (index, &position) in positions.iter().enumerate() {
            let own = bytes_of(self.context, &[position])?;
            if index > start && bytes + own > self.piece_bytes() {
                pieces.push(&positions[start..index]);
                (start, bytes) = (index, 0);
            }
            bytes += own;
        }
        pieces.extend(Some(&positions[start..]).filter(|it| !it.is_empty()));
        Ok(pieces)
    }

    fn piece_bytes(&self) -> usize {
        self.context.tuning.component_bytes / 2
    }

    fn list_pairs(&self, pieces: &[&[u32]], share: f64, findings: &Findings) -> Result<(), Error> {
        for (number, &piece) in pieces.iter().enumerate() {
            for (reference, task) in tasks(&pieces[..number], piece.len(), share) {
                pairs::list(
                    &Component::new(self.context, [reference, piece].concat(), task)?,
                    findings,
                )?;
            }
        }
        Ok(())
    }

    fn remove_greedily(
        &self,
        pieces: &[&[u32]],
        share: f64,
        findings: &Findings,
    ) -> Result<(), Error> {
        // The kept members of the pieces so far, in pieces of their own; and the memory for the last of those.
        let (mut kept, mut last_bytes) = (Vec::<Vec<u32>>::new(), 0);
        for (number, &piece) in pieces.iter().enumerate() {
            let mut open = piece.to_vec();
            // The kept come in order, so the first match that is found is the earliest.
            for (reference, task) in tasks(&kept, piece.len(), share) {
                if open.is_empty() {
                    self.context.job.advance(task.units)?;
                    continue;
                }
                let mut removed = greedy::removed(&Component::new(
                    self.context,
                    [reference, &open].concat(),
                    task,
                )?)?;
                removed.sort_unstable_by_key(|pair| pair.later);
                let mut gone = removed.iter().map(|pair| pair.later as u32).peekable();
                open.retain(|position| gone.next_if_eq(position).is_none());
                findings.add_removed(removed)?;
            }
            if number + 1 == pieces.len() || open.is_empty() {
                continue;
            }
            let open_bytes = bytes_of(self.context, &open)?;
            match kept.last_mut() {
                Some(last) if last_bytes + open_bytes <= self.piece_bytes() => {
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

    fn remove_transitively(
        &self,
        pieces: &[&[u32]],
        share: f64,
        findings: &Findings,
    ) -> Result<(), Error> {
        let (clusters, count) = (Forest::new(self.positions.len()), self.positions.len());
        if pieces.len() <= 2 {
            let mut links = self.link(self.positions.clone(), &clusters, share, count as u64)?;
            links.sort_unstable_by_key(|link| (link.later, link.earlier));
            return self.remove_all_but_firsts(&clusters, &links, findings);
        }
        // Joining each piece with the first shows most of the largest cluster. Its members then get pieces of their own,
        // and need no joins with each other.
        for (piece, task) in tasks(&pieces[1..], count / 2, share) {
            self.link([pieces[0], piece].concat(), &clusters, share, task.units)?;
        }
        let root = |position: u32| clusters.root(self.member_at(position as usize));
        let sizes = pieces[0].iter().counts_by(|&position| root(position));
        let largest = sizes
            .into_iter()
            .max_by_key(|&(root, size)| (size, root))
            .map(|it| it.0);
        let (inside, outside): (Vec<u32>, Vec<u32>) = self
            .positions
            .iter()
            .partition(|&&it| Some(root(it)) == largest);
        let (inside, outside) = (self.cut(&inside)?, self.cut(&outside)?);
        let (first_outside, pieces) = (inside.len(), [inside, outside].concat());
        for (number, piece) in pieces.iter().enumerate().skip(first_outside) {
            let units = part_of(
                count - count / 2,
                number - first_outside,
                pieces.len() - first_outside,
            );
            for (other, task) in tasks(&pieces[..number], units, share) {
                self.link(
                    other.iter().merge(*piece).copied().collect(),
                    &clusters,
                    share,
                    task.units,
                )?;
            }
        }
        if first_outside == pieces.len() {
            self.context.job.advance((count - count / 2) as u64)?;
        }
        self.remove_all_but_firsts(&clusters, &[], findings)
    }

    /// Connects the `clusters` that matches among these `positions` connect, and gives the matches that it took.
    fn link(
        &self,
        positions: Vec<u32>,
        clusters: &Forest,
        share: f64,
        units: u64,
    ) -> Result<Vec<Pair>, Error> {
        let roots = positions
            .iter()
            .map(|&position| clusters.root(self.member_at(position as usize)));
        let (known, by_root) = (
            Forest::new(positions.len()),
            roots.zip(0..).sorted_unstable().collect_vec(),
        );
        if by_root.iter().map(|it| it.0).all_equal() {
            self.context.job.advance(units)?;
            return Ok(Vec::new());
        }
        for [a, b] in by_root.array_windows().filter(|[a, b]| a.0 == b.0) {
            known.join(a.1, b.1);
        }
        let task = Task {
            reference_count: 0,
            is_self_join: true,
            share,
            units,
        };
        let links = transitive::links(&Component::new(self.context, positions, task)?, known)?;
        for link in &links {
            clusters.join(self.member_at(link.earlier), self.member_at(link.later));
        }
        Ok(links)
    }

    fn member_at(&self, position: usize) -> u32 {
        self.positions
            .partition_point(|&it| (it as usize) < position) as u32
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

/// The joins of a piece with each of the `references`, which share so many `units` of progress. The last also joins the piece
/// with itself, and there is always one.
fn tasks(
    references: &[impl AsRef<[u32]>],
    units: usize,
    share: f64,
) -> impl Iterator<Item = (&[u32], Task)> {
    let count = references.len().max(1);
    (0..count).map(move |number| {
        let reference = references.get(number).map_or(&[][..], AsRef::as_ref);
        let task = Task {
            reference_count: reference.len(),
            is_self_join: number + 1 == count,
            share,
            units: part_of(units, number, count) as u64,
        };
        (reference, task)
    })
}

/// One of `count` nearly equal parts that add up to `whole`.
fn part_of(whole: usize, number: usize, count: usize) -> usize {
    whole / count + usize::from(number < whole % count)
}

/// The memory for a component with these `positions`.
fn bytes_of(context: &Context<'_>, positions: &[u32]) -> Result<usize, Error> {
    // Only the index of an exact search grows with the sets.
    let key_count = match context.join.lsh {
        Some(_) => 0,
        None => positions
            .iter()
            .map(|&it| Ok(context.signatures.set(it)?.key_count))
            .sum::<Result<_, Error>>()?,
    };
    Ok(context.component_bytes(positions.len(), key_count))
}
