//! Bytes that wait for a later stage: in memory while they fit the budget, and in a file beyond it.

use std::borrow::Cow;
use std::fs::File;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io};

use crate::{Error, Job};

/// Makes [`Blob`]s, from any number of threads. Those that do not fit share one temporary file, which is made when
/// it is first needed and goes when the store and the last of them have gone.
#[derive(Debug)]
pub struct Store {
    job: Job,
    file: Mutex<Option<Arc<Shared>>>,
}

#[derive(Debug)]
struct Shared {
    file: File,
    length: AtomicU64,
    job: Job,
}

/// Some bytes that were put into a [`Store`].
pub struct Blob(Place);

enum Place {
    /// The bytes, and the job's count of held bytes, which they are part of.
    Memory(Box<[u8]>, Arc<AtomicUsize>),
    File {
        file: Arc<Shared>,
        offset: u64,
        length: usize,
    },
}

impl Store {
    /// An empty store, within the budget of `job`.
    pub fn new(job: &Job) -> Self {
        Self {
            job: job.clone(),
            file: Mutex::new(None),
        }
    }

    /// Keeps `bytes` in memory if the budget has room for them, and in the file otherwise.
    pub fn put(&self, bytes: &[u8]) -> Result<Blob, Error> {
        let (held, room) = (&self.job.held_bytes, self.job.working_bytes() / 2);
        let add = |sum: usize| sum.checked_add(bytes.len()).filter(|&sum| sum <= room);
        match held.try_update(Relaxed, Relaxed, add) {
            Ok(_) => Ok(Blob(Place::Memory(bytes.into(), Arc::clone(held)))),
            Err(_) => self.put_in_file(bytes),
        }
    }

    /// Keeps `bytes` in the file. This suits bulk that is read once, in order.
    pub fn put_in_file(&self, bytes: &[u8]) -> Result<Blob, Error> {
        let file = match &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(file) => Arc::clone(file),
            none => Arc::clone(none.insert(Arc::new(Shared {
                file: self.job.temporary_file()?,
                length: AtomicU64::new(0),
                job: self.job.clone(),
            }))),
        };
        let (offset, length) = (
            file.length.fetch_add(bytes.len() as u64, Relaxed),
            bytes.len(),
        );
        let written = write_at(&file.file, offset, bytes);
        written.map_err(|cause| self.job.temporary_file_error(&cause))?;
        Ok(Blob(Place::File {
            file,
            offset,
            length,
        }))
    }
}

impl Blob {
    /// The number of bytes.
    pub fn size(&self) -> usize {
        match &self.0 {
            Place::Memory(bytes, _) => bytes.len(),
            Place::File { length, .. } => *length,
        }
    }

    /// All the bytes.
    pub fn read(&self) -> Result<Cow<'_, [u8]>, Error> {
        self.read_range(0..self.size())
    }

    /// Some of the bytes.
    ///
    /// # Panics
    ///
    /// If the `range` goes beyond the end.
    #[inline]
    pub fn read_range(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>, Error> {
        match &self.0 {
            Place::Memory(bytes, _) => Ok(bytes[range].into()),
            Place::File {
                file,
                offset,
                length,
            } => {
                assert!(range.end <= *length, "the range lies within the blob");
                let mut bytes = vec![0; range.len()];
                let read = read_at(&file.file, offset + range.start as u64, &mut bytes);
                read.map_err(|cause| file.job.temporary_file_error(&cause))?;
                Ok(bytes.into())
            }
        }
    }
}

impl Drop for Blob {
    fn drop(&mut self) {
        if let Place::Memory(bytes, held) = &self.0 {
            held.fetch_sub(bytes.len(), Relaxed);
        }
    }
}

impl fmt::Debug for Blob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Blob")
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}

cfg_select! {
    unix => {
        fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
            std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
        }

        fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
            std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
        }
    }
    _ => {
        /// Here a file has one cursor for all threads.
        static CURSORS: Mutex<()> = Mutex::new(());

        fn read_at(mut file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
            let _alone = CURSORS.lock().unwrap_or_else(PoisonError::into_inner);
            io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
            io::Read::read_exact(&mut file, bytes)
        }

        fn write_at(mut file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
            let _alone = CURSORS.lock().unwrap_or_else(PoisonError::into_inner);
            io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
            io::Write::write_all(&mut file, bytes)
        }
    }
}
