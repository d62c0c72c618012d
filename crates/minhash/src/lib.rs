//! Min-wise and k-min-wise hash families, and certificates of how fair they are.
//!
//! A family is *min-wise* with error δ if, in any set X, each key takes the least value with
//! probability (1 ± δ) / |X|. It is *k-min-wise* if each subset of j ≤ k keys takes the j least
//! values with probability (1 ± δ) / C(|X|, j). [`guarantee()`] says what is proved about δ for any
//! family, yours included.
//!
//! A plain [`Polynomial`](minwise_kwise::Polynomial) with its [`Certificate`] is the best choice at
//! 64-bit keys. [`RectangleFamily`] and [`ChenHuangLi`] have shorter seeds only for keys of
//! thousands of bits, where [`analysis`] has their errors. [`permutations`] has the classical families, and a [`Request`] finds the
//! shortest seed for an error.
//!
//! ```
//! use minwise_kwise::Polynomial;
//!
//! let guarantee = minwise_minhash::guarantee(&Polynomial::new(13)?, 1, 1 << 32);
//! assert!(guarantee.error().is_some_and(|error| error < 0.01));
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod certificate;
mod chen_huang_li;
mod guarantee;
pub mod permutations;
mod plan;
mod rectangle;
mod set_size;

pub use certificate::Certificate;
pub use chen_huang_li::{ChenHuangLi, ChenHuangLiFunction, Constants, Recipe, analysis};
pub use guarantee::guarantee;
pub use minwise_extractor as extractor;
pub use minwise_kwise as kwise;
pub use minwise_nz_prg as nz_prg;
pub use minwise_rectangle_prg as rectangle_prg;
pub use plan::{Candidate, Plan, Request};
pub use rand_core;
pub use rectangle::{RectangleFamily, RectangleFunction};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
