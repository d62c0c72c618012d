//! Deduplicating new documents against old ones, of which only sketches are left.
//!
//! The new documents' sketches are filed by band, and the old ones stream past them. New documents that do not fit the
//! memory together are taken in slices, and the old ones stream past each.

use minwise_corpus::Documents;
use minwise_job::{Blob, Job, Stage};
use minwise_kwise::HashFunction;
use minwise_sketch::{Banding, MinHash, Sketch};
use rayon::prelude::*;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::{Found, Row};
use crate::deduplicator::on_few_enough_threads;
use crate::{Deduplicator, Error, Outcome, SketchFile};

/// Progress is reported once in so many old documents.
const REPORT_PERIOD: u64 = 256;

/// A new document that matches an old one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Known {
    /// Its position among the new documents.
    pub position: usize,
    /// The earliest old document that it matches.
    pub old: Found,
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// Like [`run`](Self::run), as if the documents of `old` came first and were all kept.
    ///
    /// A new document matches an old one when they share a band and their *estimated* similarity
    /// reaches the threshold: see [`match_probability`](Self::match_probability). It is then
    /// [`known`](Outcome::known), and takes no further part. Memory does not grow with `old`.
    /// The run cannot be transitive.
    pub fn run_against(
        &self,
        old: &SketchFile,
        documents: &mut impl Documents,
    ) -> Result<Outcome, Error> {
        self.check_against(old)?;
        self.run_stages(Some(old), documents, &Job::new())
    }

    /// The same as a part of `job`: see [`run_with`](Self::run_with).
    pub fn run_against_with(
        &self,
        old: &SketchFile,
        documents: &mut (impl Documents + Send),
        job: &Job,
    ) -> Result<Outcome, Error> {
        self.check_against(old)?;
        on_few_enough_threads(job, || self.run_stages(Some(old), documents, job))
    }

    fn check_against(&self, old: &SketchFile) -> Result<(), Error> {
        if self.options().transitive {
            return Err(Error::TransitiveAgainst);
        }
        Ok(old.identity().check(self.sketcher().identity())?)
    }

    /// The new documents that match an old one, in order. `marks` has those of each batch of them.
    pub(crate) fn find_known(
        &self,
        old: &SketchFile,
        marks: &[Blob],
        job: &Job,
    ) -> Result<Vec<Known>, Error> {
        // The tables of the bands take less than four times the marks.
        let (mut slices, mut bytes) = (vec![Vec::new()], 0);
        for batch in marks {
            bytes += batch.size();
            if bytes > job.working_bytes() / 5 {
                slices.push(Vec::new());
                bytes = batch.size();
            }
            slices.last_mut().expect("there is a slice").push(batch);
        }
        job.begin(
            Stage::Reference,
            Some(slices.len() as u64 * old.document_count()),
        )?;
        let (mut known, mut first) = (Vec::new(), 0);
        for slice in slices {
            let mut newcomers = Newcomers::new(&slice, self)?;
            old.rows(|number, row| {
                newcomers.claim(row, |index, jaccard| {
                    let old = Found {
                        row: number,
                        id: row.id.to_owned(),
                        jaccard,
                    };
                    known.push(Known {
                        position: first + index,
                        old,
                    });
                });
                match (number + 1) % REPORT_PERIOD {
                    0 => job.advance(REPORT_PERIOD).map_err(Error::from),
                    _ => Ok(()),
                }
            })?;
            job.advance(old.document_count() % REPORT_PERIOD)?;
            first += newcomers.is_open.len();
        }
        known.sort_unstable_by_key(|it| it.position);
        Ok(known)
    }

    /// The chance that the estimate for two documents of similarity `jaccard` reaches the threshold,
    /// if slots were independent and perfectly fair. At the threshold itself it is about ½.
    pub fn match_probability(&self, jaccard: f64) -> f64 {
        let slot_count = self.sketcher().identity().size() as u64;
        let agreement = Binomial::new(jaccard.clamp(0.0, 1.0), slot_count);
        agreement.map_or(f64::NAN, |it| it.sf(self.least_agreement() as u64 - 1))
    }

    /// The fewest equal slots that make an estimate of at least the threshold.
    fn least_agreement(&self) -> usize {
        let slot_count = self.sketcher().identity().size();
        let suffices =
            |&slots: &usize| slots as f64 / slot_count as f64 >= self.options().threshold;
        (1..slot_count).find(suffices).unwrap_or(slot_count)
    }
}

/// What is held of a slot. Two different slots share a mark about once in 65,536 times.
fn mark(slot: u64) -> u16 {
    (slot.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as u16
}

/// Adds what is held of a `sketch`: two bytes that tell whether it is of any text, and its slots' marks.
pub(crate) fn push_marks(sketch: &MinHash, bytes: &mut Vec<u8>) {
    let marks = sketch.slots().iter().copied().map(mark);
    bytes.extend(
        [u16::from(!sketch.is_empty())]
            .into_iter()
            .chain(marks)
            .flat_map(u16::to_ne_bytes),
    );
}

/// The new documents, filed by band.
struct Newcomers {
    slot_count: usize,
    least_agreement: usize,
    banding: Banding,
    marks: Vec<u16>,
    /// Whether a document has text, and has matched no old one yet.
    is_open: Vec<bool>,
    bands: Vec<Band>,
    /// The marks of the old document at hand.
    old_marks: Vec<u16>,
}

/// A hash table with chains, from which matched documents are unlinked as they are met. So many
/// copies on both sides cost their sum, not their product.
struct Band {
    /// Each document's successor in its chain, and after those the head of each chain.
    links: Vec<u32>,
}

const END: u32 = u32::MAX;

impl Band {
    fn head(&self, marks: &[u16]) -> usize {
        let absorb = |state: u64, &mark: &u16| {
            (state.rotate_left(21) ^ u64::from(mark)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let (digest, count) = (marks.iter().fold(0, absorb), self.links.len() / 2);
        count + ((u128::from(digest) * count as u128) >> 64) as usize
    }
}

impl Newcomers {
    fn new(
        batches: &[&Blob],
        deduplicator: &Deduplicator<impl HashFunction + Sync>,
    ) -> Result<Self, Error> {
        let slot_count = deduplicator.sketcher().identity().size();
        let count = batches
            .iter()
            .map(|it| it.size() / 2 / (1 + slot_count))
            .sum::<usize>();
        u32::try_from(count).map_err(|_| Error::TooManyDocuments(count))?;
        let (mut is_open, mut marks) = (Vec::new(), Vec::with_capacity(count * slot_count));
        for batch in batches {
            for row in batch.read()?.as_chunks().0.chunks(1 + slot_count) {
                is_open.push(row[0] != [0; 2]);
                marks.extend(row[1..].iter().copied().map(u16::from_ne_bytes));
            }
        }
        let banding = deduplicator.banding();
        let file = |band: usize| {
            let links = vec![END; 2 * count.max(1)];
            let (mut table, rows) = (Band { links }, banding.row_count());
            for position in (0..count).filter(|&at| is_open[at]) {
                let head = table.head(&marks[position * slot_count + band * rows..][..rows]);
                table.links[position] = std::mem::replace(&mut table.links[head], position as u32);
            }
            table
        };
        Ok(Self {
            slot_count,
            least_agreement: deduplicator.least_agreement(),
            banding,
            bands: (0..banding.band_count())
                .into_par_iter()
                .map(file)
                .collect(),
            marks,
            is_open,
            old_marks: Vec::new(),
        })
    }

    /// Closes the open documents that match `old`, and passes each to `take` with its estimate.
    fn claim(&mut self, old: Row<'_>, mut take: impl FnMut(usize, f64)) {
        self.old_marks.clear();
        self.old_marks.extend(old.slots().map(mark));
        let rows = self.banding.row_count();
        for (index, band) in self.bands.iter_mut().enumerate() {
            let slots = index * rows..(index + 1) * rows;
            let mut link = band.head(&self.old_marks[slots.clone()]);
            while band.links[link] != END {
                let position = band.links[link] as usize;
                let marks = &self.marks[position * self.slot_count..][..self.slot_count];
                if self.is_open[position] && marks[slots.clone()] == self.old_marks[slots.clone()] {
                    let equal = marks
                        .iter()
                        .zip(&self.old_marks)
                        .map(|(a, b)| u16::from(a == b));
                    let agreeing = usize::from(equal.sum::<u16>());
                    if agreeing >= self.least_agreement {
                        self.is_open[position] = false;
                        take(position, agreeing as f64 / self.slot_count as f64);
                    }
                }
                if self.is_open[position] {
                    link = position;
                } else {
                    band.links[link] = band.links[position];
                }
            }
        }
    }
}
