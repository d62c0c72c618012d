//! Telling whether an output is an input, whatever links or redirections lead to either.

use std::path::Path;
use std::{fs, io};

use same_file::Handle;

/// Whether `output` is `input`, or exists in a folder that is.
pub(super) fn would_overwrite(output: &Path, input: &Path) -> bool {
    match fs::canonicalize(output) {
        Ok(path) if input.is_dir() => fs::canonicalize(input).is_ok_and(|it| path.starts_with(it)),
        _ => handle(output, Handle::stdout)
            .is_some_and(|own| handle(input, Handle::stdin) == Some(own)),
    }
}

/// What identifies a regular file. `-` is the `standard` stream.
fn handle(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if path == "-" {
        let is_file = |it: &Handle| it.as_file().metadata().is_ok_and(|it| it.is_file());
        return standard().ok().filter(is_file);
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}
