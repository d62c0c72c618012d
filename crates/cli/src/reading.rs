//! The options that say how documents are read.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use minwise_corpus::{Collection, Encoding, Error, Format, LoneDocument, Quoting, ReadOptions};
use minwise_job::Job;

use crate::failure::Failure;
use crate::report::{counted, to_stderr, warn};
use crate::sketching::one_of;

/// How many skipped records are listed for one cause, and for how many causes.
const LISTED_FOR_A_CAUSE: usize = 5;
const LISTED_CAUSES: usize = 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadArgs {
    #[command(flatten)]
    document: DocumentArgs,
    /// The field or column that holds a record's id; without one, the id is `file:record number`
    #[arg(long, value_name = "NAME", default_value_t = ReadOptions::default().id_field)]
    id_field: String,
    /// Read plain text with a document on each line
    #[arg(long, conflicts_with = "format")]
    lines: bool,
    /// Pass over broken records, and list the first few of each kind
    #[arg(long)]
    skip_bad: bool,
}

/// The part of [`ReadArgs`] that also applies to a file that is one document.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading", about = None, long_about = None)]
pub(crate) struct DocumentArgs {
    /// The field or column that holds a record's text; `meta.body` is a nested one
    #[arg(long, value_name = "NAME", default_value_t = ReadOptions::default().text_field)]
    text_field: String,
    /// The inputs' format; `text` makes each file one document [default: told by content and name]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(Format::ALL, Format::name))]
    format: Option<Format>,
    /// How CSV and TSV write a quotation mark in a quoted field, or that they quote no field
    /// [default: told by the rows]
    #[arg(long, value_name = "KIND", value_parser = one_of(Quoting::ALL, Quoting::name))]
    quoting: Option<Quoting>,
    /// The encoding of inputs that are not plainly Unicode, such as windows-1252 or gbk
    /// [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
    /// Refuse a record longer than this
    #[arg(long, value_name = "BYTES", default_value_t = ReadOptions::default().max_record_bytes)]
    max_record_bytes: u64,
}

/// How many of a collection's warnings have been printed.
pub(crate) struct Warned(usize);

impl ReadArgs {
    /// Opens the `inputs`, and says at once how they are taken: that may explain a later error.
    pub(crate) fn open(
        &self,
        inputs: &[PathBuf],
        job: &Job,
    ) -> Result<(Collection, Warned), Failure> {
        let mut options = self.document.read_options();
        options.id_field.clone_from(&self.id_field);
        options.format = options.format.or(self.lines.then_some(Format::Lines));
        options.skip_bad = self.skip_bad;
        let collection = Collection::open_with(inputs, options, job)?;
        let warnings = collection.warnings();
        warnings.iter().for_each(|it| warn(&it.to_string()));
        let warned = Warned(warnings.len());
        Ok((collection, warned))
    }

    /// Points out what a scan passed over or did not find.
    pub(crate) fn warn_about(&self, collection: &Collection, warned: Warned) {
        list_skipped(collection.skipped());
        for warning in &collection.warnings()[warned.0..] {
            warn(&warning.to_string());
        }
        if self.id_field != ReadOptions::default().id_field && !collection.has_ids() {
            warn(&format!("no record has the id field {:?}", self.id_field));
        }
    }
}

impl DocumentArgs {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.text_field.clone_from(&self.text_field);
        options.format = self.format;
        options.quoting = self.quoting;
        options.encoding = self.encoding;
        options.max_record_bytes = self.max_record_bytes;
        options
    }
}

/// Its text, with a warning if that is a whole file that looks like records.
pub(crate) fn text_of(document: LoneDocument) -> String {
    if let Some(doubt) = document.doubt {
        warn(&format!(
            "{doubt}; the whole file is taken as one text, which --format text says outright"
        ));
    }
    document.text
}

/// Lists the first few `faults` of each kind, so that a common one cannot bury a rare one.
fn list_skipped(faults: &[Error]) {
    let (mut counts, mut unlisted) = (HashMap::new(), 0);
    for fault in faults {
        let kind = kind_of(fault);
        let has_room = counts.len() < LISTED_CAUSES || counts.contains_key(&kind);
        let count = has_room.then(|| *counts.entry(kind).and_modify(|it| *it += 1).or_insert(1));
        match count {
            Some(..=LISTED_FOR_A_CAUSE) => to_stderr(&format!("skipped: {fault}")),
            _ => unlisted += 1,
        }
    }
    if unlisted > 0 {
        let more = counted(unlisted, "more broken record");
        to_stderr(&format!("skipped: {more}, not listed"));
    }
}

/// The words of a fault's cause, without the numbers and the excerpt that differ between records.
fn kind_of(fault: &Error) -> String {
    let cause = match fault {
        Error::Record { cause, .. } | Error::File { cause, .. } => cause.clone(),
        Error::Io { cause, .. } => cause.to_string(),
        other => other.to_string(),
    };
    let before_excerpt = cause.split(['`', '"']).next().unwrap_or_default();
    let words = before_excerpt.split(' ');
    words
        .filter(|word| !word.contains(|it: char| it.is_ascii_digit()))
        .collect()
}

/// Refuses a command's `inputs` if more than one of them is standard input.
pub(crate) fn check_stdin(inputs: &[&Path]) -> Result<(), Failure> {
    let names = ["-", "/dev/stdin", "/dev/fd/0"].map(Path::new);
    if inputs.iter().filter(|it| names.contains(it)).count() > 1 {
        return Err(Failure::Usage(
            "only one input can be standard input".into(),
        ));
    }
    Ok(())
}

fn encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::for_label(label).ok_or(
        "not an encoding that can be read; some are utf-8, utf-16le, windows-1252, windows-1251, \
         iso-8859-2, macintosh, gbk, big5, shift_jis and euc-kr",
    )
}
