//! The bytes of one file or pipe, which can be read at any place and any number of times.

use std::borrow::Cow;
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::SystemTime;

use minwise_job::Job;

use crate::Error;
use crate::packed::{Packed, Packer};

/// A pipe is read and packed so many bytes at a time.
const PIECE_BYTES: usize = 256 << 10;

/// Small, and cheap to clone.
#[derive(Clone)]
pub(crate) struct Source {
    path: Arc<Path>,
    storage: Storage,
    /// Where its content is kept if that has to be [unwrapped](Self::unwrapped).
    job: Option<Arc<Job>>,
}

#[derive(Clone)]
enum Storage {
    /// Unless it is held, it is opened anew for each read, so any number of inputs needs few
    /// descriptors.
    File(Stamp, Option<Arc<Held>>),
    Pipe(Arc<Pipe>),
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

/// A stream that can be read only once, and a compressed copy of as much of it as has been asked for.
struct Pipe {
    /// None once it has ended.
    stream: Mutex<Option<Box<dyn Read + Send>>>,
    packer: Packer,
    pieces: RwLock<Vec<Packed>>,
    copied: AtomicU64,
}

impl Source {
    /// Opens `path`; `-` is standard input.
    pub(crate) fn open(path: &Path, job: &Job) -> Result<Self, Error> {
        if path == "-" {
            return Ok(Self::pipe(path, Box::new(io::stdin()), job));
        }
        let open = || {
            let file = File::open(path)?;
            match file.metadata()? {
                it if it.is_dir() => Err(io::Error::other("is a folder, not a file")),
                it if it.is_file() => Ok(Self {
                    path: path.into(),
                    storage: Storage::File(Stamp::of(&it), Held::new(file)),
                    job: None,
                }),
                _ => Ok(Self::pipe(path, Box::new(file), job)),
            }
        };
        open().map_err(|cause| Error::io(&path.to_string_lossy(), cause))
    }

    pub(crate) fn file(path: &Path, metadata: &Metadata) -> Self {
        Self {
            path: path.into(),
            storage: Storage::File(Stamp::of(metadata), None),
            job: None,
        }
    }

    pub(crate) fn within(self, job: &Arc<Job>) -> Self {
        Self {
            job: Some(Arc::clone(job)),
            ..self
        }
    }

    /// A source of the same name for its decompressed `content`.
    pub(crate) fn unwrapped(&self, content: Box<dyn Read + Send>) -> Self {
        Self::pipe(&self.path, content, &self.job.clone().unwrap_or_default())
    }

    fn pipe(path: &Path, stream: Box<dyn Read + Send>, job: &Job) -> Self {
        let pipe = Pipe {
            stream: Mutex::new(Some(stream)),
            packer: Packer::for_stream(job),
            pieces: RwLock::default(),
            copied: AtomicU64::new(0),
        };
        Self {
            path: path.into(),
            storage: Storage::Pipe(Arc::new(pipe)),
            job: None,
        }
    }

    pub(crate) fn is_pipe(&self) -> bool {
        matches!(self.storage, Storage::Pipe(_))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Bytes that are not UTF-8 are shown as `\xff`, so that different files keep different names.
    pub(crate) fn name(&self) -> Cow<'_, str> {
        match self.path.to_str() {
            Some("-") => "stdin".into(),
            Some(name) => name.into(),
            None => {
                let chunks = self.path.as_os_str().as_encoded_bytes().utf8_chunks();
                chunks
                    .map(|it| format!("{}{}", it.valid(), it.invalid().escape_ascii()))
                    .collect()
            }
        }
    }

    pub(crate) fn error(&self, cause: io::Error) -> Error {
        Error::io(&self.name(), cause)
    }

    /// Its length; for a pipe, as much as has come through.
    pub(crate) fn len(&self) -> u64 {
        match &self.storage {
            Storage::File(stamp, _) => stamp.length,
            Storage::Pipe(pipe) => pipe.copied.load(Ordering::Acquire),
        }
    }

    /// Waits for the end of a pipe.
    pub(crate) fn drain(&self) -> io::Result<()> {
        match &self.storage {
            Storage::File(..) => Ok(()),
            Storage::Pipe(pipe) => pipe.copy_up_to(u64::MAX),
        }
    }

    /// Fills `buffer` from `offset` on, unless the end comes first, and tells how much it read.
    pub(crate) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if let Storage::Pipe(pipe) = &self.storage {
            pipe.copy_up_to(offset.saturating_add(buffer.len() as u64))?;
        }
        let count = self.len().saturating_sub(offset).min(buffer.len() as u64) as usize;
        let buffer = &mut buffer[..count];
        match &self.storage {
            _ if count == 0 => {}
            Storage::Pipe(pipe) => pipe.read_copy(offset, buffer)?,
            Storage::File(stamp, Some(held)) => stamp.read(&held.0, offset, buffer)?,
            Storage::File(stamp, None) => stamp.read(&File::open(&self.path)?, offset, buffer)?,
        }
        Ok(count)
    }

    /// Reads on from `offset`.
    pub(crate) fn reader(&self, offset: u64) -> Reader {
        Reader {
            source: self.clone(),
            offset: Arc::new(offset.into()),
        }
    }
}

pub(crate) fn changed() -> io::Error {
    io::Error::other("the file changed while it was being read")
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
        }
    }

    /// Fills `buffer` from a file that must still have this stamp.
    fn read(self, file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if Self::of(&file.metadata()?) != self {
            return Err(changed());
        }
        cfg_select! {
            unix => std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset),
            _ => {
                let mut file = file;
                io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
                file.read_exact(buffer)
            }
        }
    }
}

/// A file that stays open, since opening it costs several times as much as reading a short record.
struct Held(File);

static HELD_COUNT: AtomicU64 = AtomicU64::new(0);

impl Held {
    /// Threads can share a file only where a read names its own offset.
    const MOST: u64 = if cfg!(unix) { 16 } else { 0 };

    fn new(file: File) -> Option<Arc<Self>> {
        let has_room = HELD_COUNT.fetch_add(1, Ordering::Relaxed) < Self::MOST;
        let held = Self(file);
        has_room.then(|| Arc::new(held))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        HELD_COUNT.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Pipe {
    fn copy_up_to(&self, end: u64) -> io::Result<()> {
        let mut stream = self.stream.lock().unwrap_or_else(PoisonError::into_inner);
        let mut piece = Vec::new();
        while self.copied.load(Ordering::Acquire) < end
            && let Some(reader) = &mut *stream
        {
            piece.clear();
            piece.reserve(PIECE_BYTES);
            let count = reader.take(PIECE_BYTES as u64).read_to_end(&mut piece)?;
            let packed = self.packer.pack(&piece, Some(0..count))?;
            self.pieces
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .push(packed);
            self.copied.fetch_add(count as u64, Ordering::Release);
            if count < PIECE_BYTES {
                *stream = None;
            }
        }
        Ok(())
    }

    fn read_copy(&self, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
        let pieces = self.pieces.read().unwrap_or_else(PoisonError::into_inner);
        while !buffer.is_empty() {
            let (piece, start) = (
                (offset / PIECE_BYTES as u64) as usize,
                (offset % PIECE_BYTES as u64) as usize,
            );
            let (now, later) = buffer.split_at_mut(buffer.len().min(PIECE_BYTES - start));
            self.packer.unpack(&pieces[piece], start, now)?;
            (offset, buffer) = (offset + now.len() as u64, later);
        }
        Ok(())
    }
}

/// Reads a source in order. Its clones share one offset, and so can watch its progress.
#[derive(Clone)]
pub(crate) struct Reader {
    source: Source,
    offset: Arc<AtomicU64>,
}

impl Reader {
    pub(crate) fn offset(&self) -> u64 {
        self.offset.load(Ordering::Relaxed)
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read_at(self.offset(), buffer)?;
        self.offset.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
