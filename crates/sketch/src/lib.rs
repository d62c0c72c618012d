//! Similarity sketches over any hash family, and the banding that finds similar ones.
//!
//! This crate does no I/O.
//!
//! ```
//! use minwise_sketch::FastSketcher;
//!
//! let sketcher = FastSketcher::default(); // 128 slots over polynomial:t=13
//! let a = sketcher.sketch(&Vec::from_iter(0..900));
//! let b = sketcher.sketch(&Vec::from_iter(100..1000));
//! assert!((a.jaccard(&b)? - 0.8).abs() < 0.1);
//! # Ok::<(), minwise_sketch::Mismatch>(())
//! ```

mod banding;
mod fast;
mod identity;

pub use banding::Banding;
pub use fast::{FastSketch, FastSketcher};
pub use identity::{Identity, Mismatch};
