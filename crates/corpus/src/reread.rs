//! Getting at a record again, after the scan.
//!
//! A plain file is read at the record's place. Any other input can only be *replayed*: cut into the same blocks as before,
//! from its start. Writing does just that. Texts are asked for in any order, so one replay first packs those that will be
//! wanted. A caller who then asks for another has the whole input packed, once.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use itertools::Itertools;
use minwise_job::{Job, Stage};

use crate::index::{Located, Part};
use crate::input::Input;
use crate::packed::{Packed, Packer};
use crate::records::Records;
use crate::scan::{self, Cursor, Load};
use crate::{Collection, Error, source};

/// What has been packed of the inputs that must be replayed.
pub(crate) struct Copies {
    packer: Packer,
    /// For each part of the index.
    blocks: Vec<BlockCopy>,
    /// Held while a whole input is packed.
    is_packing: Mutex<()>,
}

#[derive(Default)]
struct BlockCopy {
    /// The records that were wanted, and a bit for each of the part's documents that tells whether it was.
    wanted: OnceLock<(Packed, Box<[u8]>)>,
    whole: OnceLock<Box<Packed>>,
}

impl Copies {
    pub(crate) fn new(part_count: usize, job: &Job) -> Self {
        let blocks = (0..part_count).map(|_| BlockCopy::default()).collect();
        Self {
            packer: Packer::for_records(job),
            blocks,
            is_packing: Mutex::new(()),
        }
    }
}

impl Input {
    fn needs_replay(&self) -> bool {
        matches!(
            self,
            Self::Parquet(_)
                | Self::Records(Records {
                    offset_in_source: None,
                    ..
                })
        )
    }
}

impl Collection {
    /// Packs the wanted records of all the inputs that must be replayed.
    pub(crate) fn pack_wanted(
        &self,
        is_wanted: &(dyn Fn(usize) -> bool + Sync),
    ) -> Result<(), Error> {
        let mut is_needed = vec![false; self.inputs.len()];
        for part in self
            .index
            .parts
            .iter()
            .filter(|it| self.inputs[it.input].needs_replay())
        {
            is_needed[part.input] = is_needed[part.input] || part.positions.clone().any(is_wanted);
        }
        let needed = self
            .inputs
            .iter()
            .enumerate()
            .filter(|it| is_needed[it.0])
            .collect_vec();
        if needed.is_empty() {
            return Ok(());
        }
        self.job.begin(
            Stage::Load,
            Some(needed.iter().map(|it| it.1.sources()[0].len()).sum()),
        )?;
        let pack = |(): &mut (), load: &mut Load, input, step: scan::Step| {
            step.result?;
            let found = self
                .index
                .parts
                .binary_search_by_key(&(input, step.sequence), |it| (it.input, it.sequence));
            if let Ok(number) = found {
                self.pack_block(&self.index.parts[number], &load.block.bytes, is_wanted)?;
            }
            Ok(self.job.advance(step.progress)?)
        };
        scan::each_block(&needed, &self.options, pack, Result::is_err)
            .into_iter()
            .collect()
    }

    fn pack_block(
        &self,
        part: &Part,
        block: &[u8],
        is_wanted: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        let (mut bits, mut ranges) = (vec![0; part.positions.len().div_ceil(8)], Vec::new());
        let positions = part
            .positions
            .clone()
            .filter(|&it| is_wanted(it))
            .collect_vec();
        for (position, document) in positions
            .iter()
            .zip(self.index.locate_all(positions.iter().copied(), |_| Ok(())))
        {
            let (index, range) = (position - part.positions.start, document?.bytes());
            bits[index / 8] |= 1 << (index % 8);
            ranges.push(self.within(part, block, range)?);
        }
        if !ranges.is_empty() {
            let packed = self
                .copies
                .packer
                .pack(block, ranges)
                .map_err(|it| self.error(part, it))?;
            self.copies.blocks[part.number]
                .wanted
                .get_or_init(|| (packed, bits.into()));
        }
        Ok(())
    }

    /// The stored bytes of the record at `position`. It does not use the rayon pool.
    pub(crate) fn record(&self, position: usize, document: Located<'_>) -> Result<Vec<u8>, Error> {
        let (part, index) = (document.part, position - document.part.positions.start);
        match self.copies.blocks[part.number].wanted.get() {
            Some((packed, bits)) if bits[index / 8] >> (index % 8) & 1 == 1 => {
                self.unpack(part, packed, document.bytes())
            }
            _ => self.read_anywhere(part, document.bytes()),
        }
    }

    /// Some `bytes` of any block.
    fn read_anywhere(&self, part: &Part, bytes: Range<usize>) -> Result<Vec<u8>, Error> {
        if let Input::Records(Records {
            source,
            offset_in_source: Some(start),
            ..
        }) = &self.inputs[part.input]
        {
            let mut buffer = vec![0; bytes.len()];
            let read = source.read_at(start + part.offset + bytes.start as u64, &mut buffer);
            return read.map(|_| buffer).map_err(|cause| source.error(cause));
        }
        let whole = &self.copies.blocks[part.number].whole;
        if whole.get().is_none() {
            let _alone = self
                .copies
                .is_packing
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            let mut replay = Replay::new(self);
            for other in self.index.parts.iter().filter(|it| it.input == part.input) {
                let slot = &self.copies.blocks[other.number].whole;
                if slot.get().is_none() {
                    let block = replay.block(other)?;
                    let packed = self
                        .copies
                        .packer
                        .pack(block, Some(0..block.len()))
                        .map_err(|it| self.error(part, it))?;
                    slot.get_or_init(|| Box::new(packed));
                }
            }
        }
        self.unpack(part, whole.wait(), bytes)
    }

    fn unpack(&self, part: &Part, packed: &Packed, bytes: Range<usize>) -> Result<Vec<u8>, Error> {
        let mut buffer = vec![0; bytes.len()];
        let read = self.copies.packer.unpack(packed, bytes.start, &mut buffer);
        read.map(|()| buffer)
            .map_err(|cause| self.error(part, cause))
    }

    /// The `range`, if the replayed `block` has it.
    fn within(
        &self,
        part: &Part,
        block: &[u8],
        range: Range<usize>,
    ) -> Result<Range<usize>, Error> {
        Some(range)
            .filter(|it| it.end <= block.len())
            .ok_or_else(|| self.error(part, source::changed()))
    }

    fn error(&self, part: &Part, cause: std::io::Error) -> Error {
        Error::io(&self.inputs[part.input].name(), cause)
    }
}

/// Reads blocks again. It is made for the order of the collection, and is slower in any other.
pub(crate) struct Replay<'a> {
    collection: &'a Collection,
    cursor: Option<Cursor<'a>>,
    load: Load,
    /// The input and the sequence number of the block in `load`.
    at: Option<(usize, usize)>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(collection: &'a Collection) -> Self {
        Self {
            collection,
            cursor: None,
            load: Load::default(),
            at: None,
        }
    }

    /// Some `bytes` of the block of `part`.
    pub(crate) fn read(&mut self, part: &Part, bytes: Range<usize>) -> Result<Vec<u8>, Error> {
        let collection = self.collection;
        if !collection.inputs[part.input].needs_replay()
            || self.at > Some((part.input, part.sequence))
        {
            return collection.read_anywhere(part, bytes);
        }
        let block = self.block(part)?;
        Ok(block[collection.within(part, block, bytes)?].to_vec())
    }

    /// Moves on to the block of `part`, which must not lie behind.
    fn block(&mut self, part: &Part) -> Result<&[u8], Error> {
        let Collection {
            inputs,
            options,
            job,
            ..
        } = self.collection;
        let cursor = match &mut self.cursor {
            Some(cursor) if self.at.is_some_and(|(input, _)| input == part.input) => cursor,
            other => other.insert(Cursor::new(&inputs[part.input], options)),
        };
        while self.at != Some((part.input, part.sequence)) {
            job.check()?;
            let step = cursor
                .next(&mut self.load)
                .ok_or_else(|| self.collection.error(part, source::changed()))?;
            step.result?;
            self.at = Some((part.input, step.sequence));
        }
        Ok(&self.load.block.bytes)
    }
}
