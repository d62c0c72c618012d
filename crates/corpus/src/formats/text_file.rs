//! A text file that is one document.

use std::io::Read;
use std::path::Path;

use minwise_job::Job;

use super::lines;
use crate::content::{Content, encoding_for};
use crate::source::Source;
use crate::{Error, ReadOptions, signature};

/// Reads a whole file as one text, decompressed and decoded as a collection's inputs are. `-` is
/// standard input. Of the `options`, only the encoding and the size limit matter.
///
/// Line endings are read as LF, and a final one is no part of the text.
pub fn read_text(path: &Path, options: &ReadOptions) -> Result<String, Error> {
    read(&Source::open(path, &Job::new())?, options)
}

pub(crate) fn read(source: &Source, options: &ReadOptions) -> Result<String, Error> {
    read_exactly(source, options).map(with_plain_endings)
}

/// A bare carriage return ends a line only in a text without line feeds.
pub(crate) fn with_plain_endings(mut text: String) -> String {
    if text.contains('\r') {
        let ending = if text.contains('\n') { "\r\n" } else { "\r" };
        text = text.replace(ending, "\n");
    }
    if text.ends_with('\n') {
        text.pop();
    }
    text
}

pub(crate) fn read_exactly(source: &Source, options: &ReadOptions) -> Result<String, Error> {
    let declared = encoding_for(source, options.encoding, options.max_record_bytes);
    let content = Content::open(source, declared).map_err(|it| source.error(it))?;
    if content.is_parquet {
        return Err(Error::file(&source.name(), "this is Parquet, not text"));
    }
    let (encoding, limit) = (content.encoding, options.max_record_bytes);
    let mut stored = Vec::with_capacity(source.len().min(limit) as usize);
    let read = content
        .take(limit.saturating_add(1))
        .read_to_end(&mut stored);
    if read.map_err(|cause| source.error(cause))? as u64 > limit {
        return Err(Error::file(&source.name(), options.too_long()));
    }
    let text = encoding.decode(&stored).map_err(|offset| {
        if signature::is_binary(&stored) {
            return Error::file(&source.name(), signature::BINARY);
        }
        let line = 1 + lines::count(b'\n', &stored[..offset]);
        Error::record(&source.name(), line, encoding.fault(&stored, offset))
    })?;
    Ok(text.into())
}
