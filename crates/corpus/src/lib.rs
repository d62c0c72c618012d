//! Reading and writing collections of documents.
//!
//! A [`Collection`] reads files of any [`Format`] on all cores, and passes each text on. It keeps only an index of where
//! each record lies, and its id. With that it can give a text again, and copy chosen records to an [`Output`]: a file
//! that appears whole or not at all.
//!
//! A compressed or Parquet file cannot be read at a given place. So it is read again from its start: once to
//! [`prefetch`](Documents::prefetch) the texts that will be asked for, and once to write.
//!
//! ```
//! use minwise_corpus::{Collection, Documents, ReadOptions};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("birds.csv");
//! std::fs::write(&path, "id,text\njay,Blue jay!\nkite,Red kite\n")?;
//!
//! let mut collection = Collection::open(&[path], ReadOptions::default())?;
//! let lengths = collection.scan(|(): &mut (), length: &mut usize, text| *length += text.len())?;
//! assert_eq!((lengths.iter().sum(), &*collection.id(1)), (17_usize, "kite"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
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
mod packed;
mod pair_table;
mod records;
mod reread;
mod scan;
mod signature;
mod source;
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
pub use minwise_job as job;
pub use minwise_text::{Normalization, TokenBuffer, Tokenizer, Tokens};
pub use options::{Quoting, ReadOptions};
pub use output::Output;
pub use pair_table::{PairTable, TableFormat};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
