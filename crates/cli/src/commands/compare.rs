//! `minwise compare`.

use std::path::{Path, PathBuf};

use minwise_corpus::LoneDocument;
use minwise_dedup::TextSketcher;
use minwise_sketch::{Comparison, Estimate, Sketch};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::reading::{DocumentArgs, check_stdin, text_of};
use crate::report::{Reporter, counted, to_stdout, warn};
use crate::sketching::{Recipe, SketchArgs};
use crate::table;

/// Tell how similar two text files are
///
/// Each file is one document, and a document is its set of n-grams. The figures are estimated from
/// the two sketches, with 95% intervals, unless --exact is given.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  minwise compare draft.txt final.txt --ngram 3")]
pub(crate) struct Compare {
    /// A text file, or a file of one record; `-` is standard input
    a: PathBuf,
    /// Another
    b: PathBuf,
    /// Compare the full sets
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    sketching: SketchArgs,
    #[command(flatten)]
    reading: DocumentArgs,
}

impl Compare {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        check_stdin(&[&self.a, &self.b])?;
        let Recipe { family, options } = self.sketching.recipe(None)?;
        let sketcher = TextSketcher::new(&family, &options)?;
        let (a, b) = (self.read(&self.a)?, self.read(&self.b)?);
        let comparison = if self.exact {
            sketcher.compare_exactly(&a, &b)?
        } else {
            sketcher.sketch(&a).compare(&sketcher.sketch(&b))?
        };
        for (path, share) in [(&self.a, comparison.a_in_b), (&self.b, comparison.b_in_a)] {
            if (share.low, share.high) == (0.0, 1.0) {
                warn(&format!(
                    "the sketches cannot tell how much of {} is in the other file, which is far \
                     longer; use --exact",
                    path.display(),
                ));
            }
        }
        reporter.summary(&[self.method(options.slot_count, comparison.jaccard)]);
        if reporter.json {
            return reporter.json(&self.json(&comparison));
        }
        to_stdout(|out| table::write(out, ["measure", "value", "low", "high"], &rows(&comparison)))
    }

    fn read(&self, path: &Path) -> Result<String, Failure> {
        let document = LoneDocument::read(path, &self.reading.read_options())?;
        if document.is_unasked_record {
            warn(&format!(
                "{} is a record, so only its text field is compared; --format text takes the whole file",
                path.display()
            ));
        }
        Ok(text_of(document))
    }

    fn method(&self, slot_count: usize, jaccard: Estimate) -> String {
        if self.exact {
            return "exact, from the full sets".into();
        }
        let bias = jaccard.bias.map_or("no bound on bias".into(), |bias| {
            let shown = (bias * 1e4).ceil() / 1e4;
            format!("over a random seed, the bias of jaccard is proved ≤ {shown}")
        });
        let slots = counted(slot_count, "slot");
        format!("estimates from {slots}, with 95% intervals; {bias}")
    }

    fn json(&self, comparison: &Comparison) -> Value {
        let mut object = json!({
            "jaccard": comparison.jaccard.value,
            "low": comparison.jaccard.low,
            "high": comparison.jaccard.high,
            "bias_bound": comparison.jaccard.bias,
            "random_seed": self.sketching.seed.is_random(),
            "a_in_b": comparison.a_in_b.value,
            "b_in_a": comparison.b_in_a.value,
            "union": comparison.union.value,
            "intersection": comparison.intersection.value,
            "exact": self.exact,
        });
        for (name, estimate, _) in measures(comparison) {
            object["intervals"][name] = json!([estimate.low, estimate.high]);
        }
        object
    }
}

/// Each figure, with its name and the decimals that it is shown to.
fn measures(comparison: &Comparison) -> [(&'static str, Estimate, usize); 5] {
    [
        ("jaccard", comparison.jaccard, 3),
        ("a_in_b", comparison.a_in_b, 3),
        ("b_in_a", comparison.b_in_a, 3),
        ("union", comparison.union, 0),
        ("intersection", comparison.intersection, 0),
    ]
}

fn rows(comparison: &Comparison) -> [[String; 4]; 5] {
    measures(comparison).map(|(name, it, decimals)| {
        let show = |number: f64| format!("{number:.decimals$}");
        [name.into(), show(it.value), show(it.low), show(it.high)]
    })
}
