//! Cutting inputs into blocks of whole lines, for threads to take one at a time.

use crate::Error;
use crate::source::Source;

/// Small enough to stay in the second-level cache while it is parsed.
const BLOCK_BYTES: u64 = 256 << 10;

/// Where a block starts. Blocks sort into the order of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) source: usize,
    pub(crate) offset: u64,
}

pub(crate) struct Blocks<'a> {
    sources: &'a [Source],
    max_line_bytes: u64,
    next: Place,
    /// The start of the next block, which was read with the last one.
    carried: Vec<u8>,
}

impl<'a> Blocks<'a> {
    pub(crate) fn new(sources: &'a [Source], max_line_bytes: u64) -> Self {
        Self {
            sources,
            max_line_bytes,
            next: Place::default(),
            carried: Vec::new(),
        }
    }

    /// Hands out no more blocks.
    pub(crate) fn stop(&mut self) {
        self.next.source = self.sources.len();
    }

    /// Puts the next block into `buffer`. A block ends where a line or a file does, or else in a
    /// line that is already longer than the limit.
    pub(crate) fn next(&mut self, buffer: &mut Vec<u8>) -> Option<(Place, Result<(), Error>)> {
        let place = self.next;
        let source = self.sources.get(place.source)?;
        buffer.clear();
        buffer.append(&mut self.carried);
        Some((place, self.fill(source, buffer)))
    }

    fn fill(&mut self, source: &Source, buffer: &mut Vec<u8>) -> Result<(), Error> {
        loop {
            let searched = buffer.len();
            let offset = self.next.offset + searched as u64;
            let left = source.len() - offset;
            source.read(offset, left.min(BLOCK_BYTES), buffer)?;
            if left <= BLOCK_BYTES {
                self.next.source += 1;
                self.next.offset = 0;
                return Ok(());
            }
            if let Some(at) = memchr::memrchr(b'\n', &buffer[searched..]) {
                self.carried.extend(buffer.drain(searched + at + 1..));
                self.next.offset += buffer.len() as u64;
                return Ok(());
            }
            // The margin leaves room for a byte-order mark and a carriage return.
            if buffer.len() as u64 > self.max_line_bytes.saturating_add(4) {
                self.stop();
                return Ok(());
            }
        }
    }
}
