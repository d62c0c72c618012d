//! Collections of documents, and the tokens of a text.
//!
//! A [`Collection`] reads JSON Lines on all cores and remembers where each record lies, so texts
//! need not stay in memory. A [`Tokenizer`] normalises a text and cuts it into tokens. An
//! [`Output`] is a file that appears whole or not at all.
//!
//! ```
//! use minwise_corpus::Tokenizer;
//!
//! let tokens = Tokenizer::default().to_vec("Große Straße, 東京 2024!");
//! assert_eq!(tokens, ["grosse", "strasse", "東", "京", "2024"]);
//! ```

mod blocks;
mod collection;
mod documents;
mod error;
mod json;
mod output;
mod source;
mod text;

pub use collection::{Collection, ReadOptions};
pub use documents::Documents;
pub use error::Error;
pub use output::Output;
pub use text::{Normalization, TokenBuffer, Tokenizer, Tokens};
