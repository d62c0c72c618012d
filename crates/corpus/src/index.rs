//! Where each document of a collection is, and its id.

use std::ops::Range;

#[derive(Default)]
pub(crate) struct Index {
    /// None is empty.
    parts: Vec<Part>,
}

/// The documents of one block. Parts are never joined, which would take their memory twice.
#[derive(Default)]
pub(crate) struct Part {
    pub(crate) input: usize,
    /// Where the block's bytes are, in the input or else in the collection's spill.
    pub(crate) offset: u64,
    /// The position of its first document in the collection.
    first_position: usize,
    /// How many records the input has before it, broken ones included.
    records_before: u64,
    entries: Vec<Entry>,
    ids: String,
}

struct Entry {
    /// Within the block.
    bytes: Range<usize>,
    /// How many records the block has before it, broken ones included.
    records_before: u32,
    has_id: bool,
    /// Its id starts where that of the entry before it ends.
    id_end: usize,
}

/// One document's entry.
#[derive(Clone, Copy)]
pub(crate) struct Located<'a> {
    pub(crate) part: &'a Part,
    at: usize,
}

impl Index {
    pub(crate) fn push(&mut self, mut part: Part, records_before: u64) {
        let last = self.parts.last();
        part.first_position = last.map_or(0, |it| it.first_position + it.entries.len());
        part.records_before = records_before;
        self.parts.extend((!part.is_empty()).then_some(part));
    }

    /// # Panics
    ///
    /// If there is no such document.
    pub(crate) fn locate(&self, position: usize) -> Located<'_> {
        let after = self
            .parts
            .partition_point(|it| it.first_position <= position);
        let part = self.parts[..after].last();
        let located = part.map(|part| Located {
            part,
            at: position - part.first_position,
        });
        let located = located.filter(|it| it.at < it.part.entries.len());
        located.unwrap_or_else(|| panic!("no document has been scanned at position {position}"))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(crate) fn has_ids(&self) -> bool {
        self.parts
            .iter()
            .flat_map(|it| &it.entries)
            .any(|it| it.has_id)
    }
}

impl Part {
    pub(crate) fn push(&mut self, bytes: Range<usize>, records_before: u32, id: Option<&str>) {
        self.ids.push_str(id.unwrap_or_default());
        self.entries.push(Entry {
            bytes,
            records_before,
            has_id: id.is_some(),
            id_end: self.ids.len(),
        });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
        self.ids.shrink_to_fit();
    }
}

impl<'a> Located<'a> {
    /// Within the block.
    pub(crate) fn bytes(self) -> Range<usize> {
        self.part.entries[self.at].bytes.clone()
    }

    /// Its place among the records of its input, counted from 0.
    pub(crate) fn number(self) -> u64 {
        self.part.records_before + u64::from(self.part.entries[self.at].records_before)
    }

    pub(crate) fn id(self) -> Option<&'a str> {
        let Part { entries, ids, .. } = self.part;
        let start = entries[..self.at].last().map_or(0, |it| it.id_end);
        let entry = &entries[self.at];
        entry.has_id.then(|| &ids[start..entry.id_end])
    }
}
