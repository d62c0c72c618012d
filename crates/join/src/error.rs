//! What can go wrong with a join.

/// Why a join failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The job was cancelled, or lacked memory or temporary space.
    #[error(transparent)]
    Job(#[from] minwise_job::Error),
    /// A failure of your own [`Sets`](crate::Sets).
    #[error(transparent)]
    Sets(Box<dyn std::error::Error + Send + Sync>),
    /// Positions are held in 32 bits.
    #[error("there are {0} sets, but one join takes at most 4294967295")]
    TooManySets(usize),
    /// Every pair was asked for, and the groups of copies alone have over 2^32.
    #[error("there are at least {0} pairs, too many to list")]
    TooManyPairs(u64),
}
