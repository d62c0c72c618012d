//! Making a footer fit for the `parquet` crate, by walking it as Thrift's compact protocol.
//!
//! That crate decodes a schema by recursion, with no limit, and a stack overflow cannot be caught. It
//! also refuses metadata that is not UTF-8, which pyarrow and DuckDB write if they are given any.

/// The field of `FileMetaData` that lists the schema's nodes, depth first.
const SCHEMA_FIELD: u64 = 2;
/// The field of `FileMetaData` that lists keys and their values.
const METADATA_FIELD: u64 = 5;
/// The field of `FileMetaData` that only a file with encrypted columns has.
const ENCRYPTION_FIELD: u64 = 8;
/// The field of a node that counts its children.
const CHILDREN_FIELD: u64 = 5;
/// How deep a node's own description may be.
const MAX_VALUE_DEPTH: usize = 16;

const I32: u8 = 5;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

/// The most groups that any node is in, or nothing if the footer is damaged.
pub(super) fn schema_depth(footer: &[u8]) -> Option<usize> {
    let mut thrift = Thrift::at(footer, SCHEMA_FIELD, LIST)?;
    // How many children of each open group are still to come.
    let (mut open, mut deepest) = (Vec::<u64>::new(), 0);
    for _ in 0..thrift.list()?.0 {
        deepest = deepest.max(open.len());
        if let Some(left) = open.last_mut() {
            *left -= 1;
        }
        open.push(thrift.children()?);
        while open.pop_if(|left| *left == 0).is_some() {}
    }
    Some(deepest)
}

pub(super) fn has_encrypted_columns(footer: &[u8]) -> bool {
    Thrift::at(footer, ENCRYPTION_FIELD, STRUCT).is_some()
}

/// The footer without its pairs of metadata that are not UTF-8, if it has any.
pub(super) fn without_binary_metadata(footer: &[u8]) -> Option<Vec<u8>> {
    let mut thrift = Thrift::at(footer, METADATA_FIELD, LIST)?;
    let before = &footer[..footer.len() - thrift.0.len()];
    let (pair_count, mut texts) = (thrift.list()?.0, Vec::new());
    for _ in 0..pair_count {
        let pair = thrift.0;
        if thrift.is_text_pair()? {
            texts.push(&pair[..pair.len() - thrift.0.len()]);
        }
    }
    // The long form of a list's header suits any length.
    let (mut header, mut length) = (vec![0xF0 | STRUCT], texts.len());
    while length >= 0x80 {
        header.push(length as u8 | 0x80);
        length >>= 7;
    }
    header.push(length as u8);
    let is_changed = texts.len() as u64 != pair_count;
    is_changed.then(|| [before, &header, &texts.concat(), thrift.0].concat())
}

struct Thrift<'a>(&'a [u8]);

impl<'a> Thrift<'a> {
    /// Goes to this `field` of the footer, if it has the `wanted` type.
    fn at(footer: &'a [u8], field: u64, wanted: u8) -> Option<Self> {
        let (mut thrift, mut id) = (Self(footer), 0);
        loop {
            match thrift.field(&mut id)? {
                kind if (id, kind) == (field, wanted) => return Some(thrift),
                kind => thrift.skip(kind, 0)?,
            }
        }
    }

    /// Reads a key and its value.
    fn is_text_pair(&mut self) -> Option<bool> {
        let mut is_text = true;
        loop {
            match self.field(&mut 0)? {
                0 => return Some(is_text),
                BINARY => is_text &= str::from_utf8(self.binary()?).is_ok(),
                kind => self.skip(kind, 0)?,
            }
        }
    }

    /// Reads a node.
    fn children(&mut self) -> Option<u64> {
        let (mut id, mut children) = (0, 0);
        loop {
            match self.field(&mut id)? {
                0 => return Some(children),
                I32 if id == CHILDREN_FIELD => children = varint(&mut self.0)? >> 1,
                kind => self.skip(kind, 0)?,
            }
        }
    }

    /// Moves `id` on to a struct's next field, and returns that field's type: 0 at the end.
    fn field(&mut self, id: &mut u64) -> Option<u8> {
        let byte = self.byte()?;
        *id = match byte {
            1..0x10 => varint(&mut self.0)? >> 1,
            _ => id.saturating_add(u64::from(byte >> 4)),
        };
        Some(byte & 0xF)
    }

    /// A list's length and the type of its items.
    fn list(&mut self) -> Option<(u64, u8)> {
        let byte = self.byte()?;
        let length = if byte < 0xF0 {
            u64::from(byte >> 4)
        } else {
            varint(&mut self.0)?
        };
        Some((length, byte & 0xF))
    }

    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        let length = match kind {
            _ if depth > MAX_VALUE_DEPTH => return None,
            // A field's type is its value if that is true or false.
            1 | 2 => 0,
            3 => 1,
            4..=6 => return varint(&mut self.0).map(drop),
            7 => 8,
            BINARY => return self.binary().map(drop),
            LIST => {
                let (length, kind) = self.list()?;
                let kind = if matches!(kind, 1 | 2) { 3 } else { kind };
                return (0..length).try_for_each(|_| self.skip(kind, depth + 1));
            }
            STRUCT => loop {
                match self.field(&mut 0)? {
                    0 => break 0,
                    kind => self.skip(kind, depth + 1)?,
                }
            },
            _ => return None,
        };
        self.0.split_off(..length).map(drop)
    }

    fn binary(&mut self) -> Option<&'a [u8]> {
        let length = varint(&mut self.0)?;
        self.0.split_off(..usize::try_from(length).ok()?)
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }
}

/// Takes a number of seven bits a byte off the front of `bytes`.
pub(super) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}
