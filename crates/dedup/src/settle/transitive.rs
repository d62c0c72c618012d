//! Keeps the first document of each connected component of matches.
//!
//! One match joins a document to a whole cluster. So each bucket holds its members cluster by
//! cluster, and a large group of copies costs no more than its size. Only a near miss has to be
//! checked against each distinct member.

use std::collections::{HashMap, HashSet};

use minwise_corpus::{Documents, Error};
use rayon::prelude::*;

use super::measure_against_firsts;
use crate::Pair;
use crate::buckets::Buckets;
use crate::forest::Forest;
use crate::matcher::Matcher;

pub(crate) fn transitive(
    buckets: &Buckets,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<Pair>, Error> {
    let settle = |component| {
        let firsts = find_firsts(buckets.components.get(component), buckets, matcher)?;
        measure_against_firsts(firsts, matcher)
    };
    let components = (0..buckets.components.len())
        .into_par_iter()
        .with_max_len(1);
    let removed: Vec<Vec<Pair>> = components.map(settle).collect::<Result<_, _>>()?;
    Ok(removed.concat())
}

/// Gives (first of its cluster, document) for each of `documents`. Within this function a document
/// goes by its index in that slice.
fn find_firsts(
    documents: &[u32],
    buckets: &Buckets,
    matcher: &Matcher<impl Documents>,
) -> Result<Vec<(u32, u32)>, Error> {
    let mut forest = Forest::new(documents.len());
    let mut clusters_by_bucket: HashMap<usize, Vec<Vec<u32>>> = HashMap::new();
    'documents: for (index, &later) in (0..).zip(documents) {
        let own_buckets = buckets.memberships.get(later as usize);
        let mut tried = HashSet::new();
        for cluster in own_buckets
            .iter()
            .filter_map(|it| clusters_by_bucket.get(it))
            .flatten()
        {
            if forest.root(cluster[0]) == forest.root(index) {
                continue;
            }
            // Newest first: in a chain of revisions, that is the likeliest match.
            let untried = cluster.iter().rev().filter(|&&member| tried.insert(member));
            let candidates = untried.map(|&member| documents[member as usize]);
            if let Some(pair) = matcher.matches(later, candidates).next().transpose()? {
                forest.join(cluster[0], index);
                // An equal set has the same matches, so one of the two can stand for both.
                if pair.jaccard == 1.0 {
                    continue 'documents;
                }
            }
        }
        for &bucket in own_buckets {
            absorb(
                index,
                clusters_by_bucket.entry(bucket).or_default(),
                &mut forest,
            );
        }
    }
    let first = |(index, &document)| (documents[forest.root(index) as usize], document);
    Ok((0..).zip(documents).map(first).collect())
}

/// Adds `member` to a bucket's `clusters`, and merges all those that are connected with it.
fn absorb(member: u32, clusters: &mut Vec<Vec<u32>>, forest: &mut Forest) {
    let root = forest.root(member);
    let mut merged = Vec::new();
    for mut cluster in clusters.extract_if(.., |cluster| forest.root(cluster[0]) == root) {
        if cluster.len() > merged.len() {
            std::mem::swap(&mut cluster, &mut merged);
        }
        merged.append(&mut cluster);
    }
    merged.push(member);
    clusters.push(merged);
}
