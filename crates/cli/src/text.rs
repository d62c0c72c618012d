//! The options that say how documents are read and cut into n-grams.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use minwise_corpus::{Collection, Normalization, ReadOptions, Tokenizer, Tokens};
use minwise_dedup::Options;

use crate::report::warn;

#[derive(clap::Args)]
#[command(next_help_heading = "Text")]
pub(crate) struct TextArgs {
    /// The field that holds a record's text
    #[arg(long, value_name = "NAME", default_value_t = ReadOptions::default().text_field)]
    text_field: String,
    /// The field that holds a record's id; without one, the id is `file:record number`
    #[arg(long, value_name = "NAME", default_value_t = ReadOptions::default().id_field)]
    id_field: String,
    /// Tokens in an n-gram
    #[arg(long, value_name = "N", default_value_t = Options::default().ngram)]
    pub(crate) ngram: usize,
    /// Runs of letters, marks and digits (single characters in scripts without spaces); runs between
    /// white space; or characters
    #[arg(long, value_name = "KIND", default_value = Tokens::default().name(),
          value_parser = one_of(Tokens::ALL, Tokens::name))]
    tokens: Tokens,
    /// Ignore letter case and how accents are encoded; only the latter; or neither
    #[arg(long, value_name = "FORM", default_value = Normalization::default().name(),
          value_parser = one_of(Normalization::ALL, Normalization::name))]
    normalize: Normalization,
    /// Refuse a record longer than this
    #[arg(long, value_name = "BYTES", default_value_t = ReadOptions::default().max_record_bytes)]
    max_record_bytes: u64,
}

impl TextArgs {
    pub(crate) fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.text_field.clone_from(&self.text_field);
        options.id_field.clone_from(&self.id_field);
        options.max_record_bytes = self.max_record_bytes;
        options
    }

    /// Points out fields that a scan did not find.
    pub(crate) fn warn_about(&self, collection: &Collection) {
        for warning in collection.warnings() {
            warn(&warning.to_string());
        }
        if self.id_field != ReadOptions::default().id_field && !collection.has_ids() {
            warn(&format!("no record has the id field {:?}", self.id_field));
        }
    }

    pub(crate) fn tokenizer(&self) -> Tokenizer {
        Tokenizer::new(self.tokens, self.normalize)
    }
}

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(move |text| {
        let found = choices.iter().find(|&&choice| name(choice) == text);
        found.copied().ok_or("not one of the choices")
    })
}
