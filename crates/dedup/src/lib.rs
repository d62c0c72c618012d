//! Near-duplicate removal: sketches propose pairs, and the full sets decide.
//!
//! A document is its set of n-grams. Two documents *match* when their sketches share a band, agree
//! in enough slots, and their sets have a Jaccard similarity of at least the threshold. That
//! depends on those two documents and the [`Options`] alone. In input order, a document is removed
//! when it matches an earlier kept one. With [`Options::exact`], the similarity alone decides.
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
mod candidates;
mod component;
mod copies;
mod deduplicator;
mod error;
mod forest;
mod key_set;
mod options;
mod outcome;
mod report;
mod roster;
mod sets;
mod settle;
mod shingle;
mod signatures;
mod sketch_file;
mod spill;
mod symbols;
mod text_sketcher;
mod tuning;

pub use candidacy::Signature;
pub use deduplicator::Deduplicator;
pub use error::Error;
pub use minwise_corpus as corpus;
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
