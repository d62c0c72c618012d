//! Writing some of a collection's documents: what form that takes, and whether it can be done.

mod folder;
mod losses;
mod stream;

use std::path::Path;

pub(crate) use losses::losses;
use stream::Stream;

use crate::format;
use crate::formats::parquet::{self, Parquet};
use crate::index::Located;
use crate::input::Input;
use crate::{Collection, Error, Format, Output};

pub(crate) enum Plan<'a> {
    /// A text file of records.
    Stream(Stream<'a>),
    /// A Parquet file with the schema of this one.
    Parquet(&'a Parquet),
    /// A folder of copied files.
    Folder,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(collection: &'a Collection, path: &Path) -> Result<Self, Error> {
        let inputs = Vec::from_iter(collection.inputs.iter().filter(|it| !it.is_blank()));
        Self::choose(&inputs, path).map_err(|cause| Error::file(&Output::name_of(path), cause))
    }

    fn choose(inputs: &[&'a Input], path: &Path) -> Result<Self, String> {
        let (first, named) = (inputs.first().copied(), Format::named_by(path));
        let are_texts = first.is_some() && inputs.iter().all(|it| it.format() == Format::Text);
        if let Some(extension) =
            format::foreign_extension(path).filter(|_| !Output::is_folder(path))
        {
            return Err(format!(
                "cannot write .{extension}; name a file of the inputs' format"
            ));
        }
        if are_texts
            && (Output::is_folder(path) || (named.is_none() && Output::can_be_folder(path)))
        {
            return folder::check(inputs, path).map(|()| Self::Folder);
        }
        if Output::is_folder(path) {
            return Err("names a folder, not a file".into());
        }
        // A name like the input's asks for nothing new, even if that is a misnomer.
        let own_name = first.filter(|it| it.format() != Format::Text);
        let own_name = own_name.and_then(|it| Format::named_by(it.sources()[0].path()));
        let asked = named.filter(|_| named != own_name);
        let format = match (asked, first.map(Input::format)) {
            (Some(Format::Text), _) | (None, None) => Format::Lines,
            (None, Some(Format::Text)) => Format::JsonLines,
            (Some(format), _) | (None, Some(format)) => format,
        };
        if let Some(input) = inputs.iter().find(|it| !converts(it.format(), format)) {
            return Err(refusal(input, format));
        }
        match (format, first) {
            (Format::Parquet, Some(Input::Parquet(model))) => {
                check_schemas(model, inputs).map(|()| Self::Parquet(model))
            }
            (Format::Parquet, _) => Err("Parquet is written only from Parquet".into()),
            _ => Stream::new(inputs, format, asked.is_some()).map(Self::Stream),
        }
    }

    pub(crate) fn write(
        &self,
        collection: &'a Collection,
        documents: impl Iterator<Item = Located<'a>>,
        output: &mut Output,
    ) -> Result<(), Error> {
        match self {
            Self::Stream(stream) => stream.write(collection, documents, output),
            Self::Folder => folder::write(collection, documents, output),
            Self::Parquet(model) => {
                let rows = documents.map(|document| {
                    let Input::Parquet(input) = &collection.inputs[document.part.input] else {
                        unreachable!("every input with a document is Parquet");
                    };
                    (input, document.number())
                });
                let inputs = collection.inputs.iter().filter_map(|input| match input {
                    Input::Parquet(parquet) => Some(parquet),
                    _ => None,
                });
                parquet::copy(model, inputs, rows, output)
            }
        }
    }
}

/// Whether records can go from one format into the other with nothing lost.
fn converts(from: Format, to: Format) -> bool {
    match to {
        Format::JsonLines | Format::Json => from != Format::Parquet,
        Format::Csv | Format::Tsv => matches!(from, Format::Csv | Format::Tsv),
        _ => from == to,
    }
}

fn refusal(input: &Input, format: Format) -> String {
    let (name, from, to) = (
        input.name(),
        input.format().description(),
        format.description(),
    );
    let remedy = match input.format() {
        Format::Parquet => "Parquet goes only into a .parquet file, and only with other Parquet",
        Format::Text => "name a folder, or a .jsonl file",
        _ => "name a file of that format, or a .jsonl file",
    };
    format!("{name} is {from}, which cannot be written as {to}; {remedy}")
}

fn check_schemas(model: &Parquet, inputs: &[&Input]) -> Result<(), String> {
    for input in inputs {
        if let Input::Parquet(other) = input
            && let Some(difference) = model.first_difference(other)
        {
            let (a, b) = (model.source.name(), other.source.name());
            return Err(format!(
                "{a} and {b} cannot go into one file, as their schemas differ: {difference}"
            ));
        }
    }
    Ok(())
}
