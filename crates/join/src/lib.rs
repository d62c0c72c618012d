//! A similarity join: which sets match, and which are kept.
//!
//! The input is a sequence of sets of 64-bit keys, each known by its *position*. Two sets *match* when their Jaccard
//! similarity reaches a threshold and, unless the join is exact, LSH finds them. In order, a set is removed when it
//! matches an earlier kept one. Whether two sets match depends on those two alone, so nothing below changes the
//! result: not the memory, not the threads, and not the way in which candidates are found.
//!
//! # The way of one set
//!
//! Take a set B, which is nearly the same as an earlier set A. Each stage is a module of its name.
//!
//! 1. **Sign.** The caller sketches B, and [`Join::sign`] boils the sketch down to a [`Signature`]: a digest of each
//!    LSH band, and a byte of each slot. Signatures are stored in [`Batch`]es. The keys of B are not kept. Had the caller
//!    labelled B as an exact copy of A, it would skip the next stages and share A's fate.
//! 2. **Group.** For each band, all sets are sorted by their digests. Those with one digest form a *bucket*. A and B
//!    meet in a bucket, and their slot bytes mostly agree (the *screen*), so a union–find joins them; a large
//!    bucket is joined without the screen. That leaves connected *components*, and no match leads from one to another.
//!    A set that is alone is kept, and is never looked at again. In most collections, most are.
//! 3. **Load.** The caller is told which sets are in components, by [`Sets::prepare`]. From then on, the keys of A and
//!    B are asked for when they are needed, and a cache holds those that were used last.
//! 4. **Decide.** Components are independent, so they are shared out among the threads. Within one, the members are
//!    taken in order. A *source* of candidates offers A to B, and the pair is *verified* on its full sets. A was
//!    kept, so B is removed.
//!
//! An exact join has no sketches. It groups by *prefix filtering*: two sets that match must share one of their rarest
//! keys, so the posting lists of those keys take the place of buckets. If all the sets fit the memory, they are simply
//! one component, and those lists are its source of candidates.
//!
//! # Large components
//!
//! Nearly all components have a few members, and every pair of them is tried. The module `candidates` has the sources
//! for the others, such as a million log lines that share a template. A component that does not fit the memory is cut
//! into pieces, which are joined two at a time.
//!
//! What one stage hands to the next is in memory while it fits the [`Job`](job::Job)'s budget, and in temporary files
//! beyond it. Only a few lists of positions must fit, such as the union–find.

#[allow(unsafe_code)]
mod arch;
mod bits;
mod candidates;
mod component;
mod copies;
mod decide;
mod error;
mod forest;
mod group;
mod join;
mod load;
mod matches;
mod partitions;
mod sign;
#[cfg(test)]
mod tests;
mod tuning;

pub use error::Error;
pub use join::{Join, Rule};
pub use load::Sets;
pub use matches::{Matches, Pair};
pub use minwise_job as job;
pub use sign::{Batch, Signature, StoredBatch};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
