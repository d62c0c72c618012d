//! Writing a sketch file.

use std::borrow::Cow;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, mem};

use minwise_corpus::{Documents, Output, ParquetFile};
use minwise_job::Job;
use minwise_kwise::HashFunction;
use minwise_sketch::{Identity, MinHash, Sketch};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, Int32Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;

use super::{Checksum, IDENTITY_KEY, SCHEMA, VERSION, VERSION_KEY};
use crate::{Error, TextSketcher};

/// Rows are held in memory until they fill a group of this size.
const GROUP_BYTES: usize = 16 << 20;
/// A page is checked and compared while it is still in the second-level cache.
const PAGE_BYTES: usize = 256 << 10;

/// Writes a [`SketchFile`](crate::SketchFile), in a fixed amount of memory.
pub struct SketchWriter {
    output: Output,
    identity: Identity,
    checksum: Checksum,
    /// Encodes into memory, from where each row group moves on to the output.
    parquet: SerializedFileWriter<Vec<u8>>,
    group: Group,
}

#[derive(Default)]
struct Group {
    ids: Vec<ByteArray>,
    sketches: Vec<ByteArray>,
    checksums: Vec<i32>,
    bytes: usize,
}

impl SketchWriter {
    /// Starts a file of sketches that have this `identity`. The output's name must not stand for
    /// another format than Parquet.
    pub fn new(mut output: Output, identity: &Identity) -> Result<Self, Error> {
        ParquetFile::check_name(&output)?;
        let start = || -> Result<_, ParquetError> {
            let text = serde_json::to_string(identity).map_err(io::Error::from)?;
            let checksum = Checksum::new(&text);
            let metadata = [(VERSION_KEY, VERSION.to_string()), (IDENTITY_KEY, text)];
            let metadata = metadata.map(|(key, value)| KeyValue::new(key.into(), value));
            // Slots are random, so neither compression nor a dictionary would gain much.
            let properties = WriterProperties::builder()
                .set_key_value_metadata(Some(metadata.into()))
                .set_dictionary_enabled(false)
                .set_statistics_enabled(EnabledStatistics::None)
                .set_offset_index_disabled(true)
                .set_data_page_size_limit(PAGE_BYTES)
                .set_write_batch_size((PAGE_BYTES / 32).div_ceil(identity.size().max(8)));
            let schema = Arc::new(parse_message_type(SCHEMA)?);
            let parquet = SerializedFileWriter::new(Vec::new(), schema, properties.build().into());
            Ok((parquet?, checksum))
        };
        let (parquet, checksum) = blame(&mut output, start())?;
        Ok(Self {
            output,
            identity: identity.clone(),
            checksum,
            parquet,
            group: Group::default(),
        })
    }

    /// Adds a document.
    pub fn push(&mut self, id: &str, sketch: &MinHash) -> Result<(), Error> {
        self.identity.check(sketch.identity())?;
        self.push_bytes(id, to_bytes(sketch))
    }

    /// Sketches all the `documents`, on the current rayon pool, and adds them in order. Returns their
    /// number. `id` is asked for a document's id once all have been read, so until then the sketches
    /// wait in a temporary file.
    pub fn push_all<D: Documents>(
        &mut self,
        sketcher: &TextSketcher<impl HashFunction + Sync>,
        documents: &mut D,
        id: impl Fn(&D, usize) -> Cow<'_, str>,
    ) -> Result<usize, Error> {
        self.identity.check(sketcher.identity())?;
        let job = Job::new();
        let (file, failed) = (job.temporary_file()?, |cause| {
            job.temporary_file_error(&cause)
        });
        let waiting = Mutex::new(Ok((BufWriter::with_capacity(PAGE_BYTES, file), 0)));
        let batches = documents.scan(|scratch, offsets: &mut Vec<i64>, text| {
            let sketch = to_bytes(&sketcher.inner.sketch_and_count(text, scratch).0);
            let mut waiting = waiting.lock().unwrap_or_else(PoisonError::into_inner);
            if let Ok((file, end)) = &mut *waiting {
                offsets.push(mem::replace(end, *end + sketch.len() as i64));
                if let Err(cause) = file.write_all(&sketch) {
                    *waiting = Err(cause);
                }
            }
        })?;
        let rewind = |(file, _): (BufWriter<_>, _)| {
            let mut file: std::fs::File = file.into_inner()?;
            file.rewind().map(|()| BufReader::new(file))
        };
        let waiting = waiting.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (mut file, mut cursor) = (waiting.and_then(rewind).map_err(failed)?, 0);
        for (position, &offset) in batches.iter().flatten().enumerate() {
            let mut sketch = vec![0; 8 * self.identity.size()];
            file.seek_relative(offset - cursor)
                .and_then(|()| file.read_exact(&mut sketch))
                .map_err(failed)?;
            cursor = offset + sketch.len() as i64;
            self.push_bytes(&id(documents, position), sketch)?;
        }
        Ok(batches.iter().map(Vec::len).sum())
    }

    /// Ends the file, and gives it its name.
    pub fn finish(mut self) -> Result<(), Error> {
        self.write_group()?;
        let rest = blame(&mut self.output, self.parquet.into_inner())?;
        self.output.append(&rest)?;
        Ok(Output::commit([self.output])?)
    }

    fn push_bytes(&mut self, id: &str, sketch: Vec<u8>) -> Result<(), Error> {
        let group = &mut self.group;
        // The two handles and their allocations outweigh a small sketch.
        group.bytes += id.len() + sketch.len() + 128;
        group
            .checksums
            .push(self.checksum.of(id.as_bytes(), &sketch));
        group.ids.push(id.into());
        group.sketches.push(sketch.into());
        if group.bytes >= GROUP_BYTES {
            self.write_group()?;
        }
        Ok(())
    }

    fn write_group(&mut self) -> Result<(), Error> {
        let group = mem::take(&mut self.group);
        if group.ids.is_empty() {
            return Ok(());
        }
        let mut encode = || {
            let mut writer = self.parquet.next_row_group()?;
            write_column::<ByteArrayType>(&mut writer, &group.ids)?;
            write_column::<ByteArrayType>(&mut writer, &group.sketches)?;
            write_column::<Int32Type>(&mut writer, &group.checksums)?;
            writer.close().map(drop)
        };
        blame(&mut self.output, encode())?;
        self.output.append(self.parquet.inner())?;
        self.parquet.inner_mut().clear();
        Ok(())
    }
}

impl fmt::Debug for SketchWriter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("SketchWriter");
        fields.field("output", &self.output).finish_non_exhaustive()
    }
}

fn to_bytes(sketch: &MinHash) -> Vec<u8> {
    Vec::from_iter(sketch.slots().iter().flat_map(|slot| slot.to_le_bytes()))
}

fn write_column<T: DataType>(
    group: &mut SerializedRowGroupWriter<'_, Vec<u8>>,
    values: &[T::T],
) -> Result<(), ParquetError> {
    let mut column = group.next_column()?.expect("the schema has this column");
    column.typed::<T>().write_batch(values, None, None)?;
    column.close()
}

/// Names the output in an error of the encoder.
fn blame<T>(output: &mut Output, result: Result<T, ParquetError>) -> Result<T, Error> {
    result.map_err(|cause| {
        let named = output.write_with(|_| Err(io::Error::other(cause)));
        named.expect_err("the writing failed").into()
    })
}
