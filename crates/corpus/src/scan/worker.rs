//! One thread's part in a scan: from a block to its texts and its part of the index.

use std::ops::Range;

use minwise_job::Store;

use super::cursor::Load;
use crate::cutter::Damage;
use crate::encoding::BYTE_ORDER_MARK;
use crate::formats::{Flaw, Record, json, lines, text_file};
use crate::index::{Entries, Part};
use crate::input::Input;
use crate::records::Records;
use crate::source::Source;
use crate::{Encoding, Error, ReadOptions};

/// What the scan of one block found. Lines and records are counted from its start.
pub(super) struct Scanned<R> {
    pub(super) input: usize,
    pub(super) sequence: usize,
    /// What the caller made of its texts, unless it failed.
    pub(super) batch: Option<R>,
    /// The entries become the part, if there are any.
    entries: Entries,
    pub(super) part: Option<Part>,
    pub(super) lines: u64,
    /// Broken ones included.
    pub(super) records: u32,
    pub(super) has_text_field: bool,
    /// Fields seen before the first record that has the text field.
    pub(super) other_fields: Vec<String>,
    pub(super) remarks: Vec<Remark>,
    pub(super) skipped: Vec<Fault>,
    /// The fault that ends the scan.
    pub(super) failure: Option<Fault>,
}

pub(super) struct Remark {
    pub(super) text: &'static str,
    /// Where it was first made, and how often in all.
    pub(super) lines_before: u64,
    pub(super) count: u64,
}

pub(super) enum Fault {
    /// Its place in the file is known only once all earlier blocks are counted.
    InBlock {
        flaw: Flaw,
        records_before: u32,
    },
    Placed(Error),
}

impl<R> Scanned<R> {
    pub(super) fn new(input: usize, sequence: usize) -> Self {
        Self {
            input,
            sequence,
            batch: None,
            entries: Entries::default(),
            part: None,
            lines: 0,
            records: 0,
            has_text_field: false,
            other_fields: Vec::new(),
            remarks: Vec::new(),
            skipped: Vec::new(),
            failure: None,
        }
    }

    /// Visits each text of a `load` from `input`. The `record` is scratch space.
    pub(super) fn read(
        &mut self,
        input: &Input,
        options: &ReadOptions,
        (load, record): (&mut Load, &mut Record),
        visit: impl FnMut(&str),
    ) -> Result<(), Fault> {
        match input {
            Input::Records(records) => self.records(records, options, (load, record), visit),
            Input::Parquet(parquet) => self.rows(&parquet.source, options, load, visit),
            Input::Texts(files, _) => self.files(&files[load.files.clone()], options, visit),
        }
    }

    /// Puts the entries away. The block starts at `offset` in its input.
    pub(super) fn store(&mut self, offset: u64, store: &Store) -> Result<(), Error> {
        self.part =
            std::mem::take(&mut self.entries).store(self.input, self.sequence, offset, store)?;
        Ok(())
    }

    fn records(
        &mut self,
        input: &Records,
        options: &ReadOptions,
        (Load { block, .. }, record): (&mut Load, &mut Record),
        mut visit: impl FnMut(&str),
    ) -> Result<(), Fault> {
        let (mut counted, mut line_count) = (0, 0);
        let mut lines_before = |offset: usize| {
            line_count += lines::count(input.newline(), &block.bytes[counted..offset]);
            counted = offset;
            line_count
        };
        for frame in block.frames.drain(..) {
            let bytes = without_mark(&block.bytes, frame.bytes, input.encoding);
            let (parsed, is_fatal) = match frame.damage.map(|it| *it) {
                Some(Damage { cause, is_fatal }) => (Err(cause.into()), is_fatal),
                None => (
                    input.parse(&block.bytes[bytes.clone()], options, record),
                    false,
                ),
            };
            if let Some(remark) = record.remark.take() {
                self.remark(remark, lines_before(bytes.start));
            }
            match parsed {
                Ok(false) => {}
                Ok(true) => {
                    self.has_text_field |= record.has_text_field;
                    if !self.has_text_field {
                        let json = input.encoding.decode_lossily(&block.bytes[bytes.clone()]);
                        json::note_field_names(&json, &mut self.other_fields);
                    }
                    self.add(bytes, record.has_id.then_some(&record.id));
                    visit(&record.text);
                }
                Err(mut flaw) => {
                    flaw.lines_before += lines_before(bytes.start);
                    if is_fatal && options.skip_bad {
                        flaw.cause += "; it cannot be skipped, as its end cannot be found";
                    }
                    let records_before = self.records;
                    let fault = Fault::InBlock {
                        flaw,
                        records_before,
                    };
                    self.skip(fault, options.skip_bad && !is_fatal)?;
                }
            }
        }
        self.lines = lines_before(block.bytes.len());
        Ok(())
    }

    fn rows(
        &mut self,
        source: &Source,
        options: &ReadOptions,
        Load { block, ids, .. }: &mut Load,
        mut visit: impl FnMut(&str),
    ) -> Result<(), Fault> {
        for (frame, id) in block.frames.drain(..).zip(ids) {
            let stored = &block.bytes[frame.bytes.clone()];
            let text = match frame.damage {
                Some(damage) => Err(damage.cause),
                None => Encoding::UTF_8
                    .decode(stored)
                    .map_err(|_| "the text is not UTF-8".into()),
            };
            match text {
                Ok(text) => {
                    self.add(frame.bytes, id.as_deref());
                    visit(&text);
                }
                Err(cause) => {
                    let row = block.offset + u64::from(self.records) + 1;
                    let error = Error::file(&source.name(), format!("row {row}: {cause}"));
                    self.skip(Fault::Placed(error), options.skip_bad)?;
                }
            }
        }
        self.has_text_field = true;
        Ok(())
    }

    fn files(
        &mut self,
        files: &[Source],
        options: &ReadOptions,
        mut visit: impl FnMut(&str),
    ) -> Result<(), Fault> {
        for file in files {
            match text_file::read(file, options) {
                Ok(text) => {
                    self.add(0..0, None);
                    visit(&text);
                }
                Err(error) => self.skip(Fault::Placed(error), options.skip_bad)?,
            }
        }
        self.has_text_field = true;
        Ok(())
    }

    fn add(&mut self, bytes: Range<usize>, id: Option<&str>) {
        self.entries.push(bytes, self.records, id);
        self.records += 1;
    }

    fn skip(&mut self, fault: Fault, may_skip: bool) -> Result<(), Fault> {
        if !may_skip {
            return Err(fault);
        }
        self.skipped.push(fault);
        self.records += 1;
        Ok(())
    }

    fn remark(&mut self, text: &'static str, lines_before: u64) {
        Remark {
            text,
            lines_before,
            count: 1,
        }
        .add_to(&mut self.remarks);
    }
}

/// Files joined by `cat` have byte-order marks in the middle too.
fn without_mark(block: &[u8], mut frame: Range<usize>, encoding: Encoding) -> Range<usize> {
    let mark = BYTE_ORDER_MARK.as_bytes();
    if block[frame.clone()].starts_with(mark) && encoding.is_unicode() {
        frame.start += mark.len();
    }
    frame
}

impl Remark {
    pub(super) fn add_to(self, earlier: &mut Vec<Self>) {
        match earlier.iter_mut().find(|it| it.text == self.text) {
            Some(first) => first.count += self.count,
            None => earlier.push(self),
        }
    }
}
