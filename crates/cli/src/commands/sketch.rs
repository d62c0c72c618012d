//! `minwise sketch`.

use std::path::PathBuf;
use std::time::Instant;

use indicatif::DecimalBytes;
use minwise_corpus::{Collection, Output};
use minwise_dedup::{SketchWriter, TextSketcher};
use minwise_job::Job;
use serde_json::json;

use crate::destinations;
use crate::failure::Failure;
use crate::reading::ReadArgs;
use crate::report::{Reporter, counted, guarantee_json};
use crate::resources::ThreadArgs;
use crate::sketching::{Recipe, SketchArgs};

/// Save the sketches of documents, to search them or deduplicate against them later
///
/// A sketch file is Parquet, with a row for each document. It records how the sketches were made, the
/// seed included.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise sketch articles.jsonl -o articles.sketches.parquet")]
pub(crate) struct Sketch {
    /// Files or folders, read as one collection; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The sketch file to write
    #[arg(long, short, value_name = "SKETCHES")]
    output: PathBuf,
    #[command(flatten)]
    threads: ThreadArgs,
    #[command(flatten)]
    sketching: SketchArgs,
    #[command(flatten)]
    reading: ReadArgs,
}

impl Sketch {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        let started = Instant::now();
        let Recipe { family, options } = self.sketching.recipe(None)?;
        let inputs = self.inputs.iter().map(PathBuf::as_path);
        let inputs = Vec::from_iter(inputs.chain(self.sketching.seed.file()));
        destinations::check(&[&self.output], &inputs, reporter.json)?;
        let sketcher = TextSketcher::new(&family, &options)?;

        let (job, mut watch) = reporter.watch(Job::new());
        let (mut collection, warned) = self.reading.open(&self.inputs, &job)?;
        let mut writer = SketchWriter::new(Output::create(&self.output)?, sketcher.identity())?;
        let sketch_all = || writer.push_all(&sketcher, &mut collection, Collection::id);
        let count = self.threads.pool(&job)?.install(sketch_all)?;
        writer.finish()?;
        watch.end();
        self.reading.warn_about(&collection, warned);

        let guarantee = sketcher.guarantee(self.sketching.family.sizes.max_set_size);
        let (family, seed) = (sketcher.identity().family(), self.sketching.seed.describe());
        let skipped = collection.skipped().len();
        let mut lines = vec![
            format!(
                "sketched {}, {}, in {:.2} s",
                counted(count, "document"),
                DecimalBytes(collection.bytes()),
                started.elapsed().as_secs_f64(),
            ),
            format!("family   {family}, {}", counted(options.slot_count, "slot")),
            format!("min-wise {guarantee}"),
            format!("seed     {seed}"),
        ];
        if skipped > 0 {
            lines.insert(1, format!("skipped  {}", counted(skipped, "broken record")));
        }
        reporter.summary(&lines);
        reporter.json(&json!({
            "documents": count,
            "skipped": skipped,
            "slots": options.slot_count,
            "family": family,
            "guarantee": guarantee_json(&guarantee),
            "seed": seed,
            "random_seed": self.sketching.seed.is_random(),
        }))
    }
}
