//! A command's output files: checked before any work is done, and written together.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use minwise_corpus::Output;

use crate::failure::Failure;
use crate::reading::check_stdin;
use crate::report::warn;

/// Refuses outputs that would overwrite an input or one another, or that cannot be created, and
/// inputs that [`check_stdin`] refuses. Points out what killed runs have left beside them.
pub(crate) fn check(outputs: &[&Path], inputs: &[&Path], json: bool) -> Result<(), Failure> {
    check_stdin(inputs)?;
    let refuse = |path: &Path, why| {
        let name = if path == "-" {
            Path::new("stdout")
        } else {
            path
        };
        Err(Failure::Usage(format!("{}: {why}", name.display())))
    };
    let standard = Path::new("-");
    let unalias = |&path| {
        if Output::is_stdout(path) {
            standard
        } else {
            path
        }
    };
    let mut outputs: Vec<&Path> = outputs.iter().map(unalias).collect();
    if json && outputs.contains(&standard) {
        return refuse(standard, "--json needs standard output for itself");
    }
    outputs.extend(json.then_some(standard));
    let mut leftovers = BTreeSet::new();
    for (i, &output) in outputs.iter().enumerate() {
        let is_special = fs::metadata(output).is_ok_and(|it| !it.is_file() && !it.is_dir());
        // Opening a named pipe to try it would end the input of whoever reads it.
        if is_special {
            continue;
        }
        if outputs[..i]
            .iter()
            .any(|other| location(other) == location(output))
        {
            return refuse(output, "named for two outputs");
        }
        let holds = |other: &&Path| {
            location(output)
                .ancestors()
                .skip(1)
                .any(|it| it == location(other))
        };
        if outputs.iter().any(holds) {
            return refuse(output, "lies inside another output; name a place beside it");
        }
        let mut trial = Output::create_apart(output, inputs)?;
        // Only documents that are whole files can go into a folder, and they are the first output.
        if i > 0 || matches!(inputs, [only] if !only.is_dir()) {
            trial.append(&[])?;
        }
        leftovers.extend(trial.leftovers());
    }
    leftovers.iter().for_each(|it| warn_of_leftover(it));
    Ok(())
}

/// It is not removed: on a shared file system, its run may be alive on a machine whose locks do not
/// show here.
fn warn_of_leftover(path: &Path) {
    let what = match path.extension() {
        Some(_) => "an older output, which a run was replacing when it was killed",
        None => "part of an output, from a run that was killed, and can be deleted",
    };
    warn(&format!("{} is {what}", path.display()));
}

type Fill<'a> = &'a dyn Fn(&mut Output) -> Result<(), minwise_corpus::Error>;

/// Fills each output that was asked for. They all appear, or none does.
pub(crate) fn write(outputs: &[(&Option<PathBuf>, Fill<'_>)]) -> Result<(), Failure> {
    let mut filled = Vec::new();
    let mut result = Ok(());
    for (path, fill) in outputs {
        let Some(path) = path else { continue };
        let mut output = Output::create(path)?;
        let written = fill(&mut output).and_then(|()| output.flush());
        match written.map_err(Failure::from) {
            Ok(()) => filled.push(output),
            // `| head` on one output must not cost the others.
            Err(Failure::ClosedPipe) => result = Err(Failure::ClosedPipe),
            Err(failure) => return Err(failure),
        }
    }
    Output::commit(filled)?;
    result
}

/// The full name of a file that may not exist yet.
fn location(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let path = std::path::absolute(path).ok()?;
        Some(
            fs::canonicalize(path.parent()?)
                .ok()?
                .join(path.file_name()?),
        )
    };
    let location = fs::canonicalize(path).ok().or_else(in_real_folder);
    location.unwrap_or_else(|| path.to_owned())
}
