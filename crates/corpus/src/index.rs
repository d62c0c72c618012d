//! Where each document of a collection is, and its id.

use std::borrow::Cow;
use std::ops::Range;

use minwise_job::{Blob, Store};

use crate::Error;

/// An entry has three words: where its record starts and ends in the block; and, from the top bit down, whether it has an
/// id, how many records the block has before it, and in the low half where its id ends.
const ENTRY_BYTES: usize = 24;

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) parts: Vec<Part>,
}

/// The documents of one block, which has at least one.
pub(crate) struct Part {
    pub(crate) input: usize,
    /// The block's place among those of its input.
    pub(crate) sequence: usize,
    /// Where its bytes start in the input's stream.
    pub(crate) offset: u64,
    /// Its place among the parts of the index.
    pub(crate) number: usize,
    /// Those of its documents in the collection.
    pub(crate) positions: Range<usize>,
    /// How many records the input has before it, broken ones included.
    records_before: u64,
    has_ids: bool,
    /// An entry of zeros, an entry for each document, and then their ids. An id starts where the one before it ends.
    entries: Blob,
}

/// The entries of a [`Part`] that is being made.
#[derive(Default)]
pub(crate) struct Entries {
    words: Vec<[u64; 3]>,
    ids: String,
    has_ids: bool,
}

/// One document's entry.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub(crate) part: &'a Part,
    words: [u64; 3],
    id_start: u32,
}

impl Index {
    pub(crate) fn push(&mut self, part: Part, records_before: u64) {
        let first = self.document_count();
        let positions = first..first + part.positions.len();
        self.parts.push(Part {
            number: self.parts.len(),
            positions,
            records_before,
            ..part
        });
    }

    pub(crate) fn document_count(&self) -> usize {
        self.parts.last().map_or(0, |it| it.positions.end)
    }

    /// # Panics
    ///
    /// If there is no such document.
    pub(crate) fn part_of(&self, position: usize) -> &Part {
        let part = self.parts.get(
            self.parts
                .partition_point(|it| it.positions.end <= position),
        );
        part.unwrap_or_else(|| panic!("no document has been scanned at position {position}"))
    }

    pub(crate) fn locate(&self, position: usize) -> Result<Located<'_>, Error> {
        let part = self.part_of(position);
        let start = (position - part.positions.start) * ENTRY_BYTES;
        Ok(part.decode(&part.entries.read_range(start..start + 2 * ENTRY_BYTES)?))
    }

    /// The same for many `positions`, of which neighbours are read together. `enter` is told of each part that they move to.
    pub(crate) fn locate_all(
        &self,
        positions: impl IntoIterator<Item = usize>,
        mut enter: impl FnMut(&Part) -> Result<(), Error>,
    ) -> impl Iterator<Item = Result<Located<'_>, Error>> {
        let mut current: Option<(&Part, Cow<'_, [u8]>)> = None;
        positions.into_iter().map(move |position| {
            let (part, entries) = match &mut current {
                Some(current) if current.0.positions.contains(&position) => current,
                other => {
                    let part = self.part_of(position);
                    enter(part)?;
                    other.insert((part, part.entries.read_range(0..part.ids_start())?))
                }
            };
            Ok(part.decode(&entries[(position - part.positions.start) * ENTRY_BYTES..]))
        })
    }

    pub(crate) fn has_ids(&self) -> bool {
        self.parts.iter().any(|it| it.has_ids)
    }
}

impl Part {
    fn ids_start(&self) -> usize {
        (1 + self.positions.len()) * ENTRY_BYTES
    }

    /// The second of the `entries`.
    fn decode(&self, entries: &[u8]) -> Located<'_> {
        let word = |index: usize| u64::from_ne_bytes(entries.as_chunks().0[index]);
        Located {
            part: self,
            words: [3, 4, 5].map(word),
            id_start: word(2) as u32,
        }
    }
}

impl Entries {
    /// `bytes` are the record's within the block, which has so many `records_before` it, broken ones included.
    pub(crate) fn push(&mut self, bytes: Range<usize>, records_before: u32, id: Option<&str>) {
        self.ids.push_str(id.unwrap_or_default());
        self.has_ids |= id.is_some();
        let id_end = u32::try_from(self.ids.len()).expect("a block's ids are under 4 GiB");
        let rest =
            u64::from(id.is_some()) << 63 | u64::from(records_before) << 32 | u64::from(id_end);
        self.words
            .push([bytes.start as u64, bytes.end as u64, rest]);
    }

    /// The part for the block at this `offset` and place in the `sequence` of an `input`, unless it has no documents.
    pub(crate) fn store(
        self,
        input: usize,
        sequence: usize,
        offset: u64,
        store: &Store,
    ) -> Result<Option<Part>, Error> {
        if self.words.is_empty() {
            return Ok(None);
        }
        let mut bytes = vec![0; ENTRY_BYTES];
        bytes.extend(
            self.words
                .as_flattened()
                .iter()
                .flat_map(|word| word.to_ne_bytes()),
        );
        bytes.extend(self.ids.as_bytes());
        Ok(Some(Part {
            input,
            sequence,
            offset,
            number: 0,
            positions: 0..self.words.len(),
            records_before: 0,
            has_ids: self.has_ids,
            entries: store.put(&bytes)?,
        }))
    }
}

impl<'a> Located<'a> {
    /// Within the block.
    pub(crate) fn bytes(self) -> Range<usize> {
        self.words[0] as usize..self.words[1] as usize
    }

    /// Its place among the records of its input, counted from 0.
    pub(crate) fn number(self) -> u64 {
        self.part.records_before + (self.words[2] << 1 >> 33)
    }

    pub(crate) fn id(self) -> Result<Option<Cow<'a, str>>, Error> {
        if self.words[2] >> 63 == 0 {
            return Ok(None);
        }
        let [start, end] =
            [self.id_start, self.words[2] as u32].map(|it| self.part.ids_start() + it as usize);
        Ok(Some(match self.part.entries.read_range(start..end)? {
            Cow::Borrowed(id) => String::from_utf8_lossy(id),
            Cow::Owned(id) => String::from_utf8_lossy(&id).into_owned().into(),
        }))
    }
}
