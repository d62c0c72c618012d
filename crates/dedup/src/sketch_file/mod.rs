//! Sketch files: Parquet, with a row for each document. `docs/formats.md` describes the format.

pub(crate) mod against;
mod read;
mod search;
mod write;

pub use against::Known;
pub use read::SketchFile;
pub use search::Found;
pub use write::SketchWriter;

const VERSION: u32 = 1;
const VERSION_KEY: &str = "minwise.version";
const IDENTITY_KEY: &str = "minwise.identity";
const SCHEMA: &str = "message sketches {
    required binary id (STRING);
    required binary sketch;
    required int32 checksum;
}";

/// A document, as it lies in a file.
#[derive(Clone, Copy)]
struct Row<'a> {
    id: &'a str,
    /// Each slot, little-endian.
    slots: &'a [[u8; 8]],
}

impl Row<'_> {
    fn slots(&self) -> impl Iterator<Item = u64> {
        self.slots.iter().copied().map(u64::from_le_bytes)
    }
}

/// The CRC-32 of a file's identity, a row's id and its sketch, one after the other. So it catches
/// damage to any of them, and a row that strayed in from a file of other sketches.
struct Checksum(crc32fast::Hasher);

impl Checksum {
    fn new(identity: &str) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(identity.as_bytes());
        Self(hasher)
    }

    fn of(&self, id: &[u8], sketch: &[u8]) -> i32 {
        let mut hasher = self.0.clone();
        hasher.update(id);
        hasher.update(sketch);
        hasher.finalize().cast_signed()
    }
}
