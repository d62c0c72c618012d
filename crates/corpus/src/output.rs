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
}

impl Output {
    /// Starts a file that is to become `path`.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let (name, target) = match path.to_string_lossy() {
            name if name == "-" => ("stdout".into(), Ok(Target::Stdout(io::stdout()))),
            name => (name, Target::create(path)),
        };
        let target = target.map_err(|cause| Error::io(&name, cause))?;
        Ok(Self {
            name: name.into_owned(),
            writer: BufWriter::with_capacity(1 << 16, target),
        })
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
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return File::create(path).map(Self::Direct);
        }
        // A symbolic link is written through, not replaced.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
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
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
