//! What `minwise dedup` is asked to do.

use std::path::{Path, PathBuf};

use minwise_corpus::TableFormat;
use minwise_dedup::{Options, SketchFile};

use crate::destinations;
use crate::failure::Failure;
use crate::reading::ReadArgs;
use crate::report::Reporter;
use crate::resources::{BudgetArgs, ThreadArgs};
use crate::sketching::{Recipe, SketchArgs, one_of};

/// Remove near-duplicate documents
///
/// A document is its set of n-grams. In input order, one is removed when an earlier kept document
/// has at least the threshold's Jaccard similarity with it. The search only proposes pairs: each
/// removal is checked on the full sets. With no output named, dedup only reports.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise dedup articles.jsonl -o kept.jsonl --removed removed.tsv --threshold 0.7")]
pub(crate) struct Dedup {
    /// Files (JSON Lines, JSON, CSV, TSV, Parquet, text; also gzip or zstd) and folders, read as one
    /// collection; `-` is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,
    /// Write the kept records here, unchanged and in order, and compressed as the name says; `-` is
    /// standard output
    #[arg(long, short, value_name = "KEPT")]
    pub(super) output: Option<PathBuf>,
    /// List the removed documents here: id, kept_id, jaccard
    #[arg(long, value_name = "TABLE")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    pub(super) removed: Option<PathBuf>,
    /// List every matching pair here: id_a, id_b, jaccard. A group of g copies has about g²/2
    #[arg(long, value_name = "TABLE")]
    #[expect(clippy::doc_markdown, reason = "this is help text")]
    pub(super) pairs: Option<PathBuf>,
    /// The format of --removed and --pairs [default: JSON or Parquet if the name says so, else tsv]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(TableFormat::ALL, TableFormat::name))]
    pub(super) table_format: Option<TableFormat>,
    /// Write a page with totals, the largest groups and pairs near the threshold, to judge it by
    #[arg(long, value_name = "HTML")]
    pub(super) report: Option<PathBuf>,
    /// The least Jaccard similarity of a match
    #[arg(long, value_name = "J", default_value_t = Options::default().threshold)]
    pub(super) threshold: f64,
    /// The chance wanted of finding a pair that lies just at the threshold
    #[arg(long, value_name = "P", default_value_t = Options::default().recall)]
    pub(super) recall: f64,
    /// Miss no pair, whatever the seed and the input: search by prefix filtering, and not by MinHash. Matches with
    /// --against are still estimated
    #[arg(long)]
    pub(super) exact: bool,
    /// Keep only the first document of each chain of matches, though its ends may be unlike
    #[arg(long)]
    pub(super) transitive: bool,
    /// Also remove what matches a document of this sketch file, which sets the text and hashing
    /// options. Those matches are decided by estimate
    #[arg(long, value_name = "SKETCHES", conflicts_with = "transitive")]
    pub(super) against: Option<PathBuf>,
    #[command(flatten)]
    pub(super) threads: ThreadArgs,
    #[command(flatten)]
    pub(super) budget: BudgetArgs,
    #[command(flatten)]
    pub(super) sketching: SketchArgs,
    #[command(flatten)]
    pub(super) reading: ReadArgs,
}

impl Dedup {
    /// `old` is the file that `--against` names.
    pub(super) fn recipe(&self, old: Option<&SketchFile>) -> Result<Recipe, Failure> {
        let base = old
            .zip(self.against.as_ref())
            .map(|(file, path)| Recipe::of(file, path));
        let mut recipe = self.sketching.recipe(base.transpose()?)?;
        let options = &mut recipe.options;
        options.threshold = self.threshold;
        options.recall = self.recall;
        options.exact = self.exact;
        options.transitive = self.transitive;
        options.list_pairs = self.pairs.is_some();
        Ok(recipe)
    }

    pub(super) fn check_files(&self, reporter: &Reporter) -> Result<(), Failure> {
        let outputs = [&self.output, &self.removed, &self.pairs, &self.report];
        let outputs: Vec<&Path> = outputs.into_iter().filter_map(Option::as_deref).collect();
        let inputs = self
            .inputs
            .iter()
            .map(PathBuf::as_path)
            .chain(self.against.as_deref())
            .chain(self.sketching.seed.file());
        destinations::check(&outputs, &inputs.collect::<Vec<_>>(), reporter.json)
    }
}
