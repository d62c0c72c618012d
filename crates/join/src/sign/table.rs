//! All the signatures, by position.

use std::borrow::Cow;
use std::ops::Range;

use minwise_job::Blob;

use crate::load::SetRef;
use crate::{Error, Join, StoredBatch};

/// A signature is stored as a row of bytes: its count of keys, its label or 0, and each band's digest, in four bytes
/// each; and then its slot bytes.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) band_count: usize,
    pub(crate) row_bytes: usize,
}

/// One stored signature.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    words: &'a [[u8; 4]],
    pub(crate) slot_bytes: &'a [u8],
}

impl Layout {
    /// The row at `index` among `rows`.
    #[inline]
    pub(crate) fn row(self, rows: &[u8], index: usize) -> Row<'_> {
        let row = &rows[index * self.row_bytes..][..self.row_bytes];
        let (words, slot_bytes) = row.split_at(4 * (2 + self.band_count));
        Row {
            words: words.as_chunks().0,
            slot_bytes,
        }
    }
}

impl Row<'_> {
    #[inline]
    pub(crate) fn key_count(self) -> usize {
        u32::from_ne_bytes(self.words[0]) as usize
    }

    #[inline]
    pub(crate) fn label(self) -> u32 {
        u32::from_ne_bytes(self.words[1])
    }

    #[inline]
    pub(crate) fn digest(self, band: usize) -> u32 {
        u32::from_ne_bytes(self.words[2 + band])
    }

    #[inline]
    pub(crate) fn shares_a_band(self, other: Self) -> bool {
        self.words[2..]
            .iter()
            .zip(&other.words[2..])
            .any(|(a, b)| a == b)
    }
}

pub(crate) struct Signatures {
    pub(crate) layout: Layout,
    batches: Vec<Blob>,
    /// The position at which each batch starts, and last the number of all sets.
    starts: Vec<u32>,
}

impl Signatures {
    pub(crate) fn new(batches: Vec<StoredBatch>, join: &Join) -> Result<Self, Error> {
        let (band_count, slot_count) = join
            .lsh
            .map_or((0, 0), |it| (it.banding.band_count(), it.screen.slot_count));
        let row_bytes = 4 * (2 + band_count) + slot_count;
        let batches = Vec::from_iter(batches.into_iter().map(|it| it.0));
        let count = batches.iter().map(|it| it.size() / row_bytes).sum();
        u32::try_from(count).map_err(|_| Error::TooManySets(count))?;
        let mut starts = vec![0];
        for (index, batch) in batches.iter().enumerate() {
            starts.push(starts[index] + (batch.size() / row_bytes) as u32);
        }
        Ok(Self {
            layout: Layout {
                band_count,
                row_bytes,
            },
            batches,
            starts,
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.starts[self.batches.len()] as usize
    }

    /// Visits the rows at some `positions`, in order, each with its position.
    pub(crate) fn scan(
        &self,
        positions: Range<usize>,
        mut visit: impl FnMut(usize, Row<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut position = positions.start;
        while position < positions.end {
            let batch = self.batch_of(position as u32);
            let (first, end) = (
                self.starts[batch] as usize,
                positions.end.min(self.starts[batch + 1] as usize),
            );
            let [from, to] = [position, end].map(|it| (it - first) * self.layout.row_bytes);
            let rows = self.batches[batch].read_range(from..to)?;
            for (index, position) in (position..end).enumerate() {
                visit(position, self.layout.row(&rows, index))?;
            }
            position = end;
        }
        Ok(())
    }

    #[inline]
    fn batch_of(&self, position: u32) -> usize {
        self.starts.partition_point(|&start| start <= position) - 1
    }

    /// The bytes of one row.
    #[inline]
    pub(crate) fn read(&self, position: u32) -> Result<Cow<'_, [u8]>, Error> {
        let batch = self.batch_of(position);
        let start = (position - self.starts[batch]) as usize * self.layout.row_bytes;
        Ok(self.batches[batch].read_range(start..start + self.layout.row_bytes)?)
    }

    pub(crate) fn set(&self, position: u32) -> Result<SetRef, Error> {
        let key_count = self.layout.row(&self.read(position)?, 0).key_count();
        Ok(SetRef {
            position,
            key_count,
        })
    }
}
