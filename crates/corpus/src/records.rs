//! A text file that holds many records: lines, JSON or a table.

use std::io;

use crate::content::Content;
use crate::cutter::{Cutter, Framer};
use crate::formats::json::{self, Layout};
use crate::formats::lines::{self, Lines};
use crate::formats::table::Table;
use crate::formats::{Flaw, Record};
use crate::head::Head;
use crate::source::Source;
use crate::{Encoding, Error, Format, ReadOptions, signature};

pub(crate) struct Records {
    pub(crate) source: Source,
    pub(crate) syntax: Syntax,
    pub(crate) encoding: Encoding,
    pub(crate) has_mark: bool,
    /// Where the stored bytes start in the source, if they stand there as they are.
    pub(crate) offset_in_source: Option<u64>,
    /// How the first line ends.
    pub(crate) line_end: &'static [u8],
}

pub(crate) enum Syntax {
    /// Nothing but white space, which is an empty collection in any format.
    Blank,
    Lines,
    Json(Layout),
    Table(Box<Table>),
}

impl Records {
    /// With `Format::Json`, the layout is told from the `head`.
    pub(crate) fn open(
        source: Source,
        head: &Head,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let line_end = head.line_end(matches!(format, Format::Csv | Format::Tsv));
        let binary = || {
            let is_binary = signature::is_binary(&head.bytes);
            is_binary.then(|| Error::file(&source.name(), signature::BINARY))
        };
        // Where the first record is bound to be broken, what the file is says more than how.
        let starts_amiss = match format {
            Format::Json | Format::JsonLines => !json::is_evident(head),
            _ => !head.starts_with_text(),
        };
        if let Some(error) = binary().filter(|_| starts_amiss && !options.skip_bad) {
            return Err(error);
        }
        let syntax = match format {
            _ if head.is_blank() => Syntax::Blank,
            Format::JsonLines => Syntax::Json(Layout::Lines),
            Format::Json => Syntax::Json(Layout::of(head, line_end)),
            Format::Csv | Format::Tsv => {
                let table = Table::open(&source, (head, newline(line_end)), format, options);
                Syntax::Table(Box::new(table.map_err(|error| binary().unwrap_or(error))?))
            }
            _ => Syntax::Lines,
        };
        Ok(Self {
            source,
            syntax,
            encoding: head.encoding,
            has_mark: head.has_mark,
            offset_in_source: head.offset_in_source,
            line_end,
        })
    }

    pub(crate) fn format(&self) -> Format {
        match &self.syntax {
            Syntax::Blank | Syntax::Lines => Format::Lines,
            Syntax::Json(Layout::Lines) => Format::JsonLines,
            Syntax::Json(_) => Format::Json,
            Syntax::Table(table) => table.format,
        }
    }

    pub(crate) fn newline(&self) -> u8 {
        newline(self.line_end)
    }

    /// The stored bytes before the records: a table's title and header.
    pub(crate) fn preamble(&self) -> &[u8] {
        match &self.syntax {
            Syntax::Table(table) => &table.preamble,
            _ => &[],
        }
    }

    pub(crate) fn cutter<'a>(&self, options: &'a ReadOptions) -> io::Result<Cutter<'a, Content>> {
        let newline = self.newline();
        let framer: Box<dyn Framer> = match &self.syntax {
            Syntax::Blank | Syntax::Lines | Syntax::Json(Layout::Lines) => Box::new(Lines(newline)),
            Syntax::Json(_) => Box::new(json::Values::default()),
            Syntax::Table(table) => table.dialect.framer(newline),
        };
        let content = Content::open(&self.source, Some(self.encoding))?;
        let mut cutter = Cutter::new(content, framer, (self.encoding, newline), options);
        cutter.skip(self.preamble().len() as u64)?;
        Ok(cutter)
    }

    /// Parses the `stored` bytes of a frame, and tells whether they hold a record.
    pub(crate) fn parse(
        &self,
        stored: &[u8],
        options: &ReadOptions,
        record: &mut Record,
    ) -> Result<bool, Flaw> {
        record.clear();
        let stored = lines::without_ending(stored);
        if stored.len() as u64 > options.max_record_bytes {
            return Err(options.too_long().into());
        }
        let text = self.encoding.decode(stored).map_err(|offset| Flaw {
            lines_before: lines::count(self.newline(), &stored[..offset]),
            cause: self.encoding.fault(stored, offset),
        })?;
        let holds_record = self.parse_text(&text, options, record)?;
        if self.encoding.misreads(stored) {
            record.remark = Some(
                "this record looks like UTF-8, but is read in the --encoding that others in the \
                 file need",
            );
        }
        Ok(holds_record)
    }

    fn parse_text(
        &self,
        text: &str,
        options: &ReadOptions,
        record: &mut Record,
    ) -> Result<bool, Flaw> {
        match &self.syntax {
            Syntax::Table(table) => return Ok(table.parse(text, record)?),
            _ if text.trim_ascii().is_empty() => return Ok(false),
            Syntax::Json(_) => json::parse(text, options, record)?,
            Syntax::Blank | Syntax::Lines => {
                record.text.push_str(text);
                record.has_text_field = true;
            }
        }
        Ok(true)
    }
}

/// The byte that completes a line ending.
pub(crate) fn newline(line_end: &[u8]) -> u8 {
    line_end[line_end.len() - 1]
}
