//! An open Parquet file. The `parquet` crate trusts its input in places; this does not.

use std::cell::Cell;
use std::io::BufReader;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use bytes::Bytes;
use parquet::column::page::PageReader;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{FileMetaData, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use super::footer;
use super::pages::CheckedPages;
use crate::content::Content;
use crate::source::{Reader, Source};
use crate::{Error, signature};

/// Each level of a schema takes several KiB of stack to decode.
const MAX_DEPTH: usize = 128;

pub(super) struct File {
    chunks: Arc<Chunks>,
    pub(super) metadata: ParquetMetaData,
    /// Whether `metadata` lacks keys or values that are not UTF-8.
    pub(super) has_binary_metadata: bool,
}

impl File {
    pub(super) fn open(source: &Source) -> Result<Self, Error> {
        let unwrap = || {
            let content = Content::open(source, None)?;
            let source = if content.is_compressed {
                source.unwrapped(Box::new(content))
            } else {
                source.clone()
            };
            source.drain().map(|()| Chunks(source))
        };
        let chunks = Arc::new(unwrap().map_err(|cause| source.error(cause))?);
        guarded(source, || {
            let footer = read_footer(&chunks)?;
            let decode = ParquetMetaDataReader::decode_metadata;
            let (metadata, has_binary_metadata) = match decode(&footer) {
                Ok(metadata) => (metadata, false),
                Err(cause) => {
                    let footer = footer::without_binary_metadata(&footer).ok_or(cause)?;
                    (decode(&footer)?, true)
                }
            };
            Ok(Self {
                chunks,
                metadata,
                has_binary_metadata,
            })
        })
    }

    pub(super) fn row_count(&self, group: usize) -> Result<usize> {
        Ok(self.metadata.row_group(group).num_rows().try_into()?)
    }

    pub(super) fn pages(&self, group: usize, column: usize) -> Result<Box<dyn PageReader>> {
        let chunk = self.metadata.row_group(group).column(column);
        let rows = self.row_count(group)?;
        let pages = SerializedPageReader::new(self.chunks.clone(), chunk, rows, None)?;
        Ok(Box::new(CheckedPages::new(pages, chunk.column_descr_ptr())))
    }

    pub(super) fn column(&self, group: usize, column: usize) -> Result<ColumnReader> {
        let descriptor = self.metadata.file_metadata().schema_descr().column(column);
        Ok(get_column_reader(descriptor, self.pages(group, column)?))
    }
}

pub(super) fn metadata_value<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    let pair = metadata
        .key_value_metadata()?
        .iter()
        .find(|it| it.key == key);
    pair?.value.as_deref()
}

/// Runs `read`, and makes any failure of it an error that names the file. On some damaged pages the
/// `parquet` crate panics; that is caught: see [`is_panic_handled`].
pub(super) fn guarded<T>(source: &Source, read: impl FnOnce() -> Result<T>) -> Result<T, Error> {
    let cause = match caught(read) {
        Ok(value) => return Ok(value),
        Err(ParquetError::General(cause) | ParquetError::EOF(cause) | ParquetError::NYI(cause)) => {
            cause
        }
        Err(ParquetError::External(cause)) => cause.to_string(),
        Err(other) => other.to_string(),
    };
    // Columns that are not encrypted can be read, so only a failure calls for this question.
    let footer = read_footer(&Chunks(source.clone()));
    if footer.is_ok_and(|it| footer::has_encrypted_columns(&it)) {
        let cause = format!("this is {}", signature::ENCRYPTED_PARQUET);
        return Err(Error::file(&source.name(), cause));
    }
    let cause = format!("cannot be read as Parquet: {cause:.200}");
    Err(Error::file(&source.name(), cause))
}

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// Whether a panic that this thread is starting will come back as an [`Error`].
///
/// The Parquet decoder panics on some damaged files. This crate catches that, but Rust's panic hook
/// runs first and prints a message. The hook belongs to the program, which can keep it quiet so:
///
/// ```
/// let print = std::panic::take_hook();
/// std::panic::set_hook(Box::new(move |panic| {
///     if !minwise_corpus::is_panic_handled() {
///         print(panic);
///     }
/// }));
/// ```
pub fn is_panic_handled() -> bool {
    IS_GUARDED.get()
}

fn caught<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(damaged("its data is damaged")))
}

pub(super) fn damaged(cause: &str) -> ParquetError {
    ParquetError::General(cause.into())
}

fn read_footer(chunks: &Chunks) -> Result<Bytes> {
    let missing =
        || damaged("it does not end with a footer, so it is cut short or is no such file");
    let end = chunks.len().checked_sub(8).ok_or_else(missing)?;
    let [a, b, c, d, b'P', b'A', b'R', b'1'] = chunks.get_bytes(end, 8)?[..] else {
        return Err(missing());
    };
    let length = u32::from_le_bytes([a, b, c, d]);
    let start = end.checked_sub(length.into()).ok_or_else(missing)?;
    let footer = chunks.get_bytes(start, length as usize)?;
    match footer::schema_depth(&footer) {
        Some(..=MAX_DEPTH) => Ok(footer),
        Some(_) => Err(damaged(&format!(
            "its schema is nested more than {MAX_DEPTH} levels deep"
        ))),
        None => Err(damaged("its footer is damaged")),
    }
}

/// A source as the `parquet` crate reads one.
struct Chunks(Source);

impl Length for Chunks {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl ChunkReader for Chunks {
    type T = BufReader<Reader>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(BufReader::with_capacity(1 << 10, self.0.reader(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(damaged("a page lies beyond its end"));
        }
        let mut bytes = vec![0; length];
        self.0.read_at(start, &mut bytes)?;
        Ok(bytes.into())
    }
}
