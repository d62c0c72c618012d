//! An external merge sort, for rows of a few numbers.

use itertools::Itertools;

use crate::{Blob, Error, Job, Store};

/// A run takes at most this share of the working memory, since a stage may fill several sorters beside its own work.
const RUN_SHARE: usize = 16;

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
    /// Each run, in pages. A merge holds one page of each.
    runs: Vec<Vec<Blob>>,
    count: u64,
}

impl<const N: usize> Sorter<N> {
    /// An empty sorter, within the budget of `job`.
    pub fn new(job: &Job) -> Self {
        Self {
            store: Store::new(job),
            unsorted: Vec::new(),
            run_rows: (job.working_bytes() / RUN_SHARE / size_of::<[u32; N]>()).max(1),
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
        // With this many pages in a run, a merge of as many runs takes the memory of one.
        const PAGES: usize = 256;
        const MOST_PAGE_ROWS: usize = 1 << 14;
        self.unsorted.sort_unstable();
        let store_page = |rows: &[[u32; N]]| {
            let numbers = rows.as_flattened().iter();
            self.store
                .put(&Vec::from_iter(numbers.flat_map(|it| it.to_ne_bytes())))
        };
        let pages = self
            .unsorted
            .chunks(self.run_rows.div_ceil(PAGES).min(MOST_PAGE_ROWS));
        self.sorted.runs.push(pages.map(store_page).try_collect()?);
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
        let runs = self
            .runs
            .iter()
            .map(|pages| pages.iter().map(rows_of).flatten_ok());
        runs.kmerge_by(|a, b| match (a, b) {
            (Ok(a), Ok(b)) => a < b,
            _ => a.is_err() && b.is_ok(),
        })
    }
}

fn rows_of<const N: usize>(page: &Blob) -> Result<Vec<[u32; N]>, Error> {
    let bytes = page.read()?;
    let rows = bytes.as_chunks().0.as_chunks::<N>().0.iter();
    Ok(rows.map(|row| row.map(u32::from_ne_bytes)).collect())
}
