//! What a source holds, once its compression and its byte-order mark are taken off.

use std::io::{self, BufRead, BufReader, Read};

use crate::compression::Compression;
use crate::encoding::Utf8Survey;
use crate::source::{Reader, Source};
use crate::{Encoding, signature};

/// A source's [stored bytes](crate::encoding), from start to end.
pub(crate) struct Content {
    stored: Box<dyn Read + Send>,
    raw: Reader,
    pub(crate) is_compressed: bool,
    is_pipe: bool,
    pub(crate) is_parquet: bool,
    pub(crate) encoding: Encoding,
    /// The length of the byte-order mark, which is not among the stored bytes.
    pub(crate) mark_length: usize,
}

impl Content {
    pub(crate) fn open(source: &Source, declared: Option<Encoding>) -> io::Result<Self> {
        let raw = source.reader(0);
        let mut file = BufReader::with_capacity(1 << 15, raw.clone());
        let compression = Compression::of(file.fill_buf()?, source.path());
        let mut file = match compression {
            Some(compression) => compression.decoder(file)?,
            None => Box::new(file),
        };
        let mut head = Vec::new();
        (&mut file).take(signature::BYTES).read_to_end(&mut head)?;
        if let Some(what) = signature::unreadable(&head, source.path()) {
            return Err(io::Error::other(format!("this is {what}")));
        }
        let is_parquet = signature::is_parquet(&head);
        let (encoding, mark_length) = Encoding::of(&head, declared);
        head.drain(..mark_length);
        Ok(Self {
            stored: encoding.store(Box::new(io::Cursor::new(head).chain(file))),
            raw,
            is_compressed: compression.is_some(),
            is_pipe: source.is_pipe(),
            is_parquet,
            encoding,
            mark_length,
        })
    }

    /// Where the stored bytes start in the source, if they stand as they are in a file.
    pub(crate) fn offset_in_source(&self) -> Option<u64> {
        (!self.is_compressed && !self.is_pipe && !self.encoding.is_utf16())
            .then_some(self.mark_length as u64)
    }

    /// How much of the source has been read.
    pub(crate) fn progress(&self) -> u64 {
        self.raw.offset()
    }
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stored.read(buffer)
    }
}

/// The encoding to open `source` with: the `declared` one, unless its first `limit` bytes are plainly
/// UTF-8. One option serves all the files of a run, and users name it for the sake of a few.
pub(crate) fn encoding_for(
    source: &Source,
    declared: Option<Encoding>,
    limit: u64,
) -> Option<Encoding> {
    let other = match declared {
        Some(other) if other != Encoding::UTF_8 => other,
        _ => return declared,
    };
    let survey = || {
        let content = Content::open(source, Some(Encoding::UTF_8))?;
        // A byte-order mark decides, whatever is declared.
        let limit = if content.mark_length > 0 { 0 } else { limit };
        Utf8Survey::of(content.take(limit))
    };
    // If it cannot be read, opening it again will say why.
    let is_utf8 = survey().is_ok_and(|it| it.is_some_and(|it| it.rules_out(other)));
    Some(if is_utf8 { Encoding::UTF_8 } else { other })
}
