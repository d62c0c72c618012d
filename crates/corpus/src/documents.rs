//! What the pipeline asks of a collection.

use std::borrow::Cow;

use minwise_job::{Job, Stage};
use rayon::prelude::*;

use crate::Error;

/// Texts in a fixed order: read once from end to end, then again one by one as needed.
///
/// A document with no text has the empty one.
pub trait Documents: Sync {
    /// Visits every text once, on all threads of the current rayon pool.
    ///
    /// Documents are split into consecutive batches. Each batch is folded, in order, into a new `B`
    /// by `visit`, which also gets scratch space that lives longer. The batches return in order.
    fn scan<S: Default, B: Default + Send>(
        &mut self,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
    ) -> Result<Vec<B>, Error>;

    /// The text at `position` in the last scan, counted from 0. It must not use the current rayon
    /// pool, whose other threads may be waiting for this text.
    ///
    /// # Panics
    ///
    /// If that scan saw no such document.
    fn text(&self, position: usize) -> Result<Cow<'_, str>, Error>;

    /// A [`scan`](Self::scan) as the first stage of a `job`. Each batch goes to `finish`, which can put it away.
    ///
    /// The provided method finishes the batches only after the last. To keep to the job's memory, and to report progress,
    /// finish each as soon as it is complete.
    fn stream<S: Default, B: Default + Send, R: Send>(
        &mut self,
        job: &Job,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
        finish: impl Fn(B) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        job.begin(Stage::Sign, None)?;
        let batches = self.scan(|scratch, batch, text| {
            if job.check().is_ok() {
                visit(scratch, batch, text);
            }
        })?;
        job.check()?;
        batches.into_iter().map(finish).collect()
    }

    /// Is told the positions that [`text`](Self::text) is about to be asked for, so that it can fetch them together. It
    /// may use the current rayon pool. Other texts can still be asked for.
    fn prefetch(&self, is_wanted: &(dyn Fn(usize) -> bool + Sync)) -> Result<(), Error> {
        let _ = is_wanted;
        Ok(())
    }
}

/// Texts in memory.
impl<T: AsRef<str> + Sync> Documents for &[T] {
    fn scan<S: Default, B: Default + Send>(
        &mut self,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
    ) -> Result<Vec<B>, Error> {
        self.stream(&Job::new(), visit, Ok)
    }

    fn stream<S: Default, B: Default + Send, R: Send>(
        &mut self,
        job: &Job,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
        finish: impl Fn(B) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        job.begin(Stage::Sign, Some(self.len() as u64))?;
        let fold = |scratch: &mut S, texts: &[T]| {
            let mut batch = B::default();
            for text in texts {
                job.check()?;
                visit(scratch, &mut batch, text.as_ref());
            }
            job.advance(texts.len() as u64)?;
            finish(batch)
        };
        self.par_chunks(128).map_init(S::default, fold).collect()
    }

    fn text(&self, position: usize) -> Result<Cow<'_, str>, Error> {
        Ok(self[position].as_ref().into())
    }
}
