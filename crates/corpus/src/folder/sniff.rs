//! What the name and the first bytes of a file in a folder say about it.

use std::io::{self, Read};
use std::path::Path;

use crate::compression::strip_extension;
use crate::content::Content;
use crate::cutter::{Block, Cutter};
use crate::format::extension;
use crate::formats::parquet::Parquet;
use crate::formats::{Record, json, table};
use crate::head::Head;
use crate::records::newline;
use crate::source::Source;
use crate::{Error, Format, ReadOptions, signature};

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
        let head = match Content::open(file, options.encoding) {
            Ok(content) if content.is_parquet => {
                let opened = Parquet::open(file.clone(), options);
                let has_text = !matches!(opened, Err(Error::NoTextField { .. }));
                return Self::records(Format::Parquet, has_text);
            }
            content => content.and_then(Head::read),
        };
        let head = match head {
            Ok(head) if !signature::is_lfs_pointer(&head.bytes) => head,
            _ => return Self::Unreadable,
        };
        let newline = newline(head.line_end(true));
        let is_table_expected = [options.format, shard_format(file.path())]
            .iter()
            .any(|it| matches!(it, Some(Format::Csv | Format::Tsv)));
        if head.is_blank() {
            Self::Blank
        } else if is_mostly_json_lines(&head, options) {
            Self::records(Format::Json, true)
        } else if json::is_evident(&head) {
            Self::of_json(file, &head, options).unwrap_or(Self::Unreadable)
        } else if table::is_evident(&head, newline, options)
            || (is_table_expected && table::has_text_column(&head, newline, options))
        {
            Self::records(Format::Csv, true)
        } else {
            Self::Other
        }
    }

    fn records(format: Format, has_text: bool) -> Self {
        Self::Records { format, has_text }
    }

    /// This reads on past the `head`, since one record may be longer.
    fn of_json(file: &Source, head: &Head, options: &ReadOptions) -> io::Result<Self> {
        let (content, framer) = (
            Content::open(file, options.encoding)?,
            json::Values::default(),
        );
        let mut cutter = Cutter::new(content, Box::new(framer), (head.encoding, b'\n'), options);
        let (mut block, mut has_more) = (Block::default(), true);
        let (mut count, mut has_text) = (0, false);
        while has_more && count < 2 {
            has_more = cutter.next(&mut block)?;
            for frame in block.frames.iter().take(RECORDS_SEARCHED) {
                // One that is over the limit has no bytes, and gets the benefit of the doubt.
                if frame.bytes.is_empty() {
                    return Ok(Self::records(Format::Json, true));
                }
                count += 1;
                has_text |= is_record(&block.bytes[frame.bytes.clone()], head, options);
            }
        }
        Ok(match head.bytes.trim_ascii_start() {
            [b'{', ..] if count == 1 => Self::Object { has_text },
            _ => Self::records(Format::Json, has_text),
        })
    }

    pub(super) fn has_text(self) -> bool {
        matches!(
            self,
            Self::Object { has_text: true } | Self::Records { has_text: true, .. }
        )
    }
}

/// Whether `json` is an object with the text field.
fn is_record(json: &[u8], head: &Head, options: &ReadOptions) -> bool {
    let (json, mut record) = (head.encoding.decode_lossily(json), Record::default());
    json::parse(&json, options, &mut record).is_ok() && record.has_text_field
}

/// Whether it has several lines, and at least half of the first are records. The very first may be broken.
fn is_mostly_json_lines(head: &Head, options: &ReadOptions) -> bool {
    let lines = head
        .bytes
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii);
    let lines = Vec::from_iter(lines.filter(|it| !it.is_empty()).take(RECORDS_SEARCHED));
    let records = lines
        .iter()
        .filter(|it| it.starts_with(b"{") && is_record(it, head, options));
    lines.len() > 1 && 2 * records.count() >= lines.len()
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
