//! From a text to its sketch: text → tokens → keys → sketch.
//!
//! A [`Tokenizer`] normalises a text and cuts it into tokens. A [`Shingler`] gives each run of n tokens, an
//! *n-gram*, a 64-bit key. A [`TextSketcher`] makes the MinHash sketch of those keys. Nothing here opens a file or
//! starts a thread.
//!
//! ```
//! use minwise_text::Tokenizer;
//!
//! let tokens = Tokenizer::default().to_vec("Große Straße, 東京 2024!");
//! assert_eq!(tokens, ["grosse", "strasse", "東", "京", "2024"]);
//! ```

mod options;
mod shingler;
mod sketcher;
mod tokenizer;

pub use minwise_kwise as kwise;
pub use minwise_sketch as sketch;
pub use options::SketchOptions;
pub use shingler::{KeyBuffer, Shingler};
pub use sketcher::TextSketcher;
pub use tokenizer::{Normalization, TokenBuffer, Tokenizer, Tokens};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
