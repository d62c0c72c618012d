//! How far the scan of one input has come.

use std::ops::Range;

use crate::content::Content;
use crate::cutter::{BLOCK_BYTES, Block, Cutter};
use crate::formats::parquet::Rows;
use crate::input::Input;
use crate::source::Source;
use crate::{Error, ReadOptions};

/// The most text files in a block, however short they are.
const BLOCK_FILES: usize = 256;

/// A thread's next piece of work. Its buffers are reused.
#[derive(Default)]
pub(crate) struct Load {
    pub(crate) block: Block,
    /// For Parquet, each frame's id.
    pub(crate) ids: Vec<Option<String>>,
    /// For text files, which of them to read.
    pub(crate) files: Range<usize>,
}

/// What comes with a load.
pub(crate) struct Step {
    /// Its place among those of its input.
    pub(crate) sequence: usize,
    /// The bytes of the input that it stands for.
    pub(crate) progress: u64,
    pub(crate) result: Result<(), Error>,
}

pub(crate) struct Cursor<'a> {
    input: &'a Input,
    options: &'a ReadOptions,
    /// Buffers and decompressors exist only while an input is being read.
    reader: Option<Reader<'a>>,
    is_done: bool,
    sequence: usize,
    progress: u64,
}

enum Reader<'a> {
    Records(Box<Cutter<'a, Content>>, &'a Source),
    Parquet(Box<Rows<'a>>),
    /// The files, and how many of them have been handed out.
    Texts(&'a [Source], usize),
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(input: &'a Input, options: &'a ReadOptions) -> Self {
        Self {
            input,
            options,
            reader: None,
            is_done: false,
            sequence: 0,
            progress: 0,
        }
    }

    pub(crate) fn next(&mut self, load: &mut Load) -> Option<Step> {
        if self.is_done {
            return None;
        }
        let before = self.progress;
        let has_more = self.fill(load);
        if !matches!(has_more, Ok(true)) {
            (self.reader, self.is_done) = (None, true);
            self.progress = self.input.sources().iter().map(Source::len).sum();
        }
        self.sequence += 1;
        Some(Step {
            sequence: self.sequence,
            progress: self.progress.saturating_sub(before),
            result: has_more.map(drop),
        })
    }

    fn fill(&mut self, load: &mut Load) -> Result<bool, Error> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(Reader::open(self.input, self.options)?),
        };
        match reader {
            Reader::Records(cutter, source) => {
                let has_more = cutter.next(&mut load.block);
                self.progress = cutter.stream().progress();
                has_more.map_err(|cause| source.error(cause))
            }
            Reader::Parquet(rows) => {
                let has_more = rows.next(&mut load.block, &mut load.ids);
                self.progress = rows.progress();
                has_more
            }
            Reader::Texts(files, taken) => {
                let (start, full) = (*taken, self.progress + BLOCK_BYTES as u64);
                while *taken < files.len().min(start + BLOCK_FILES) && self.progress < full {
                    self.progress += files[*taken].len();
                    *taken += 1;
                }
                load.files = start..*taken;
                Ok(*taken < files.len())
            }
        }
    }
}

impl<'a> Reader<'a> {
    fn open(input: &'a Input, options: &'a ReadOptions) -> Result<Self, Error> {
        Ok(match input {
            Input::Records(records) => {
                let cutter = records
                    .cutter(options)
                    .map_err(|it| records.source.error(it))?;
                Self::Records(Box::new(cutter), &records.source)
            }
            Input::Parquet(parquet) => Self::Parquet(Box::new(Rows::open(parquet, options)?)),
            Input::Texts(files, _) => Self::Texts(files, 0),
        })
    }
}
