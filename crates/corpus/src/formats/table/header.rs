//! Finding a table's header and its separator: the row, and the way to split it, that names the text
//! column.

use std::cmp::Reverse;
use std::ops::Range;

use super::Dialect;
use crate::formats::{find_column, lines};
use crate::head::Head;
use crate::{Quoting, ReadOptions};

/// The most rows in which a header is sought.
const ROWS_SEARCHED: usize = 100;

pub(super) struct Header {
    pub(super) dialect: Dialect,
    pub(super) row: Row,
    /// The rows above it, but for Excel's `sep=` line.
    pub(super) title_rows: usize,
    /// The next few rows.
    pub(super) below: Vec<Row>,
}

/// A row that is not blank.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) bytes: Range<usize>,
    pub(super) text: String,
    pub(super) cells: Vec<String>,
    follows_blank: bool,
}

impl Header {
    /// The header that has the text column, or else the first row, in the widest of its splits.
    pub(super) fn find(
        head: &Head,
        newline: u8,
        is_tsv: bool,
        options: &ReadOptions,
    ) -> Option<Self> {
        let declared = declared_separator(head);
        let separators = match declared {
            Some(separator) => vec![separator],
            None if is_tsv => b"\t,;|".to_vec(),
            None => b",;\t|".to_vec(),
        };
        let (mut naming, mut first_rows) = (Vec::new(), Vec::new());
        for separator in separators {
            let dialect = Dialect {
                separator: Some(separator),
                quoting: options.quoting.unwrap_or(Quoting::Doubled),
                is_padded: true,
            };
            let rows = rows(head, dialect, newline);
            let rows = &rows[usize::from(declared.is_some()).min(rows.len())..];
            let names_text = |&at: &usize| {
                find_column(&rows[at].cells, &options.text_field) != Ok(None)
                    && (at == 0 || is_below_title(rows, at, options))
            };
            let header = |at| Self::new(dialect, rows, at);
            naming.extend((0..rows.len()).filter(names_text).take(4).map(header));
            first_rows.extend((!rows.is_empty()).then(|| header(0)));
        }
        let order = |it: &Self| (it.row.bytes.start, Reverse(it.row.cells.len()));
        let best = naming
            .into_iter()
            .min_by_key(|it| (!it.is_borne_out(1), order(it)));
        best.or_else(|| first_rows.into_iter().min_by_key(order))
    }

    fn new(dialect: Dialect, rows: &[Row], at: usize) -> Self {
        let row = rows[at].clone();
        let separator = dialect.separator.filter(|_| row.cells.len() > 1);
        let is_padded = separator.is_some_and(|separator| {
            let mut later_cells = row.text.split(char::from(separator)).skip(1);
            later_cells.all(|cell| cell.starts_with(' '))
        });
        Self {
            dialect: Dialect {
                separator,
                is_padded,
                ..dialect
            },
            row,
            title_rows: at,
            below: rows[at + 1..].iter().take(3).cloned().collect(),
        }
    }

    /// Gives a lone name a nameless column before it, if every row starts with a label, and tells
    /// whether it did. pandas writes its index so with `index_label=False`, and R its row names.
    ///
    /// With several names, the field too many could be any, so such rows are broken. With one, the
    /// label would silently become a part of the text.
    pub(super) fn admit_row_labels(&mut self, head: &Head, newline: u8, is_tsv: bool) -> bool {
        if self.dialect.separator.is_some() {
            return false;
        }
        // The commas of a TSV file's text need no quoting, and so say nothing.
        let separators: &[u8] = if is_tsv { b"\t" } else { b",;\t|" };
        for &separator in separators {
            let dialect = Dialect {
                separator: Some(separator),
                ..self.dialect
            };
            let mut below = rows(head, dialect, newline);
            below.retain(|row| row.bytes.start >= self.row.bytes.end);
            if are_labelled(&below) {
                self.dialect = dialect;
                self.row.cells.insert(0, String::new());
                self.below = below;
                return true;
            }
        }
        false
    }

    /// Whether it has several names, and the next `count` rows are as wide.
    fn is_borne_out(&self, count: usize) -> bool {
        let names = &self.row.cells;
        let mut below = self.below.iter().take(count);
        names.iter().skip(1).any(|name| !name.is_empty())
            && below.all(|row| row.cells.len() == names.len())
    }

    /// Whether the file can be taken for a table though nothing else says that it is one.
    pub(super) fn is_evident(&self, options: &ReadOptions) -> bool {
        let is_placed = self.title_rows == 0 || (self.title_rows < 5 && self.below.len() > 1);
        let names_text = find_column(&self.row.cells, &options.text_field) != Ok(None);
        let is_markdown = self.below.first().is_some_and(Row::is_rule);
        names_text && is_placed && self.is_borne_out(3) && !is_markdown
    }
}

/// Whether each row is a label and a text, rather than one text with a comma that nobody quoted.
fn are_labelled(rows: &[Row]) -> bool {
    let is_numbered = |row: &Row| row.cells[0].parse::<i64>().is_ok();
    // In prose a space follows a comma.
    let spaced_count = || {
        rows.iter()
            .filter(|it| it.cells[1].starts_with(' '))
            .count()
    };
    !rows.is_empty()
        && rows.iter().all(|row| row.cells.len() == 2)
        && (rows.iter().all(is_numbered) || rows.len() > 1)
        && (2 * spaced_count() <= rows.len() || counts_up(rows))
}

fn counts_up(rows: &[Row]) -> bool {
    (0..)
        .zip(rows)
        .all(|(at, row)| row.cells[0].parse() == Ok(at))
}

/// Whether what stands above a row can be a title. If not, a cell of it that reads `text` is data.
fn is_below_title(rows: &[Row], at: usize, options: &ReadOptions) -> bool {
    let (above, row, below) = (&rows[..at], &rows[at], &rows[at + 1..]);
    let start = rows[..=at].iter().rposition(|it| it.follows_blank);
    let adjoining = &above[start.unwrap_or(0)..];
    if row.cells.len() == 1 {
        // Only its words tell a title from the name of a lone column.
        let is_name = !above[0].text.trim().contains(' ');
        return match adjoining.len() {
            0 => above.len() == 1 || !is_name,
            1 => !is_name,
            _ => false,
        };
    }
    let heads_rows =
        below.is_empty() || below.iter().take(3).any(|it| it.cells.len() >= row.width());
    if !heads_rows || adjoining.iter().any(|it| it.could_head(row)) {
        return false;
    }
    // A table may go on after a blank line, but a title too may have several fields.
    let has_number = row.cells.iter().any(|it| it.trim().parse::<f64>().is_ok());
    match above.iter().filter(|it| it.could_head(row)).count() {
        0 => true,
        1 if !has_number => true,
        _ => find_column(&row.cells, &options.id_field) != Ok(None),
    }
}

impl Row {
    /// The number of cells up to the last that is not empty.
    fn width(&self) -> usize {
        let last = self.cells.iter().rposition(|it| !it.is_empty());
        last.map_or(0, |at| at + 1)
    }

    /// Whether it is like `--- | :-:`, which Markdown draws below the header of a table in a text.
    fn is_rule(&self) -> bool {
        self.text.contains('-') && self.text.chars().all(|it| "-:| ".contains(it))
    }

    /// Whether it has the shape of a header of `row`. Spreadsheets pad a title with empty cells.
    fn could_head(&self, row: &Self) -> bool {
        let filled = |row: &Self| row.cells.iter().filter(|it| !it.is_empty()).count();
        let is_as_wide = self.cells.len() == row.cells.len() || self.width() == row.width();
        // pandas gives its index no name.
        let is_full = self.cells.iter().skip(1).all(|it| !it.is_empty());
        self.width() > 1 && is_as_wide && (is_full || filled(self) >= filled(row))
    }
}

/// The separator in a first line such as `sep=;`, which Excel obeys.
fn declared_separator(head: &Head) -> Option<u8> {
    let line = head.bytes.split(|byte| b"\r\n".contains(byte)).next()?;
    let unquoted = line
        .strip_prefix(b"\"")
        .and_then(|it| it.strip_suffix(b"\""));
    match unquoted.unwrap_or(line).split_at_checked(4)? {
        (key, &[separator]) if key.eq_ignore_ascii_case(b"sep=") => {
            (separator.is_ascii() && separator != b'"').then_some(separator)
        }
        _ => None,
    }
}

fn rows(head: &Head, dialect: Dialect, newline: u8) -> Vec<Row> {
    let (mut rows, mut follows_blank) = (Vec::new(), false);
    for frame in head
        .frames(dialect.framer(newline), newline)
        .into_iter()
        .take(ROWS_SEARCHED)
    {
        let text = lines::without_ending(&head.bytes[frame.bytes.clone()]);
        let text = head.encoding.decode_lossily(text).into_owned();
        if dialect.cells(&text).all(|cell| cell.is_blank()) {
            follows_blank = true;
            continue;
        }
        rows.push(Row {
            bytes: frame.bytes,
            cells: dialect.cells(&text).map(|cell| cell.value()).collect(),
            text,
            follows_blank: std::mem::take(&mut follows_blank),
        });
    }
    rows
}
