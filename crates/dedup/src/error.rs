//! What can go wrong with a run or a sketch file.

use minwise_sketch::Mismatch;

/// Why a run failed, or a sketch file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Documents could not be read, or an output could not be written.
    #[error(transparent)]
    Corpus(minwise_corpus::Error),
    /// Positions are held in 32 bits.
    #[error("there are {0} documents, but one run takes at most 4294967295")]
    TooManyDocuments(usize),
    /// Every pair was asked for, and the groups of copies are too large.
    #[error("there are at least {0} pairs, too many to list; list the removed documents instead")]
    TooManyPairs(u64),
    /// A transitive run was asked for against a sketch file.
    #[error("a run against sketches cannot be transitive: a chain of estimates has no error rate")]
    TransitiveAgainst,
    /// A sketch file cannot be opened, is damaged, or has a newer format.
    #[error("{file}: {cause}")]
    #[non_exhaustive]
    SketchFile {
        /// The file's name.
        file: String,
        /// What is wrong, and where.
        cause: String,
    },
    /// Sketches were made differently from those of a file.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// A temporary file could not be written or read. The message names its folder.
    #[error("{0}")]
    TemporaryFile(std::io::Error),
    /// The exact check needs random bits, whatever the seed is, and the operating system gave none.
    #[error("no random bits to be had: {0}")]
    NoRandomness(String),
    /// The job was cancelled, or its budget is too small.
    #[error(transparent)]
    Job(minwise_job::Error),
}

impl Error {
    pub(crate) fn sketch_file(file: String, cause: String) -> Self {
        Self::SketchFile { file, cause }
    }
}

// However deep a failure has come from, each kind has one form here.

impl From<minwise_job::Error> for Error {
    fn from(error: minwise_job::Error) -> Self {
        match error {
            minwise_job::Error::TemporaryFile(cause) => Self::TemporaryFile(cause),
            other => Self::Job(other),
        }
    }
}

impl From<minwise_corpus::Error> for Error {
    fn from(error: minwise_corpus::Error) -> Self {
        match error {
            minwise_corpus::Error::Job(error) => error.into(),
            other => Self::Corpus(other),
        }
    }
}

impl From<minwise_join::Error> for Error {
    fn from(error: minwise_join::Error) -> Self {
        match error {
            minwise_join::Error::TooManySets(count) => Self::TooManyDocuments(count),
            minwise_join::Error::TooManyPairs(count) => Self::TooManyPairs(count),
            other => for_corpus(other).into(),
        }
    }
}

/// A failure of the join, in the form that can pass through a scan.
pub(crate) fn for_corpus(error: minwise_join::Error) -> minwise_corpus::Error {
    match error {
        minwise_join::Error::Job(error) => error.into(),
        minwise_join::Error::Sets(cause) => cause
            .downcast()
            .map_or_else(minwise_corpus::Error::Other, |it| *it),
        other => minwise_corpus::Error::Other(other.into()),
    }
}
