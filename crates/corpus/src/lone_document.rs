//! A file that is to be one document, such as a query: plain text, or a single record.

use std::path::Path;

use minwise_job::Job;

use crate::formats::text_file;
use crate::input::Inputs;
use crate::source::Source;
use crate::{Collection, Documents, Error, Format, ReadOptions, signature};

/// The one document of a file: the text of its only record, or else the whole file.
#[derive(Debug)]
#[non_exhaustive]
pub struct LoneDocument {
    /// The text, as a [`Collection`] would give it.
    pub text: String,
    /// Whether that is one field of a record, though the options named no format and no field.
    pub is_unasked_record: bool,
    /// Why the whole file was taken, though it looks like records.
    pub doubt: Option<Error>,
    /// Whether it is surely records, by its name or by their number. The text is then their syntax
    /// too, and will not be like that of any document read from a collection.
    pub is_collection: bool,
}

impl LoneDocument {
    /// Reads the file at `path`; `-` is standard input. If the `options` name a format of records or
    /// another text field, anything but a single such record is an error.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let source = Source::open(path, &Job::new())?;
        let insists = options.format.is_some() || options.names_text_field();
        let (doubt, has_several) = match texts_of_records(&source, options) {
            Ok(None) => (None, false),
            Ok(Some((text, 1))) => {
                return Ok(Self {
                    text,
                    is_unasked_record: !insists,
                    doubt: None,
                    is_collection: false,
                });
            }
            Ok(Some((_, count))) => {
                let cause = format!("holds {count} records, not one document");
                (Some(Error::file(&source.name(), cause)), true)
            }
            Err(error) => (Some(error), false),
        };
        let whole = text_file::read(&source, options);
        let is_pointer = whole
            .as_ref()
            .is_ok_and(|it| signature::is_lfs_pointer(it.as_bytes()));
        let is_named =
            Format::named_by(path).is_some_and(|it| !matches!(it, Format::Text | Format::Json));
        match doubt {
            Some(error) if insists || is_pointer || whole.is_err() => Err(error),
            _ => Ok(Self {
                text: whole?,
                is_unasked_record: false,
                is_collection: doubt.is_some() && (has_several || is_named),
                doubt,
            }),
        }
    }
}

/// The first text and the number of all, if the file has records.
fn texts_of_records(
    source: &Source,
    options: &ReadOptions,
) -> Result<Option<(String, usize)>, Error> {
    let mut inputs = Inputs::default();
    inputs.add_file(source.clone(), options)?;
    if inputs.list.iter().all(|it| it.format() == Format::Text) {
        return Ok(None);
    }
    let mut collection = Collection::of(inputs, options.clone());
    let counts = collection.scan(|(): &mut (), count: &mut usize, _| *count += 1)?;
    match counts.into_iter().sum() {
        0 => Ok(None),
        count => Ok(Some((collection.text(0)?.into_owned(), count))),
    }
}
