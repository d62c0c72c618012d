//! Joining the blocks of a scan, in the order of the input.

use super::Scan;
use super::worker::{Fault, Remark, Scanned};
use crate::formats::{json, lines};
use crate::index::Index;
use crate::input::Input;
use crate::{Error, Format};

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) index: Index,
    pub(crate) skipped: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
}

/// The sum of an input's blocks so far.
struct Tally<'a> {
    input: &'a Input,
    lines: u64,
    records: u64,
    /// Whether it has the text field, if it has any document.
    has_text_field: Option<bool>,
    other_fields: Vec<String>,
    remarks: Vec<Remark>,
}

impl Findings {
    /// The first fault in input order is the one reported.
    pub(super) fn gather<B>(
        scan: &Scan<'_>,
        blocks: Vec<Scanned<B>>,
    ) -> Result<(Self, Vec<B>), Error> {
        let (mut findings, mut batches) = (Self::default(), Vec::with_capacity(blocks.len()));
        let (mut textless, mut has_any_text) = (Vec::new(), false);
        let mut blocks = blocks.into_iter().peekable();
        for (at, input) in scan.inputs.iter().enumerate() {
            let mut tally = Tally::new(input);
            while let Some(block) = blocks.next_if(|it| it.input == at) {
                batches.extend(tally.add(block, &mut findings)?);
            }
            for Remark {
                text,
                lines_before,
                count,
            } in tally.remarks
            {
                let cause = match count {
                    1 => text.to_owned(),
                    _ => format!("{text} ({count} times in all)"),
                };
                findings
                    .warnings
                    .push(Error::record(&input.name(), lines_before + 1, cause));
            }
            has_any_text |= tally.has_text_field == Some(true);
            if tally.has_text_field == Some(false) {
                let field = &scan.options.text_field;
                textless.push(Error::no_text_field(
                    &input.name(),
                    field,
                    tally.other_fields,
                ));
            }
        }
        if !has_any_text && !textless.is_empty() {
            return Err(textless.swap_remove(0));
        }
        findings.warnings.extend(textless);
        Ok((findings, batches))
    }
}

impl<'a> Tally<'a> {
    fn new(input: &'a Input) -> Self {
        Self {
            input,
            lines: match input {
                Input::Records(records) => lines::count(records.newline(), records.preamble()),
                _ => 0,
            },
            records: 0,
            has_text_field: None,
            other_fields: Vec::new(),
            remarks: Vec::new(),
        }
    }

    fn add<B>(&mut self, block: Scanned<B>, findings: &mut Findings) -> Result<Option<B>, Error> {
        if let Some(fault) = block.failure {
            return Err(self.place(fault));
        }
        findings
            .skipped
            .extend(block.skipped.into_iter().map(|it| self.place(it)));
        for mut remark in block.remarks {
            remark.lines_before += self.lines;
            remark.add_to(&mut self.remarks);
        }
        if let Some(part) = block.part {
            findings.index.push(part, self.records);
            self.has_text_field = self.has_text_field.max(Some(block.has_text_field));
        }
        json::add_names(block.other_fields, &mut self.other_fields);
        self.lines += block.lines;
        self.records += u64::from(block.records);
        Ok(block.batch)
    }

    fn place(&self, fault: Fault) -> Error {
        let (flaw, records_before) = match fault {
            Fault::Placed(error) => return error,
            Fault::InBlock {
                flaw,
                records_before,
            } => (flaw, u64::from(records_before)),
        };
        // A whole array may stand on one line.
        let cause = match self.input.format() {
            Format::Json => format!(
                "record {}: {}",
                self.records + records_before + 1,
                flaw.cause
            ),
            _ => flaw.cause,
        };
        Error::record(
            &self.input.name(),
            self.lines + flaw.lines_before + 1,
            cause,
        )
    }
}
