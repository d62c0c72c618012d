//! Files that appear whole or not at all.

mod overwrite;
mod staged;
mod target;
pub(crate) mod terminal;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use staged::Staged;
use target::{Target, is_behind, refuse_if_protected};

use crate::Error;
use crate::compression::{Compression, Encoder};

/// A file being written. It takes its name at [`commit`](Self::commit); if it is dropped before,
/// nothing is left of it, and an older file of that name is untouched. It is compressed if that
/// name ends in `.gz` or `.zst`.
///
/// Standard output (`-`), `/dev/fd/N`, pipes and devices cannot be replaced, and are written directly.
/// On a terminal, control characters are escaped. A file that is write-protected is refused.
/// An empty folder, or a new name that ends in `/`, takes only the files that a
/// [`Collection`](crate::Collection::write) copies.
pub struct Output {
    path: PathBuf,
    /// None for a folder.
    writer: Option<BufWriter<Encoder<Target>>>,
    staged: Option<Staged>,
    is_terminal: bool,
}

impl Output {
    /// Starts a file that is to become `path`.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let mut is_terminal = false;
        let mut create = || {
            if Self::is_folder(path) {
                return Ok((None, Some(stage_folder(path)?)));
            }
            let compression = Compression::named_by(path)?;
            let (target, staged) = Target::create(path)?;
            is_terminal = matches!(target, Target::Terminal(_));
            let encoder = Encoder::new(compression, target)?;
            Ok((Some(BufWriter::with_capacity(1 << 18, encoder)), staged))
        };
        let (writer, staged) = create().map_err(|cause| Error::io(&Self::name_of(path), cause))?;
        Ok(Self {
            path: path.into(),
            writer,
            staged,
            is_terminal,
        })
    }

    /// The same, but it refuses to overwrite one of the `inputs`, by any name, or a file in one that is a folder.
    pub fn create_apart(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<Self, Error> {
        if inputs
            .iter()
            .any(|input| overwrite::would_overwrite(path, input.as_ref()))
        {
            return Err(Error::IsInput {
                file: Self::name_of(path),
            });
        }
        Self::create(path)
    }

    /// Whether `path` is `-`, or another name for the file or pipe behind standard output.
    pub fn is_stdout(path: &Path) -> bool {
        path == "-" || is_behind(path, io::stdout())
    }

    /// The temporary files and folders that a killed process has left beside this output. They are
    /// hidden, may be large, and can be deleted.
    pub fn leftovers(&self) -> Vec<PathBuf> {
        self.staged.iter().flat_map(Staged::leftovers).collect()
    }

    /// Adds `bytes` to the end.
    pub fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.write_with(|writer| writer.write_all(bytes))
    }

    /// Lets `write` add to the end, and names this file in its error.
    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        write(self.writer()?).map_err(|cause| Error::io(&self.name(), cause))
    }

    /// Passes on all that has been added, so that a full disk or a closed pipe shows now.
    pub fn flush(&mut self) -> Result<(), Error> {
        let flushed = self.writer.as_mut().map_or(Ok(()), Write::flush);
        flushed.map_err(|cause| Error::io(&self.name(), cause))
    }

    /// Gives all the `outputs` their names, once every one of them is safely written. If one cannot
    /// have its name, the others give theirs back, and the older files are as they were.
    pub fn commit(outputs: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        let mut outputs: Vec<Self> = outputs.into_iter().collect();
        for output in &mut outputs {
            output
                .finish()
                .map_err(|cause| Error::io(&output.name(), cause))?;
        }
        outputs.retain(|it| it.staged.is_some());
        let staged = Vec::from_iter(outputs.iter().flat_map(|it| &it.staged));
        Staged::rename_all(&staged).map_err(|(at, cause)| Error::io(&outputs[at].name(), cause))
    }

    /// Removes what there is of every output that has not been committed, for a process that is
    /// about to end on a signal. Any thread that then creates, commits or drops one waits for good.
    ///
    /// Call this from an ordinary thread, not inside a signal handler.
    pub fn discard_all() {
        Staged::discard_all();
    }

    fn finish(&mut self) -> io::Result<()> {
        let Some(writer) = self.writer.take() else {
            return Ok(());
        };
        match writer
            .into_inner()
            .map_err(|it| it.into_error())?
            .finish()?
        {
            Target::File(file) if self.staged.is_some() => file.sync_data(),
            mut other => other.flush(),
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn name(&self) -> String {
        Self::name_of(&self.path)
    }

    pub(crate) fn name_of(path: &Path) -> String {
        match path.to_string_lossy() {
            name if name == "-" => "stdout".into(),
            name => name.into(),
        }
    }

    pub(crate) fn writer(&mut self) -> Result<&mut (impl Write + Send), Error> {
        let refusal = || Error::file(&Self::name_of(&self.path), "names a folder, not a file");
        self.writer.as_mut().ok_or_else(refusal)
    }

    /// Whether `path` can only be a folder.
    pub(crate) fn is_folder(path: &Path) -> bool {
        let ends_in = |name: &std::ffi::OsStr| {
            path.as_os_str()
                .as_encoded_bytes()
                .ends_with(name.as_encoded_bytes())
        };
        path != "-" && (path.is_dir() || !path.file_name().is_some_and(ends_in))
    }

    /// Whether `path` is neither a stream nor the name of a compressed file.
    pub(crate) fn can_be_folder(path: &Path) -> bool {
        let is_special = fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir());
        !is_special && !Self::is_stdout(path) && matches!(Compression::named_by(path), Ok(None))
    }

    /// Makes a folder of an output to which nothing has been added.
    pub(crate) fn become_folder(&mut self) -> Result<(), Error> {
        if self.writer.take().is_some() {
            let path = self.staged.as_ref().map_or(&*self.path, Staged::path);
            let staged = stage_folder(path).map_err(|cause| Error::io(&self.name(), cause))?;
            self.staged = Some(staged);
        }
        Ok(())
    }

    /// Creates a file inside an output that is a folder.
    pub(crate) fn add_file(&self, relative: &Path) -> io::Result<File> {
        let staged = self.staged.as_ref().expect("a folder is always staged");
        staged.add_file(relative)
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output")
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}

fn stage_folder(path: &Path) -> io::Result<Staged> {
    let path = match fs::read_dir(path).map(|mut entries| entries.next()) {
        Ok(Some(_)) => return Err(io::Error::other("is a folder that is not empty")),
        Ok(None) => fs::canonicalize(path)?,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            std::path::absolute(path)?.components().collect()
        }
        Err(error) => return Err(error),
    };
    // An empty folder is replaced, and the user's shell would stay behind in the old one.
    if fs::canonicalize(".").is_ok_and(|current| current == path) {
        return Err(io::Error::other(
            "is the current folder; name a new one inside it",
        ));
    }
    refuse_if_protected(&path)?;
    Ok(Staged::new(path, |path| fs::create_dir(path))?.0)
}
