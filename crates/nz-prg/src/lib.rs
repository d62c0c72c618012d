//! Generators for read-once branching programs: computations with little memory.
//!
//! A [`Program`] reads each symbol once, and remembers only one of a few states. The
//! [`NisanZuckerman`] generator fools it in any order of reading, and [`Nisan`]'s in the natural one.
//!
//! ```
//! use minwise_extractor::BlockHash;
//! use minwise_kwise::Property;
//! use minwise_nz_prg::NisanZuckerman;
//! use minwise_rectangle_prg::Generator;
//!
//! // 1,000 blocks of 4,096 bits, from a source of 12,288 bits and 128 more for each block.
//! let generator = NisanZuckerman::independent(BlockHash::new(64, 2, 64)?, 1000)?;
//! assert_eq!(generator.seed_bits(), 140_288);
//! let programs = Property::Program { width: 256, any_order: true };
//! assert!(generator.guarantee(programs).error().is_some_and(|error| error < 1e-7));
//! # Ok::<(), minwise_kwise::ParameterError>(())
//! ```

mod nisan;
mod nisan_zuckerman;
mod program;

pub use minwise_extractor as extractor;
pub use minwise_field as field;
pub use minwise_kwise as kwise;
pub use minwise_rectangle_prg as rectangle_prg;
pub use nisan::{Nisan, NisanSymbols};
pub use nisan_zuckerman::{NisanZuckerman, NisanZuckermanSymbols};
pub use num_bigint;
pub use num_rational;
pub use program::Program;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
