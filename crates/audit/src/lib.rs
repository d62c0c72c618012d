//! Measures any hash family, generator or extractor, yours included.
//!
//! Every audit takes a [`Method`]. Enumerating all seeds gives exact fractions. Sampling gives
//! intervals that all hold at once, except once in 1,000 runs at most. Either way the work runs on the
//! current rayon pool, and the result is the same for any number of threads. A [`Measurement`] is
//! about the inputs that were tried; it is never a guarantee.
//!
//! | function | measures |
//! |---|---|
//! | [`contract()`], [`extractor_contract`], [`regular_contract`], [`generator_contract`] | whether a part does what it declares; start here with your own |
//! | [`fairness()`], [`worst_set`] | min-wise and k-min-wise error; see also [`sets`] |
//! | [`independence`], [`bias`] | how far the values at any t keys are from uniform |
//! | [`rectangle_error`], [`program_error`] | a generator's error on one test |
//! | [`extractor_error`] | an extractor's error on one source |
//!
//! ```
//! use minwise_audit::{Method, fairness};
//! use minwise_kwise::Linear;
//!
//! let report = fairness(&Linear::new(101)?, &[0, 1, 2, 3, 4], 1, Method::Exhaustive)?;
//! assert!(report.is_biased());
//! let first = report.keys()[0].probability();
//! assert_eq!(first.fraction().map(ToString::to_string), Some("25/101".into()));
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod budget;
mod contract;
mod estimator;
mod fairness;
mod joint;
mod measurement;
mod pseudorandom;
mod search;
pub mod sets;
mod trials;

pub use budget::{affordable_trials, usual_trials};
pub use contract::{
    Breach, Evidence, Finding, Findings, contract, extractor_contract, generator_contract,
    regular_contract,
};
pub use fairness::{Fairness, Share, fairness};
pub use joint::{bias, independence};
pub use measurement::Measurement;
pub use minwise_extractor as extractor;
pub use minwise_field as field;
pub use minwise_kwise as kwise;
pub use minwise_nz_prg as nz_prg;
pub use minwise_rectangle_prg as rectangle_prg;
pub use num_bigint;
pub use num_rational;
pub use pseudorandom::{extractor_error, program_error, rectangle_error};
pub use search::worst_set;
pub use trials::Method;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
