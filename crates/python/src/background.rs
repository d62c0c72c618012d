//! Long work, away from the interpreter.
//!
//! Python handles signals only on its main thread. So the work runs on other threads, while the
//! caller waits without the GIL and takes it now and then to look for Ctrl-C.
//!
//! Each call has a rayon pool of its own. A pool that outlived a call would have no threads in a
//! forked child, and `multiprocessing` and Spark's workers both fork.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use minwise_dedup::job::Job;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError};
use pyo3::prelude::*;

/// The time between two looks for a signal.
const POLL: Duration = Duration::from_millis(50);
/// How long interrupted work may take to end, before the caller returns without it.
const GRACE: Duration = Duration::from_secs(1);

/// Ends work early.
///
/// A run takes a [`job`](Self::job). Elsewhere, callbacks cannot fail, so this unwinds through them. That is no panic: nothing is
/// printed, and [`run`] turns it into an exception.
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

impl Stop {
    /// A job that is cancelled when the caller is interrupted.
    pub(crate) fn job(&self) -> Job {
        Job::new().with_cancellation(Arc::clone(&self.0))
    }

    /// Ends the work here if the caller has been interrupted.
    pub(crate) fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            Self::raise(PyKeyboardInterrupt::new_err(()));
        }
    }

    /// Ends the work here, and has the caller raise `exception`.
    pub(crate) fn raise(exception: PyErr) -> ! {
        resume_unwind(Box::new(exception))
    }
}

/// Does `work` on a pool of so many `threads`, or of one a core.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .build()
        .map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))?;
    let (sender, mut receiver) = mpsc::channel();
    let stop = Stop::default();
    let shared = stop.clone();
    pool.spawn(move || {
        // If this fails, the caller has been interrupted and is gone.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(&shared))));
    });
    loop {
        if let Some(ended) = wait(py, &mut receiver, POLL) {
            return ended.unwrap_or_else(|cause| match cause.downcast::<PyErr>() {
                Ok(exception) => Err(*exception),
                Err(panic) => resume_unwind(panic),
            });
        }
        if let Err(interruption) = py.check_signals() {
            stop.0.store(true, Ordering::Relaxed);
            wait(py, &mut receiver, GRACE);
            return Err(interruption);
        }
    }
}

fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, time: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(time).ok())
}
