//! Min-wise families of permutations, after Broder, Charikar, Frieze and Mitzenmacher, *Min-wise
//! independent permutations* (2000).
//!
//! Keys and values are both 0..n, so there are no ties. A member is a [`Permutation`], held as a
//! table: these families are for small n, and for setting others beside.
//!
//! | family | theorem | on sets of | error | members |
//! |---|---|---|---|---|
//! | [`Exact`] | 2 | any size | none | below 4^n |
//! | `Vertex`, a [`WeightedFamily`] (feature `solver`) | 3, Remark 3 | any size, or up to k keys | none | at most n·2^(n−1) |
//! | [`Sampled`] | 4 | up to k keys | ε, probably | O(k² log(2n/k) / ε²) |
//! | [`Restricted`] | 5 | up to k keys | ε | 2^O(k + log k · log(log n / ε)) |
//!
//! [`lower_bound`] says how small a family can be, and [`pairwise`] what ax + b mod p achieves.
//!
//! ```
//! use minwise_kwise::Family;
//! use minwise_minhash::permutations::{Exact, lower_bound};
//!
//! let family = Exact::new(8)?;
//! let least = lower_bound::seed_bits(family.keys(), 8, 0.0)?;
//! assert!(family.seed_space().bits() - least.bits() < 1e-9); // no exact family is smaller
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod enumeration;
mod exact;
pub mod lower_bound;
pub mod pairwise;
mod permutation;
mod primes;
mod restricted;
mod sampled;
mod subsets;
#[cfg(feature = "solver")]
mod vertex;
mod weighted;

pub use exact::Exact;
pub use permutation::Permutation;
pub use restricted::Restricted;
pub use sampled::Sampled;
#[cfg(feature = "solver")]
pub use vertex::Vertex;
pub use weighted::WeightedFamily;
