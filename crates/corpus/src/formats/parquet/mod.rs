//! Apache Parquet, read and written column by column.

mod arrow;
mod categories;
mod copy;
mod file;
mod footer;
mod ids;
mod nullability;
mod pages;
mod pandas;
mod rows;
mod schema;
pub(crate) mod shared;
mod times;

use parquet::schema::types::SchemaDescPtr;

pub(crate) use copy::{copy, io_error};
use file::File;
pub use file::is_panic_handled;
use pandas::RangeIndex;
pub(crate) use rows::Rows;

use super::{find_column, is_called};
use crate::source::Source;
use crate::{Error, ReadOptions};

/// A Parquet input.
pub(crate) struct Parquet {
    pub(crate) source: Source,
    schema: SchemaDescPtr,
    text: usize,
    id: Option<usize>,
    columns: Vec<schema::Column>,
    index: Option<RangeIndex>,
    /// Whether that has the id field's name, which no column has.
    is_index_id: bool,
    /// Whether some of its key-value metadata is not UTF-8, and so cannot be copied.
    pub(crate) has_binary_metadata: bool,
}

impl Parquet {
    pub(crate) fn open(source: Source, options: &ReadOptions) -> Result<Self, Error> {
        let file = File::open(&source)?;
        let metadata = file.metadata.file_metadata();
        let schema = metadata.schema_descr_ptr();
        let names = Vec::from_iter(schema.columns().iter().map(|it| it.path().string()));
        let find = |field: &str| {
            let found = find_column(&names, field).map_err(|it| Error::file(&source.name(), it))?;
            if found.is_some_and(|at| schema.column(at).max_rep_level() > 0) {
                let cause = format!("the column {field:?} holds lists, not one value a row");
                return Err(Error::file(&source.name(), cause));
            }
            Ok(found)
        };
        let Some(text) = find(&options.text_field)? else {
            return Err(Error::no_text_field(
                &source.name(),
                &options.text_field,
                names,
            ));
        };
        let (id, index) = (find(&options.id_field)?, RangeIndex::of(metadata));
        let index_name = index.as_ref().and_then(|it| it.name.as_deref());
        Ok(Self {
            is_index_id: id.is_none()
                && index_name.is_some_and(|it| is_called(it, &options.id_field)),
            columns: schema::columns(metadata),
            has_binary_metadata: file.has_binary_metadata,
            source,
            schema,
            text,
            id,
            index,
        })
    }

    /// A warning, if the id field is a struct, a list or a map, and so gives no ids.
    pub(crate) fn nested_id(&self, options: &ReadOptions) -> Option<Error> {
        let field = &options.id_field;
        let is_inside = |path: &String| {
            let mut dots = path.match_indices('.');
            dots.any(|(at, _)| is_called(&path[..at], field))
        };
        let mut paths = self.schema.columns().iter().map(|it| it.path().string());
        let inner = paths.find(is_inside).filter(|_| self.id.is_none())?;
        let cause = format!(
            "the column {field:?} is nested, with {inner:?} inside, so rows are numbered instead; \
                 name a column of single values with --id-field"
        );
        Some(Error::file(&self.source.name(), cause))
    }

    pub(crate) fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|it| it.name == name)
    }

    /// Whether pandas would give its rows labels that no column holds.
    pub(crate) fn has_range_index(&self) -> bool {
        self.index.is_some()
    }

    /// The first column in which `other` differs, by name or by type, and how.
    pub(crate) fn first_difference(&self, other: &Self) -> Option<String> {
        schema::first_difference(&self.columns, &other.columns)
    }
}
