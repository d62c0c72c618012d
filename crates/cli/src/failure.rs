//! Why a command stops, and its exit status.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use minwise_kwise::ParameterError;

use crate::report::to_stderr;

pub(crate) enum Failure {
    /// The arguments are wrong.
    Usage(String),
    /// The data is wrong, or cannot be read or written.
    Data(String),
    /// The reader of our output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn io(file: impl std::fmt::Display, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Data(format!("{file}: {cause}")),
        }
    }

    pub(crate) fn in_file(path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::Data(format!("{}: {cause}", path.display()))
    }

    pub(crate) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Usage(message) => (message, 2),
            Self::Data(message) => (message, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        to_stderr(&format!("error: {message}"));
        ExitCode::from(status)
    }
}

impl From<ParameterError> for Failure {
    fn from(error: ParameterError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<minwise_sketch::Mismatch> for Failure {
    fn from(error: minwise_sketch::Mismatch) -> Self {
        Self::Data(error.to_string())
    }
}

impl From<minwise_corpus::Error> for Failure {
    fn from(error: minwise_corpus::Error) -> Self {
        use minwise_corpus::Error::{Io, IsInput, NoTextField};
        match error {
            Io { file, cause, .. } => Self::io(file, &cause),
            IsInput { .. } => Self::Usage(error.to_string()),
            NoTextField { .. } => Self::Data(format!("{error}; choose one with --text-field")),
            _ => Self::Data(error.to_string()),
        }
    }
}

impl From<minwise_dedup::Error> for Failure {
    fn from(error: minwise_dedup::Error) -> Self {
        match error {
            minwise_dedup::Error::Corpus(error) => error.into(),
            _ => Self::Data(error.to_string()),
        }
    }
}
