//! CSV and TSV.

mod dialect;
mod header;
mod quoting;

use std::ops::RangeInclusive;

pub(crate) use dialect::Dialect;
use header::Header;

use super::{Record, find_column, is_called, lines};
use crate::encoding::BYTE_ORDER_MARK;
use crate::head::Head;
use crate::source::Source;
use crate::{Encoding, Error, Format, Quoting, ReadOptions};

/// What the start of a file says about its rows.
pub(crate) struct Table {
    /// CSV or TSV: by its separator, or with one column, by its name.
    pub(crate) format: Format,
    pub(crate) dialect: Dialect,
    /// False if no row has a quotation mark, so that any way of quoting would do.
    pub(crate) has_quotes: bool,
    /// Whether its rows, or an option, have ruled out the other ways.
    pub(crate) is_quoting_evident: bool,
    encoding: Encoding,
    newline: u8,
    /// The stored bytes up to the end of the header.
    pub(crate) preamble: Vec<u8>,
    /// The header's line, if a title stands above it.
    pub(crate) line_below_title: Option<u64>,
    /// A warning about fields that the header leaves out. Those that are labels are in `columns` as "".
    pub(crate) label_warning: Option<&'static str>,
    header: String,
    pub(crate) columns: Vec<String>,
    /// How many cells a row may have.
    widths: RangeInclusive<usize>,
    text: usize,
    id: Option<usize>,
}

/// Whether a file starts like a table with the text column.
pub(crate) fn is_evident(head: &Head, newline: u8, options: &ReadOptions) -> bool {
    Header::find(head, newline, false, options).is_some_and(|it| it.is_evident(options))
}

/// Whether a file that is taken for a table has the text column.
pub(crate) fn has_text_column(head: &Head, newline: u8, options: &ReadOptions) -> bool {
    Header::find(head, newline, false, options).is_some_and(|it| it.names_text(options))
}

/// Whether a file's first line is the name of the text column, and nothing else.
pub(crate) fn is_one_column(head: &Head, newline: u8, options: &ReadOptions) -> bool {
    Header::find(head, newline, false, options).is_some_and(|it| {
        it.title_rows == 0
            && matches!(&it.row.cells[..], [name] if is_called(name, &options.text_field))
    })
}

impl Table {
    pub(crate) fn open(
        source: &Source,
        (head, newline): (&Head, u8),
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let name = source.name();
        let header = Header::find(head, newline, format == Format::Tsv, options);
        let missing = || Error::file(&name, "no header ends within its first 256 KiB");
        let mut header = header.ok_or_else(missing)?;
        let label_warning = header.admit_row_labels(head, newline, format == Format::Tsv);
        let (row, preamble) = (&header.row, &head.bytes[..header.row.bytes.end]);
        if let Err(offset) = head.encoding.decode(preamble) {
            let line = 1 + lines::count(newline, &preamble[..offset]);
            return Err(Error::record(
                &name,
                line,
                head.encoding.fault(preamble, offset),
            ));
        }
        let line = 1 + lines::count(newline, &preamble[..row.bytes.start]);
        let find =
            |field| find_column(&row.cells, field).map_err(|it| Error::record(&name, line, it));
        let Some(text) = find(&options.text_field)? else {
            return Err(Error::no_text_field(
                &name,
                &options.text_field,
                row.cells.clone(),
            ));
        };
        let mut table = Self {
            format: match header.dialect.separator {
                Some(b'\t') => Format::Tsv,
                Some(_) => Format::Csv,
                None => format,
            },
            dialect: header.dialect,
            has_quotes: true,
            is_quoting_evident: true,
            encoding: head.encoding,
            newline,
            preamble: preamble.to_vec(),
            line_below_title: (header.title_rows > 0).then_some(line),
            label_warning,
            header: row.text.clone(),
            columns: row.cells.clone(),
            widths: widths(&header),
            text,
            id: find(&options.id_field)?,
        };
        if options.quoting.is_none() {
            table.settle_quoting(source, options)?;
        }
        Ok(table)
    }

    /// Parses a row without its line ending, and tells whether it holds a record.
    pub(crate) fn parse(&self, row: &str, record: &mut Record) -> Result<bool, String> {
        let (mut count, mut filled) = (0, 0);
        for cell in self.dialect.cells(row) {
            if count == self.text {
                cell.push_to(&mut record.text);
            }
            if Some(count) == self.id {
                cell.push_to(&mut record.id);
            }
            count += 1;
            if !cell.is_blank() {
                filled = count;
            }
        }
        let width = self.columns.len();
        if filled == 0 && width == 1 {
            // DuckDB and pyarrow write a null so.
            record.has_text_field = true;
            record.remark = Some("a blank line is taken as a row without text, and kept");
            return Ok(true);
        }
        if filled == 0 {
            record.remark = (count > 1).then_some("a row of empty fields is taken as a blank line");
            return Ok(false);
        }
        if width > 1 && row.trim_start_matches(BYTE_ORDER_MARK) == self.header {
            record.remark = Some("the header stands here again, and is passed over");
            return Ok(false);
        }
        if !self.widths.contains(&count) || filled > width {
            let plural = if count == 1 { "" } else { "s" };
            let advice = match self.dialect.quoting {
                Quoting::Doubled if row.contains("\\\"") => {
                    "; if `\\\"` stands for a quotation mark, pass --quoting backslash"
                }
                _ if count == width + 1 => {
                    "; if rows start with a label, start the header with a separator"
                }
                _ => "",
            };
            return Err(format!(
                "the row that starts `{row:.30}` has {count} field{plural}, but the header has \
                 {width}{advice}"
            ));
        }
        if self.could_be_several_rows(row) {
            record.remark = Some(
                "a quoted field runs over lines that look like rows; if its quotation marks are \
                 stray, mend them or pass --quoting none",
            );
        }
        (record.has_text_field, record.has_id) = (true, !record.id.is_empty());
        Ok(true)
    }

    /// Whether `row` has several lines, and each has the separators of a whole row. Those in prose
    /// are followed by a space.
    fn could_be_several_rows(&self, row: &str) -> bool {
        let Some(separator) = self.dialect.separator else {
            return false;
        };
        let is_row = |line: &str| {
            let mut cells = line.split(char::from(separator));
            self.widths.contains(&cells.clone().count())
                && !cells.next().is_some_and(str::is_empty)
                && (self.dialect.is_padded || !cells.any(|cell| cell.starts_with(' ')))
        };
        let newline = char::from(self.newline);
        row.contains(newline) && row.split(newline).all(is_row)
    }

    /// The value in each column of a well-formed row.
    pub(crate) fn values(&self, row: &str) -> Vec<String> {
        let mut values = Vec::from_iter(self.dialect.cells(row).map(|cell| cell.value()));
        values.resize(self.columns.len(), String::new());
        values
    }

    /// Whether its rows read the same in `dialect`.
    pub(crate) fn is_written_in(&self, dialect: Dialect) -> bool {
        let quoting = if self.has_quotes {
            self.dialect.quoting
        } else {
            dialect.quoting
        };
        dialect
            == Dialect {
                quoting,
                ..self.dialect
            }
    }

    /// Whether `other` has the same columns in the same order.
    pub(crate) fn has_columns_of(&self, other: &Self) -> bool {
        let loose = |name: &String| name.trim().to_lowercase();
        self.columns
            .iter()
            .map(loose)
            .eq(other.columns.iter().map(loose))
    }
}

/// Some programs end the header with a separator, some every other row, and some both.
fn widths(header: &Header) -> RangeInclusive<usize> {
    let names = &header.row.cells;
    let named = names
        .iter()
        .rposition(|name| !name.is_empty())
        .map_or(0, |at| at + 1);
    let is_trailing =
        |cells: &[String]| cells.len() == names.len() + 1 && cells[names.len()].is_empty();
    let all_trail =
        !header.below.is_empty() && header.below.iter().all(|row| is_trailing(&row.cells));
    named..=names.len() + usize::from(all_trail)
}

/// A row as RFC 4180 has it, but for the separator, and without a line ending.
pub(crate) fn row(values: &[String], dialect: Dialect) -> Vec<u8> {
    let separator = dialect.separator.unwrap_or(b',');
    let mut builder = csv::WriterBuilder::new();
    // Unquoted, it would read as a blank line.
    if values.iter().all(|it| it.trim_ascii().is_empty()) {
        builder.quote_style(csv::QuoteStyle::Always);
    }
    let mut writer = builder.delimiter(separator).from_writer(Vec::new());
    writer
        .write_record(values)
        .expect("a vector can be written");
    let mut row = writer.into_inner().expect("a vector can be written");
    row.pop();
    row
}
