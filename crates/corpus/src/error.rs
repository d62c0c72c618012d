//! What can go wrong with a file.

use std::io;

/// The most field names in the message that says that the text field is missing.
pub(crate) const MAX_FIELDS_SHOWN: usize = 40;

/// A failure to read or write. Its message names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not read or write a file.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// What the system said.
        cause: io::Error,
    },
    /// A record is broken.
    #[error("{file}:{line}: {cause}")]
    #[non_exhaustive]
    Record {
        /// The file's name.
        file: String,
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// A file is not what it should be, or cannot be written as asked.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    File {
        /// The file's name.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A file has records, but none has the text field.
    #[error("{file}: no record has the text field {field:?}; the fields found are {found:?}")]
    #[non_exhaustive]
    NoTextField {
        /// The file's name.
        file: String,
        /// The field that was sought.
        field: String,
        /// The fields that records do have.
        found: Vec<String>,
    },
    /// Broken records were to be passed over, but there is no other.
    #[error("{first}; every record is broken ({count} in all)")]
    #[non_exhaustive]
    AllBroken {
        /// How many there are.
        count: usize,
        /// The place and the fault of the first.
        first: String,
    },
    /// An output would overwrite an input.
    #[error("{file}: is an input, and inputs are never overwritten")]
    #[non_exhaustive]
    IsInput {
        /// The output's name.
        file: String,
    },
    /// The job was cancelled, or lacked memory or temporary space.
    #[error(transparent)]
    Job(#[from] minwise_job::Error),
    /// A failure of your own [`Documents`](crate::Documents).
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    pub(crate) fn io(file: &str, cause: io::Error) -> Self {
        // A failure of a temporary file travels through readers as an `io::Error`, and is no fault of this file.
        let file = file.to_owned();
        cause
            .downcast()
            .map_or_else(|cause| Self::Io { file, cause }, Self::Job)
    }

    pub(crate) fn file(file: &str, cause: impl Into<String>) -> Self {
        let (file, cause) = (file.to_owned(), cause.into());
        Self::File { file, cause }
    }

    pub(crate) fn record(file: &str, line: u64, cause: impl Into<String>) -> Self {
        let (file, cause) = (file.to_owned(), cause.into());
        Self::Record { file, line, cause }
    }

    pub(crate) fn no_text_field(file: &str, field: &str, found: Vec<String>) -> Self {
        let shown = found.iter().take(MAX_FIELDS_SHOWN);
        Self::NoTextField {
            file: file.to_owned(),
            field: field.to_owned(),
            found: shown.map(|name| format!("{name:.200}")).collect(),
        }
    }
}
