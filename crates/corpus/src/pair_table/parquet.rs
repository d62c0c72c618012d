//! A table as Parquet.

use std::io::Write;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::Type;

use super::PairTable;

/// Rows are held in memory until they fill a group of this size.
const GROUP_BYTES: usize = 4 << 20;
/// What a row takes there beside its ids.
const ROW_BYTES: usize = 128;

pub(super) fn write(table: PairTable<'_>, writer: impl Write + Send) -> Result<()> {
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
    let schema = Arc::new(schema(table.columns)?);
    let mut file = SerializedFileWriter::new(writer, schema, properties.build().into())?;
    let mut rows = table.rows.peekable();
    while rows.peek().is_some() {
        let (mut columns, mut values, mut bytes) = ([Vec::new(), Vec::new()], Vec::new(), 0);
        while let Some((ids, value)) = rows.next_if(|_| bytes < GROUP_BYTES) {
            bytes += ROW_BYTES + ids[0].len() + ids[1].len();
            values.push(value);
            for (column, id) in columns.iter_mut().zip(ids) {
                column.push(ByteArray::from(&*id));
            }
        }
        let mut group = file.next_row_group()?;
        for column in &columns {
            write_column::<ByteArrayType, _>(&mut group, column)?;
        }
        write_column::<DoubleType, _>(&mut group, &values)?;
        group.close()?;
    }
    file.close().map(drop)
}

fn schema([first, second, last]: [&str; 3]) -> Result<Type> {
    let column = |name, physical, logical| {
        let column = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        column
            .with_repetition(Repetition::REQUIRED)
            .build()
            .map(Arc::new)
    };
    let columns = vec![
        column(first, Physical::BYTE_ARRAY, Some(LogicalType::String))?,
        column(second, Physical::BYTE_ARRAY, Some(LogicalType::String))?,
        column(last, Physical::DOUBLE, None)?,
    ];
    Type::group_type_builder("pairs")
        .with_fields(columns)
        .build()
}

fn write_column<T: DataType, W: Write + Send>(
    group: &mut SerializedRowGroupWriter<'_, W>,
    values: &[T::T],
) -> Result<()> {
    let mut column = group.next_column()?.expect("the schema has this column");
    column.typed::<T>().write_batch(values, None, None)?;
    column.close()
}
