//! Groups of documents that no match leaves. Each is settled on its own, so few texts are in use at
//! a time.

use rayon::prelude::*;

use crate::candidates::Prefixes;
use crate::forest::Forest;
use crate::roster::Roster;
use crate::sets::Sets;
use crate::tuning::Tuning;

/// Each band in hand takes memory for every document, so more threads than this share bands.
pub(crate) const BANDS_AT_ONCE: usize = 4;

/// One group. Its *members* are numbered from 0, in input order.
pub(crate) struct Component<'a> {
    /// Each member's position in the input.
    pub(crate) documents: &'a [u32],
    /// Its share of the memory that does not grow with the number of documents.
    pub(crate) share: f64,
    pub(crate) roster: &'a Roster,
    /// The index of an exact search, which takes the place of the signatures.
    pub(crate) prefixes: Option<&'a Prefixes>,
    pub(crate) sets: &'a Sets<'a>,
    pub(crate) threshold: f64,
    pub(crate) tuning: Tuning,
}

impl Component<'_> {
    pub(crate) fn len(&self) -> usize {
        self.documents.len()
    }

    pub(crate) fn document(&self, member: u32) -> u32 {
        self.documents[member as usize]
    }

    /// The number of keys in all the texts, repeats included.
    pub(crate) fn key_count(&self) -> usize {
        let counts = self.documents.iter().map(|&at| self.roster.key_count(at));
        counts.sum()
    }

    /// Whether two members meet all the conditions of a match but the check of their full sets.
    pub(crate) fn are_candidates(&self, a: u32, b: u32) -> bool {
        self.prefixes.is_some()
            || self
                .roster
                .are_candidates(self.document(a), self.document(b))
    }

    pub(crate) fn is_promising(&self, a: u32, b: u32) -> bool {
        match self.prefixes {
            Some(prefixes) => prefixes.is_promising(a, b),
            None => self.roster.is_promising(self.document(a), self.document(b)),
        }
    }

    /// The memory that it may use to find candidates.
    pub(crate) fn room_bytes(&self) -> usize {
        let signature_bytes = self.roster.signature_bytes();
        let each = self.tuning.document_bytes.saturating_sub(signature_bytes);
        each * self.len() + (self.share * self.tuning.list_bytes as f64) as usize
    }
}

/// The documents of each component that has more than one, in order.
pub(crate) fn components(roster: &Roster, few: usize) -> Vec<Vec<u32>> {
    let documents = roster.participants();
    let forest = Forest::new(roster.document_count());
    let join = |bucket: &[u32]| {
        let at = |index: usize| documents[bucket[index] as usize];
        for later in 1..bucket.len() {
            if bucket.len() > few {
                forest.join(at(0), at(later));
                continue;
            }
            // Most candidates lie far below the threshold, and would tie everything together.
            for (a, b) in (0..later).map(|earlier| (at(earlier), at(later))) {
                if !forest.connects(a, b) && roster.passes_screen(a, b) {
                    forest.join(a, b);
                }
            }
        }
    };
    (0..BANDS_AT_ONCE).into_par_iter().for_each(|first| {
        let mut band = Band::default();
        for number in (first..roster.band_count()).step_by(BANDS_AT_ONCE) {
            band.sort(roster, &documents, number);
            band.for_each_bucket(&join);
        }
    });

    let rooted = documents.iter().map(|&at| (forest.root(at), at));
    let mut rooted = Vec::from_iter(rooted.filter(|(root, at)| root != at));
    rooted.par_sort_unstable();
    let with_root = |group: &[(u32, u32)]| {
        let others = group.iter().map(|&(_, document)| document);
        [group[0].0].into_iter().chain(others).collect()
    };
    rooted.chunk_by(|a, b| a.0 == b.0).map(with_root).collect()
}

/// Some documents, sorted by their digests in one band.
#[derive(Default)]
pub(crate) struct Band {
    /// A digest, above an index into the documents.
    entries: Vec<u64>,
}

impl Band {
    pub(crate) fn sort(&mut self, roster: &Roster, documents: &[u32], number: usize) {
        let entry = |(index, &at)| u64::from(roster.digests(at)[number]) << 32 | index as u64;
        self.entries.clear();
        self.entries.extend(documents.iter().enumerate().map(entry));
        self.entries.sort_unstable();
    }

    /// Visits the indices, in order, of each group of two or more documents with one digest.
    pub(crate) fn for_each_bucket(&self, mut visit: impl FnMut(&[u32])) {
        let mut bucket = Vec::new();
        for group in self.entries.chunk_by(|a, b| a >> 32 == b >> 32) {
            if group.len() > 1 {
                bucket.clear();
                bucket.extend(group.iter().map(|&entry| entry as u32));
                visit(&bucket);
            }
        }
    }
}
