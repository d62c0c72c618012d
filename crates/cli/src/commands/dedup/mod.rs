//! `minwise dedup`.

mod arguments;
mod summary;

use std::time::Instant;

use minwise_corpus::{Collection, Output, PairTable};
use minwise_dedup::{Deduplicator, Outcome, SketchFile};
use minwise_kwise::{AnyFunction, HashFunction};

pub(crate) use arguments::Dedup;
use summary::{Summary, percent};

use crate::destinations;
use crate::failure::Failure;
use crate::report::{Reporter, Watch, counted, warn};
use crate::sketching::Recipe;

impl Dedup {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let started = Instant::now();
        self.check_files(reporter)?;
        let old = self.against.as_deref().map(SketchFile::open).transpose()?;
        let deduplicator = self.deduplicator(old.as_ref(), reporter)?;

        let (job, mut watch) = reporter.watch(self.budget.job()?);
        let (mut collection, warned) = self.reading.open(&self.inputs, &job)?;
        if let Some(output) = &self.output {
            for loss in collection.check_output(output)? {
                warn(&loss.to_string());
            }
        }
        let pool = self.threads.pool(&job)?;
        let outcome = pool.install(|| match &old {
            Some(old) => deduplicator.run_against_with(old, &mut collection, &job),
            None => deduplicator.run_with(&mut collection, &job),
        })?;
        watch.clear();
        self.reading.warn_about(&collection, warned);
        if let Some(found) = pool.install(|| deduplicator.ignored_symbols(&outcome, &collection))? {
            warn(&format!("{found}; if they matter, pass --tokens symbols"));
        }
        let report = || deduplicator.report(&outcome, &collection, |at| collection.id(at));
        let page = match self.report {
            Some(_) => pool.install(report)?,
            None => String::new(),
        };
        // A bar would get in among the records.
        if self.output.as_deref().is_some_and(Output::is_stdout) {
            watch.end();
        }
        self.write(&collection, &outcome, &page, &watch)?;

        let summary = Summary {
            arguments: self,
            deduplicator: &deduplicator,
            guarantee: deduplicator
                .sketcher()
                .guarantee(self.sketching.family.sizes.max_set_size),
            outcome: &outcome,
            bytes: collection.bytes(),
            skipped: collection.skipped().len(),
            seconds: started.elapsed().as_secs_f64(),
        };
        reporter.summary(&summary.lines());
        reporter.json(&summary.json())
    }

    /// `old` is the file that `--against` names.
    fn deduplicator(
        &self,
        old: Option<&SketchFile>,
        reporter: &Reporter,
    ) -> Result<Deduplicator<AnyFunction>, Failure> {
        let Recipe { family, options } = self.recipe(old)?;
        let spinner = reporter.spinner("preparing the hash functions");
        let deduplicator = Deduplicator::new(&family, options)?;
        drop(spinner);
        if let (Some(old), Some(path)) = (old, &self.against) {
            let fits = old.identity().check(deduplicator.sketcher().identity());
            fits.map_err(|it| {
                Failure::Data(format!("{} and the options given: {it}", path.display()))
            })?;
        }
        let recall = self.expected_recall(&deduplicator);
        if recall < self.recall {
            warn(&format!(
                "with {}, expect to find {} of the pairs at this threshold; raise --slots",
                counted(deduplicator.options().slot_count, "slot"),
                percent(recall),
            ));
        }
        Ok(deduplicator)
    }

    /// Even under `--exact`, bands decide which documents are compared with a sketch file's.
    fn expected_recall(&self, deduplicator: &Deduplicator<impl HashFunction + Sync>) -> f64 {
        match self.against {
            Some(_) => deduplicator.expected_band_recall(),
            None => deduplicator.expected_recall(),
        }
    }

    fn write(
        &self,
        collection: &Collection,
        outcome: &Outcome,
        page: &str,
        watch: &Watch,
    ) -> Result<(), Failure> {
        let id = |position| collection.id(position);
        let write_table = |table: PairTable<'_>, output: &mut Output| {
            let warnings = table.write(self.table_format, output)?;
            warnings.iter().for_each(|it| warn(&it.to_string()));
            Ok(())
        };
        destinations::write(&[
            (&self.output, &|output| {
                collection
                    .write(outcome.kept(), output)
                    .inspect(|()| watch.clear())
            }),
            (&self.removed, &|output| {
                write_table(outcome.removed_table(id), output)
            }),
            (&self.pairs, &|output| {
                write_table(outcome.pairs_table(id), output)
            }),
            (&self.report, &|output| output.append(page.as_bytes())),
        ])
    }
}
