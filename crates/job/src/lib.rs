//! What a long piece of work may use, and how it is watched.
//!
//! A caller describes a [`Job`]: its memory budget, its folder for temporary files, a function that is told of
//! its [`Progress`], and a flag that cancels it. None of them changes a result.
//!
//! The rest is for those who do the work. They cut it into stages, and put what one stage hands to the next into a
//! [`Store`], as [`Blob`]s. A blob stays in memory while the budget has room, and goes to a temporary file
//! otherwise. A [`Sorter`] orders any number of rows in the same way.
//!
//! | share of the budget | for |
//! |---|---|
//! | a quarter | blobs |
//! | a half | the stage at work: [`Job::working_bytes`] |
//! | a quarter | the program, and its threads' buffers: [`Job::most_threads`] |

mod error;
mod job;
mod machine;
mod progress;
mod sorter;
mod store;

pub use error::Error;
pub use job::Job;
pub use progress::{Progress, Stage};
pub use sorter::{Sorted, Sorter};
pub use store::{Blob, Store};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
