//! Telling from its first bytes what a file is that cannot be read, so that the error names the cause.

use std::path::Path;

use crate::format::extension;

/// Enough to tell any kind of file: tar's signature comes last.
pub(crate) const BYTES: u64 = 265;

pub(crate) const ENCRYPTED_PARQUET: &str = "encrypted Parquet; decrypt it first";
pub(crate) const BINARY: &str = "this is a binary file, not text";
pub(crate) const LFS_POINTER: &str =
    "this is a Git LFS pointer, not the file that it stands for; run `git lfs pull`";

/// What the file at `path` is, if it is of a well-known kind that is not read here.
pub(crate) fn unreadable(head: &[u8], path: &Path) -> Option<&'static str> {
    match head {
        [b'P', b'A', b'R', b'E', rest @ ..] if is_parquet_body(rest) => Some(ENCRYPTED_PARQUET),
        // A continuation mark, and the length of the schema.
        [0xFF, 0xFF, 0xFF, 0xFF, _, _, _, 0, ..] => Some("an Arrow stream; save it as Parquet"),
        _ => marked(head).or_else(|| unmarked(head, path)),
    }
}

pub(crate) fn is_parquet(head: &[u8]) -> bool {
    head.strip_prefix(b"PAR1").is_some_and(is_parquet_body)
}

/// A page header and a footer start with 0x15, and an encrypted one with its length in four bytes.
fn is_parquet_body(bytes: &[u8]) -> bool {
    matches!(bytes, [0x15 | 0, ..] | [_, _, _, 0, ..])
}

pub(crate) fn is_lfs_pointer(head: &[u8]) -> bool {
    head.starts_with(b"version https://git-lfs.github.com/spec/v1")
}

/// Whether it starts as a picture or a PDF does, or has more control characters than any text.
///
/// A few texts pass too, so this only chooses the words for a file that is refused anyway.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(1024)];
    let starts: [&[u8]; _] = [b"\x89PNG", b"\xFF\xD8\xFF", b"%PDF-", b"\x7FELF"];
    let is_control = |byte: &&u8| **byte < b' ' && !byte.is_ascii_whitespace() && **byte != 0x1B;
    starts.iter().any(|start| head.starts_with(start))
        || head.contains(&0)
        || 20 * head.iter().filter(is_control).count() > head.len()
}

fn marked(head: &[u8]) -> Option<&'static str> {
    let signatures: [(usize, &[u8], &str); _] = [
        (0, b"\xFD7zXZ\0", "xz; pipe it through `xz -dc`"),
        (4, b"1AY&SY", "bzip2; pipe it through `bzip2 -dc`"),
        (0, b"\x04\x22\x4D\x18", "LZ4; pipe it through `lz4 -dc`"),
        (0, b"LZIP\x01", "lzip; pipe it through `lzip -dc`"),
        (0, b"\x89LZO\0", "LZO; pipe it through `lzop -dc`"),
        (
            0,
            b"\x1F\x9D",
            "from `compress`; pipe it through `gzip -dc`",
        ),
        (0, b"7z\xBC\xAF\x27\x1C", "a 7z archive; unpack it first"),
        (0, b"\x1F\x8B", "compressed twice; undo one layer first"),
        (
            0,
            b"PK\x03\x04",
            "a zip archive or a workbook; unpack it, or save it as CSV",
        ),
        (0, b"\xD0\xCF\x11\xE0", "an Office file; save it as CSV"),
        (257, b"ustar\x0000", "a tar archive; unpack it first"),
        (257, b"ustar  \0", "a tar archive; unpack it first"),
        (0, b"ARROW1\0\0", "an Arrow file; save it as Parquet"),
        (0, b"FEA1\0\0\0\0", "a Feather file; save it as Parquet"),
        (0, b"Obj\x01", "an Avro file; save it as Parquet"),
        (
            0,
            b"SQLite format 3\0",
            "an SQLite database; export it as CSV",
        ),
        (0, b"\x93NUMPY", "a NumPy array; save it as Parquet"),
        (0, b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
        (0, b"\0\0\xFE\xFF", "UTF-32; save it as UTF-8"),
    ];
    let holds = |offset: usize, signature| {
        head.get(offset..)
            .is_some_and(|it| it.starts_with(signature))
    };
    let found = signatures.iter().find(|it| holds(it.0, it.1));
    found.map(|it| it.2)
}

/// For kinds with no clear signature. Their names tell them, unless they are text.
fn unmarked(head: &[u8], path: &Path) -> Option<&'static str> {
    let what = match &*extension(path) {
        "br" => "Brotli; pipe it through `brotli -dc`",
        "lzma" => "LZMA; pipe it through `xz -dc`",
        "deflate" | "zz" => "zlib; pipe it through `pigz -dc`",
        "orc" => "an ORC file; save it as Parquet",
        _ => return None,
    };
    let is_binary = str::from_utf8(head).is_err_and(|it| it.error_len().is_some());
    is_binary.then_some(what)
}
