//! Collections of documents, and the tokens of a text.
//!
//! A [`Collection`] reads files of any [`Format`] on all cores and remembers where each record
//! lies, so texts need not stay in memory. A [`Tokenizer`] normalises a text and cuts it into
//! tokens. An [`Output`] is a file that appears whole or not at all.
//!
//! ```
//! use minwise_corpus::Tokenizer;
//!
//! let tokens = Tokenizer::default().to_vec("Große Straße, 東京 2024!");
//! assert_eq!(tokens, ["grosse", "strasse", "東", "京", "2024"]);
//! ```

mod collection;
mod compression;
mod content;
mod cutter;
mod documents;
mod encoding;
mod error;
mod folder;
mod format;
mod formats;
mod head;
mod index;
mod input;
mod lone_document;
mod options;
mod output;
mod pair_table;
#[cfg(target_arch = "x86_64")]
mod places;
mod records;
mod scan;
mod signature;
mod source;
mod spill;
mod text;
mod write;

pub use collection::Collection;
pub use documents::Documents;
pub use encoding::Encoding;
pub use error::Error;
pub use format::Format;
pub use formats::parquet::is_panic_handled;
#[doc(hidden)]
pub use formats::parquet::shared::ParquetFile;
pub use formats::text_file::read_text;
pub use lone_document::LoneDocument;
pub use options::{Quoting, ReadOptions};
pub use output::Output;
pub use pair_table::{PairTable, TableFormat};
pub use text::{Normalization, TokenBuffer, Tokenizer, Tokens};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
