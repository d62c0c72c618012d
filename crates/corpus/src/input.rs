//! From the paths that a user names to inputs of known format.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use minwise_job::Job;

use crate::content::{Content, encoding_for};
use crate::folder::{Folder, lakehouse};
use crate::formats::parquet::Parquet;
use crate::formats::{json, table};
use crate::head::Head;
use crate::records::{Records, Syntax, newline};
use crate::source::Source;
use crate::{Error, Format, ReadOptions, signature};

pub(crate) enum Input {
    Records(Records),
    Parquet(Parquet),
    /// Files that are a document each, and the folder that they were found in.
    Texts(Vec<Source>, Option<PathBuf>),
}

impl Input {
    pub(crate) fn sources(&self) -> &[Source] {
        match self {
            Self::Records(Records { source, .. }) | Self::Parquet(Parquet { source, .. }) => {
                std::slice::from_ref(source)
            }
            Self::Texts(sources, _) => sources,
        }
    }

    pub(crate) fn name(&self) -> String {
        match self {
            Self::Texts(_, Some(folder)) => folder.to_string_lossy().into_owned(),
            _ => self.sources()[0].name().into_owned(),
        }
    }

    pub(crate) fn format(&self) -> Format {
        match self {
            Self::Records(records) => records.format(),
            Self::Parquet(_) => Format::Parquet,
            Self::Texts(..) => Format::Text,
        }
    }

    /// Whether it is a file of nothing but white space.
    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Records(it) if matches!(it.syntax, Syntax::Blank))
    }
}

/// The inputs of a collection, and what came up in opening them.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) list: Vec<Input>,
    pub(crate) skipped: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
    pub(crate) job: Arc<Job>,
}

impl Inputs {
    pub(crate) fn open(
        paths: &[impl AsRef<Path>],
        options: &ReadOptions,
        job: &Job,
    ) -> Result<Self, Error> {
        let mut inputs = Self {
            job: Arc::new(job.clone()),
            ..Self::default()
        };
        for (at, path) in paths.iter().map(AsRef::as_ref).enumerate() {
            if path != "-" && path.is_dir() {
                inputs.add_folder(path, options)?;
                continue;
            }
            let source = Source::open(path, job)?;
            // Whoever writes a later pipe may be waiting for this one to be read.
            if at + 1 < paths.len() {
                source.drain().map_err(|cause| source.error(cause))?;
            }
            inputs.add_file(source, options)?;
        }
        if options.format.is_none() {
            inputs.settle_texts()?;
        }
        inputs.share_quoting(options)?;
        inputs.warn_of_tables(paths);
        Ok(inputs)
    }

    /// A folder that is a table is refused, but whoever names its files may know what they do.
    fn warn_of_tables(&mut self, paths: &[impl AsRef<Path>]) {
        let files = paths.iter().map(AsRef::as_ref).filter(|it| it.is_file());
        let folders = BTreeSet::from_iter(files.filter_map(Path::parent));
        // The parent of a bare name is the empty path.
        let mut tables = folders
            .iter()
            .filter_map(|it| lakehouse::Table::around(&it.join(".")));
        self.warnings.extend(tables.next().map(|it| it.warning()));
    }

    fn add_folder(&mut self, path: &Path, options: &ReadOptions) -> Result<(), Error> {
        let mut folder = Folder::open(path, options)?;
        if !options.skip_bad && !folder.faults.is_empty() {
            return Err(folder.faults.swap_remove(0));
        }
        self.skipped.extend(folder.faults);
        self.warnings.extend(folder.warnings);
        if folder.holds_shards {
            return folder
                .files
                .into_iter()
                .try_for_each(|it| self.add_file(it, options));
        }
        self.list
            .push(Input::Texts(folder.files, Some(path.into())));
        Ok(())
    }

    pub(crate) fn add_file(&mut self, source: Source, options: &ReadOptions) -> Result<(), Error> {
        if options.format == Some(Format::Text) {
            self.add_text(source);
            return Ok(());
        }
        let encoding = encoding_for(&source, options.encoding, u64::MAX);
        let content = Content::open(&source, encoding).map_err(|it| source.error(it))?;
        let named = options.format.or(Format::named_by(source.path()));
        if content.is_parquet {
            return self.add_parquet(source, options);
        }
        let head = Head::read(content).map_err(|cause| source.error(cause))?;
        if signature::is_lfs_pointer(&head.bytes) {
            return Err(Error::file(&source.name(), signature::LFS_POINTER));
        }
        if named == Some(Format::Parquet) {
            return self.add_parquet(source, options);
        }
        let newline = newline(head.line_end(true));
        let format = match (options.format, named) {
            (Some(format), _) | (_, Some(format @ (Format::Csv | Format::Tsv))) => format,
            (_, Some(Format::Json | Format::JsonLines)) => Format::Json,
            _ if head.is_blank() || json::is_evident(&head) => Format::Json,
            _ if table::is_evident(&head, newline, options) => Format::Csv,
            (_, None) if table::is_one_column(&head, newline, options) => Format::Csv,
            _ => {
                self.add_text(source);
                return Ok(());
            }
        };
        self.add_records(
            Records::open(source, &head, format, options)?,
            named == Some(format),
        );
        Ok(())
    }

    /// Unless their format `is_named`, it was told by content.
    fn add_records(&mut self, records: Records, is_named: bool) {
        if let Syntax::Table(table) = &records.syntax
            && let Some(cause) = table.label_warning
        {
            self.warnings
                .push(Error::file(&records.source.name(), cause));
        }
        if let Syntax::Table(table) = &records.syntax
            && let Some(line) = table.line_below_title
        {
            let mut cause =
                "this is the header; what stands above it is taken as a title".to_owned();
            if !is_named {
                cause += "; if the file is no table but one document, pass --format text";
            }
            self.warnings
                .push(Error::record(&records.source.name(), line, cause));
        }
        self.list.push(Input::Records(records));
    }

    fn add_parquet(&mut self, source: Source, options: &ReadOptions) -> Result<(), Error> {
        let parquet = Parquet::open(source.within(&self.job), options)?;
        self.warnings.extend(parquet.nested_id(options));
        self.list.push(Input::Parquet(parquet));
        Ok(())
    }

    fn add_text(&mut self, source: Source) {
        match self.list.last_mut() {
            Some(Input::Texts(sources, None)) => sources.push(source),
            _ => self.list.push(Input::Texts(vec![source], None)),
        }
    }

    /// Tables with the same folder and columns are taken to have one writer, unless their rows show
    /// two ways of quoting.
    fn share_quoting(&mut self, options: &ReadOptions) -> Result<(), Error> {
        let mut groups = HashMap::<_, Vec<_>>::new();
        for input in &mut self.list {
            if let Input::Records(Records {
                source,
                syntax: Syntax::Table(table),
                ..
            }) = input
            {
                let kin = (source.path().parent(), table.columns.clone());
                groups.entry(kin).or_default().push((&*source, table));
            }
        }
        for shards in groups.into_values() {
            let evident = shards.iter().filter(|(_, it)| it.is_quoting_evident);
            let mut ways = evident.map(|(_, it)| it.dialect.quoting);
            if let Some(way) = ways.next().filter(|&way| ways.all(|it| it == way)) {
                for (source, table) in shards {
                    table.follow_quoting(way, source, options)?;
                }
            }
        }
        Ok(())
    }

    /// Files in which no records were found are a document each only if that is all that they can
    /// be: there are several documents, and no input has records.
    fn settle_texts(&mut self) -> Result<(), Error> {
        let Some(unknown) = self
            .list
            .iter()
            .find(|it| matches!(it, Input::Texts(_, None)))
        else {
            return Ok(());
        };
        let has_records = |it: &&Input| it.format() != Format::Text && !it.is_blank();
        let doubt = match self.list.iter().find(has_records) {
            Some(other) => format!(
                ", though {} is {}",
                other.name(),
                other.format().description()
            ),
            None if self.list.len() == 1 && unknown.sources().len() == 1 => String::new(),
            None => {
                for input in std::mem::take(&mut self.list) {
                    match input {
                        Input::Records(blank) => self.add_text(blank.source),
                        texts => self.list.push(texts),
                    }
                }
                return Ok(());
            }
        };
        let first = &unknown.sources()[0];
        let head = Content::open(first, None).and_then(Head::read);
        if head.is_ok_and(|it| signature::is_binary(&it.bytes)) {
            return Err(Error::file(&first.name(), signature::BINARY));
        }
        let cause = format!(
            "is not JSON, Parquet or a table with the text column{doubt}; pass --lines if each line \
             is a document, --format text if each file is one, or --format csv or jsonl"
        );
        Err(Error::file(&unknown.name(), cause))
    }
}
