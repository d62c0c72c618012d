//! Where the bytes of an output go: a staged file, or a stream that cannot be replaced.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::Output;
use super::staged::Staged;
use super::terminal::Escaping;

pub(super) enum Target {
    File(File),
    Stdout(io::Stdout),
    Stderr(io::Stderr),
    Terminal(Box<Escaping<Self>>),
}

impl Target {
    /// Opens the place that `path` leads to, or stages a file that is to take its name.
    pub(super) fn create(path: &Path) -> io::Result<(Self, Option<Staged>)> {
        let (target, staged) = Self::open(path)?;
        let is_terminal = match &target {
            Self::File(file) => file.is_terminal(),
            Self::Stdout(stdout) => stdout.is_terminal(),
            Self::Stderr(stderr) => stderr.is_terminal(),
            Self::Terminal(_) => false,
        };
        if is_terminal {
            return Ok((Self::Terminal(Box::new(Escaping::new(target))), staged));
        }
        Ok((target, staged))
    }

    fn open(path: &Path) -> io::Result<(Self, Option<Staged>)> {
        // Replacing the file behind a redirected stream would lose what is in it.
        if Output::is_stdout(path) {
            return Ok((Self::Stdout(io::stdout()), None));
        }
        if is_behind(path, io::stderr()) {
            return Ok((Self::Stderr(io::stderr()), None));
        }
        // Whatever is wrong with the name must come out now, before any other output is renamed.
        match fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => {
                return Ok((Self::File(File::create(path)?), None));
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
        // A symbolic link is written through, not replaced. A loop of them has failed above.
        let mut path = std::path::absolute(path)?;
        loop {
            if is_descriptor(&path) {
                return Ok((Self::File(File::options().append(true).open(path)?), None));
            }
            let Ok(target) = fs::read_link(&path) else {
                break;
            };
            path = path.with_file_name(target);
        }
        if Output::is_folder(&path) {
            return Err(io::Error::other("names a folder, not a file"));
        }
        refuse_if_protected(&path)?;
        let (staged, file) = Staged::new(path, |path| File::create_new(path))?;
        Ok((Self::File(file), Some(staged)))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file) => file,
            Self::Stdout(stdout) => stdout,
            Self::Stderr(stderr) => stderr,
            Self::Terminal(terminal) => terminal,
        }
    }
}

/// Renaming asks only for the right to write the folder, and so would replace a file that the user has
/// protected.
pub(super) fn refuse_if_protected(path: &Path) -> io::Result<()> {
    let is_marked = fs::metadata(path).is_ok_and(|it| it.permissions().readonly());
    let is_denied = cfg_select! {
        any(target_os = "linux", target_vendor = "apple") => {
            rustix::fs::access(path, rustix::fs::Access::WRITE_OK) == Err(rustix::io::Errno::ACCESS)
        }
        _ => false,
    };
    if is_marked || is_denied {
        let cause = "is write-protected; remove it, or name another output";
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, cause));
    }
    Ok(())
}

/// Whether `path` is like `/dev/fd/3`: a file that the caller has opened, and emptied if it wished.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|it| fs::canonicalize(it).ok());
    folder.is_some() && folder == fs::canonicalize("/dev/fd").ok()
}

/// Whether `stream` leads to the file or pipe at `path`. Devices, such as `/dev/null`, can be shared.
#[cfg(unix)]
pub(super) fn is_behind(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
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
pub(super) fn is_behind<S>(_: &Path, _: S) -> bool {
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
