//! An external merge sort, for rows of a few numbers.

use std::ops::Range;

use itertools::Itertools;

use crate::{Blob, Error, Job, Store};

/// A run takes at most this share of the working memory, since a stage may fill several sorters beside its own work.
const RUN_SHARE: usize = 16;
/// A run is copied when it is stored, so a large budget should not make it huge.
const MOST_RUN_ROWS: usize = 1 << 20;
/// A merge holds a page of each run. Together they take about this much, within the limits of a page's size.
const MERGE_BYTES: usize = 2 << 20;
const PAGE_BYTES: (usize, usize) = (256, 64 << 10);

/// Sorts any number of rows of `N` numbers. It sorts as many as fit its memory into a *run*, stores that, and goes on.
#[derive(Debug)]
pub struct Sorter<const N: usize> {
    store: Store,
    unsorted: Vec<[u32; N]>,
    run_rows: usize,
    sorted: Sorted<N>,
}

/// Rows that can be read in increasing order, any number of times.
#[derive(Debug)]
pub struct Sorted<const N: usize> {
    runs: Vec<Blob>,
    count: u64,
}

impl<const N: usize> Sorter<N> {
    /// An empty sorter, within the budget of `job`.
    pub fn new(job: &Job) -> Self {
        Self {
            store: Store::new(job),
            unsorted: Vec::new(),
            run_rows: (job.working_bytes() / RUN_SHARE / size_of::<[u32; N]>())
                .clamp(1, MOST_RUN_ROWS),
            sorted: Sorted {
                runs: Vec::new(),
                count: 0,
            },
        }
    }

    /// Adds a row.
    #[inline]
    pub fn push(&mut self, row: [u32; N]) -> Result<(), Error> {
        if self.unsorted.len() == self.run_rows {
            self.end_run()?;
        }
        self.unsorted.push(row);
        Ok(())
    }

    /// Sorts what is left.
    pub fn finish(mut self) -> Result<Sorted<N>, Error> {
        self.end_run()?;
        Ok(self.sorted)
    }

    fn end_run(&mut self) -> Result<(), Error> {
        self.unsorted.sort_unstable();
        let numbers = self.unsorted.as_flattened().iter();
        let bytes = Vec::from_iter(numbers.map(|it| it.to_ne_bytes()));
        self.sorted.runs.push(self.store.put(bytes.as_flattened())?);
        self.sorted.count += self.unsorted.len() as u64;
        self.unsorted.clear();
        Ok(())
    }
}

impl<const N: usize> Sorted<N> {
    /// The number of rows.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The rows, in increasing order. A failure to read comes as soon as it is met.
    pub fn iter(&self) -> impl Iterator<Item = Result<[u32; N], Error>> + Send {
        let page_bytes = (MERGE_BYTES / self.runs.len()).clamp(PAGE_BYTES.0, PAGE_BYTES.1);
        let page_bytes = page_bytes.next_multiple_of(size_of::<[u32; N]>());
        let runs = self.runs.iter().map(move |run| {
            let pages = (0..run.size()).step_by(page_bytes);
            pages
                .map(move |start| rows_of(run, start..run.size().min(start + page_bytes)))
                .flatten_ok()
        });
        runs.kmerge_by(|a, b| match (a, b) {
            (Ok(a), Ok(b)) => a < b,
            _ => a.is_err() && b.is_ok(),
        })
    }
}

fn rows_of<const N: usize>(run: &Blob, page: Range<usize>) -> Result<Vec<[u32; N]>, Error> {
    let bytes = run.read_range(page)?;
    let rows = bytes.as_chunks().0.as_chunks::<N>().0.iter();
    Ok(rows.map(|row| row.map(u32::from_ne_bytes)).collect())
}
