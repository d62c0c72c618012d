//! What made a sketch. Sketches made differently must never be compared.

use minwise_kwise::SeedChoice;

/// Everything but the keys that a sketch's contents depend on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    pub(crate) family: String,
    pub(crate) seed: SeedChoice,
    pub(crate) slot_count: usize,
    pub(crate) tokenizer: String,
}

impl Identity {
    /// The name of the hash family.
    pub fn family(&self) -> &str {
        &self.family
    }

    /// The seed of all the hash functions.
    pub fn seed(&self) -> &SeedChoice {
        &self.seed
    }

    /// The size of a sketch.
    pub fn slot_count(&self) -> usize {
        self.slot_count
    }

    /// An opaque tag for how keys were made; empty unless the sketcher was given one.
    pub fn tokenizer(&self) -> &str {
        &self.tokenizer
    }

    pub(crate) fn check(&self, other: &Self) -> Result<(), Mismatch> {
        let differ = |what, describe: fn(&Self) -> String| {
            Err(Mismatch {
                what,
                ours: describe(self),
                theirs: describe(other),
            })
        };
        if std::ptr::eq(self, other) {
            Ok(())
        } else if self.family != other.family {
            differ("hash family", |it| format!("{:?}", it.family))
        } else if self.slot_count != other.slot_count {
            differ("size", |it| format!("{} slots", it.slot_count))
        } else if self.seed != other.seed {
            differ("seed", Self::describe_seed)
        } else if self.tokenizer != other.tokenizer {
            differ("tokenizer", |it| format!("{:?}", it.tokenizer))
        } else {
            Ok(())
        }
    }

    fn describe_seed(&self) -> String {
        match &self.seed {
            SeedChoice::Expanded(number) => number.to_string(),
            SeedChoice::Explicit(seed) => format!("0x{:.16}…", seed.to_string()),
            other => format!("{other:?}"),
        }
    }
}

/// Two sketches were not made the same way.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the sketches differ in {what}: {ours} and {theirs}")]
pub struct Mismatch {
    what: &'static str,
    ours: String,
    theirs: String,
}
