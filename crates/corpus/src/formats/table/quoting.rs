//! Telling how a table quotes, by trying each way on its rows.
//!
//! Some programs write TSV with quoted fields as in CSV, and others never quote; Spark writes `\"`
//! for `""`. The way that finds the fewest broken rows is taken. A shard whose rows do not tell takes
//! the way of its siblings.

use super::{Dialect, Table};
use crate::content::Content;
use crate::cutter::{Block, Cutter};
use crate::formats::lines;
use crate::source::Source;
use crate::{Error, Format, Quoting, ReadOptions};

/// A trial ends once it has seen this many rows with quotation marks, or this many broken ones.
const QUOTED_ROWS: usize = 1000;
const BROKEN_ROWS: usize = 100;
/// Where it ends at the latest in a table that is bound to quote, as CSV is. That is nearly always
/// done by doubling, and a later row that differs is a fault that names `--quoting`.
const QUOTED_TABLE_BYTES: u64 = 4 << 20;

/// What reading a table in one way came upon.
#[derive(Default)]
struct Trial {
    broken_rows: usize,
    quoted_rows: usize,
    has_backslash_quote: bool,
    has_doubled_quote: bool,
    /// The first line of a row whose lines could each be a row.
    doubtful_line: Option<u64>,
}

impl Table {
    pub(super) fn settle_quoting(
        &mut self,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        let may_be_unquoted = self.may_be_unquoted();
        let run = |quoting| self.trial(quoting, source, options);
        let doubled = run(Quoting::Doubled)?;
        let doubtful_line = doubled.doubtful_line.filter(|_| !doubled.has_doubled_quote);
        let mut best = (doubled.broken_rows, Quoting::Doubled);
        if doubled.has_backslash_quote && best.0 > 0 {
            let broken_rows = run(Quoting::Backslash)?.broken_rows;
            if broken_rows < best.0 {
                best = (broken_rows, Quoting::Backslash);
            }
        }
        if may_be_unquoted && doubled.quoted_rows > 0 && (best.0 > 0 || doubtful_line.is_some()) {
            let broken_rows = run(Quoting::None)?.broken_rows;
            if broken_rows < best.0 {
                best = (broken_rows, Quoting::None);
            } else if let (0, Some(line)) = (broken_rows, doubtful_line) {
                let cause = "this is either one row with a quoted field over several lines, or \
                             several rows; choose with --quoting doubled or --quoting none";
                return Err(Error::record(&source.name(), line, cause));
            }
        }
        self.dialect.quoting = best.1;
        self.has_quotes = doubled.quoted_rows > 0 || !may_be_unquoted;
        self.is_quoting_evident = best.1 != Quoting::Doubled || doubled.has_doubled_quote;
        Ok(())
    }

    /// Takes the `quoting` of its siblings, if its own rows tell no other and fit that one.
    pub(crate) fn follow_quoting(
        &mut self,
        quoting: Quoting,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        let is_open = self.has_quotes && !self.is_quoting_evident;
        let is_possible = quoting != Quoting::None || self.may_be_unquoted();
        if is_open
            && is_possible
            && quoting != self.dialect.quoting
            && self.trial(quoting, source, options)?.broken_rows == 0
        {
            self.dialect.quoting = quoting;
        }
        Ok(())
    }

    fn may_be_unquoted(&self) -> bool {
        self.format == Format::Tsv && !self.header.contains('"')
    }

    fn trial(
        &self,
        quoting: Quoting,
        source: &Source,
        options: &ReadOptions,
    ) -> Result<Trial, Error> {
        let bytes = if self.may_be_unquoted() {
            u64::MAX
        } else {
            QUOTED_TABLE_BYTES
        };
        Trial::run(self, (quoting, bytes), source, options).map_err(|it| source.error(it))
    }
}

impl Trial {
    fn run(
        table: &Table,
        (quoting, most_bytes): (Quoting, u64),
        source: &Source,
        options: &ReadOptions,
    ) -> std::io::Result<Self> {
        let dialect = Dialect {
            quoting,
            ..table.dialect
        };
        let content = Content::open(source, Some(table.encoding))?;
        let (encoding, newline) = (content.encoding, table.newline);
        let mut cutter = Cutter::new(
            content,
            dialect.framer(newline),
            (encoding, newline),
            options,
        );
        cutter.skip(table.preamble.len() as u64)?;
        let (mut trial, mut block) = (Self::default(), Block::default());
        let mut first_line = 1 + lines::count(newline, &table.preamble);
        loop {
            let has_more = cutter.next(&mut block)?;
            // Without quotation marks, every way reads the same.
            let has_quote = memchr::memchr(b'"', &block.bytes).is_some();
            for frame in block.frames.iter().take_while(|_| has_quote) {
                let row = lines::without_ending(&block.bytes[frame.bytes.clone()]);
                let row = encoding.decode_lossily(row);
                trial.note(&row, frame.damage.is_some(), table, dialect);
                if trial.doubtful_line.is_none() && table.could_be_several_rows(&row) {
                    let before = &block.bytes[..frame.bytes.start];
                    trial.doubtful_line = Some(first_line + lines::count(newline, before));
                }
            }
            first_line += lines::count(newline, &block.bytes);
            // The rest of a row that is too long may have no end.
            let is_overrun = block.frames.last().is_some_and(|it| it.bytes.is_empty());
            let has_seen_enough = trial.quoted_rows >= QUOTED_ROWS
                || trial.broken_rows >= BROKEN_ROWS
                || block.offset > most_bytes;
            if !has_more || is_overrun || has_seen_enough {
                return Ok(trial);
            }
        }
    }

    fn note(&mut self, row: &str, is_damaged: bool, table: &Table, dialect: Dialect) {
        let has_quote = row.contains('"');
        self.quoted_rows += usize::from(has_quote);
        self.has_backslash_quote |= has_quote && row.contains("\\\"");
        let (mut count, mut is_blank, mut has_bare_quote) = (0, true, false);
        for cell in dialect.cells(row) {
            count += 1;
            is_blank &= cell.is_blank();
            let has_inner_quote = has_quote && cell.raw.contains('"');
            has_bare_quote |= has_inner_quote && cell.quoting == Quoting::None;
            self.has_doubled_quote |= has_inner_quote && cell.quoting == Quoting::Doubled;
        }
        // A program that quotes at all quotes every field that holds a quotation mark.
        let is_broken = is_damaged
            || (has_bare_quote && dialect.quoting != Quoting::None)
            || !(is_blank || table.widths.contains(&count));
        self.broken_rows += usize::from(is_broken);
    }
}
