//! One JSON record: its text and its id, and nothing else.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::ReadOptions;

/// The most field names kept for the message that says that the text field is missing.
const MAX_FIELDS_SHOWN: usize = 40;

/// The fields of the record parsed last. Its buffers are reused.
#[derive(Debug, Default)]
pub(crate) struct Record {
    /// Empty if the text is null or absent.
    pub(crate) text: String,
    pub(crate) has_text_field: bool,
    pub(crate) id: String,
    pub(crate) has_id: bool,
    name: String,
}

impl Record {
    /// Parses `line`, or says what is wrong with it.
    pub(crate) fn parse(&mut self, line: &[u8], options: &ReadOptions) -> Result<(), String> {
        let line = simdutf8::compat::from_utf8(line).map_err(|error| {
            let column = error.valid_up_to() + 1;
            format!("the line is not UTF-8 (column {column})")
        })?;
        self.text.clear();
        (self.has_text_field, self.has_id) = (false, false);
        // Strings are read as bytes, which lets through control characters that JSON forbids.
        if line.trim_ascii().bytes().fold(u8::MAX, u8::min) < b' ' {
            serde_json::from_str::<IgnoredAny>(line).map_err(describe)?;
        }
        let mut parser = serde_json::Deserializer::from_str(line);
        parser
            .deserialize_map(Fields(self, options))
            .map_err(describe)?;
        parser.end().map_err(describe)
    }
}

/// Adds the field names of a well-formed `line` to `names`, up to [`MAX_FIELDS_SHOWN`].
pub(crate) fn note_field_names(line: &[u8], names: &mut Vec<String>) {
    let fields: serde_json::Map<_, _> = serde_json::from_slice(line).unwrap_or_default();
    add_names(fields.into_iter().map(|(name, _)| name), names);
}

pub(crate) fn add_names(new: impl IntoIterator<Item = String>, names: &mut Vec<String>) {
    for name in new {
        if names.len() < MAX_FIELDS_SHOWN && !names.contains(&name) {
            names.push(name);
        }
    }
}

/// The parser's message, without its line number, which is always 1, and cut to a readable length.
fn describe(error: serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    let kind = if error.is_data() {
        ""
    } else {
        "invalid JSON: "
    };
    format!("{kind}{cause:.200} (column {})", error.column().max(1))
}

struct Fields<'a>(&'a mut Record, &'a ReadOptions);

impl<'de> Visitor<'de> for Fields<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one JSON object on each line")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<(), M::Error> {
        let Self(record, options) = self;
        while map.next_key_seed(Text(&mut record.name))?.is_some() {
            let is_id = record.name == options.id_field;
            if record.name == options.text_field {
                record.has_text_field = true;
                let is_string = map.next_value_seed(Text(&mut record.text))?;
                if is_id {
                    record.id.clone_from(&record.text);
                    record.has_id = is_string;
                }
            } else if is_id {
                let raw = map.next_value::<&RawValue>()?.get();
                // Any other value stands as it was written, so 1.0 and 2^64 come back unchanged.
                let mut parser = serde_json::Deserializer::from_str(raw);
                record.has_id = Text(&mut record.id)
                    .deserialize(&mut parser)
                    .unwrap_or_else(|_| {
                        raw.clone_into(&mut record.id);
                        true
                    });
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

/// Reads a string or null into a buffer, and tells whether it was a string.
struct Text<'a>(&'a mut String);

impl<'de> DeserializeSeed<'de> for Text<'_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<bool, D::Error> {
        self.0.clear();
        parser.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for Text<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or null in the text field")
    }

    fn visit_none<E: de::Error>(self) -> Result<bool, E> {
        Ok(false)
    }

    /// Asking for bytes admits half of a surrogate pair, such as `\ud83d`, which Python and
    /// JavaScript write for a string that was cut in the middle of an emoji.
    fn visit_some<D: Deserializer<'de>>(self, parser: D) -> Result<bool, D::Error> {
        parser.deserialize_bytes(self)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<bool, E> {
        match simdutf8::basic::from_utf8(bytes) {
            Ok(text) => self.0.push_str(text),
            Err(_) => self.0.push_str(&String::from_utf8_lossy(bytes)),
        }
        Ok(true)
    }
}
