//! Throwing keys into bins: families that balance the load, and structures built on any family.
//!
//! | to | use |
//! |---|---|
//! | balance any set of keys, with a proof | [`load_polynomial`], [`Gradual`] |
//! | send any family's values to bins | [`Binned`] |
//! | count loads, and compare with true randomness | [`Loads`], [`ideal_max_load`] |
//! | store keys | [`LinearProbing`], [`ChainedTable`], [`BalancedAllocation`], [`BloomFilter`] |
//! | learn when simple hashing is enough | [`entropy_needed`], [`CollisionEstimate`], [`BadKeys`] |
//! | place keys on bins that come and go | [`ConsistentPlacement`] |
//!
//! ```
//! use minwise_balls_bins::{Loads, ideal_max_load, load_polynomial};
//! use minwise_kwise::Family;
//!
//! let family = load_polynomial(1024)?;
//! assert_eq!(family.max_load_bound(1024, 0.001)?, Some(9));
//!
//! let keys: Vec<u64> = (0..1024).collect();
//! assert!(Loads::new(&[family.seeded(7)], &keys)?.max() <= 9);
//! assert!((ideal_max_load(1024, 1024, 1)? - 5.53).abs() < 0.01);
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod advisor;
mod bad_keys;
mod binned;
mod collisions;
mod gradual;
mod ideal;
mod inner_product;
mod limits;
mod loads;
mod placement;
mod probes;
mod tables;
mod tail;

pub use advisor::{Structure, entropy_needed};
pub use bad_keys::BadKeys;
pub use binned::{Binned, BinnedFunction, load_polynomial};
pub use collisions::CollisionEstimate;
pub use gradual::{Gradual, Layer};
pub use ideal::{ideal_bins_with_load, ideal_max_load};
pub use inner_product::{InnerProduct, InnerProductFunction};
pub use limits::{MAX_BINS, MAX_CHOICES};
pub use loads::Loads;
pub use minwise_extractor::SimpleHashing;
pub use minwise_kwise as kwise;
pub use placement::ConsistentPlacement;
pub use rand_core;
pub use tables::{
    BalancedAllocation, BloomFilter, BloomShape, ChainedTable, LinearProbing, Statistic, TableFull,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
