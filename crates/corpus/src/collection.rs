//! Files and folders, read as one sequence of documents.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;

use minwise_job::{Job, Stage};

use crate::formats::{Record, text_file};
use crate::index::{Index, Located};
use crate::input::{Input, Inputs};
use crate::reread::Copies;
use crate::scan::Scan;
use crate::source::{self, Source};
use crate::write::{Plan, losses};
use crate::{Documents, Error, Output, ReadOptions};

/// The documents of some files and folders, in order. Each may be in any [`Format`](crate::Format),
/// and compressed with gzip or zstd.
///
/// A [`scan`](Documents::scan) notes each record's place and id, and keeps no text. An input that is compressed, or
/// Parquet, is read again when its records are needed. A pipe is kept, compressed. All that is kept stays in memory
/// while it fits the [`Job`]'s budget, and goes to nameless temporary files beyond it.
pub struct Collection {
    pub(crate) inputs: Vec<Input>,
    pub(crate) options: ReadOptions,
    pub(crate) index: Index,
    pub(crate) copies: Copies,
    pub(crate) job: Job,
    skipped: Notes,
    warnings: Notes,
    progress: Box<dyn Fn(u64) + Send + Sync>,
}

/// Those from opening the inputs, and then those from the last scan.
struct Notes {
    all: Vec<Error>,
    from_opening: usize,
}

impl Collection {
    /// Lists the folders, and tells each file's format from its start. `-` is standard input.
    pub fn open(paths: &[impl AsRef<Path>], options: ReadOptions) -> Result<Self, Error> {
        Self::open_with(paths, options, &Job::new())
    }

    /// The same, as a part of `job`. A [`stream`](Documents::stream) moves the collection to the job that it is given.
    pub fn open_with(
        paths: &[impl AsRef<Path>],
        options: ReadOptions,
        job: &Job,
    ) -> Result<Self, Error> {
        Ok(Self::of(Inputs::open(paths, &options, job)?, options))
    }

    pub(crate) fn of(inputs: Inputs, options: ReadOptions) -> Self {
        Self {
            inputs: inputs.list,
            options,
            index: Index::default(),
            copies: Copies::new(0, &inputs.job),
            job: Job::clone(&inputs.job),
            skipped: Notes::new(inputs.skipped),
            warnings: Notes::new(inputs.warnings),
            progress: Box::new(|_| ()),
        }
    }

    /// The size of all the files, as they are stored. That of a pipe is known only after a scan.
    pub fn bytes(&self) -> u64 {
        self.inputs
            .iter()
            .flat_map(Input::sources)
            .map(Source::len)
            .sum()
    }

    /// Has scans call `report` with the number of bytes that they have just got through.
    pub fn on_progress(&mut self, report: impl Fn(u64) + Send + Sync + 'static) {
        self.progress = Box::new(report);
    }

    /// What a user should know of how the inputs were read, such as a title above a header, or a
    /// file that lacks the text field though others have it.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings.all
    }

    /// The broken records that the last scan passed over, with [`ReadOptions::skip_bad`].
    pub fn skipped(&self) -> &[Error] {
        &self.skipped.all
    }

    /// Whether any record has an id of its own.
    pub fn has_ids(&self) -> bool {
        self.index.has_ids()
    }

    /// The id of the document at `position`. If it has none of its own, that is its path if it is a
    /// whole file, and otherwise `file:record number`.
    ///
    /// # Panics
    ///
    /// If the last scan saw no such document, or if the system fails to read back a temporary file.
    pub fn id(&self, position: usize) -> Cow<'_, str> {
        let id = self
            .index
            .locate(position)
            .and_then(|document| self.id_of(document));
        id.unwrap_or_else(|cause| panic!("{cause}"))
    }

    /// Tells, with no need of a scan, whether [`write`](Self::write) can put these inputs into the
    /// output `path`. If so, it returns a warning for each thing that the output will lack, such as a
    /// partition column that stands only in the names of folders.
    pub fn check_output(&self, path: &Path) -> Result<Vec<Error>, Error> {
        Plan::new(self, path).map(|_| losses(&self.inputs, path))
    }

    /// Writes the records at `positions` as a whole file, in the format that the output's name
    /// stands for or else in that of the first input. Records of that format are copied byte for
    /// byte. Ascending positions are fastest. Documents that are whole files are copied into a folder, unless JSON is asked for.
    ///
    /// # Panics
    ///
    /// If the last scan saw no such document.
    pub fn write(
        &self,
        positions: impl IntoIterator<Item = usize>,
        output: &mut Output,
    ) -> Result<(), Error> {
        let plan = Plan::new(self, output.path())?;
        self.job
            .begin(Stage::Write, Some(self.index.document_count() as u64))?;
        let mut reached = 0;
        let documents = self.index.locate_all(positions, |part| {
            let news = part.positions.end.saturating_sub(reached);
            reached += news;
            Ok(self.job.advance(news as u64)?)
        });
        itertools::process_results(documents, |documents| plan.write(self, documents, output))?
    }

    pub(crate) fn id_of<'a>(&'a self, document: Located<'a>) -> Result<Cow<'a, str>, Error> {
        Ok(match (document.id()?, &self.inputs[document.part.input]) {
            (Some(id), _) => id,
            (_, Input::Texts(files, _)) => files[document.number() as usize].name(),
            (_, input) => format!("{}:{}", input.name(), document.number() + 1).into(),
        })
    }

    /// Its text, in which a whole file has the line endings that it is stored with. `stored` gives its record, if it has one.
    pub(crate) fn exact_text_of(
        &self,
        document: Located<'_>,
        stored: impl FnOnce() -> Result<Vec<u8>, Error>,
    ) -> Result<String, Error> {
        let (input, options) = (&self.inputs[document.part.input], &self.options);
        let text = match input {
            Input::Texts(files, _) => {
                return text_file::read_exactly(&files[document.number() as usize], options);
            }
            Input::Parquet(_) => String::from_utf8(stored()?).ok(),
            Input::Records(records) => {
                let mut record = Record::default();
                let parsed = records.parse(&stored()?, options, &mut record);
                matches!(parsed, Ok(true)).then_some(record.text)
            }
        };
        text.ok_or_else(|| Error::io(&input.name(), source::changed()))
    }
}

impl Documents for Collection {
    fn scan<S: Default, B: Default + Send>(
        &mut self,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
    ) -> Result<Vec<B>, Error> {
        self.stream(&self.job.clone(), visit, Ok)
    }

    fn stream<S: Default, B: Default + Send, R: Send>(
        &mut self,
        job: &Job,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
        finish: impl Fn(B) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        (self.index, self.copies, self.job) = (Index::default(), Copies::new(0, job), job.clone());
        let has_pipe = self
            .inputs
            .iter()
            .flat_map(Input::sources)
            .any(Source::is_pipe);
        job.begin(Stage::Sign, (!has_pipe).then(|| self.bytes()))?;
        let scan = Scan {
            inputs: &self.inputs,
            options: &self.options,
            job,
            progress: &self.progress,
        };
        let (findings, batches) = scan.run(visit, finish)?;
        self.copies = Copies::new(findings.index.parts.len(), job);
        self.index = findings.index;
        self.skipped.set_from_scan(findings.skipped);
        self.warnings.set_from_scan(findings.warnings);
        if let [first, others @ ..] = self.skipped()
            && self.index.document_count() == 0
        {
            return Err(Error::AllBroken {
                count: 1 + others.len(),
                first: first.to_string(),
            });
        }
        Ok(batches)
    }

    fn prefetch(&self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) -> Result<(), Error> {
        self.pack_wanted(is_wanted)
    }

    fn text(&self, position: usize) -> Result<Cow<'_, str>, Error> {
        let document = self.index.locate(position)?;
        let text = self.exact_text_of(document, || self.record(position, document))?;
        Ok(match self.inputs[document.part.input] {
            Input::Texts(..) => text_file::with_plain_endings(text).into(),
            _ => text.into(),
        })
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Collection")
            .field(
                "inputs",
                &Vec::from_iter(self.inputs.iter().map(Input::name)),
            )
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

impl Notes {
    fn new(all: Vec<Error>) -> Self {
        let from_opening = all.len();
        Self { all, from_opening }
    }

    fn set_from_scan(&mut self, notes: Vec<Error>) {
        self.all.truncate(self.from_opening);
        self.all.extend(notes);
    }
}
