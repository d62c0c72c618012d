//! The stored form of a Bloom filter. `docs/formats.md` describes it.

use base64::prelude::{BASE64_STANDARD, Engine};
use minwise_kwise::{HashFunction, ParameterError, Universe};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{BloomFilter, BloomShape, Functions, probe_keys};
use crate::BinnedFunction;

const VERSION: u32 = 1;

/// Whatever fills 64 bits is written as text, since many readers of JSON round a number to 53.
#[derive(Serialize, Deserialize)]
#[serde(rename = "BloomFilter")]
struct Stored<H> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    segments: u32,
    segment_bits: u64,
    double_hashing: bool,
    /// Each with the largest value of its family.
    functions: Vec<(H, String)>,
    insertions: u64,
    words: String,
    checksum: u32,
}

/// Fails before any field of a newer format can cause a less helpful error.
fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format!(
            "the Bloom filter has format version {other}, but this release of minwise reads {VERSION}"
        ))),
    }
}

impl<H: HashFunction + Serialize> Serialize for BloomFilter<H> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let functions = self.functions.all().iter();
        let bytes = Vec::from_iter(self.words.iter().flat_map(|word| word.to_le_bytes()));
        let stored = Stored {
            version: VERSION,
            segments: self.shape.segments(),
            segment_bits: self.shape.segment_bits(),
            double_hashing: matches!(self.functions, Functions::Double(_)),
            functions: functions
                .map(|it| (&it.function, it.values.largest().to_string()))
                .collect(),
            insertions: self.insertions,
            words: BASE64_STANDARD.encode(bytes),
            checksum: checksum(self),
        };
        stored.serialize(serializer)
    }
}

impl<'de, H: HashFunction + Deserialize<'de>> Deserialize<'de> for BloomFilter<H> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        load(Stored::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

/// The functions count by their values, so that the sum does not depend on how they are stored.
fn checksum(filter: &BloomFilter<impl HashFunction>) -> u32 {
    let counts = [
        filter.shape.segments().into(),
        filter.shape.segment_bits(),
        filter.insertions,
    ];
    let is_double = u64::from(matches!(filter.functions, Functions::Double(_)));
    let functions = filter.functions.all().iter();
    let values = functions.flat_map(|function| probe_keys().map(|key| function.hash(key)));
    let mut sum = crc32fast::Hasher::new();
    for word in counts
        .into_iter()
        .chain([is_double])
        .chain(values)
        .chain(filter.words.iter().copied())
    {
        sum.update(&word.to_le_bytes());
    }
    sum.finalize()
}

fn words(text: &str, shape: BloomShape) -> Result<Vec<u64>, ParameterError> {
    let bytes = BASE64_STANDARD.decode(text).map_err(|cause| {
        ParameterError::new(
            "the text of the words",
            format!("damaged ({cause})"),
            "base64",
        )
    })?;
    ParameterError::check_matches(
        "the number of bytes in the words",
        bytes.len() as u64,
        8 * shape.bits().div_ceil(64),
        "which its segments fill",
    )?;
    Ok(bytes
        .as_chunks()
        .0
        .iter()
        .map(|&word| u64::from_le_bytes(word))
        .collect())
}

fn load<H: HashFunction>(stored: Stored<H>) -> Result<BloomFilter<H>, ParameterError> {
    let shape = BloomShape::new(stored.segments, stored.segment_bits)?;
    // This comes first, so that a short file cannot ask for much memory.
    let words = words(&stored.words, shape)?;
    let functions = stored
        .functions
        .into_iter()
        .map(|it| binned(it, shape.segment_bits()));
    let functions = functions.collect::<Result<Vec<_>, _>>()?;
    let empty = if stored.double_hashing {
        let not_two = |given: Vec<_>| {
            ParameterError::new(
                "the number of functions",
                given.len(),
                "2 for double hashing",
            )
        };
        BloomFilter::new(shape, functions.try_into().map_err(not_two)?)?
    } else {
        BloomFilter::independent(shape, functions)?
    };
    let filter = BloomFilter {
        words,
        insertions: stored.insertions,
        ..empty
    };
    ParameterError::check_matches(
        "the checksum",
        stored.checksum,
        checksum(&filter),
        "which is that of the contents: the filter is damaged",
    )?;
    Ok(filter)
}

/// A function cannot tell its range, so the one that is stored is compared with some of its values.
fn binned<H: HashFunction>(
    (function, largest): (H, String),
    bins: u64,
) -> Result<BinnedFunction<H>, ParameterError> {
    const WHAT: &str = "a function's largest value";
    let largest = largest
        .parse()
        .map_err(|_| ParameterError::new(WHAT, format!("{largest:?}"), "a decimal number"))?;
    let seen = probe_keys()
        .map(|key| function.hash(key))
        .fold(bins - 1, u64::max);
    ParameterError::check(WHAT, largest, seen..=u64::MAX)?;
    Ok(BinnedFunction {
        function,
        values: Universe::up_to(largest),
        bins,
    })
}
