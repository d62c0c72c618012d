//! One input, which can be read from end to end once and then again at any place.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use crate::Error;

#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    storage: Storage,
}

#[derive(Debug)]
enum Storage {
    /// Opened anew for each read, so any number of inputs needs few descriptors.
    File { path: PathBuf, stamp: Stamp },
    /// A pipe can be read only once, so its bytes go to a nameless temporary file.
    Spooled { copy: Mutex<File>, length: u64 },
}

/// Length and time of last change.
type Stamp = (u64, Option<SystemTime>);

fn stamp(metadata: &Metadata) -> Stamp {
    (metadata.len(), metadata.modified().ok())
}

impl Source {
    /// Opens `path`; `-` is standard input.
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let (name, storage) = match path.to_string_lossy() {
            name if name == "-" => ("stdin".into(), Storage::spool(io::stdin().lock())),
            name => (name, Storage::open(path)),
        };
        let storage = storage.map_err(|cause| Error::io(&name, cause))?;
        let name = name.into_owned();
        Ok(Self { name, storage })
    }

    pub(crate) fn len(&self) -> u64 {
        match self.storage {
            Storage::File { stamp, .. } => stamp.0,
            Storage::Spooled { length, .. } => length,
        }
    }

    /// Appends the `length` bytes at `offset` to `buffer`.
    pub(crate) fn read(&self, offset: u64, length: u64, buffer: &mut Vec<u8>) -> Result<(), Error> {
        let mut read_from = |mut file: &File| {
            file.seek(SeekFrom::Start(offset))?;
            let start = buffer.len();
            buffer.resize(start + length as usize, 0);
            file.read_exact(&mut buffer[start..])
        };
        let result = match &self.storage {
            Storage::File { path, stamp } => reopen(path, stamp).and_then(|file| read_from(&file)),
            Storage::Spooled { copy, .. } => {
                read_from(&copy.lock().unwrap_or_else(PoisonError::into_inner))
            }
        };
        result.map_err(|cause| Error::io(&self.name, cause))
    }
}

fn reopen(path: &Path, expected: &Stamp) -> io::Result<File> {
    let file = File::open(path)?;
    if stamp(&file.metadata()?) != *expected {
        return Err(changed());
    }
    Ok(file)
}

pub(crate) fn changed() -> io::Error {
    io::Error::other("the file changed while it was being read")
}

impl Storage {
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::other("is a folder, not a file"));
        }
        if !metadata.is_file() {
            return Self::spool(file);
        }
        let (path, stamp) = (path.to_owned(), stamp(&metadata));
        Ok(Self::File { path, stamp })
    }

    fn spool(mut stream: impl Read) -> io::Result<Self> {
        let mut copy = tempfile::tempfile().map_err(|cause| {
            let folder = std::env::temp_dir();
            io::Error::other(format!(
                "cannot keep a copy in {}: {cause}",
                folder.display()
            ))
        })?;
        let length = io::copy(&mut stream, &mut copy)?;
        let copy = Mutex::new(copy);
        Ok(Self::Spooled { copy, length })
    }
}
