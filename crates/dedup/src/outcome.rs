//! What a run found, and its reports.

use std::borrow::Cow;
use std::io::{self, Write};

use itertools::Itertools;
use minwise_corpus::PairTable;

use crate::Known;

/// Two documents, by their positions in the input, and the similarity of their full sets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The one that comes first.
    pub earlier: usize,
    /// The other.
    pub later: usize,
    /// Their Jaccard similarity.
    pub jaccard: f64,
}

impl Pair {
    pub(crate) fn new(earlier: u32, later: u32, jaccard: f64) -> Self {
        Self {
            earlier: earlier as usize,
            later: later as usize,
            jaccard,
        }
    }
}

/// Which documents stay, and why the others go.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub(crate) document_count: usize,
    pub(crate) empty_count: usize,
    pub(crate) removed: Vec<Pair>,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) known: Vec<Known>,
}

impl Outcome {
    /// The number of documents read.
    pub fn document_count(&self) -> usize {
        self.document_count
    }

    /// The number of documents with no text. They are all kept.
    pub fn empty_count(&self) -> usize {
        self.empty_count
    }

    /// The positions of the kept documents, in order.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        let known = self.known.iter().map(|it| it.position);
        let mut gone = self
            .removed
            .iter()
            .map(|it| it.later)
            .merge(known)
            .peekable();
        (0..self.document_count).filter(move |at| gone.next_if_eq(at).is_none())
    }

    /// The number of kept documents.
    pub fn kept_count(&self) -> usize {
        self.document_count - self.removed.len() - self.known.len()
    }

    /// The documents that go because they match one in a sketch file, in order. They are not among
    /// the [`removed`](Self::removed).
    pub fn known(&self) -> &[Known] {
        &self.known
    }

    /// Each removed document, in order, as the `later` of a pair. The `earlier` is its earliest kept
    /// match or, in a transitive run, the first of its component.
    pub fn removed(&self) -> &[Pair] {
        &self.removed
    }

    /// Every match, ordered by `earlier` and then `later`, if the options asked for the list.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// [`removed`](Self::removed) and [`known`](Self::known), in order, as a table with the columns `id`,
    /// `kept_id` and `jaccard`.
    pub fn removed_table<'a, 'id: 'a>(
        &'a self,
        id: impl Fn(usize) -> Cow<'id, str> + Copy + 'a,
    ) -> PairTable<'a> {
        let removed = self.removed.iter();
        let removed = removed
            .map(move |it| -> (_, Cow<'a, str>, _) { (it.later, id(it.earlier), it.jaccard) });
        let known = self.known.iter();
        let known = known.map(|it| (it.position, Cow::from(&it.old.id), it.old.jaccard));
        let rows = removed.merge_by(known, |a, b| a.0 < b.0);
        let rows = rows.map(move |(position, kept_id, jaccard)| ([id(position), kept_id], jaccard));
        PairTable::new(["id", "kept_id", "jaccard"], rows)
    }

    /// [`known`](Self::known) and then [`pairs`](Self::pairs), as a table with the columns `id_a`, `id_b`
    /// and `jaccard`.
    pub fn pairs_table<'a, 'id: 'a>(
        &'a self,
        id: impl Fn(usize) -> Cow<'id, str> + Copy + 'a,
    ) -> PairTable<'a> {
        let known = self.known.iter();
        let known = known.map(move |it| ([Cow::from(&it.old.id), id(it.position)], it.old.jaccard));
        let pairs = self.pairs.iter();
        let pairs = pairs.map(move |it| ([id(it.earlier), id(it.later)], it.jaccard));
        PairTable::new(["id_a", "id_b", "jaccard"], known.chain(pairs))
    }

    /// Writes the [`removed_table`](Self::removed_table) as TSV. An id with a tab, a line break or a
    /// quotation mark is quoted, as in CSV.
    pub fn write_removed<'a>(
        &self,
        id: impl Fn(usize) -> Cow<'a, str>,
        writer: impl Write,
    ) -> io::Result<()> {
        self.removed_table(&id).write_tsv(writer)
    }

    /// Writes the [`pairs_table`](Self::pairs_table) likewise.
    pub fn write_pairs<'a>(
        &self,
        id: impl Fn(usize) -> Cow<'a, str>,
        writer: impl Write,
    ) -> io::Result<()> {
        self.pairs_table(&id).write_tsv(writer)
    }
}
