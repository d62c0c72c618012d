//! Randomness extractors, a lossless condenser, and measures of entropy.
//!
//! An [`Extractor`] turns a weakly random source and a short uniform seed into nearly uniform bits.
//! A source of s bits and min-entropy κ has *deficiency* s − κ. All the extractors here are
//! [`Regular`]: a uniform source gives exactly uniform output, whatever the seed.
//!
//! | extractor | seed | use it for |
//! |---|---|---|
//! | [`BlockHash`] | the deficiency + 2 log(1/error) | long output from a source of small deficiency |
//! | [`LeftoverHash`] | the source's length | the most output from a short source |
//! | [`Condensed`] | about the entropy | long, weak sources |
//! | [`Recursive`] | O(log(source / error)) | the shortest seed that we can prove |
//! | [`Xor`], [`SmallBiasXor`] | the output; the deficiency | output as long as the source |
//!
//! [`Chain`], [`Repeat`], [`Wrap`] and [`Trimmed`] build extractors from others.
//!
//! [`BlockBounds`] says how well one simple hash function does on a whole stream of keys with
//! entropy, and [`BlockSource`] computes the same exactly for a small stream. [`BlockLowerBounds`] and
//! [`BadUniversal`] show that much less entropy will not do.
//!
//! ```
//! use minwise_extractor::{BlockHash, Extractor};
//! use minwise_field::bits;
//!
//! // 768 bits with at least 700 of min-entropy, and a 128-bit seed, give 256 good bits.
//! let extractor = BlockHash::new(64, 2, 4)?;
//! assert!(extractor.guarantee(700).error().is_some_and(|error| error < 2e-9));
//! let source = bits::from_words(&[7; 12], 768);
//! assert_eq!(extractor.extract(&source, &bits::from_words(&[3, 5], 128)).len(), 256);
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod bad_universal;
mod block_bounds;
mod block_hash;
mod block_lower_bounds;
mod block_source;
mod compose;
mod condensed;
mod condenser;
mod entropy;
mod extractor;
mod leftover_hash;
mod recursive;
mod small_bias_xor;
mod trimmed;
mod xor;

pub use bad_universal::{BadUniversal, BadUniversalFunction};
pub use block_bounds::{BlockBounds, SimpleHashing};
pub use block_hash::BlockHash;
pub use block_lower_bounds::BlockLowerBounds;
pub use block_source::BlockSource;
pub use compose::{Chain, Repeat, Wrap};
pub use condensed::Condensed;
pub use condenser::Condenser;
pub use entropy::Distribution;
pub use extractor::{Extractor, Linear, Regular};
pub use leftover_hash::LeftoverHash;
pub use minwise_field as field;
pub use minwise_kwise as kwise;
pub use recursive::Recursive;
pub use small_bias_xor::SmallBiasXor;
pub use trimmed::Trimmed;
pub use xor::Xor;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
