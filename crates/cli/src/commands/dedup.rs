//! `minwise dedup`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::{DecimalBytes, HumanCount, ProgressBar};
use minwise_corpus::Collection;
use minwise_dedup::{Deduplicator, Options, Outcome};
use minwise_field::Backend;
use minwise_kwise::{Family, Guarantee, HashFunction};
use minwise_sketch::FastSketcher;
use serde_json::{Value, json};

use crate::destinations;
use crate::failure::Failure;
use crate::family::FamilyArgs;
use crate::report::{Reporter, counted, guarantee_json, warn};
use crate::seed::SeedArgs;
use crate::text::TextArgs;

/// Remove near-duplicate documents
///
/// A document is its set of n-grams. In input order, one is removed when an earlier kept document
/// has at least the threshold's Jaccard similarity with it. Sketches only propose pairs: each
/// removal is checked on the full sets. With no output named, dedup only reports.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise dedup articles.jsonl -o kept.jsonl --removed removed.tsv --threshold 0.7")]
pub(crate) struct Dedup {
    /// JSON Lines files, read as one collection; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Write the kept records here, unchanged and in order; `-` is standard output
    #[arg(long, short, value_name = "KEPT")]
    output: Option<PathBuf>,
    /// List the removed documents here: id, kept_id, jaccard
    #[arg(long, value_name = "TSV")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    removed: Option<PathBuf>,
    /// List every matching pair here: id_a, id_b, jaccard. A group of g copies has about g²/2
    #[arg(long, value_name = "TSV")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    pairs: Option<PathBuf>,
    /// The least Jaccard similarity of a match
    #[arg(long, value_name = "J", default_value_t = Options::default().threshold)]
    threshold: f64,
    /// The chance wanted of finding a pair that lies just at the threshold
    #[arg(long, value_name = "P", default_value_t = Options::default().recall)]
    recall: f64,
    /// Keep only the first document of each chain of matches, though its ends may be unlike
    #[arg(long)]
    transitive: bool,
    /// Threads to use; the result is the same [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Slots in a sketch
    #[arg(long, value_name = "N", default_value_t = Options::default().slot_count)]
    slots: usize,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    seed: SeedArgs,
    #[command(flatten)]
    text: TextArgs,
}

impl Dedup {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let started = Instant::now();
        let family = self.family.family()?;
        self.check_files(reporter)?;
        let spinner = reporter.spinner("preparing the hash functions");
        let deduplicator = Deduplicator::new(&family, self.options(&family)?)?;
        drop(spinner);
        let recall = deduplicator.expected_recall();
        if recall < self.recall {
            warn(&format!(
                "with {}, expect to find {} of the pairs at this threshold; raise --slots",
                counted(self.slots, "slot"),
                percent(recall),
            ));
        }

        let mut collection = Collection::open(&self.inputs, self.text.read_options())?;
        let bar = reporter
            .progress(collection.bytes())
            .with_message("sketching");
        follow(&mut collection, &bar);
        let outcome = self.pool()?.install(|| deduplicator.run(&mut collection))?;
        bar.finish_and_clear();
        self.text.warn_about(&collection);
        self.write(&collection, &outcome)?;

        let report = Report {
            arguments: self,
            deduplicator: &deduplicator,
            guarantee: deduplicator.guarantee(self.family.sizes.max_set_size),
            outcome: &outcome,
            bytes: collection.bytes(),
            seconds: started.elapsed().as_secs_f64(),
        };
        reporter.summary(&report.lines());
        reporter.json(&report.json())
    }

    fn options(&self, family: &impl Family) -> Result<Options, Failure> {
        let mut options = Options::default();
        options.threshold = self.threshold;
        options.recall = self.recall;
        options.tokenizer = self.text.tokenizer();
        options.ngram = self.text.ngram;
        options.slot_count = self.slots;
        let refuse = |why| Failure::Usage(format!("cannot sketch with {}: {why}", family.name()));
        let space = FastSketcher::seed_space(family, self.slots).map_err(refuse)?;
        options.seed = self.seed.choose(&space)?;
        options.transitive = self.transitive;
        options.list_pairs = self.pairs.is_some();
        Ok(options)
    }

    fn check_files(&self, reporter: &Reporter) -> Result<(), Failure> {
        let outputs = [&self.output, &self.removed, &self.pairs];
        let outputs: Vec<&Path> = outputs.into_iter().filter_map(Option::as_deref).collect();
        let inputs = self
            .inputs
            .iter()
            .map(PathBuf::as_path)
            .chain(self.seed.file());
        destinations::check(&outputs, &inputs.collect::<Vec<_>>(), reporter.json)
    }

    fn pool(&self) -> Result<rayon::ThreadPool, Failure> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0).into());
        builder
            .build()
            .map_err(|cause| Failure::Data(format!("cannot start threads: {cause}")))
    }

    fn write(&self, collection: &Collection, outcome: &Outcome) -> Result<(), Failure> {
        let id = |position| collection.id(position);
        destinations::write(&[
            (&self.output, &|output| {
                collection.write(outcome.kept(), output)
            }),
            (&self.removed, &|output| {
                output.write_with(|to| outcome.write_removed(id, to))
            }),
            (&self.pairs, &|output| {
                output.write_with(|to| outcome.write_pairs(id, to))
            }),
        ])
    }
}

/// Rounded down, so that a shortfall shows.
fn percent(fraction: f64) -> String {
    format!("{:.2}%", (1e4 * fraction).floor() / 100.0)
}

fn follow(collection: &mut Collection, bar: &ProgressBar) {
    let bar = bar.downgrade();
    collection.on_progress(move |bytes| {
        let Some(bar) = bar.upgrade() else { return };
        bar.inc(bytes);
        if Some(bar.position()) >= bar.length() {
            bar.set_message("checking pairs");
        }
    });
}

struct Report<'a, H> {
    arguments: &'a Dedup,
    deduplicator: &'a Deduplicator<H>,
    guarantee: Guarantee,
    outcome: &'a Outcome,
    bytes: u64,
    seconds: f64,
}

impl<H: HashFunction + Sync> Report<'_, H> {
    fn kept(&self) -> usize {
        self.outcome.document_count() - self.outcome.removed().len()
    }

    fn lines(&self) -> Vec<String> {
        let Self {
            arguments,
            deduplicator,
            outcome,
            seconds,
            ..
        } = self;
        let (threshold, banding) = (arguments.threshold, deduplicator.banding());
        let documents = counted(outcome.document_count(), "document");
        let without_text = match outcome.empty_count() {
            0 => String::new(),
            count => format!(", {} of them without text", HumanCount(count as u64)),
        };
        let rule = if arguments.transitive {
            format!("transitive: chained by similarity ≥ {threshold}, so some may lie below it")
        } else {
            format!("similarity ≥ {threshold} to a kept document, checked on the full sets")
        };
        let pairs = format!("pairs    {}", HumanCount(outcome.pairs().len() as u64));
        let mut lines = vec![
            format!(
                "read     {documents}, {}, in {seconds:.2} s",
                DecimalBytes(self.bytes)
            ),
            format!("kept     {}{without_text}", HumanCount(self.kept() as u64)),
            format!(
                "removed  {} ({rule})",
                HumanCount(outcome.removed().len() as u64)
            ),
        ];
        lines.extend(arguments.pairs.is_some().then_some(pairs));
        lines.extend([
            format!(
                "search   {} of {}; expected recall {} at the threshold",
                counted(banding.band_count(), "band"),
                counted(banding.row_count(), "slot"),
                percent(deduplicator.expected_recall()),
            ),
            format!("family   {}", deduplicator.sketcher().identity().family()),
            format!("min-wise {}", self.guarantee),
            format!("seed     {}", arguments.seed.describe()),
        ]);
        lines
    }

    fn json(&self) -> Value {
        let Self {
            arguments,
            deduplicator,
            outcome,
            ..
        } = self;
        json!({
            "documents": outcome.document_count(),
            "kept": self.kept(),
            "removed": outcome.removed().len(),
            "empty": outcome.empty_count(),
            "pairs": arguments.pairs.as_ref().map(|_| outcome.pairs().len()),
            "bytes": self.bytes,
            "threshold": arguments.threshold,
            "transitive": arguments.transitive,
            "slots": arguments.slots,
            "bands": deduplicator.banding().band_count(),
            "rows": deduplicator.banding().row_count(),
            "expected_recall": deduplicator.expected_recall(),
            "family": deduplicator.sketcher().identity().family(),
            "guarantee": guarantee_json(&self.guarantee),
            "seed": arguments.seed.describe(),
            "backend": Backend::active().name(),
        })
    }
}
