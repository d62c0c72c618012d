//! The proofs of Chen, Huang and Li, with numbers in the place of asymptotics.
//!
//! | in the paper | here |
//! |---|---|
//! | Lemma 2.4 | [`none_below`] |
//! | Lemmas 3.2, 4.2 and C.1 | [`Allocation`] |
//! | Theorems 3.1 and 4.1 | [`Blueprint`] |
//!
//! The theorems begin to prove something at keys of hundreds of bits, where nothing can be built and few
//! numbers fit a float. So sizes and errors are given in *bits*: a size of b bits is 2^b, and an error or a
//! chance of failure of b bits is 2^−b.

mod allocation;
mod blueprint;
mod minimum;
mod proof;

pub use allocation::{Allocation, BucketLoads};
pub use blueprint::Blueprint;
pub use minimum::none_below;

/// The binary logarithm of a sum, from those of its terms. The greatest is finite.
fn log_sum<const N: usize>(terms: [f64; N]) -> f64 {
    let greatest = terms.into_iter().fold(f64::NEG_INFINITY, f64::max);
    greatest + libm::log2(terms.iter().map(|it| libm::exp2(it - greatest)).sum())
}

/// Covers rounding in sums of logarithms. It is taken off the bits of every error and chance of failure.
const SHAVE: f64 = 0.01;
