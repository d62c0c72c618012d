//! Writing records as lines, JSON or a table.

use std::borrow::Cow;

use crate::encoding::BYTE_ORDER_MARK;
use crate::formats::json::{self, Layout, Punctuation};
use crate::formats::lines;
use crate::formats::table::{self, Dialect, Table};
use crate::index::Located;
use crate::input::Input;
use crate::records::{Records, Syntax, newline};
use crate::reread::Replay;
use crate::{Collection, Encoding, Error, Format, Output, Quoting};

pub(crate) struct Stream<'a> {
    shape: Shape<'a>,
    /// The inputs' own if they share one and no record is rewritten, and otherwise UTF-8.
    encoding: Encoding,
    has_mark: bool,
    line_end: &'static [u8],
}

enum Shape<'a> {
    Lines,
    Json(Layout),
    /// The dialect to write, and the input whose header it gets.
    Table(Dialect, &'a Records, &'a Table),
}

impl<'a> Stream<'a> {
    /// The `inputs` must all convert to `format`. Unless that `is_asked` for, it is the first one's.
    pub(super) fn new(
        inputs: &[&'a Input],
        format: Format,
        is_asked: bool,
    ) -> Result<Self, String> {
        let records = |input: &'a Input| match input {
            Input::Records(records) => Some(records),
            _ => None,
        };
        let first = inputs.first().copied().and_then(records);
        let line_end = first
            .map(|it| it.line_end)
            .filter(|&it| !is_asked || it != b"\r");
        let line_end = line_end.unwrap_or(b"\n");
        let shape = match (format, first.map(|it| (it, &it.syntax))) {
            (Format::JsonLines, _) => Shape::Json(Layout::Lines),
            (Format::Json, Some((_, Syntax::Json(layout))))
                if !is_asked || matches!(layout, Layout::Array(_)) =>
            {
                Shape::Json(layout.clone())
            }
            (Format::Json, _) => Shape::Json(Layout::Array(Punctuation::plain(line_end))),
            (_, Some((first, Syntax::Table(table)))) => {
                let all = inputs.iter().copied().filter_map(records);
                Shape::Table(common_dialect((first, table), all, format)?, first, table)
            }
            _ => Shape::Lines,
        };
        let is_like = |first: &Records, input| {
            records(input).is_some_and(|it| it.encoding == first.encoding && shape.takes(it))
        };
        let model = first.filter(|first| inputs.iter().all(|input| is_like(first, input)));
        Ok(Self {
            encoding: model.map_or(Encoding::UTF_8, |it| it.encoding),
            has_mark: model.is_some_and(|it| it.has_mark),
            shape,
            line_end,
        })
    }

    pub(super) fn write(
        &self,
        collection: &'a Collection,
        documents: impl Iterator<Item = Located<'a>>,
        output: &mut Output,
    ) -> Result<(), Error> {
        let mut put = |stored: &[u8]| output.append(&self.encoding.restore(stored));
        let array = match &self.shape {
            Shape::Json(Layout::Array(punctuation)) => Some(punctuation),
            _ => None,
        };
        put(&self.preamble())?;
        let (mut is_first, mut replay) = (true, Replay::new(collection));
        // Each block is read once, from its first wanted record to its last.
        for run in runs(documents) {
            let (part, start) = (run[0].part, run[0].bytes().start);
            let input = &collection.inputs[part.input];
            let span = match input {
                Input::Records(_) => replay.read(part, start..run[run.len() - 1].bytes().end)?,
                _ => Vec::new(),
            };
            for document in run {
                let stored = &span[document.bytes().start - start..document.bytes().end - start];
                let body = lines::without_ending(stored);
                if let Some(array) = array {
                    put(if is_first {
                        &array.opening
                    } else {
                        &array.separator
                    })?;
                }
                put(&self.record(collection, document, body)?)?;
                if array.is_none() {
                    put(self.ending(&stored[body.len()..]))?;
                }
                is_first = false;
            }
        }
        match array {
            Some(_) if is_first => put(&[b"[]", self.line_end].concat()),
            Some(array) => put(&[&array.closing, self.line_end].concat()),
            None => Ok(()),
        }
    }

    /// The byte-order mark, and a table's title and header.
    fn preamble(&self) -> Vec<u8> {
        let mark = if self.has_mark { BYTE_ORDER_MARK } else { "" };
        let Shape::Table(dialect, first, table) = &self.shape else {
            return mark.into();
        };
        let body = lines::without_ending(&table.preamble);
        let header = if self.shape.takes(first) && first.line_end == self.line_end {
            self.recode(first, body)
        } else {
            table::row(&table.columns, *dialect).into()
        };
        [
            mark.as_bytes(),
            &header,
            self.ending(&table.preamble[body.len()..]),
        ]
        .concat()
    }

    /// A document in the output's format. `body` is its record, if it comes from a text file of them.
    fn record<'b>(
        &self,
        collection: &Collection,
        document: Located<'_>,
        body: &'b [u8],
    ) -> Result<Cow<'b, [u8]>, Error> {
        if let Input::Records(input) = &collection.inputs[document.part.input] {
            let values = |table: &Table| table.values(&input.encoding.decode_lossily(body));
            match (&self.shape, &input.syntax) {
                (Shape::Json(Layout::Lines), Syntax::Json(Layout::Sequence | Layout::Array(_))) => {
                    return Ok(json::on_one_line(&self.recode(input, body)).into());
                }
                _ if self.shape.takes(input) => return Ok(self.recode(input, body)),
                (Shape::Table(dialect, ..), Syntax::Table(table)) => {
                    return Ok(table::row(&values(table), *dialect).into());
                }
                (_, Syntax::Table(table)) => {
                    let (names, values) = (table.columns.iter(), values(table));
                    let fields = names.zip(&values).map(|(name, value)| (&**name, &**value));
                    return Ok(json::object(fields).into());
                }
                _ => {}
            }
        }
        let (id, text) = (
            collection.id_of(document)?,
            collection.exact_text_of(document, || Ok(body.into()))?,
        );
        let options = &collection.options;
        Ok(json::object([(&*options.id_field, &*id), (&*options.text_field, &*text)]).into())
    }

    fn recode<'b>(&self, input: &Records, stored: &'b [u8]) -> Cow<'b, [u8]> {
        if input.encoding == self.encoding || input.encoding.is_unicode() {
            return stored.into();
        }
        input
            .encoding
            .decode_lossily(stored)
            .into_owned()
            .into_bytes()
            .into()
    }

    /// A record's `own` line ending, if that ends a line of the output too.
    fn ending<'b>(&self, own: &'b [u8]) -> &'b [u8] {
        if own.ends_with(&[newline(self.line_end)]) {
            own
        } else {
            self.line_end
        }
    }
}

impl Shape<'_> {
    /// Whether the records of `input` can stand in the output as they are.
    fn takes(&self, input: &Records) -> bool {
        match (self, &input.syntax) {
            (Self::Lines, Syntax::Lines) | (Self::Json(_), Syntax::Json(_)) => true,
            (Self::Table(dialect, ..), Syntax::Table(table)) => table.is_written_in(*dialect),
            _ => false,
        }
    }
}

/// A dialect in which all the tables are written, or else a standard one to rewrite them in.
fn common_dialect<'a>(
    (first, model): (&Records, &Table),
    inputs: impl Iterator<Item = &'a Records>,
    format: Format,
) -> Result<Dialect, String> {
    let mut tables = Vec::new();
    for input in inputs {
        let Syntax::Table(table) = &input.syntax else {
            continue;
        };
        if !table.has_columns_of(model) {
            return Err(format!(
                "{} has the columns {:?} and {} has {:?}, so they cannot go into one table; name a \
                 .jsonl file",
                first.source.name(),
                model.columns,
                input.source.name(),
                table.columns,
            ));
        }
        tables.push(table);
    }
    let separator = match (format, model.dialect.separator) {
        // A lone column of the other format may hold this one's separator, unquoted.
        (_, None) if tables.iter().all(|it| it.format == format) => None,
        (Format::Tsv, _) => Some(b'\t'),
        (_, None | Some(b'\t')) => Some(b','),
        (_, own) => own,
    };
    let telling = tables
        .iter()
        .find(|it| it.has_quotes)
        .map_or(model, |it| it);
    let own = Dialect {
        separator,
        ..telling.dialect
    };
    let standard = Dialect {
        separator,
        quoting: Quoting::Doubled,
        is_padded: false,
    };
    let is_common = tables.iter().all(|it| it.is_written_in(own));
    Ok(if is_common { own } else { standard })
}

/// Groups the documents that ascend within one block.
fn runs<'a>(
    documents: impl Iterator<Item = Located<'a>>,
) -> impl Iterator<Item = Vec<Located<'a>>> {
    let mut documents = documents.peekable();
    std::iter::from_fn(move || {
        let mut run = vec![documents.next()?];
        let follows = |last: Located<'a>, next: Located<'a>| {
            std::ptr::eq(last.part, next.part) && last.number() < next.number()
        };
        while let Some(next) = documents.next_if(|&next| follows(run[run.len() - 1], next)) {
            run.push(next);
        }
        Some(run)
    })
}
