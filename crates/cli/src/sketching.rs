//! The options that say how a text becomes a sketch.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use minwise_catalog::{Defaults, NamedFamily};
use minwise_corpus::{Normalization, Tokenizer, Tokens};
use minwise_dedup::{Options, SketchFile};
use minwise_kwise::{Family, ParameterError, SeedSpace};
use minwise_sketch::FastSketcher;

use crate::failure::Failure;
use crate::family::FamilyArgs;
use crate::seed::SeedArgs;

/// Each is optional, since a sketch file can supply it.
#[derive(clap::Args)]
#[command(next_help_heading = "Text", about = None, long_about = None)]
pub(crate) struct SketchArgs {
    /// Tokens in an n-gram [default: 5]
    #[arg(long, value_name = "N")]
    ngram: Option<usize>,
    /// Runs of letters, marks and digits (single characters in scripts without spaces); runs between
    /// white space; characters; or words and each symbol, for code, formulas and emoji [default: words]
    #[arg(long, value_name = "KIND", value_parser = one_of(Tokens::ALL, Tokens::name))]
    tokens: Option<Tokens>,
    /// Ignore letter case and how accents are encoded; only the latter; neither; or both, and also
    /// variant forms (ligatures, full-width digits) and invisible characters [default: fold]
    #[arg(long, value_name = "FORM", value_parser = one_of(Normalization::ALL, Normalization::name))]
    normalize: Option<Normalization>,
    /// Slots in a sketch [default: 128]
    #[arg(long, value_name = "N", help_heading = "Hashing")]
    slots: Option<usize>,
    #[command(flatten)]
    pub(crate) family: FamilyArgs,
    #[command(flatten)]
    pub(crate) seed: SeedArgs,
}

/// A hash family, and options that say how to sketch with it.
pub(crate) struct Recipe {
    pub(crate) family: NamedFamily,
    pub(crate) options: Options,
}

impl Recipe {
    /// How the sketches of the `file` at `path` were made.
    pub(crate) fn of(file: &SketchFile, path: &Path) -> Result<Self, Failure> {
        let identity = file.identity();
        let family = NamedFamily::parse(identity.family(), &Defaults::default());
        Ok(Self {
            family: family.map_err(|cause| Failure::in_file(path, cause))?,
            options: Options::from_identity(identity).map_err(|it| Failure::in_file(path, it))?,
        })
    }
}

impl SketchArgs {
    /// What was asked for. The rest comes from `base`, or else is the default.
    pub(crate) fn recipe(&self, base: Option<Recipe>) -> Result<Recipe, Failure> {
        self.recipe_for(base, FastSketcher::seed_space)
    }

    /// The same for another kind of sketch, which has these `seeds` for a family and a size.
    pub(crate) fn recipe_for(
        &self,
        base: Option<Recipe>,
        seeds: impl FnOnce(&NamedFamily, usize) -> Result<SeedSpace, ParameterError>,
    ) -> Result<Recipe, Failure> {
        let (family, mut options) = match base {
            Some(base) => (self.family.family_or(&base.family)?, base.options),
            None => (self.family.family()?, Options::default()),
        };
        options.ngram = self.ngram.unwrap_or(options.ngram);
        options.slot_count = self.slots.unwrap_or(options.slot_count);
        options.tokenizer = Tokenizer::new(
            self.tokens.unwrap_or(options.tokenizer.tokens()),
            self.normalize.unwrap_or(options.tokenizer.normalization()),
        );
        let refuse = |why| Failure::Usage(format!("cannot sketch with {}: {why}", family.name()));
        let space = seeds(&family, options.slot_count).map_err(refuse)?;
        if self.seed.is_given() {
            options.seed = self.seed.choose(&space)?;
        }
        Ok(Recipe { family, options })
    }
}

pub(crate) fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(move |text| {
        let found = choices.iter().find(|&&choice| name(choice) == text);
        found.copied().ok_or("not one of the choices")
    })
}
