//! What can go wrong with a run or a sketch file.

use minwise_sketch::Mismatch;

/// Why a run failed, or a sketch file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Documents could not be read, or an output could not be written.
    #[error(transparent)]
    Corpus(#[from] minwise_corpus::Error),
    /// Positions are held in 32 bits.
    #[error("there are {0} documents, but one run takes at most 4294967295")]
    TooManyDocuments(usize),
    /// Every pair was asked for, and the groups of copies are too large.
    #[error("there are {0} pairs, too many to list in memory; list the removed documents instead")]
    TooManyPairs(u64),
    /// An exact run numbers the entries of its posting lists in 32 bits.
    #[error(
        "an exact search of these documents needs over 2^32 postings; raise the threshold, or split them"
    )]
    TooManyPostings,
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
    /// A temporary file could not be written or read.
    #[error("cannot use a temporary file in {folder}: {0}", folder = std::env::temp_dir().display())]
    TemporaryFile(std::io::Error),
    /// The exact check needs random bits, whatever the seed is, and the operating system gave none.
    #[error("no random bits to be had: {0}")]
    NoRandomness(String),
}

impl Error {
    pub(crate) fn sketch_file(file: String, cause: String) -> Self {
        Self::SketchFile { file, cause }
    }
}
