//! Who shares a band with whom.

use std::ops::Range;

use rayon::prelude::*;

use crate::forest::Forest;

/// Many short lists in one allocation.
pub(crate) struct Lists<T> {
    pub(crate) items: Vec<T>,
    /// List i is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
}

impl<T: Copy> Lists<T> {
    fn new() -> Self {
        Self {
            items: Vec::new(),
            bounds: vec![0],
        }
    }

    fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.bounds.push(self.items.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn range(&self, list: usize) -> Range<usize> {
        self.bounds[list]..self.bounds[list + 1]
    }

    pub(crate) fn get(&self, list: usize) -> &[T] {
        &self.items[self.range(list)]
    }

    fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|list| self.get(list))
    }
}

/// The buckets with at least two documents. A bucket is all the documents with one digest in one
/// band.
pub(crate) struct Buckets {
    /// Each bucket's documents, in input order.
    pub(crate) members: Lists<u32>,
    /// Each document's buckets.
    pub(crate) memberships: Lists<usize>,
    /// The sets of documents that buckets connect, each in input order. No match crosses from one to
    /// another, so they can be settled in any order, and one after the other keeps few texts in use.
    pub(crate) components: Lists<u32>,
}

impl Buckets {
    /// `digests` has `band_count` entries for each document.
    pub(crate) fn new(digests: Vec<u64>, band_count: usize, has_text: &[bool]) -> Self {
        let buckets_of = |band: usize| {
            let documents = (0..has_text.len()).filter(|&at| has_text[at]);
            shared(
                documents
                    .map(|at| (digests[at * band_count + band], at as u32))
                    .collect(),
            )
        };
        let bands: Vec<_> = (0..band_count).into_par_iter().map(buckets_of).collect();
        drop(digests);
        let mut members = Lists::new();
        for band in bands {
            band.iter()
                .for_each(|bucket| members.push(bucket.iter().copied()));
        }
        Self {
            memberships: invert(&members, has_text.len()),
            components: connect(&members, has_text.len()),
            members,
        }
    }
}

/// Groups documents by label, and drops those that are alone with theirs.
fn shared<L: Ord + Copy>(mut labelled: Vec<(L, u32)>) -> Lists<u32> {
    labelled.sort_unstable();
    let mut groups = Lists::new();
    for group in labelled
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|group| group.len() > 1)
    {
        groups.push(group.iter().map(|&(_, document)| document));
    }
    groups
}

fn invert(members: &Lists<u32>, document_count: usize) -> Lists<usize> {
    let mut bounds = vec![0; document_count + 1];
    for &document in &members.items {
        bounds[document as usize] += 1;
    }
    for at in 1..bounds.len() {
        bounds[at] += bounds[at - 1];
    }
    // Each bound is now the end of its list, and moves to the start as the list fills.
    let mut items = vec![0; members.items.len()];
    for (bucket, documents) in members.iter().enumerate() {
        for &document in documents {
            bounds[document as usize] -= 1;
            items[bounds[document as usize]] = bucket;
        }
    }
    Lists { items, bounds }
}

fn connect(members: &Lists<u32>, document_count: usize) -> Lists<u32> {
    let mut forest = Forest::new(document_count);
    for neighbours in members.iter().flat_map(|bucket| bucket.windows(2)) {
        forest.join(neighbours[0], neighbours[1]);
    }
    shared(
        (0..document_count as u32)
            .map(|at| (forest.root(at), at))
            .collect(),
    )
}
