//! Pseudorandom generators for combinatorial rectangles.
//!
//! A [`Generator`] stretches a seed into a long sequence of symbols, any of which can be had on its
//! own. A [`Rectangle`] asks each symbol to lie in a set chosen for its position. A generator has
//! *error* ε if it passes every such test with a probability within ε of a truly random sequence's.
//!
//! | generator | source |
//! |---|---|
//! | [`Baseline`], [`KWise`] | limited independence |
//! | [`Level`] | Gopalan and Yehudayoff; Lu's alphabet reduction |
//! | [`DimensionReduction`] | Lu; Armoni, Saks, Wigderson and Zhou |
//! | [`Inw`] | Impagliazzo, Nisan and Wigderson |
//! | [`Uniform`] | true randomness, for comparison |
//!
//! Give the parameters yourself, and the guarantee follows from them; or let a [`Shape`] derive them
//! from the error that you want.
//!
//! ```
//! use minwise_kwise::Property;
//! use minwise_rectangle_prg::{Generator, Shape, Symbols};
//!
//! // 2^64 symbols of 64 bits, with error 2^−16.
//! let generator = Shape::Shortest.generator(64, 64, 16.0)?;
//! assert_eq!(generator.seed_bits(), 1854);
//! let error = generator.guarantee(Property::Rectangle).error();
//! assert!(error.is_some_and(|error| error <= 2_f64.powi(-16)));
//! assert_eq!(generator.seeded(7).symbol(1 << 60).len(), 64);
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod any;
mod baseline;
mod bounds;
mod dimension;
mod generator;
mod inw;
mod k_wise;
mod level;
mod rectangle;
mod shape;
mod table;
mod uniform;

pub use any::{AnyGenerator, AnySymbols};
pub use baseline::{Baseline, BaselineSymbols};
pub use dimension::{DimensionReduction, DimensionReductionSymbols};
pub use generator::{Generator, Symbols};
pub use inw::{Inw, InwSymbols};
pub use k_wise::{KWise, KWiseSymbols};
pub use level::{Level, LevelSymbols};
pub use minwise_extractor as extractor;
pub use minwise_field as field;
pub use minwise_kwise as kwise;
pub use num_bigint;
pub use num_rational;
pub use rand_core;
pub use rectangle::Rectangle;
pub use shape::Shape;
pub use table::Table;
pub use uniform::{Uniform, UniformSymbols};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
