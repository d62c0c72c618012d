//! The stored form of a Bloom filter. `docs/formats.md` describes it.

use minwise_kwise::{HashFunction, ParameterError, Universe};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{BloomFilter, BloomShape, Functions, probe_keys};
use crate::BinnedFunction;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "BloomFilter")]
struct Stored<H, W> {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    segments: u32,
    segment_bits: u64,
    double_hashing: bool,
    /// Each with the largest value of its family.
    functions: Vec<(H, u64)>,
    insertions: u64,
    words: W,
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
        let stored = Stored {
            version: VERSION,
            segments: self.shape.segments(),
            segment_bits: self.shape.segment_bits(),
            double_hashing: matches!(self.functions, Functions::Double(_)),
            functions: functions
                .map(|it| (&it.function, it.values.largest()))
                .collect(),
            insertions: self.insertions,
            words: &self.words,
        };
        stored.serialize(serializer)
    }
}

impl<'de, H: HashFunction + Deserialize<'de>> Deserialize<'de> for BloomFilter<H> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        load(Stored::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

fn load<H: HashFunction>(stored: Stored<H, Vec<u64>>) -> Result<BloomFilter<H>, ParameterError> {
    let shape = BloomShape::new(stored.segments, stored.segment_bits)?;
    // This comes first, so that a short file cannot ask for much memory.
    let (given, needed) = (stored.words.len() as u64, shape.bits().div_ceil(64));
    ParameterError::check_matches(
        "the number of words",
        given,
        needed,
        "which its segments fill",
    )?;
    let last_word = stored.words[stored.words.len() - 1];
    ParameterError::check(
        "the last word",
        last_word,
        0..=u64::MAX >> (64 * needed - shape.bits()),
    )?;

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
    Ok(BloomFilter {
        words: stored.words,
        insertions: stored.insertions,
        ..empty
    })
}

/// A function cannot tell its range, so the one that is stored is compared with some of its values.
fn binned<H: HashFunction>(
    (function, largest): (H, u64),
    bins: u64,
) -> Result<BinnedFunction<H>, ParameterError> {
    let seen = probe_keys()
        .map(|key| function.hash(key))
        .fold(bins - 1, u64::max);
    ParameterError::check("a function's largest value", largest, seen..=u64::MAX)?;
    Ok(BinnedFunction {
        function,
        values: Universe::up_to(largest),
        bins,
    })
}
