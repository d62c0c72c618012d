//! `minwise compare`.

use std::path::{Path, PathBuf};

use minwise_catalog::NamedFamily;
use minwise_corpus::LoneDocument;
use minwise_dedup::{Options, TextSketcher};
use minwise_kwise::{HashFunction, ParameterError, SeedSpace};
use minwise_sketch::{
    BottomKSketcher, Comparison, Estimate, FastSketcher, IntervalKind, KMinsSketcher, Sketch,
    Sketcher,
};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::reading::{DocumentArgs, check_stdin, text_of};
use crate::report::{Reporter, counted, to_stdout, warn};
use crate::sketching::{Recipe, SketchArgs};
use crate::table;

/// Tell how similar two text files are
///
/// Each file is one document, and a document is its set of n-grams. The figures are estimated from
/// the two sketches, with 95% intervals, unless --exact is given. The intervals assume a truly random
/// hash function. With --sketch k-mins or bottom-k, that of jaccard is proved for the real family.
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
    /// The kind of sketch; for bottom-k, --slots is the k
    #[arg(
        long,
        value_name = "KIND",
        default_value = "fast",
        conflicts_with = "exact"
    )]
    sketch: Kind,
    #[command(flatten)]
    sketching: SketchArgs,
    #[command(flatten)]
    reading: DocumentArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Fast,
    KMins,
    BottomK,
}

impl Kind {
    fn seed_space(self, family: &NamedFamily, size: usize) -> Result<SeedSpace, ParameterError> {
        match self {
            Self::Fast => FastSketcher::seed_space(family, size),
            Self::KMins => KMinsSketcher::seed_space(family, size),
            Self::BottomK => BottomKSketcher::seed_space(family, size),
        }
    }
}

impl Compare {
    pub(crate) fn run(&self, reporter: &Reporter) -> Result<(), Failure> {
        check_stdin(&[&self.a, &self.b])?;
        let Recipe { family, options } = self
            .sketching
            .recipe_for(None, |family, size| self.sketch.seed_space(family, size))?;
        let (size, seed) = (options.slot_count, options.seed.clone());
        let comparison = match self.sketch {
            Kind::Fast => self.compare(&TextSketcher::new(&family, &options)?)?,
            Kind::KMins => {
                self.compare_with_proof(&KMinsSketcher::new(&family, size, seed)?, &options)?
            }
            Kind::BottomK => {
                self.compare_with_proof(&BottomKSketcher::new(&family, size, seed)?, &options)?
            }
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

    fn compare(&self, sketcher: &TextSketcher<impl HashFunction>) -> Result<Comparison, Failure> {
        let (a, b) = (self.read(&self.a)?, self.read(&self.b)?);
        Ok(match self.exact {
            true => sketcher.compare_exactly(&a, &b)?,
            false => sketcher.sketch(&a).compare(&sketcher.sketch(&b))?,
        })
    }

    fn compare_with_proof(
        &self,
        sketcher: &impl Sketcher,
        options: &Options,
    ) -> Result<Comparison, Failure> {
        let sketch = |path| {
            let keys = options.keys(&self.read(path)?, sketcher.fingerprinter())?;
            Ok::<_, Failure>(sketcher.sketch(&keys))
        };
        let (a, b) = (sketch(&self.a)?, sketch(&self.b)?);
        let mut comparison = a.compare(&b)?;
        match a.proved_jaccard(&b)? {
            Some(proved) => comparison.jaccard = proved,
            None => warn(
                "no interval is proved: that takes a 5-wise independent family with 64-bit keys and values, and a random seed",
            ),
        }
        Ok(comparison)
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
        match jaccard.kind {
            IntervalKind::Exact => "jaccard is exact: the sketches hold all that it needs".into(),
            IntervalKind::Proved => format!(
                "estimates from {slots}, with 95% intervals; that of jaccard is proved over a random seed, \
                 and the others assume a random function"
            ),
            _ => format!(
                "estimates from {slots}, with 95% intervals that assume a random function; {bias}"
            ),
        }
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
            object["interval_kinds"][name] = estimate.kind.name().into();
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
        // What is printed as proved must be true, so it is rounded outwards.
        let unit = 10_f64.powi(decimals as i32);
        let [low, high] = match it.kind {
            IntervalKind::Proved => [
                (it.low * unit).floor() / unit,
                (it.high * unit).ceil() / unit,
            ],
            _ => [it.low, it.high],
        };
        [name.into(), show(it.value), show(low), show(high)]
    })
}
