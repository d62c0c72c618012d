//! The contract that every hash family in minwise keeps, and the k-wise independent families.
//!
//! A [`Family`] knows its keys, its values, its independence and its exact [`SeedSpace`]. A
//! [`HashFunction`] is a pure function of one [`Seed`] from that space, so a small family can be
//! enumerated and every seed length is true. What is known about a family is a [`Guarantee`].
//!
//! | family | independence | | combinator | independence |
//! |---|---|---|---|---|
//! | [`Polynomial`] | any t | | [`DirectSum`] | the greater |
//! | [`Tabulation`], [`MixedTabulation`] | 3 | | [`Concatenation`] | the lesser |
//! | [`MultiplyShift`] | 2 | | [`Truncated`] | the same |
//! | [`Linear`], [`Mixer`] | 1 | | [`PerBucket`] | the buckets' |
//! | [`SmallBias`], [`AlmostIndependent`] | approximate | | [`Custom`] | as declared |
//!
//! A function hashes 64-bit keys. [`Keyed`] makes it hash strings and any `T: Hash`, and serve a `HashMap`. For a
//! family's min-wise error, ask `minwise_minhash::guarantee`.
//!
//! ```
//! use minwise_kwise::{Family, HashFunction, Polynomial};
//!
//! let family = Polynomial::new(13)?;
//! assert_eq!(family.seed_space().bits(), 832.0);
//!
//! let function = family.seeded(7);
//! let mut values = [0; 3];
//! function.hash_many(&[10, 20, 30], &mut values);
//! assert_eq!(values[1], function.hash(20));
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod almost;
mod any;
mod combinators;
mod custom;
mod family;
mod fingerprint;
mod forward;
mod guarantee;
mod keyed;
mod linear;
mod mixed_tabulation;
mod mixer;
mod multiply_shift;
mod name;
mod polynomial;
mod seed;
mod shift;
mod small_bias;
mod tabulation;
mod uniformity;
mod universe;

pub use almost::AlmostIndependent;
pub use any::{AnyFamily, AnyFunction};
pub use combinators::{
    Concatenation, ConcatenationFunction, DirectSum, DirectSumFunction, PerBucket,
    PerBucketFunction, Truncated, TruncatedFunction,
};
pub use custom::Custom;
pub use family::{Family, HashFunction};
pub use fingerprint::Fingerprinter;
pub use guarantee::{Bound, Guarantee, Property};
pub use keyed::{Keyed, KeyedHasher};
pub use linear::{Linear, LinearFunction};
pub use minwise_field::{self as field, ParameterError};
pub use mixed_tabulation::{MixedTabulation, MixedTabulationFunction};
pub use mixer::{Mixer, MixerFunction};
pub use multiply_shift::{MultiplyShift, MultiplyShiftFunction};
pub use name::Name;
pub use polynomial::{Polynomial, PolynomialFunction};
pub use rand_core;
pub use seed::{Seed, SeedChoice, SeedReader, SeedSpace};
pub use shift::Shift;
pub use small_bias::{SmallBias, SmallBiasString};
pub use tabulation::{Tabulation, TabulationFunction};
pub use uniformity::{bias_guarantee, collision_guarantee, distance_guarantee};
pub use universe::Universe;

/// The most memory that one hash function may need. Constructors refuse parameters beyond it.
pub const MAX_FUNCTION_BYTES: u64 = 1 << 30;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
