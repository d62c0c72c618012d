//! `minwise dedup`.

mod arguments;
mod summary;

use std::time::Instant;

use minwise_corpus::{Collection, Output, PairTable};
use minwise_dedup::{Deduplicator, Outcome, SketchFile};
use minwise_kwise::AnyFunction;

pub(crate) use arguments::Dedup;
use summary::{Summary, percent};

use crate::destinations;
use crate::failure::Failure;
use crate::report::{Reporter, counted, warn};
use crate::sketching::Recipe;

impl Dedup {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let started = Instant::now();
        self.check_files(reporter)?;
        let old = self.against.as_deref().map(SketchFile::open).transpose()?;
        let deduplicator = self.deduplicator(old.as_ref(), reporter)?;

        let (mut collection, warned) = self.reading.open(&self.inputs)?;
        if let Some(output) = &self.output {
            for loss in collection.check_output(output)? {
                warn(&loss.to_string());
            }
        }
        let bar = reporter.follow(&mut collection, "checking pairs");
        let pool = self.threads.pool()?;
        let outcome = pool.install(|| match &old {
            Some(old) => deduplicator.run_against(old, &mut collection),
            None => deduplicator.run(&mut collection),
        })?;
        bar.finish_and_clear();
        self.reading.warn_about(&collection, warned);
        if let Some(found) = pool.install(|| deduplicator.ignored_symbols(&outcome, &collection))? {
            warn(&format!("{found}; if they matter, pass --tokens symbols"));
        }
        let report = || deduplicator.report(&outcome, &collection, |at| collection.id(at));
        let page = match self.report {
            Some(_) => pool.install(report)?,
            None => String::new(),
        };
        self.write(&collection, &outcome, &page)?;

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
        let recall = deduplicator.expected_recall();
        if recall < self.recall {
            warn(&format!(
                "with {}, expect to find {} of the pairs at this threshold; raise --slots",
                counted(deduplicator.options().slot_count, "slot"),
                percent(recall),
            ));
        }
        Ok(deduplicator)
    }

    fn write(&self, collection: &Collection, outcome: &Outcome, page: &str) -> Result<(), Failure> {
        let id = |position| collection.id(position);
        let write_table = |table: PairTable<'_>, output: &mut Output| {
            let warnings = table.write(self.table_format, output)?;
            warnings.iter().for_each(|it| warn(&it.to_string()));
            Ok(())
        };
        destinations::write(&[
            (&self.output, &|output| {
                collection.write(outcome.kept(), output)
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
