//! From candidates to decisions.

mod greedy;
mod transitive;

use itertools::Itertools;
use minwise_corpus::{Documents, Error};
use rayon::prelude::*;

pub(crate) use greedy::greedy;
pub(crate) use transitive::transitive;

use crate::Pair;
use crate::buckets::Buckets;
use crate::forest::Forest;
use crate::matcher::Matcher;

/// Documents in one parallel task. They vary so much in length that tasks must be small.
const TASK_DOCUMENTS: usize = 16;

/// Every match, in order.
pub(crate) fn all_pairs(
    buckets: &Buckets,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<Pair>, Error> {
    let matches_of = |&later: &u32| {
        let lists = buckets.memberships.get(later as usize).iter();
        let lists = lists.map(|&bucket| buckets.members.get(bucket));
        matcher.matches(later, candidates(later, lists))
    };
    let documents = buckets
        .components
        .items
        .par_iter()
        .with_max_len(TASK_DOCUMENTS);
    let mut pairs: Vec<Pair> = documents
        .flat_map_iter(matches_of)
        .collect::<Result<_, _>>()?;
    pairs.par_sort_unstable_by_key(|pair| (pair.earlier, pair.later));
    Ok(pairs)
}

/// What [`greedy()`] would remove, read off [`all_pairs`].
pub(crate) fn greedy_from_pairs(pairs: &[Pair], document_count: usize) -> Vec<Pair> {
    let mut is_removed = vec![false; document_count];
    let mut removed = Vec::new();
    // A document's pairs with earlier ones all come before its pairs with later ones.
    for &pair in pairs {
        if !is_removed[pair.earlier] && !is_removed[pair.later] {
            is_removed[pair.later] = true;
            removed.push(pair);
        }
    }
    removed
}

/// What [`transitive()`] would remove, read off [`all_pairs`].
pub(crate) fn transitive_from_pairs(
    pairs: &[Pair],
    buckets: &Buckets,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<Pair>, Error> {
    let mut forest = Forest::new(buckets.memberships.len());
    for pair in pairs {
        forest.join(pair.earlier as u32, pair.later as u32);
    }
    let firsts = buckets
        .components
        .items
        .iter()
        .map(|&at| (forest.root(at), at));
    measure_against_firsts(firsts.collect(), matcher)
}

/// Takes (first of its component, document) for some documents, and pairs up those that differ.
fn measure_against_firsts(
    firsts: Vec<(u32, u32)>,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<Pair>, Error> {
    let removed = firsts
        .into_par_iter()
        .filter(|(first, document)| first != document);
    removed
        .map(|(first, document)| matcher.measure(first, document))
        .collect()
}

/// The documents before `later` in any of the sorted `lists`: in order, once each, and lazily.
fn candidates<'a>(later: u32, lists: impl Iterator<Item = &'a [u32]>) -> impl Iterator<Item = u32> {
    let earlier = move |list: &'a [u32]| list.iter().copied().take_while(move |&at| at < later);
    lists.map(earlier).kmerge().dedup()
}
