//! Files and folders under temporary names, and the list by which a signal finds them.

use std::fs::{self, File, Permissions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A temporary name is this, and so many random letters and digits.
const PREFIX: &str = ".minwise-";
const RANDOM_LENGTH: usize = 6;

/// Every temporary name in use. Nothing is created, renamed or removed without this lock.
static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file or folder that is to become `path`, and is removed if it is dropped before.
#[derive(Debug)]
pub(super) struct Staged {
    temporary: PathBuf,
    path: PathBuf,
    /// Locked, which tells other processes that it is no [leftover](Self::leftovers).
    _lock: Option<File>,
}

/// What had a name before a staged file or folder took it.
enum Replaced {
    Nothing,
    /// It has the temporary name now.
    File,
    EmptyFolder(Permissions),
}

impl Staged {
    /// Has `create` make it beside the absolute `path`. That gives it the usual permissions, and
    /// errors that do not name it.
    pub(super) fn new<T>(
        path: PathBuf,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(Self, T)> {
        let mut names = temporary();
        let folder = path.parent().unwrap_or(&path);
        let mut builder = tempfile::Builder::new();
        let made = builder
            .prefix(PREFIX)
            .rand_bytes(RANDOM_LENGTH)
            .disable_cleanup(true)
            .make_in(folder, create)?;
        let (made, temporary) = made.into_parts();
        let temporary = temporary.to_path_buf();
        names.push(temporary.clone());
        drop(names);
        // Elsewhere, a lock would also keep out this process's own writes.
        let lock = File::open(&temporary)
            .ok()
            .filter(|it| cfg!(unix) && it.try_lock_shared().is_ok());
        let staged = Self {
            temporary,
            path,
            _lock: lock,
        };
        if let Ok(existing) = fs::metadata(&staged.path) {
            fs::set_permissions(&staged.temporary, existing.permissions())?;
        }
        Ok((staged, made))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Creates a file inside a staged folder.
    pub(super) fn add_file(&self, relative: &Path) -> io::Result<File> {
        let (_lock, path) = (temporary(), self.temporary.join(relative));
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        File::create_new(path)
    }

    /// What has a temporary name beside this one, and belongs to no process that still runs.
    pub(super) fn leftovers(&self) -> Vec<PathBuf> {
        let is_temporary = |path: &PathBuf| {
            let stem = path.file_stem().and_then(|it| it.to_str());
            let random = stem.and_then(|it| it.strip_prefix(PREFIX));
            random.is_some_and(|it| it.len() == RANDOM_LENGTH)
        };
        // To open a pipe of such a name would wait for its writer.
        let is_abandoned = |path: &PathBuf| {
            let is_locked = |file: File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
            (path.is_file() || path.is_dir()) && !File::open(path).is_ok_and(is_locked)
        };
        let entries = self.path.parent().and_then(|it| fs::read_dir(it).ok());
        let paths = entries.into_iter().flatten().flatten().map(|it| it.path());
        let mut found = Vec::from_iter(paths.filter(is_temporary).filter(is_abandoned));
        found.retain(|path| !temporary().contains(path));
        found.sort_unstable();
        found
    }

    /// Gives each its name, or else leaves every name as it was. No signal comes between them. An error
    /// says which one failed.
    pub(super) fn rename_all(all: &[&Self]) -> Result<(), (usize, io::Error)> {
        let mut names = temporary();
        let mut done = Vec::new();
        for (at, staged) in all.iter().enumerate() {
            let mut cause = match staged.take_name(at + 1 == all.len()) {
                Ok(replaced) => {
                    done.push((staged, replaced));
                    continue;
                }
                Err(cause) => cause,
            };
            for (earlier, replaced) in done.into_iter().rev() {
                if let Err(stuck) = earlier.give_name_back(replaced) {
                    // The temporary name may now hold the only copy of the old file.
                    names.retain(|name| *name != earlier.temporary);
                    let (path, old) = (earlier.path.display(), earlier.temporary.display());
                    let more = format!("{path} is new ({stuck}), and any older one is now {old}");
                    cause = io::Error::new(cause.kind(), format!("{cause}; {more}"));
                }
            }
            return Err((at, cause));
        }
        // The old files have the temporary names, and go when those are dropped.
        Ok(())
    }

    /// Nothing can fail after the one that `is_last`, so what that replaces need not be kept.
    fn take_name(&self, is_last: bool) -> io::Result<Replaced> {
        let old = fs::symlink_metadata(&self.path).ok();
        if !is_last && self.temporary.is_file() && old.as_ref().is_some_and(|it| !it.is_dir()) {
            return exchange(&self.temporary, &self.path).map(|()| Replaced::File);
        }
        fs::rename(&self.temporary, &self.path)?;
        Ok(match old {
            Some(old) if old.is_dir() => Replaced::EmptyFolder(old.permissions()),
            _ => Replaced::Nothing,
        })
    }

    fn give_name_back(&self, replaced: Replaced) -> io::Result<()> {
        match replaced {
            Replaced::File => exchange(&self.temporary, &self.path),
            Replaced::Nothing => fs::rename(&self.path, &self.temporary),
            Replaced::EmptyFolder(permissions) => {
                fs::rename(&self.path, &self.temporary)?;
                fs::create_dir(&self.path)?;
                fs::set_permissions(&self.path, permissions)
            }
        }
    }

    /// Removes them all, and never lets go of the lock.
    pub(super) fn discard_all() {
        let mut names = temporary();
        names.drain(..).for_each(remove);
        std::mem::forget(names);
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let mut names = temporary();
        names
            .extract_if(.., |name| *name == self.temporary)
            .for_each(remove);
    }
}

/// Gives two files each other's names: in one step where the system and the file system can.
fn exchange(temporary: &Path, path: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, temporary, CWD, path, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    exchange_in_steps(temporary, path)
}

fn exchange_in_steps(temporary: &Path, path: &Path) -> io::Result<()> {
    let aside = temporary.with_extension("old");
    fs::rename(path, &aside)?;
    if let Err(cause) = fs::rename(temporary, path) {
        return fs::rename(&aside, path).and(Err(cause));
    }
    fs::rename(&aside, temporary)
}

/// If this fails, nothing more can be done.
fn remove(path: PathBuf) {
    let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This is the way on NFS and on Windows, which other tests do not reach.
    #[test]
    fn files_are_exchanged_in_steps_or_left_as_they_were() -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let [new, old, absent] = ["new", "old", "absent"].map(|name| folder.path().join(name));
        fs::write(&new, "a")?;
        fs::write(&old, "b")?;
        exchange_in_steps(&new, &old)?;
        assert!(exchange_in_steps(&absent, &old).is_err());
        assert_eq!([fs::read(new)?, fs::read(old)?], [b"b", b"a"]);
        assert_eq!(fs::read_dir(&folder)?.count(), 2);
        Ok(())
    }
}
