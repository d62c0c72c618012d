//! Reading a collection from end to end on all threads.
//!
//! Each thread takes an input of its own while there are any, and then helps with the others'. An
//! input is locked only while a block is cut from it; parsing and the caller's work need no lock.

mod cursor;
mod findings;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use minwise_job::{Job, Store};
use rayon::prelude::*;

pub(crate) use cursor::{Cursor, Load, Step};
pub(crate) use findings::Findings;
use worker::{Fault, Scanned};

use crate::cutter::BLOCK_BYTES;
use crate::formats::Record;
use crate::input::Input;
use crate::{Error, ReadOptions};

pub(crate) struct Scan<'a> {
    pub(crate) inputs: &'a [Input],
    pub(crate) options: &'a ReadOptions,
    pub(crate) job: &'a Job,
    pub(crate) progress: &'a (dyn Fn(u64) + Send + Sync),
}

impl Scan<'_> {
    /// See [`Documents::stream`](crate::Documents::stream).
    pub(crate) fn run<S: Default, B: Default, R: Send>(
        &self,
        visit: impl Fn(&mut S, &mut B, &str) + Sync,
        finish: impl Fn(B) -> Result<R, Error> + Sync,
    ) -> Result<(Findings, Vec<R>), Error> {
        let store = Store::new(self.job);
        let scan_block =
            |(scratch, record): &mut (S, Record), load: &mut Load, input: usize, step: Step| {
                let (mut batch, progress) = (B::default(), step.progress);
                let mut scanned = Scanned::new(input, step.sequence);
                let read = step.result.map_err(Fault::Placed).and_then(|()| {
                    scanned.read(&self.inputs[input], self.options, (load, record), |text| {
                        visit(scratch, &mut batch, text)
                    })
                });
                (self.progress)(progress);
                let mut put_away = |batch| {
                    scanned.store(load.block.offset, &store)?;
                    scanned.batch = Some(finish(batch)?);
                    Ok(self.job.advance(progress)?)
                };
                scanned.failure = read
                    .and_then(|()| put_away(batch).map_err(Fault::Placed))
                    .err();
                if record.text.capacity() > LARGE_BYTES {
                    *record = Record::default();
                }
                scanned
            };
        let inputs = Vec::from_iter(self.inputs.iter().enumerate());
        let mut blocks = each_block(&inputs, self.options, scan_block, |it| it.failure.is_some());
        blocks.sort_unstable_by_key(|it| (it.input, it.sequence));
        Findings::gather(self, blocks)
    }
}

/// A rare long record should not leave its memory with every thread, so a buffer that has grown beyond this is dropped.
const LARGE_BYTES: usize = 16 * BLOCK_BYTES;

/// Does `work` on each block of the numbered `inputs`, with scratch space for each thread. The results come in no order.
///
/// Once a result `is_failure`, no more is read of its input or of later ones. All that comes before it still is, so the
/// first fault of the collection is always among the results.
pub(crate) fn each_block<S: Default, T: Send>(
    inputs: &[(usize, &Input)],
    options: &ReadOptions,
    work: impl Fn(&mut S, &mut Load, usize, Step) -> T + Sync,
    is_failure: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    let count = inputs.len();
    let cursors = Vec::from_iter(
        inputs
            .iter()
            .map(|it| Mutex::new(Cursor::new(it.1, options))),
    );
    let (unclaimed, first_failed) = (AtomicUsize::new(0), AtomicUsize::new(count));
    let results = Mutex::new(Vec::new());
    (0..rayon::current_num_threads())
        .into_par_iter()
        .with_max_len(1)
        .for_each(|_| {
            let (mut scratch, mut load) = (S::default(), Load::default());
            let claim = || Some(unclaimed.fetch_add(1, Ordering::Relaxed)).filter(|&it| it < count);
            for at in std::iter::from_fn(claim).chain(0..count) {
                while at < first_failed.load(Ordering::Relaxed) {
                    let step = cursors[at]
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .next(&mut load);
                    let Some(step) = step else { break };
                    let result = work(&mut scratch, &mut load, inputs[at].0, step);
                    if is_failure(&result) {
                        first_failed.fetch_min(at, Ordering::Relaxed);
                    }
                    results
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .push(result);
                    if load.block.bytes.capacity() > LARGE_BYTES {
                        load = Load::default();
                    }
                }
            }
        });
    results.into_inner().unwrap_or_else(PoisonError::into_inner)
}
