//! What a run found, and its reports.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use minwise_corpus::PairTable;
use minwise_job::Job;
use minwise_join::Matches;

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
    fn read(pair: Result<minwise_join::Pair, minwise_join::Error>) -> Self {
        let pair = pair.unwrap_or_else(|cause| panic!("{cause}"));
        Self {
            earlier: pair.earlier,
            later: pair.later,
            jaccard: pair.jaccard,
        }
    }
}

/// Which documents stay, and why the others go.
///
/// Lists that outgrow the job's memory lie in a temporary file. [`removed`](Self::removed) and [`pairs`](Self::pairs)
/// load theirs whole, and all other methods read them piece by piece.
///
/// # Panics
///
/// Any method that reads a list does, if the system fails to read back that file.
#[derive(Clone)]
pub struct Outcome {
    matches: Arc<Matches>,
    known: Vec<Known>,
    removed: OnceLock<Vec<Pair>>,
    pairs: OnceLock<Vec<Pair>>,
    pub(crate) job: Job,
}

impl PartialEq for Outcome {
    fn eq(&self, other: &Self) -> bool {
        let counts = |it: &Self| (it.document_count(), it.empty_count());
        counts(self) == counts(other)
            && self.known == other.known
            && self.iter_removed().eq(other.iter_removed())
            && self.iter_pairs().eq(other.iter_pairs())
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome")
            .field("document_count", &self.document_count())
            .field("empty_count", &self.empty_count())
            .field("removed", &self.removed())
            .field("pairs", &self.pairs())
            .field("known", &self.known)
            .finish()
    }
}

impl Outcome {
    pub(crate) fn new(matches: Matches, known: Vec<Known>, job: &Job) -> Self {
        Self {
            matches: Arc::new(matches),
            known,
            removed: OnceLock::new(),
            pairs: OnceLock::new(),
            job: job.clone(),
        }
    }

    /// The number of documents read.
    pub fn document_count(&self) -> usize {
        self.matches.set_count()
    }

    /// The number of documents with no text. They are all kept.
    pub fn empty_count(&self) -> usize {
        self.matches.empty_count()
    }

    /// If a large group of similar documents did not fit the job's budget and was compared in pieces, which is slower: a
    /// budget in bytes that it would fit.
    pub fn wanted_memory(&self) -> Option<u64> {
        self.matches.wanted_memory()
    }

    /// The positions of the kept documents, in order.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        let known = self.known.iter().map(|it| it.position);
        let mut gone = self
            .iter_removed()
            .map(|it| it.later)
            .merge(known)
            .peekable();
        (0..self.document_count()).filter(move |at| gone.next_if_eq(at).is_none())
    }

    /// The number of kept documents.
    pub fn kept_count(&self) -> usize {
        self.document_count() - self.removed_count() - self.known.len()
    }

    /// The documents that go because they match one in a sketch file, in order. They are not among
    /// the [`removed`](Self::removed).
    pub fn known(&self) -> &[Known] {
        &self.known
    }

    /// Each removed document, in order, as the `later` of a pair. The `earlier` is its earliest kept
    /// match or, in a transitive run, the first of its component.
    pub fn removed(&self) -> &[Pair] {
        self.removed.get_or_init(|| self.iter_removed().collect())
    }

    /// The same, one at a time.
    pub fn iter_removed(&self) -> impl Iterator<Item = Pair> {
        self.matches.removed().map(Pair::read)
    }

    /// Their number.
    pub fn removed_count(&self) -> usize {
        self.matches.removed_count()
    }

    /// Every match, ordered by `earlier` and then `later`, if the options asked for the list.
    pub fn pairs(&self) -> &[Pair] {
        self.pairs.get_or_init(|| self.iter_pairs().collect())
    }

    /// The same, one at a time.
    pub fn iter_pairs(&self) -> impl Iterator<Item = Pair> {
        self.matches.pairs().map(Pair::read)
    }

    /// Their number.
    pub fn pair_count(&self) -> u64 {
        self.matches.pair_count()
    }

    /// [`removed`](Self::removed) and [`known`](Self::known), in order, as a table with the columns `id`,
    /// `kept_id` and `jaccard`.
    pub fn removed_table<'a, 'id: 'a>(
        &'a self,
        id: impl Fn(usize) -> Cow<'id, str> + Copy + 'a,
    ) -> PairTable<'a> {
        let removed = self.iter_removed();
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
        let pairs = self.iter_pairs();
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
