//! What the name and the first bytes of a file in a folder say about it.

use std::io::Read;
use std::path::Path;

use crate::compression::strip_extension;
use crate::content::Content;
use crate::format::extension;
use crate::formats::{Record, json, table};
use crate::head::Head;
use crate::records::newline;
use crate::source::Source;
use crate::{Format, ReadOptions, signature};

/// How many of a file's records are searched for the text field.
const RECORDS_SEARCHED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Contents {
    Blank,
    /// One JSON object and nothing else: a record, or a description of the data set.
    Object {
        has_text: bool,
    },
    Records {
        format: Format,
        has_text: bool,
    },
    /// A compression or a format that is not read, or a pointer to a file that is elsewhere.
    Unreadable,
    Other,
}

impl Contents {
    pub(super) fn of(file: &Source, options: &ReadOptions) -> Self {
        let with_text = |format| Self::Records {
            format,
            has_text: true,
        };
        let head = match Content::open(file, options.encoding) {
            // Parquet is never a document, so whether it has the field can wait until it is opened.
            Ok(content) if content.is_parquet => return with_text(Format::Parquet),
            content => content.and_then(Head::read),
        };
        let head = match head {
            Ok(head) if !signature::is_lfs_pointer(&head.bytes) => head,
            _ => return Self::Unreadable,
        };
        let newline = newline(head.line_end(true));
        // Where a table is expected, a first line with just the field's name is a header.
        let may_be_narrow = options.format.is_some() || is_named_as_shard(file);
        if head.is_blank() {
            Self::Blank
        } else if json::is_evident(&head) {
            Self::of_json(&head, options)
        } else if table::is_evident(&head, newline, options)
            || (may_be_narrow && table::is_one_column(&head, newline, options))
        {
            with_text(Format::Csv)
        } else {
            Self::Other
        }
    }

    fn of_json(head: &Head, options: &ReadOptions) -> Self {
        let frames = head.frames(Box::new(json::Values::default()), b'\n');
        let has_text = frames.iter().take(RECORDS_SEARCHED).any(|frame| {
            let json = head
                .encoding
                .decode_lossily(&head.bytes[frame.bytes.clone()]);
            let mut record = Record::default();
            json::parse(&json, options, &mut record).is_ok() && record.has_text_field
        });
        let is_object = head.bytes.trim_ascii_start().starts_with(b"{");
        match frames.len() {
            1 if is_object && head.is_whole => Self::Object { has_text },
            _ => Self::Records {
                format: Format::Json,
                has_text,
            },
        }
    }

    pub(super) fn has_text(self) -> bool {
        matches!(
            self,
            Self::Object { has_text: true } | Self::Records { has_text: true, .. }
        )
    }
}

/// The format of records that its extension stands for.
pub(super) fn shard_format(path: &Path) -> Option<Format> {
    Format::named_by(path).filter(|&format| format != Format::Text)
}

pub(super) fn is_named_as_shard(file: &Source) -> bool {
    shard_format(file.path()).is_some()
}

/// Whether its extension says something, but not that it holds records.
pub(super) fn is_misnamed(file: &Source) -> bool {
    !is_named_as_shard(file) && !kind_by_name(file).is_empty()
}

/// Its extension, under that of a compression. What follows the last dot of `dump.003` or of
/// `news.2024-05-01.gz` only tells shards apart, and counts as none.
pub(super) fn kind_by_name(file: &Source) -> String {
    let extension = extension(strip_extension(file.path()));
    let digit_count = extension.bytes().filter(u8::is_ascii_digit).count();
    let is_serial = digit_count == extension.len() || digit_count > 2;
    if is_serial { String::new() } else { extension }
}

pub(super) fn is_numbered(file: &Source) -> bool {
    let name = file.path().file_name().unwrap_or_default();
    name.as_encoded_bytes().iter().any(u8::is_ascii_digit)
}

/// Whether it is a README that starts with YAML, as the card of a data set on a hub does.
pub(super) fn is_data_set_card(file: &Source) -> bool {
    let name = file.path().file_name().unwrap_or_default();
    name.eq_ignore_ascii_case("README.md") && start_of(file).starts_with(b"---")
}

pub(super) fn is_lfs_pointer(file: &Source) -> bool {
    // A pointer's length varies only with the digits of a size, which spares opening other files.
    (125..=145).contains(&file.len()) && signature::is_lfs_pointer(&start_of(file))
}

/// Empty if the file cannot be read, which the scan will report.
fn start_of(file: &Source) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = file.reader(0).take(256).read_to_end(&mut bytes);
    bytes
}
