//! Copying some rows of Parquet files into a new one.
//!
//! Each column is copied as physical values with their definition and repetition levels. Nothing is
//! interpreted, so any schema comes through exactly.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::column::writer::ColumnWriterImpl;
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::{ColumnDescPtr, TypePtr};

use super::file::{File, damaged, guarded};
use super::pages::Batch;
use super::{Parquet, categories, nullability, pandas};
use crate::source::{self, Source};
use crate::{Error, Output};

/// Rows copied at a time. Their values keep their pages in memory.
const BATCH_ROWS: usize = 64;
/// Longer values are of no use in a dictionary or in statistics, where each would keep its page.
const LONG_VALUE_BYTES: i64 = 256;

/// Writes rows of inputs whose schema is that of `model`, but for nullability. Rows are
/// counted from 0.
pub(crate) fn copy<'a>(
    model: &Parquet,
    inputs: impl Iterator<Item = &'a Parquet>,
    rows: impl Iterator<Item = (&'a Parquet, u64)>,
    output: &mut Output,
) -> Result<(), Error> {
    let name = output.name();
    let schema = common_schema(model, inputs)?;
    let first = File::open(&model.source)?;
    let properties = Arc::new(properties(&first));
    let categorical = pandas::categorical(first.metadata.file_metadata());
    drop(first);
    let writer = SerializedFileWriter::new(output.writer()?, schema.clone(), properties.clone());
    let mut writer = writer.map_err(|cause| write_error(&name, cause))?;
    let mut rows = rows.peekable();
    while let Some(&(input, _)) = rows.peek() {
        let source = &input.source;
        let file = File::open(source)?;
        let levels =
            nullability::definition_levels(file.metadata.file_metadata().schema(), &schema);
        let (mut first_row, mut next_row) = (0, 0);
        for group in 0..file.metadata.num_row_groups() {
            let end = first_row + guarded(source, || file.row_count(group))? as u64;
            // A row that lies behind waits for another pass over its file.
            let mut inside = Vec::new();
            while let Some((_, row)) = rows.next_if(|it| {
                std::ptr::eq(it.0, input) && (next_row.max(first_row)..end).contains(&it.1)
            }) {
                inside.push(row);
                next_row = row + 1;
            }
            if !inside.is_empty() {
                let selection = Selection {
                    source,
                    file: &file,
                    group,
                    output: &name,
                    properties: &properties,
                    categorical: &categorical,
                    levels: &levels,
                    rows: &inside,
                    first_row,
                };
                selection.copy_group(&mut writer)?;
            }
            first_row = end;
        }
        if next_row == 0 {
            return Err(source.error(source::changed()));
        }
    }
    writer
        .close()
        .map(drop)
        .map_err(|cause| write_error(&name, cause))
}

fn common_schema<'a>(
    model: &Parquet,
    inputs: impl Iterator<Item = &'a Parquet>,
) -> Result<TypePtr, Error> {
    let mut schema = model.schema.root_schema_ptr();
    for input in inputs {
        let other = input.schema.root_schema();
        if other != &*schema {
            schema = guarded(&input.source, || nullability::widen(&schema, other))?;
        }
    }
    Ok(schema)
}

/// The file's key-value metadata, and each column's codec and use of a dictionary.
fn properties(file: &File) -> WriterProperties {
    let pairs = file.metadata.file_metadata().key_value_metadata().cloned();
    let mut builder = WriterProperties::builder().set_key_value_metadata(pairs);
    let first_group = file.metadata.row_groups().first();
    for column in first_group.map_or(&[][..], |it| it.columns()) {
        let path = column.column_path();
        let is_long = column.uncompressed_size() / LONG_VALUE_BYTES > column.num_values();
        let has_dictionary = !is_long && column.dictionary_page_offset().is_some();
        if is_long {
            builder = builder.set_column_statistics_enabled(path.clone(), EnabledStatistics::None);
        }
        let codec = match column.compression() {
            // Writers disagree on what this one means, which is why the format has replaced it.
            Compression::LZ4 => Compression::LZ4_RAW,
            codec => codec,
        };
        builder = builder
            .set_column_compression(path.clone(), codec)
            .set_column_dictionary_enabled(path.clone(), has_dictionary);
    }
    builder.build()
}

fn write_error(name: &str, cause: ParquetError) -> Error {
    Error::io(name, io_error(cause))
}

/// The system's own error, if there is one: its kind tells a closed pipe from a full disk.
pub(crate) fn io_error(cause: ParquetError) -> io::Error {
    match cause {
        ParquetError::External(cause) => cause.downcast().map_or_else(io::Error::other, |it| *it),
        other => io::Error::other(other),
    }
}

/// The rows to copy from one row group.
struct Selection<'a> {
    source: &'a Source,
    file: &'a File,
    group: usize,
    output: &'a str,
    properties: &'a WriterProperties,
    /// The names of the columns whose dictionaries must stay as they are.
    categorical: &'a [String],
    /// For each column, the output's definition level for each of the file's.
    levels: &'a [Vec<i16>],
    rows: &'a [u64],
    /// The number of the group's first row in the file.
    first_row: u64,
}

impl Selection<'_> {
    fn copy_group(
        &self,
        writer: &mut SerializedFileWriter<impl Write + Send>,
    ) -> Result<(), Error> {
        let failed = |cause| write_error(self.output, cause);
        let columns = writer.schema_descr().columns().to_vec();
        let mut group = writer.next_row_group().map_err(failed)?;
        for (at, column) in columns.into_iter().enumerate() {
            let to = (column, &mut group);
            match guarded(self.source, || self.file.column(self.group, at))? {
                ColumnReader::BoolColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::Int32ColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::Int64ColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::Int96ColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::FloatColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::DoubleColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::ByteArrayColumnReader(from) => self.copy_column(at, from, to),
                ColumnReader::FixedLenByteArrayColumnReader(from) => self.copy_column(at, from, to),
            }?;
        }
        group.close().map(drop).map_err(failed)
    }

    fn copy_column<T: DataType>(
        &self,
        at: usize,
        reader: ColumnReaderImpl<T>,
        (column, group): (
            ColumnDescPtr,
            &mut SerializedRowGroupWriter<'_, impl Write + Send>,
        ),
    ) -> Result<(), Error> {
        let failed = |cause| write_error(self.output, cause);
        if column.max_rep_level() == 0 && self.categorical.contains(&column.path().string()) {
            let values = guarded(self.source, || {
                categories::read::<T>(self.file, self.group, at)
            })?;
            if !values.is_empty() {
                let fill =
                    |writer: &mut ColumnWriterImpl<'_, T>| self.copy_rows(at, reader, writer);
                return categories::write(&values, (column, self.properties), group, fill)?
                    .map_err(failed);
            }
        }
        let writer = group.next_column().map_err(failed)?;
        let mut writer = writer.expect("the schemas are equal");
        self.copy_rows(at, reader, writer.typed::<T>())?;
        guarded(self.source, || Ok(writer.close()))?.map_err(failed)
    }

    fn copy_rows<T: DataType>(
        &self,
        at: usize,
        mut reader: ColumnReaderImpl<T>,
        writer: &mut ColumnWriterImpl<'_, T>,
    ) -> Result<(), Error> {
        let column = writer.get_descriptor().clone();
        let (mut rows, mut next_row) = (self.rows, self.first_row);
        while let Some(&wanted) = rows.first() {
            let is_kept = wanted == next_row;
            let count = if is_kept {
                let consecutive = (next_row..).zip(rows).take_while(|(a, b)| a == *b);
                consecutive.take(BATCH_ROWS).count()
            } else {
                BATCH_ROWS.min((wanted - next_row) as usize)
            };
            // Damaged values may come to light only in the writer.
            let (written, count) = guarded(self.source, || {
                let (batch, count) = Batch::read(&mut reader, count)?;
                let definitions = translate(&batch.definitions, count, &self.levels[at])?;
                let definitions = (column.max_def_level() > 0).then_some(&definitions[..]);
                let repetitions = checked(&batch.repetitions, column.max_rep_level())?;
                let write = || writer.write_batch(&batch.values, definitions, repetitions);
                Ok((is_kept.then(write).transpose(), count))
            })?;
            written.map_err(|cause| write_error(self.output, cause))?;
            if is_kept {
                rows = &rows[count..];
            }
            next_row += count as u64;
        }
        Ok(())
    }
}

/// The output's definition levels for `count` rows. A column with only one level stores none.
fn translate(stored: &[i16], count: usize, levels: &[i16]) -> Result<Vec<i16>, ParquetError> {
    Ok(match checked(stored, levels.len() as i16 - 1)? {
        Some(stored) => stored.iter().map(|&it| levels[it as usize]).collect(),
        None => vec![levels[0]; count],
    })
}

/// The `levels`, if the column has any.
fn checked(levels: &[i16], most: i16) -> Result<Option<&[i16]>, ParquetError> {
    if levels.iter().any(|level| !(0..=most).contains(level)) {
        return Err(damaged("a column's levels are damaged"));
    }
    Ok((most > 0).then_some(levels))
}
