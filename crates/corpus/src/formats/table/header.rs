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

    /// Gives a lone name nameless columns before it, if every row starts with labels. pandas writes its
    /// index so with `index_label=False`, and R its row names.
    ///
    /// With several names, the field too many could be any, so such rows are broken. With one, the
    /// label would silently become a part of the text. The result is a warning, if there is any doubt.
    pub(super) fn admit_row_labels(
        &mut self,
        head: &Head,
        newline: u8,
        is_tsv: bool,
    ) -> Option<&'static str> {
        if self.dialect.separator.is_some() || self.dialect.quoting == Quoting::None {
            return None;
        }
        let (own, mut doubt) = (if is_tsv { b'\t' } else { b',' }, None);
        for &separator in if is_tsv { &b"\t"[..] } else { b",;\t|" } {
            let dialect = Dialect {
                separator: Some(separator),
                ..self.dialect
            };
            let mut below = rows(head, dialect, newline);
            below.retain(|row| row.bytes.start >= self.row.bytes.end);
            let width = below.first().map_or(0, |row| row.cells.len());
            if width < 2 || below.iter().any(|row| row.cells.len() != width) {
                continue;
            }
            // A writer quotes its own separator inside a text, and no other.
            if are_labelled(&below, separator == own) {
                self.dialect = dialect;
                self.row.cells.splice(..0, vec![String::new(); width - 1]);
                self.below = below;
                return Some(
                    "what every row has before the header's one column is taken as the row's label, as \
                     pandas and R write it; to read each line whole, pass --quoting none",
                );
            }
            if separator == own && below.len() > 1 {
                doubt = Some(
                    "every row has more fields than the header, and is read as one text; if rows start \
                     with a label, start the header with a separator",
                );
            }
        }
        doubt
    }

    pub(super) fn names_text(&self, options: &ReadOptions) -> bool {
        find_column(&self.row.cells, &options.text_field) != Ok(None)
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
        let is_markdown = self.below.first().is_some_and(Row::is_rule);
        self.names_text(options) && is_placed && self.is_borne_out(3) && !is_markdown
    }
}

/// Whether rows of one width are labels and a text, rather than texts with separators in them.
fn are_labelled(rows: &[Row], is_own_separator: bool) -> bool {
    let last = rows[0].cells.len() - 1;
    let labels = || rows.iter().flat_map(|row| &row.cells[..last]);
    let texts = || rows.iter().map(|row| &row.cells[last]);
    let are_numbers = labels().all(|it| it.parse::<i64>().is_ok());
    // R quotes its labels, whatever the separator is.
    let are_quoted = rows.iter().all(|row| row.text.starts_with('"'));
    // A time has a space, but no words.
    let is_phrase = |it: &String| it.contains(' ') && it.contains(char::is_alphabetic);
    // In prose a space follows a comma.
    let is_prose = 2 * texts().filter(|it| it.starts_with(' ')).count() > rows.len();
    let are_names = is_own_separator && rows.len() > 1 && !labels().any(is_phrase) && !is_prose;
    (are_numbers || are_quoted || are_names) && texts().any(|it| !it.is_empty())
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
