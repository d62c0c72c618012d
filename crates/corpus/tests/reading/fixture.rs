//! Files in a folder of their own, scanned. Messages and ids come back without that folder's name.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use minwise_corpus::{Collection, Documents, Error, Format, Output, ReadOptions};
use tempfile::TempDir;

pub(crate) struct Files {
    folder: TempDir,
    inputs: Vec<PathBuf>,
    options: ReadOptions,
}

pub(crate) struct Scanned {
    pub(crate) files: Files,
    pub(crate) collection: Collection,
    pub(crate) texts: Vec<String>,
}

pub(crate) fn file(name: &str, bytes: impl AsRef<[u8]>) -> Files {
    let files = Files {
        folder: tempfile::tempdir().unwrap(),
        inputs: Vec::new(),
        options: ReadOptions::default(),
    };
    files.and(name, bytes)
}

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zstd(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    zstd::encode_all(bytes.as_ref(), 1).unwrap()
}

#[track_caller]
pub(crate) fn assert_starts(message: &str, start: &str) {
    assert!(message.starts_with(start), "{message}");
}

impl Files {
    /// Adds a file. It is an input, or else the folder with which its name starts is.
    pub(crate) fn and(mut self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        let input = self.path(name.split('/').next().unwrap());
        if !self.inputs.contains(&input) {
            self.inputs.push(input);
        }
        self
    }

    /// Makes `name` the one input.
    pub(crate) fn only(mut self, name: &str) -> Self {
        self.inputs = vec![self.path(name)];
        self
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut ReadOptions)) -> Self {
        change(&mut self.options);
        self
    }

    pub(crate) fn read_as(self, format: Format) -> Self {
        self.with(|options| options.format = Some(format))
    }

    pub(crate) fn skipping(self) -> Self {
        self.with(|options| options.skip_bad = true)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn relative(&self, text: impl ToString) -> String {
        text.to_string()
            .replace(self.path("").to_str().unwrap(), "")
    }

    /// Also checks that each text reads the same a second time, and that progress adds up.
    pub(crate) fn try_scan(self) -> Result<Scanned, String> {
        let opened = Collection::open(&self.inputs, self.options.clone());
        let mut collection = opened.map_err(|error| self.relative(error))?;
        let (report, progress) = std::sync::mpsc::channel();
        collection.on_progress(move |bytes| report.send(bytes).unwrap());
        let batches =
            collection.scan(|(): &mut (), texts: &mut Vec<_>, text| texts.push(text.to_owned()));
        let texts = batches.map_err(|error| self.relative(error))?.concat();
        assert!((0..texts.len()).all(|at| collection.text(at).unwrap() == texts[at]));
        assert_eq!(progress.try_iter().sum::<u64>(), collection.bytes());
        Ok(Scanned {
            files: self,
            collection,
            texts,
        })
    }

    #[track_caller]
    pub(crate) fn scan(self) -> Scanned {
        self.try_scan().unwrap()
    }

    #[track_caller]
    pub(crate) fn texts(self) -> Vec<String> {
        self.scan().texts
    }

    #[track_caller]
    pub(crate) fn error(self) -> String {
        self.try_scan().map(|it| it.texts).unwrap_err()
    }
}

impl Scanned {
    pub(crate) fn ids(&self) -> Vec<String> {
        Vec::from_iter((0..self.texts.len()).map(|at| self.files.relative(self.collection.id(at))))
    }

    pub(crate) fn skipped(&self) -> Vec<String> {
        self.messages(self.collection.skipped())
    }

    /// The `file:line` of each skipped record.
    pub(crate) fn skipped_places(&self) -> Vec<String> {
        Vec::from_iter(
            self.skipped()
                .iter()
                .map(|it| it.split(": ").next().unwrap().to_owned()),
        )
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.messages(self.collection.warnings())
    }

    fn messages(&self, errors: &[Error]) -> Vec<String> {
        errors
            .iter()
            .map(|error| self.files.relative(error))
            .collect()
    }

    pub(crate) fn try_write(&self, name: &str, positions: &[usize]) -> Result<PathBuf, String> {
        let path = self.files.path(name);
        let write = || {
            let mut output = Output::create(&path)?;
            self.collection
                .write(positions.iter().copied(), &mut output)?;
            Output::commit([output])
        };
        write().map_err(|error| self.files.relative(error))?;
        self.collection
            .check_output(&self.files.path(&format!("new-{name}")))
            .unwrap();
        Ok(path)
    }

    #[track_caller]
    pub(crate) fn written(&self, name: &str, positions: &[usize]) -> Vec<u8> {
        fs::read(self.try_write(name, positions).unwrap()).unwrap()
    }

    #[track_caller]
    pub(crate) fn written_text(&self, name: &str, positions: &[usize]) -> String {
        self.files
            .relative(String::from_utf8(self.written(name, positions)).unwrap())
    }

    pub(crate) fn losses(&self, name: &str) -> Vec<String> {
        self.messages(
            &self
                .collection
                .check_output(&self.files.path(name))
                .unwrap(),
        )
    }

    /// Why the check that comes before a scan refuses the output `name`.
    #[track_caller]
    pub(crate) fn refusal(&self, name: &str) -> String {
        self.files.relative(
            self.collection
                .check_output(&self.files.path(name))
                .unwrap_err(),
        )
    }
}
