//! Near-duplicate removal: sketches propose pairs, and the full sets decide.
//!
//! A document is its set of n-grams. Two documents *match* when their sketches share a band, agree
//! in enough slots, and their sets have a Jaccard similarity of at least the threshold. That
//! depends on those two documents and the [`Options`] alone. In input order, a document is removed
//! when it matches an earlier kept one. With [`Options::exact`], the similarity alone decides.
//!
//! This crate puts three others together. `minwise-corpus` reads and writes the documents, `minwise-text` turns each into
//! keys and a sketch, and `minwise-join` finds the matches; its front page follows a document through the stages. A
//! [`Job`](job::Job), passed to [`Deduplicator::run_with`], bounds the memory, reports progress and cancels.
//!
//! A [`SketchFile`] holds documents' sketches, to search or to deduplicate against later.
//!
//! ```
//! use minwise_dedup::{Deduplicator, Options};
//! use minwise_kwise::Polynomial;
//!
//! let texts = ["Red fox", "blue jay", "red fox!"];
//! let deduplicator = Deduplicator::new(&Polynomial::default(), Options::default())?;
//! let outcome = deduplicator.run(&mut &texts[..])?;
//! assert!(outcome.kept().eq([0, 1]));
//! assert_eq!(outcome.removed()[0].earlier, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod candidacy;
mod deduplicator;
mod error;
mod memo;
mod options;
mod outcome;
mod report;
mod signing;
mod sketch_file;
mod symbols;
mod text_sets;
mod text_sketcher;

pub use candidacy::Signature;
pub use deduplicator::Deduplicator;
pub use error::Error;
pub use minwise_corpus as corpus;
pub use minwise_job as job;
pub use minwise_kwise as kwise;
pub use minwise_sketch as sketch;
pub use options::Options;
pub use outcome::{Outcome, Pair};
pub use sketch_file::{Found, Known, SketchFile, SketchWriter};
pub use symbols::IgnoredSymbols;
pub use text_sketcher::TextSketcher;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
