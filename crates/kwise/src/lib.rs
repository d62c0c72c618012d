//! The contract that every hash family in minwise keeps, and the k-wise independent families.
//!
//! A [`Family`] knows its keys, its values, its independence and its exact [`SeedSpace`]. A
//! [`HashFunction`] is a pure function of one [`Seed`] from that space, so a small family can be
//! enumerated and every seed length is true. What is known about a family is a [`Guarantee`].
//!
//! ```
//! use minwise_kwise::{Family, HashFunction, Polynomial};
//! use rand_core::SeedableRng;
//!
//! let family = Polynomial::new(13)?;
//! assert_eq!(family.seed_space().bits(), 832.0);
//!
//! let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(7);
//! let function = family.sample(&mut rng);
//! let mut values = [0; 3];
//! function.hash_many(&[10, 20, 30], &mut values);
//! assert_eq!(values[1], function.hash(20));
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod family;
mod fingerprint;
mod guarantee;
mod polynomial;
mod seed;
mod universe;

pub use family::{Family, HashFunction};
pub use fingerprint::Fingerprinter;
pub use guarantee::{Bound, Guarantee, Property};
pub use minwise_field::ParameterError;
pub use polynomial::{Polynomial, PolynomialFunction};
pub use seed::{Seed, SeedChoice, SeedReader, SeedSpace};
pub use universe::Universe;
