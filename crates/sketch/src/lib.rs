//! Similarity sketches over any hash family, and an index that finds similar ones.
//!
//! A [`Sketcher`] holds the hash functions, and turns sets of keys into [`Sketch`]es, which are plain
//! data. [`FastSketcher`] is the default; [`KMinsSketcher`] and [`BottomKSketcher`] are the classics, and
//! have [proved intervals](Sketch::proved_jaccard). [`WeightedSketcher`] takes real weights.
//! A [`BBitPacker`] shrinks sketches, and an [`LshIndex`] searches them. [`stream`] has rarity,
//! sampling under deletions, and graph connectivity.
//!
//! ```
//! use minwise_sketch::{FastSketcher, Sketch, Sketcher};
//!
//! let sketcher = FastSketcher::default(); // 128 slots over polynomial:t=13
//! let a = sketcher.sketch(&Vec::from_iter(0..900));
//! let b = sketcher.sketch(&Vec::from_iter(100..1000));
//! let jaccard = a.compare(&b)?.jaccard;
//! assert!(jaccard.low < 0.8 && 0.8 < jaccard.high);
//! assert!(jaccard.bias.is_some_and(|bias| bias < 0.006));
//! # Ok::<(), minwise_sketch::Mismatch>(())
//! ```
//!
//! # Families
//!
//! A family suits a sketch if it has at least 2^32 keys and 2^32 values: with fewer, different keys
//! would too often look alike. Larger keys than a family has are reduced to its range, so under one of
//! 32 bits, keys that differ only in their high halves are one key. The default has all 2^64.
//!
//! A sketcher's hash functions may need 1 GiB between them.
//!
//! # Storage
//!
//! This crate does no I/O. With the `serde` feature, sketches and indexes have a versioned stored
//! form, which is checked as it is read.

mod b_bit;
mod banding;
mod bottom_k;
mod comparison;
mod estimate;
mod fairness;
mod fast;
mod hashers;
mod identity;
mod index;
mod k_mins;
mod min_hash;
mod proved;
mod quantile;
mod sketch;
#[cfg(feature = "serde")]
mod stored;
pub mod stream;
mod weighted;

pub use b_bit::{BBitPacker, BBitSignature};
pub use banding::Banding;
pub use bottom_k::{BottomK, BottomKSketcher};
pub use comparison::Comparison;
pub use estimate::{Estimate, IntervalKind};
pub use fast::FastSketcher;
pub use identity::{Identity, Mismatch};
pub use index::{LshIndex, Match, ProvedRecall};
pub use k_mins::KMinsSketcher;
pub use min_hash::MinHash;
pub use minwise_kwise as kwise;
pub use sketch::{Sketch, Sketcher};
pub use weighted::WeightedSketcher;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
