//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A file being written. It takes its name at [`commit`](Self::commit); if it is dropped before,
/// nothing is left of it, and an older file of that name is untouched.
///
/// Standard output (`-`), pipes and devices cannot be replaced, and are written directly.
#[derive(Debug)]
pub struct Output {
    name: String,
    writer: BufWriter<Target>,
}

#[derive(Debug)]
enum Target {
    Staged { file: NamedTempFile, path: PathBuf },
    Direct(File),
    Stdout(io::Stdout),
    Stderr(io::Stderr),
}

impl Output {
    /// Starts a file that is to become `path`.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let name = if path == "-" {
            "stdout".into()
        } else {
            path.to_string_lossy()
        };
        let target = Target::create(path).map_err(|cause| Error::io(&name, cause))?;
        Ok(Self {
            name: name.into_owned(),
            writer: BufWriter::with_capacity(1 << 16, target),
        })
    }

    /// Whether `path` is `-`, or another name for the file or pipe behind standard output.
    pub fn is_stdout(path: &Path) -> bool {
        path == "-" || is_behind(path, io::stdout())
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
        write(&mut self.writer).map_err(|cause| Error::io(&self.name, cause))
    }

    /// Gives all the `outputs` their names, once every one of them is safely written.
    pub fn commit(outputs: impl IntoIterator<Item = Self>) -> Result<(), Error> {
        let mut outputs: Vec<Self> = outputs.into_iter().collect();
        for output in &mut outputs {
            output.write_with(|writer| writer.flush())?;
            if let Target::Staged { file, .. } = output.writer.get_ref() {
                let synced = file.as_file().sync_data();
                synced.map_err(|cause| Error::io(&output.name, cause))?;
            }
        }
        for Self { name, writer } in outputs {
            if let (Target::Staged { file, path }, _) = writer.into_parts() {
                file.persist(path)
                    .map_err(|failure| Error::io(&name, failure.error))?;
            }
        }
        Ok(())
    }
}

impl Target {
    fn create(path: &Path) -> io::Result<Self> {
        // Replacing the file behind a redirected stream would lose what is in it.
        if Output::is_stdout(path) {
            return Ok(Self::Stdout(io::stdout()));
        }
        if is_behind(path, io::stderr()) {
            return Ok(Self::Stderr(io::stderr()));
        }
        // Whatever is wrong with the name must come out now, before any other output is renamed.
        let existing = match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => Some(metadata),
            Ok(_) => return File::create(path).map(Self::Direct),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A symbolic link is written through, not replaced. A loop of them has failed above.
        let mut path = std::path::absolute(path)?;
        while let Ok(target) = fs::read_link(&path) {
            path = path.with_file_name(target);
        }
        let name = path.file_name().map(|name| name.as_encoded_bytes());
        if !name.is_some_and(|name| path.as_os_str().as_encoded_bytes().ends_with(name)) {
            return Err(io::Error::other("names a folder, not a file"));
        }
        let folder = path.parent().unwrap_or(Path::new("."));
        // Opening the file ourselves gives it the usual permissions, and errors that don't name it.
        let mut builder = tempfile::Builder::new();
        let file = builder
            .prefix(".minwise-")
            .make_in(folder, |path| File::create_new(path))?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Staged { file, path })
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Staged { file, .. } => file.as_file_mut(),
            Self::Direct(file) => file,
            Self::Stdout(stdout) => stdout,
            Self::Stderr(stderr) => stderr,
        }
    }
}

/// Whether `stream` leads to the file or pipe at `path`. Devices, such as `/dev/null`, can be shared.
#[cfg(unix)]
fn is_behind(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let stream = stream.as_fd().try_clone_to_owned();
    match (
        fs::metadata(path),
        stream.and_then(|it| File::from(it).metadata()),
    ) {
        (Ok(a), Ok(b)) => {
            (a.dev(), a.ino()) == (b.dev(), b.ino()) && !a.file_type().is_char_device()
        }
        _ => false,
    }
}

#[cfg(not(unix))]
fn is_behind<S>(_: &Path, _: S) -> bool {
    false
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
