//! How inputs are read.

use crate::{Encoding, Format};

/// How inputs are read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The field or column that holds the text: `text` by default. `meta.body` is a nested one.
    pub text_field: String,
    /// The field or column that holds the id: `id` by default.
    pub id_field: String,
    /// The format of every input. By default each one's content and name tell.
    pub format: Option<Format>,
    /// The encoding of inputs that have no byte-order mark. By default it is UTF-8, or UTF-16 if a
    /// file plainly starts so. A file that is plainly Unicode is read as that, whatever this says.
    pub encoding: Option<Encoding>,
    /// How CSV and TSV quote their fields. By default each input's rows tell.
    pub quoting: Option<Quoting>,
    /// Whether broken records are passed over and listed, rather than an error. It is still an error
    /// if every record is broken.
    pub skip_bad: bool,
    /// A longer record is broken: 64 MiB by default.
    pub max_record_bytes: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            text_field: "text".into(),
            id_field: "id".into(),
            format: None,
            encoding: None,
            quoting: None,
            skip_bad: false,
            max_record_bytes: 64 << 20,
        }
    }
}

impl ReadOptions {
    /// Whether the text field is not the default one. Whoever names a field expects records.
    pub(crate) fn names_text_field(&self) -> bool {
        self.text_field != Self::default().text_field
    }

    /// The fault of a record that is over the limit.
    pub(crate) fn too_long(&self) -> String {
        let limit = self.max_record_bytes;
        format!("the record is longer than --max-record-bytes, which is {limit}")
    }
}

/// What a quotation mark means in CSV and TSV.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quoting {
    /// A field may stand in quotation marks, and one inside it is doubled, as in RFC 4180.
    Doubled,
    /// A field may stand in quotation marks, and one inside it follows a backslash, as Spark writes.
    Backslash,
    /// It is a character like any other, so no field holds a separator or a line break.
    None,
}

impl Quoting {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Doubled, Self::Backslash, Self::None];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Doubled => "doubled",
            Self::Backslash => "backslash",
            Self::None => "none",
        }
    }
}
