//! Reading a sketch file, and refusing a damaged one.

use std::fmt::{self, Display};
use std::path::Path;

use itertools::izip;
use minwise_corpus::ParquetFile;
use minwise_sketch::{Identity, MinHash};
use parquet::column::reader::{ColumnReaderImpl, get_typed_column_reader};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaData;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::{ColumnDescPtr, SchemaDescriptor};

use super::{Checksum, IDENTITY_KEY, Row, SCHEMA, VERSION, VERSION_KEY};
use crate::Error;

/// Sketches are read about this many bytes at a time.
const BATCH_BYTES: usize = 128 << 10;

/// The sketches of some documents, with their ids, in a Parquet file. It is read in small batches, so
/// it may be larger than memory, and every row is checked as it is read.
///
/// ```
/// use minwise_corpus::Output;
/// use minwise_dedup::{Options, SketchFile, SketchWriter, TextSketcher};
/// use minwise_kwise::Polynomial;
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("sketches.parquet");
/// let sketcher = TextSketcher::new(&Polynomial::default(), &Options::default())?;
/// let mut writer = SketchWriter::new(Output::create(&path)?, sketcher.identity())?;
/// writer.push("fox", &sketcher.sketch("Red fox"))?;
/// writer.push("jay", &sketcher.sketch("Blue jay"))?;
/// writer.finish()?;
///
/// let found = SketchFile::open(&path)?.search(&sketcher.sketch("blue jay!"), 10)?;
/// assert_eq!((&*found[0].id, found[0].jaccard, found.len()), ("jay", 1.0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SketchFile {
    identity: Identity,
    checksum: Checksum,
    /// The places of the id, the sketch and the checksum among the file's columns.
    columns: [usize; 3],
    document_count: u64,
    parquet: ParquetFile,
}

impl SketchFile {
    /// Reads the file's metadata. `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let parquet = ParquetFile::open(path, &not_sketches("it is not Parquet"))?;
        let refuse = |cause: String| Error::sketch_file(parquet.name(), cause);
        let (identity, checksum) = read_identity(parquet.metadata()).map_err(refuse)?;
        let columns = find_columns(parquet.metadata()).map_err(refuse)?;
        let document_count = count_rows(parquet.metadata()).map_err(refuse)?;
        Ok(Self {
            identity,
            checksum,
            columns,
            document_count,
            parquet,
        })
    }

    /// What made the sketches.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The number of rows.
    pub fn document_count(&self) -> u64 {
        self.document_count
    }

    /// Passes each id and its sketch to `visit`, in order, until that fails.
    pub fn read<E: From<Error>>(
        &self,
        mut visit: impl FnMut(&str, MinHash) -> Result<(), E>,
    ) -> Result<(), E> {
        self.rows(|number, row| {
            let sketch = MinHash::from_slots(&self.identity, Vec::from_iter(row.slots()));
            visit(row.id, sketch.map_err(|cause| self.damaged(number, cause))?)
        })
    }

    /// Passes each row, and its number from 0, to `visit`.
    pub(super) fn rows<E: From<Error>>(
        &self,
        mut visit: impl FnMut(u64, Row<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let batch_rows = BATCH_BYTES.div_ceil(8 * self.identity.size()).min(1024);
        let mut number = 0;
        for (index, group) in self.parquet.metadata().row_groups().iter().enumerate() {
            let end = number + group.num_rows() as u64;
            let mut ids = Column::<ByteArrayType>::new(&self.parquet, index, self.columns[0])?;
            let mut sketches = Column::<ByteArrayType>::new(&self.parquet, index, self.columns[1])?;
            let mut checksums = Column::<Int32Type>::new(&self.parquet, index, self.columns[2])?;
            while number < end {
                let count = (end - number).min(batch_rows as u64) as usize;
                let batch = izip!(
                    ids.read(count)?,
                    sketches.read(count)?,
                    checksums.read(count)?
                );
                for (id, sketch, &sum) in batch {
                    let row = self.check(id, sketch, sum);
                    visit(number, row.map_err(|cause| self.damaged(number, cause))?)?;
                    number += 1;
                }
            }
        }
        Ok(())
    }

    fn check<'a>(
        &self,
        id: &'a ByteArray,
        sketch: &'a ByteArray,
        checksum: i32,
    ) -> Result<Row<'a>, &'static str> {
        if self.checksum.of(id.data(), sketch.data()) != checksum {
            return Err("the checksum does not match");
        }
        let id = str::from_utf8(id.data()).or(Err("the id is not UTF-8"))?;
        match sketch.data().as_chunks() {
            (slots, []) if slots.len() == self.identity.size() => Ok(Row { id, slots }),
            _ => Err("the sketch has the wrong length"),
        }
    }

    fn damaged(&self, row: u64, cause: impl Display) -> Error {
        Error::sketch_file(
            self.parquet.name(),
            format!("damaged at row {}: {cause}", row + 1),
        )
    }
}

impl fmt::Debug for SketchFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SketchFile");
        fields
            .field("name", &self.parquet.name())
            .finish_non_exhaustive()
    }
}

fn not_sketches(reason: &str) -> String {
    format!(
        "not a sketch file: {reason}; if it holds documents, `minwise sketch` makes one of them"
    )
}

fn read_identity(footer: &ParquetMetaData) -> Result<(Identity, Checksum), String> {
    let entries = footer.file_metadata().key_value_metadata();
    let entry = |key| {
        let entry = entries.into_iter().flatten().find(|it| it.key == key);
        let value = entry.and_then(|it| it.value.as_deref());
        value.ok_or_else(|| not_sketches(&format!("its metadata has no {key}")))
    };
    match entry(VERSION_KEY)?.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => {
            return Err(format!(
                "the sketch file has format version {newer}, but this release of minwise reads \
                 {VERSION}; use a newer release"
            ));
        }
        _ => return Err(format!("damaged: {VERSION_KEY} is no format version")),
    }
    let text = entry(IDENTITY_KEY)?;
    let damaged = |cause: &dyn Display| format!("damaged: {IDENTITY_KEY}: {cause}");
    let identity: Identity = serde_json::from_str(text).map_err(|cause| damaged(&cause))?;
    // Making the empty set's sketch checks the kind and the size.
    let empty = vec![u64::MAX; identity.size().min(BATCH_BYTES)];
    MinHash::from_slots(&identity, empty).map_err(|cause| damaged(&cause))?;
    Ok((identity, Checksum::new(text)))
}

/// Another tool may have moved the columns, or added some, as pandas does with its index.
fn find_columns(footer: &ParquetMetaData) -> Result<[usize; 3], String> {
    let shape = |it: &ColumnDescPtr| (it.path().string(), it.physical_type(), it.max_rep_level());
    let expected = parse_message_type(SCHEMA).expect("a valid schema");
    let expected = SchemaDescriptor::new(expected.into());
    let columns = footer.file_metadata().schema_descr().columns();
    let find = |at| {
        let wanted = expected.column(at);
        let found = columns.iter().position(|it| shape(it) == shape(&wanted));
        found.ok_or_else(|| {
            let (name, kind) = (wanted.name(), wanted.physical_type());
            format!("not a sketch file: it has no column {name} of type {kind}")
        })
    };
    Ok([find(0)?, find(1)?, find(2)?])
}

fn count_rows(footer: &ParquetMetaData) -> Result<u64, String> {
    let (file, groups) = (footer.file_metadata(), footer.row_groups());
    let add = |sum: u64, rows: i64| sum.checked_add(rows.try_into().ok()?);
    let sum = groups.iter().map(|it| it.num_rows()).try_fold(0, add);
    sum.filter(|&sum| Ok(sum) == file.num_rows().try_into())
        .ok_or("damaged: its counts of rows disagree".into())
}

/// A column of one row group, and its latest batch.
struct Column<'a, T: DataType> {
    file: &'a ParquetFile,
    reader: ColumnReaderImpl<T>,
    values: Vec<T::T>,
    /// Another tool may have rewritten the column as one that could hold nulls.
    levels: Vec<i16>,
}

impl<'a, T: DataType> Column<'a, T> {
    fn new(file: &'a ParquetFile, group: usize, index: usize) -> Result<Self, Error> {
        Ok(Self {
            file,
            reader: get_typed_column_reader(file.column(group, index)?),
            values: Vec::new(),
            levels: Vec::new(),
        })
    }

    fn read(&mut self, count: usize) -> Result<&[T::T], Error> {
        let Self {
            reader,
            values,
            levels,
            ..
        } = self;
        values.clear();
        levels.clear();
        self.file.guard(
            || match reader.read_records(count, Some(levels), None, values)? {
                (_, value_count, _) if value_count == count => Ok(()),
                _ => Err(ParquetError::EOF(
                    "a column ends early, or has a null".into(),
                )),
            },
        )?;
        Ok(&self.values)
    }
}
