//! Finite fields for hashing, and all of minwise's vector arithmetic.
//!
//! [`BinaryField`] is GF(2^m) for m ≤ 64 and [`PrimeField`] is the integers modulo a prime below
//! 2^64. Both are a [`Field`], whose elements are plain `u64`s. Slices of GF(2^64) elements go
//! through the widest carry-less multiplier that the CPU has; every [`Backend`] gives the same
//! values. A [`StringEvaluator`] does the same for byte strings.
//!
//! [`WideField`] is GF(2^m) for elements many words long. [`LinearMap`] is linear algebra over
//! GF(2), on the bit strings of [`bits`].
//!
//! ```
//! use minwise_field::{BinaryField, Field};
//!
//! let field = BinaryField::new(8)?;
//! let inverse = field.inverse(0x53).expect("not zero");
//! assert_eq!(field.mul(0x53, inverse), 1);
//!
//! // 1 + x² at three points.
//! let mut values = [0; 3];
//! field.evaluate_many(&[1, 0, 1], &[0, 1, 2], &mut values);
//! assert_eq!(values, [1, 0, 5]);
//! # Ok::<(), minwise_field::ParameterError>(())
//! ```

#[allow(unsafe_code)]
mod arch;
mod backend;
mod binary;
pub mod bits;
mod error;
mod field;
mod gf64;
mod irreducible;
mod linear;
mod modulus;
mod prime;
mod sieve;
mod wide;

pub use backend::Backend;
pub use binary::BinaryField;
pub use bitvec;
pub use error::ParameterError;
pub use field::Field;
pub use gf64::StringEvaluator;
pub use irreducible::is_irreducible;
pub use linear::LinearMap;
pub use prime::PrimeField;
pub use wide::WideField;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
