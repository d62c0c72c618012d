//! A job's limits, and its link to the caller.

use std::fs::File;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io};

use crate::{Error, Progress, Stage, machine};

/// A thread's buffers take up to an eighth of this, so all threads together take an eighth of the budget.
const THREAD_BYTES: u64 = 32 << 20;

/// What a long piece of work may use, and how it is watched. Clones share one budget and one progress.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::AtomicBool;
///
/// let stop = Arc::new(AtomicBool::new(false));
/// let job = minwise_job::Job::new()
///     .with_memory(1 << 30)
///     .with_temp_dir("/var/tmp")
///     .with_progress(|it| eprintln!("{}: {} of {:?}", it.stage.name(), it.done, it.total))
///     .with_cancellation(Arc::clone(&stop));
/// assert_eq!(job.memory(), 1 << 30);
/// ```
#[derive(Clone, Default)]
pub struct Job {
    memory: Option<u64>,
    temp_dir: Option<PathBuf>,
    watcher: Option<Arc<Watcher>>,
    is_cancelled: Arc<AtomicBool>,
    /// The size of all the blobs that are in memory.
    pub(crate) held_bytes: Arc<AtomicUsize>,
}

struct Watcher {
    report: Box<dyn Fn(Progress) + Send + Sync>,
    /// Locked during a report, so that reports come in order.
    current: Mutex<Option<Progress>>,
}

/// For the caller.
impl Job {
    /// The least budget that any job works in: 32 MiB.
    pub const LEAST_MEMORY: u64 = THREAD_BYTES;

    /// A job with half of the memory that the machine or the process's cgroup has, and the system's folder for
    /// temporary files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the peak memory at so many `bytes`.
    #[must_use]
    pub fn with_memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Puts what does not fit into `folder`. The files have no names, so they go with the process, however that ends.
    #[must_use]
    pub fn with_temp_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.temp_dir = Some(folder.into());
        self
    }

    /// Calls `report` as each stage begins and advances: often, from any thread, and one call at a time.
    #[must_use]
    pub fn with_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.watcher = Some(Arc::new(Watcher {
            report: Box::new(report),
            current: Mutex::new(None),
        }));
        self
    }

    /// Ends the work with [`Error::Cancelled`] soon after `flag` is set.
    #[must_use]
    pub fn with_cancellation(mut self, flag: Arc<AtomicBool>) -> Self {
        self.is_cancelled = flag;
        self
    }

    /// The budget, in bytes.
    pub fn memory(&self) -> u64 {
        let half_of_all = || (*machine::MEMORY_BYTES / 2).max(Self::LEAST_MEMORY);
        self.memory.unwrap_or_else(half_of_all)
    }

    /// The folder for temporary files.
    pub fn temp_dir(&self) -> PathBuf {
        self.temp_dir.clone().unwrap_or_else(std::env::temp_dir)
    }
}

/// For those who do the work.
impl Job {
    /// The memory that the stage at work may use.
    pub fn working_bytes(&self) -> usize {
        usize::try_from(self.memory() / 2).unwrap_or(usize::MAX / 2)
    }

    /// The most threads whose buffers the budget has room for.
    pub fn most_threads(&self) -> usize {
        (self.memory() / THREAD_BYTES).clamp(1, 1 << 16) as usize
    }

    /// Fails unless the budget has at least so many bytes. `what` says what needs them.
    pub fn require_memory(&self, least: u64, what: impl FnOnce() -> String) -> Result<(), Error> {
        let budget = self.memory();
        if budget < least {
            let what = what();
            return Err(Error::TooLittleMemory {
                budget,
                least,
                what,
            });
        }
        Ok(())
    }

    /// Reports the start of a `stage` that has so many units of work.
    pub fn begin(&self, stage: Stage, total: Option<u64>) -> Result<(), Error> {
        self.report(|current| {
            *current = Some(Progress {
                stage,
                done: 0,
                total,
            })
        })
    }

    /// Reports that so many more `units` of the current stage are done.
    pub fn advance(&self, units: u64) -> Result<(), Error> {
        self.report(|current| current.iter_mut().for_each(|it| it.done += units))
    }

    /// Fails if the job is cancelled. Reports of progress do so too.
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        match self.is_cancelled.load(Relaxed) {
            true => Err(Error::Cancelled),
            false => Ok(()),
        }
    }

    /// A new file without a name, in the job's folder.
    pub fn temporary_file(&self) -> Result<File, Error> {
        tempfile::tempfile_in(self.temp_dir()).map_err(|cause| self.temporary_file_error(&cause))
    }

    /// Names the folder, and the way to choose another, in a failure of a temporary file.
    pub fn temporary_file_error(&self, cause: &io::Error) -> Error {
        let message = format!(
            "cannot use a temporary file in {} (--temp-dir or TMPDIR names another folder): {cause}",
            self.temp_dir().display()
        );
        Error::TemporaryFile(io::Error::new(cause.kind(), message))
    }

    fn report(&self, change: impl FnOnce(&mut Option<Progress>)) -> Result<(), Error> {
        if let Some(watcher) = &self.watcher {
            let mut current = watcher
                .current
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            change(&mut current);
            current.iter().copied().for_each(&watcher.report);
        }
        self.check()
    }
}

// A panic in the caller's function leaves nothing half done but a count. Results that hold blobs hold a job too, and
// these let them cross `catch_unwind`.
impl std::panic::UnwindSafe for Job {}
impl std::panic::RefUnwindSafe for Job {}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("memory", &self.memory())
            .field("temp_dir", &self.temp_dir())
            .finish_non_exhaustive()
    }
}
