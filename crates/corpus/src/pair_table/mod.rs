//! Tables of results: two ids and a similarity in each row.

mod delimited;
mod parquet;

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use serde_json::Value;

use crate::format::foreign_extension;
use crate::formats::parquet::io_error;
use crate::output::terminal;
use crate::{Error, Format, Output};

/// How a [`PairTable`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Tab-separated, with a header. An id with a tab, a line break or a quotation mark is quoted as
    /// in CSV, and no id is changed.
    Tsv,
    /// Comma-separated, for spreadsheets. An id that they would run as a formula, such as `=1+1`, gets
    /// an apostrophe before it.
    Csv,
    /// A JSON object on each line.
    JsonLines,
    /// A JSON array of objects.
    Json,
    /// Parquet, with two columns of strings and one of doubles.
    Parquet,
}

impl TableFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Tsv,
        Self::Csv,
        Self::JsonLines,
        Self::Json,
        Self::Parquet,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.as_format().name()
    }

    fn as_format(self) -> Format {
        match self {
            Self::Tsv => Format::Tsv,
            Self::Csv => Format::Csv,
            Self::JsonLines => Format::JsonLines,
            Self::Json => Format::Json,
            Self::Parquet => Format::Parquet,
        }
    }

    /// The format for the file at `path`, and a warning if its name stands for another.
    fn choose(asked: Option<Self>, path: &Path) -> (Self, Option<String>) {
        let is_named = |it: &Self| Some(it.as_format()) == Format::named_by(path);
        let named = Self::ALL.iter().copied().find(is_named);
        let format = match (asked, named) {
            (Some(asked), _) => asked,
            // Scripts rely on the tabs that such a file has always had.
            (None, Some(Self::Csv) | None) => Self::Tsv,
            (None, Some(named)) => named,
        };
        let advice = match (asked, named) {
            (None, Some(Self::Csv)) => "; for commas pass --table-format csv",
            (None, None) if foreign_extension(path).is_some() => "; --table-format names another",
            (Some(Self::Tsv), Some(Self::Csv)) | (Some(Self::JsonLines), Some(Self::Json)) => {
                return (format, None);
            }
            (_, Some(named)) if named != format => "",
            _ => return (format, None),
        };
        let written = format.as_format().description();
        (
            format,
            Some(format!("is written as {written}, despite its name{advice}")),
        )
    }
}

/// Two ids, and the similarity of their documents.
type Row<'a> = ([Cow<'a, str>; 2], f64);

/// Rows of two ids and a similarity, which are made one by one as they are written.
pub struct PairTable<'a> {
    columns: [&'static str; 3],
    rows: Box<dyn Iterator<Item = Row<'a>> + 'a>,
}

impl<'a> PairTable<'a> {
    /// A table whose columns have these names.
    pub fn new(
        columns: [&'static str; 3],
        rows: impl Iterator<Item = ([Cow<'a, str>; 2], f64)> + 'a,
    ) -> Self {
        let rows = Box::new(rows);
        Self { columns, rows }
    }

    /// Writes the table as a whole file, and returns warnings for the user.
    ///
    /// Without a `format`, a name that stands for JSON, JSON Lines or Parquet gets that, and any other
    /// gets TSV, even one that ends in `.csv`.
    pub fn write(
        mut self,
        format: Option<TableFormat>,
        output: &mut Output,
    ) -> Result<Vec<Error>, Error> {
        let (format, misnomer) = TableFormat::choose(format, output.path());
        let (name, is_terminal) = (output.name(), output.is_terminal());
        if is_terminal && format == TableFormat::Parquet {
            return Err(Error::file(
                &name,
                "is a terminal, which cannot show Parquet",
            ));
        }
        if is_terminal && matches!(format, TableFormat::Tsv | TableFormat::Csv) {
            // The output cannot tell an id's own tabs and line breaks from the table's.
            let escape = |id: Cow<'_, str>| terminal::escape(&id, &[]).into();
            self.rows = Box::new(self.rows.map(move |(ids, value)| (ids.map(escape), value)));
        }
        let writer = output.writer()?;
        let written = match format {
            TableFormat::Tsv | TableFormat::Csv => delimited::write(self, format, writer),
            TableFormat::JsonLines => self.write_json([""; 3], writer).map(|()| None),
            TableFormat::Json => self.write_json(["[\n", ",", "]\n"], writer).map(|()| None),
            TableFormat::Parquet => parquet::write(self, writer)
                .map(|()| None)
                .map_err(io_error),
        };
        let formulas = written.map_err(|cause| Error::io(&name, cause))?;
        let warnings = misnomer
            .into_iter()
            .chain(formulas.filter(|_| !is_terminal));
        Ok(warnings.map(|cause| Error::file(&name, cause)).collect())
    }

    /// Writes the table as [TSV](TableFormat::Tsv).
    pub fn write_tsv(self, writer: impl Write) -> io::Result<()> {
        delimited::write(self, TableFormat::Tsv, writer).map(drop)
    }

    fn write_json(
        self,
        [opening, comma, closing]: [&str; 3],
        mut writer: impl Write,
    ) -> io::Result<()> {
        let [first, second, last] = self.columns.map(Value::from);
        let mut rows = self.rows.peekable();
        write!(writer, "{opening}")?;
        while let Some((ids, value)) = rows.next() {
            let ([a, b], value) = (ids.map(Value::from), Value::from(value));
            let comma = if rows.peek().is_some() { comma } else { "" };
            writeln!(writer, "{{{first}:{a},{second}:{b},{last}:{value}}}{comma}")?;
        }
        write!(writer, "{closing}")
    }
}

impl fmt::Debug for PairTable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PairTable")
            .field("columns", &self.columns)
            .finish_non_exhaustive()
    }
}
