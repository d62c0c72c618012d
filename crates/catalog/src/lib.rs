//! Names for hash families, and a stored form for families and functions.
//!
//! A name is `base[:key=value,…]`, and `A+B` is a direct sum. [`ENTRIES`] lists the bases and their
//! parameters. A [`NamedFamily`] prints the one name that means it, whatever the defaults.
//!
//! A family that is composed of others prints a name such as `binned(polynomial:t=5;272)`, and that parses too.
//! [`NamedFamily::of`] goes from such a family to one that can be stored.
//!
//! ```
//! use minwise_catalog::{NamedFamily, NamedFunction};
//! use minwise_kwise::{Family, HashFunction, SeedChoice};
//!
//! let family: NamedFamily = "tabulation:char=8 + polynomial".parse()?;
//! assert_eq!(family.name(), "tabulation+polynomial:t=13");
//!
//! let function = NamedFunction::new(family, &SeedChoice::Expanded(7))?;
//! let stored = serde_json::to_string(&function)?;
//! assert_eq!(serde_json::from_str::<NamedFunction>(&stored)?.hash(1), function.hash(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod composed;
mod entries;
mod error;
mod family;
mod function;
mod parameters;
mod stored;
mod syntax;
mod term;

pub use entries::{ENTRIES, Entry};
pub use error::Error;
pub use family::{Defaults, NamedFamily};
pub use function::{NamedFunction, Storable};
pub use minwise_kwise as kwise;
pub use parameters::parse_number;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
