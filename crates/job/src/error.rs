//! Why a job stops.

use std::io;

/// Why a job stopped, whatever its work was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller has cancelled it.
    #[error("the work was cancelled")]
    Cancelled,
    /// A temporary file could not be made, written or read. The message names its folder.
    #[error(transparent)]
    TemporaryFile(io::Error),
    /// The budget is below the least that the work can be done in.
    #[error(
        "{} MiB of memory is too little for {what}; --memory must be at least {}M",
        budget >> 20,
        least.div_ceil(1 << 20)
    )]
    #[non_exhaustive]
    TooLittleMemory {
        /// The budget, in bytes.
        budget: u64,
        /// The least that would do, in bytes.
        least: u64,
        /// What needs it.
        what: String,
    },
}
