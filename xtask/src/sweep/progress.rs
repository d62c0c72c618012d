//! A sweep's progress bar. It shows only on a terminal, and goes when it is dropped.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn new(name: &str) -> Self {
        let style = ProgressStyle::with_template("{msg:12} {wide_bar} {pos}/{len} {elapsed}");
        let bar = ProgressBar::new(0)
            .with_style(style.expect("a valid template"))
            .with_message(name.to_owned())
            .with_finish(ProgressFinish::AndClear);
        Self(bar)
    }

    /// Runs `step` on each of the `items`, which are added to the bar's length.
    pub(super) fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        mut step: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let items = Vec::from_iter(items);
        self.0.inc_length(items.len() as u64);
        for item in items {
            step(item)?;
            self.0.inc(1);
        }
        Ok(())
    }
}
