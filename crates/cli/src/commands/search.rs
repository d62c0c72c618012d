//! `minwise search`.

use std::path::PathBuf;

use minwise_corpus::LoneDocument;
use minwise_dedup::{Found, SketchFile, TextSketcher};
use serde_json::json;

use crate::failure::Failure;
use crate::reading::{DocumentArgs, check_stdin, text_of};
use crate::report::{Reporter, counted, escape, to_stdout, warn};
use crate::sketching::Recipe;
use crate::table;

/// List the sketched documents that are most like a text, best first
///
/// The text is sketched as the file's documents were. Their texts are not at hand, so similarities
/// are estimates. A document whose estimate is 0 is not listed.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise search articles.sketches.parquet draft.txt --top 3")]
pub(crate) struct Search {
    /// A file written by `minwise sketch` or `minwise merge`
    sketches: PathBuf,
    /// A text file, or a file of one record; `-` is standard input
    query_file: PathBuf,
    /// List at most this many
    #[arg(long, value_name = "K", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    top: u32,
    #[command(flatten)]
    reading: DocumentArgs,
}

impl Search {
    fn query(&self) -> Result<String, Failure> {
        let query = LoneDocument::read(&self.query_file, &self.reading.read_options())?;
        match query.doubt {
            Some(doubt) if query.is_collection => Err(Failure::Data(format!(
                "{doubt}; a query is one record, whose field --text-field names, or with --format \
                 text a whole file"
            ))),
            _ => Ok(text_of(query)),
        }
    }

    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        check_stdin(&[&self.sketches, &self.query_file])?;
        let file = SketchFile::open(&self.sketches)?;
        let Recipe { family, options } = Recipe::of(&file, &self.sketches)?;
        let sketcher = TextSketcher::new(&family, &options);
        let sketcher = sketcher.map_err(|cause| Failure::in_file(&self.sketches, cause))?;
        let fits = file.identity().check(sketcher.identity());
        fits.map_err(|cause| Failure::in_file(&self.sketches, cause))?;
        let text = self.query()?;
        if text.is_empty() {
            warn(&format!("{} is empty", self.query_file.display()));
        }

        let spinner = reporter.spinner("searching");
        let matches = file.search(&sketcher.sketch(&text), self.top as usize)?;
        drop(spinner);

        // Twice the standard error where it is greatest, at a similarity of ½.
        let margin = (100.0 / (options.slot_count as f64).sqrt()).ceil() / 100.0;
        reporter.summary(&[format!(
            "searched {}; similarities are estimates from {}, within {margin} about 95% of the time",
            counted(file.document_count() as usize, "document"),
            counted(options.slot_count, "slot"),
        )]);
        if reporter.json {
            let object = |it: &Found| json!({"id": it.id, "jaccard": it.jaccard});
            return reporter.json(&json!({
                "documents": file.document_count(),
                "estimated": true,
                "matches": Vec::from_iter(matches.iter().map(object)),
            }));
        }
        let row = |it: &Found| [format!("{:.3}", it.jaccard), escape(&it.id)];
        let rows = Vec::from_iter(matches.iter().map(row));
        to_stdout(|out| table::write(out, ["jaccard", "id"], &rows))
    }
}
