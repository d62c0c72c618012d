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
            match line {
                [0x1F, 0x8B, ..] => "this is gzip; pipe it through `gzip -dc`".into(),
                [0x28, 0xB5, 0x2F, 0xFD, ..] => "this is zstd; pipe it through `zstd -dc`".into(),
                [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => "this is UTF-16, not UTF-8".into(),
                _ => format!("the line is not UTF-8 (column {column})"),
            }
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
    // The line has been parsed once already, so this cannot fail.
    let _ = serde_json::Deserializer::from_slice(line).deserialize_map(Names(names));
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

struct Names<'a>(&'a mut Vec<String>);

impl<'de> Visitor<'de> for Names<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<(), M::Error> {
        let mut name = String::new();
        while map.next_key_seed(Text(&mut name))?.is_some() {
            map.next_value::<IgnoredAny>()?;
            add_names([name.clone()], self.0);
        }
        Ok(())
    }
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
            Err(_) => push_with_surrogates(bytes, self.0),
        }
        Ok(true)
    }
}

/// Appends UTF-8 in which lone surrogates take three bytes each. They are no characters, so they
/// stay escapes, and remain distinct from one another.
fn push_with_surrogates(mut bytes: &[u8], text: &mut String) {
    while let Some(chunk) = bytes.utf8_chunks().next() {
        text.push_str(chunk.valid());
        let Some((&[_, high, low], rest)) = bytes[chunk.valid().len()..].split_first_chunk() else {
            return;
        };
        let surrogate = 0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F);
        text.push_str(&format!("\\u{surrogate:x}"));
        bytes = rest;
    }
}
