//! The guarded reader, for `minwise-dedup`'s sketch files.

use std::io::Read;
use std::path::Path;

use minwise_job::Job;
use parquet::column::reader::ColumnReader;
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaData;

use super::file::{File, guarded};
use crate::content::Content;
use crate::format::foreign_extension;
use crate::source::Source;
use crate::{Error, Format, Output, signature};

/// Any Parquet file. This is no part of the crate's interface: its types change with `parquet`'s.
#[expect(missing_debug_implementations, reason = "no user sees it")]
pub struct ParquetFile {
    source: Source,
    file: File,
}

impl ParquetFile {
    /// Reads the footer. If the file is not Parquet at all, the error gives `otherwise` as the cause.
    pub fn open(path: &Path, otherwise: &str) -> Result<Self, Error> {
        let source = Source::open(path, &Job::new())?;
        let mut content = Content::open(&source, None).map_err(|it| source.error(it))?;
        if !content.is_parquet {
            let mut start = Vec::new();
            let read = (&mut content)
                .take(signature::BYTES)
                .read_to_end(&mut start);
            read.map_err(|cause| source.error(cause))?;
            let is_pointer = signature::is_lfs_pointer(&start);
            let cause = if is_pointer {
                signature::LFS_POINTER
            } else {
                otherwise
            };
            // Less than that is a Parquet file that was cut short.
            if !b"PAR1".starts_with(&start) {
                return Err(Error::file(&source.name(), cause));
            }
        }
        let file = File::open(&source)?;
        Ok(Self { source, file })
    }

    /// Refuses an `output` that is to hold Parquet, if its name stands for another format.
    pub fn check_name(output: &Output) -> Result<(), Error> {
        let path = output.path();
        let is_other = Format::named_by(path).is_some_and(|it| it != Format::Parquet);
        if is_other || foreign_extension(path).is_some() {
            let cause =
                "would hold Parquet, but is named like another format; name a .parquet file";
            return Err(Error::file(&output.name(), cause));
        }
        Ok(())
    }

    /// The file's name, for messages.
    pub fn name(&self) -> String {
        self.source.name().into_owned()
    }

    /// The footer.
    pub fn metadata(&self) -> &ParquetMetaData {
        &self.file.metadata
    }

    /// A column of a row group, to be read under [`guard`](Self::guard).
    pub fn column(&self, group: usize, column: usize) -> Result<ColumnReader, Error> {
        self.guard(|| self.file.column(group, column))
    }

    /// Makes any failure of `read` an error that names the file.
    pub fn guard<T>(&self, read: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Error> {
        guarded(&self.source, read)
    }
}
