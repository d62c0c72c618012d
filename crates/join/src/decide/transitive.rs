//! Keeps the first member of each cluster: a set that chains of matches connect.
//!
//! One match joins a member to a whole cluster, and makes the rest of that cluster irrelevant. Which match
//! does so depends on the threads, but the clusters do not.

use rayon::prelude::*;

use super::verifier::Verifier;
use super::walk::{Rule, Worker, walk};
use crate::candidates::Source;
use crate::component::Component;
use crate::forest::Forest;
use crate::{Error, Pair};

/// A *star* is a member and all its matches. Finding one costs a look at every member that is still alone, so another
/// is tried only if the last has joined one in so many of them.
const LEAST_STAR_SHARE: usize = 8;

/// Enough matches to connect each cluster, beyond the connections that the `clusters` have already.
pub(super) fn links(component: &Component<'_>, clusters: Forest) -> Result<Vec<Pair>, Error> {
    let stars = join_stars(component, &clusters)?;
    let mut links = Vec::from_iter(stars.into_iter().map(|it| component.locate(it)));
    if (0..component.len() as u32).any(|member| clusters.root(member) != 0) {
        links.extend(walk(
            component,
            &Transitive {
                component,
                clusters,
            },
        )?);
    }
    component.report(1.0)?;
    Ok(links)
}

/// Joins each large group of near-duplicates to its first member, and gives the matches.
///
/// The walk would find the same clusters. But its threads take neighbouring members, which are not
/// yet joined to each other, so each would wait for another's set only to check a needless pair.
fn join_stars(component: &Component<'_>, clusters: &Forest) -> Result<Vec<Pair>, Error> {
    let (mut links, mut alone) = (Vec::new(), Vec::from_iter(0..component.len() as u32));
    while let [first, ref others @ ..] = alone[..]
        && others.len() >= component.tuning.few
    {
        let star: Vec<Pair> = others
            .par_iter()
            .filter(|&&other| {
                !clusters.connects(first, other) && component.is_promising(first, other)
            })
            .map_init(
                || Verifier::new(component),
                |verifier, &other| verifier.check(first, other),
            )
            .filter_map(Result::transpose)
            .collect::<Result<_, _>>()?;
        for link in &star {
            clusters.join(first, link.later as u32);
        }
        let is_large = star.len() > others.len() / LEAST_STAR_SHARE;
        links.extend(star);
        if !is_large {
            break;
        }
        alone.retain(|&member| clusters.root(member) != first);
    }
    Ok(links)
}

struct Transitive<'a> {
    component: &'a Component<'a>,
    clusters: Forest,
}

impl Rule for Transitive<'_> {
    fn decide(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<(), Error> {
        let is_joined = |earlier| self.clusters.connects(earlier, later);
        let mut join = |earlier| {
            // The first of a cluster is worth a try, since the similarity to it is wanted anyway.
            let first = self.clusters.root(earlier);
            let is_worth_it = first != earlier && self.component.is_promising(first, later);
            for earlier in is_worth_it.then_some(first).into_iter().chain([earlier]) {
                if !is_joined(earlier)
                    && let Some(link) = worker.verifier.check(earlier, later)?
                {
                    self.clusters.join(earlier, later);
                    worker.found.push(link);
                }
            }
            Ok(())
        };
        // In a chain of revisions, the likeliest match is the one just before.
        if later > 0 && self.component.is_promising(later - 1, later) {
            join(later - 1)?;
        }
        source.search(later, &mut worker.searcher, is_joined, join)
    }
}
