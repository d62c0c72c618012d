//! Bytes that cannot be read again where they came from, kept compressed so that any part can be read.
//!
//! They are cut into pages, and each page is a zstd frame. Small pages are quick to read and compress badly, so they share
//! a dictionary: the first bytes that were packed.

use std::io;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use minwise_job::{Blob, Job, Store};
use zstd::bulk::{Compressor, Decompressor};

const DICTIONARY_BYTES: usize = 256 << 10;
/// Threads beyond this many share their codecs.
const CODECS: usize = 64;

/// Makes and reads [`Packed`] bytes, from any number of threads.
pub(crate) struct Packer {
    store: Store,
    page_bytes: usize,
    level: i32,
    dictionary: OnceLock<Vec<u8>>,
    codecs: Vec<Mutex<Codec>>,
    next_number: AtomicU64,
}

pub(crate) struct Packed {
    /// Tells it from the packer's others.
    number: u64,
    frames: Blob,
    /// Where each page's frame ends. A page that was left out has an empty one.
    ends: Box<[usize]>,
}

/// One thread's state.
#[derive(Default)]
struct Codec {
    compressor: Option<Compressor<'static>>,
    decompressor: Option<Decompressor<'static>>,
    /// The page that was read last, since neighbouring records are often read in a row.
    page: Vec<u8>,
    page_name: Option<(u64, usize)>,
}

impl Packer {
    /// For records that will be read one at a time, in any order.
    pub(crate) fn for_records(job: &Job) -> Self {
        Self::new(job, 16 << 10, 3, OnceLock::new())
    }

    /// For a stream, which one thread packs while the others wait, and which is read in long stretches.
    pub(crate) fn for_stream(job: &Job) -> Self {
        Self::new(job, 64 << 10, -1, Vec::new().into())
    }

    fn new(job: &Job, page_bytes: usize, level: i32, dictionary: OnceLock<Vec<u8>>) -> Self {
        Self {
            store: Store::new(job),
            page_bytes,
            level,
            dictionary,
            codecs: (0..CODECS).map(|_| Mutex::default()).collect(),
            next_number: AtomicU64::new(0),
        }
    }

    /// Keeps the `wanted` ranges of `bytes`. The rest is taken as zeros, which cost next to nothing.
    pub(crate) fn pack(
        &self,
        bytes: &[u8],
        wanted: impl IntoIterator<Item = Range<usize>>,
    ) -> io::Result<Packed> {
        let (mut kept, mut is_wanted) = (
            vec![0; bytes.len()],
            vec![false; bytes.len().div_ceil(self.page_bytes)],
        );
        for range in wanted {
            is_wanted[self.pages(&range)].fill(true);
            kept[range.clone()].copy_from_slice(&bytes[range]);
        }
        // The space keeps zstd from taking a start that has its magic number for a dictionary in its own format.
        let dictionary = self
            .dictionary
            .get_or_init(|| [b" ", &bytes[..bytes.len().min(DICTIONARY_BYTES)]].concat());
        let mut codec = self.codec();
        let compressor = match &mut codec.compressor {
            Some(compressor) => compressor,
            none => none.insert(Compressor::with_dictionary(self.level, dictionary)?),
        };
        let (mut frames, mut ends) = (Vec::new(), Vec::new());
        for (page, is_wanted) in kept.chunks(self.page_bytes).zip(is_wanted) {
            if is_wanted {
                frames.extend(compressor.compress(page)?);
            }
            ends.push(frames.len());
        }
        Ok(Packed {
            number: self.next_number.fetch_add(1, Relaxed),
            frames: self.store.put(&frames).map_err(io::Error::other)?,
            ends: ends.into(),
        })
    }

    /// Fills `buffer` with the bytes from `start` on, which must have been wanted.
    pub(crate) fn unpack(
        &self,
        packed: &Packed,
        start: usize,
        buffer: &mut [u8],
    ) -> io::Result<()> {
        let Codec {
            decompressor,
            page,
            page_name,
            ..
        } = &mut *self.codec();
        let decompressor = match decompressor {
            Some(decompressor) => decompressor,
            none => none.insert(Decompressor::with_dictionary(
                self.dictionary.get().map_or(&[], Vec::as_slice),
            )?),
        };
        let end = start + buffer.len();
        for number in self.pages(&(start..end)) {
            if *page_name != Some((packed.number, number)) {
                let frame = packed.ends[..number].last().copied().unwrap_or(0)..packed.ends[number];
                let frame = packed.frames.read_range(frame).map_err(io::Error::other)?;
                *page_name = None;
                page.clear();
                page.reserve(self.page_bytes);
                decompressor.decompress_to_buffer(&frame, page)?;
                *page_name = Some((packed.number, number));
            }
            let offset = number * self.page_bytes;
            let (from, to) = (start.max(offset), end.min(offset + self.page_bytes));
            buffer[from - start..to - start].copy_from_slice(&page[from - offset..to - offset]);
        }
        Ok(())
    }

    /// The pages that hold a part of `range`.
    fn pages(&self, range: &Range<usize>) -> Range<usize> {
        match range.is_empty() {
            true => 0..0,
            false => range.start / self.page_bytes..range.end.div_ceil(self.page_bytes),
        }
    }

    fn codec(&self) -> MutexGuard<'_, Codec> {
        let own = &self.codecs[rayon::current_thread_index().unwrap_or(0) % CODECS];
        own.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
