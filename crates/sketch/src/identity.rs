//! What made a sketch. Sketches made differently must never be compared.

use std::sync::Arc;

use minwise_kwise::{Family, Fingerprinter, ParameterError, SeedChoice, SeedSpace, Universe};

use crate::{bottom_k, fast, weighted};

/// A sketch's construction, size, hash functions and tokenizer. Clones share one copy.
#[derive(Clone, Debug)]
pub struct Identity(Arc<Fields>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fields {
    pub(crate) kind: String,
    pub(crate) family: String,
    pub(crate) independence: u32,
    pub(crate) keys: Universe,
    pub(crate) values: Universe,
    pub(crate) seed: SeedChoice,
    pub(crate) size: usize,
    pub(crate) tokenizer: String,
}

impl From<Fields> for Identity {
    fn from(fields: Fields) -> Self {
        Self(Arc::new(fields))
    }
}

impl Identity {
    pub(crate) fn new(kind: &str, family: &impl Family, size: usize, seed: SeedChoice) -> Self {
        Self::from(Fields {
            kind: kind.into(),
            family: family.name(),
            independence: family.independence(),
            keys: family.keys(),
            values: family.values(),
            seed,
            size,
            tokenizer: String::new(),
        })
    }

    /// Shares one copy with this thread's last, if that is equal. Each stored sketch spells out its
    /// seed, which may be far larger than the sketch.
    #[cfg(feature = "serde")]
    pub(crate) fn shared(fields: Fields) -> Self {
        use std::cell::Cell;
        use std::sync::Weak;

        thread_local!(static LAST: Cell<Weak<Fields>> = const { Cell::new(Weak::new()) });
        let last = LAST.take().upgrade().filter(|last| **last == fields);
        let fields = last.unwrap_or_else(|| Arc::new(fields));
        LAST.set(Arc::downgrade(&fields));
        Self(fields)
    }

    /// The construction, such as `fast`, `k-mins`, `bottom-k` or `weighted`.
    pub fn kind(&self) -> &str {
        &self.fields().kind
    }

    /// The name of the hash family.
    pub fn family(&self) -> &str {
        &self.fields().family
    }

    /// The seed of all the hash functions.
    pub fn seed(&self) -> &SeedChoice {
        &self.fields().seed
    }

    /// The size of a sketch: its number of slots or of attempts, or its k.
    pub fn size(&self) -> usize {
        self.fields().size
    }

    /// An opaque tag for how keys were made; empty unless the sketcher was given one.
    pub fn tokenizer(&self) -> &str {
        &self.fields().tokenizer
    }

    /// Names the first difference between the two, if there is one.
    pub fn check(&self, other: &Self) -> Result<(), Mismatch> {
        if self == other {
            return Ok(());
        }
        let (ours, theirs) = (self.fields(), other.fields());
        let (what, describe): (_, fn(&Fields) -> String) = if ours.kind != theirs.kind {
            ("kind", |it| format!("{:?}", it.kind))
        } else if ours.family != theirs.family {
            ("hash family", |it| format!("{:?}", it.family))
        } else if ours.size != theirs.size {
            ("size", |it| match &*it.kind {
                "l0" | "graph" => format!("{} attempts", it.size),
                _ => format!("{} slots", it.size),
            })
        } else if ours.seed != theirs.seed {
            ("seed", |it| describe_seed(&it.seed))
        } else if ours.tokenizer != theirs.tokenizer {
            ("tokenizer", |it| format!("{:?}", it.tokenizer))
        } else {
            ("hash family, under one name", |it| {
                let (t, keys, values) = (it.independence, it.keys, it.values);
                format!("{t}-wise from {keys} keys to {values} values")
            })
        };
        Err(Mismatch::new(what, describe(ours), describe(theirs)))
    }

    /// Whether the seed [looks random](SeedSpace::looks_random), without which nothing is stated as proved.
    pub(crate) fn has_random_seed(&self) -> bool {
        let fields = self.fields();
        let SeedChoice::Explicit(seed) = &fields.seed else {
            return true;
        };
        // A stored sketch does not know its seed space, but t independent values take at least their own bits.
        let function_count = match self.kind() {
            fast::KIND => fields.size.div_ceil(fast::rounds_per_hash(fields.values)),
            bottom_k::KIND | weighted::KIND => 1,
            _ => fields.size,
        };
        let each = u64::from(fields.independence) * u64::from(fields.values.size().ilog2());
        let functions = SeedSpace::with_bits(each.saturating_mul(function_count as u64));
        (Fingerprinter::seed_space() * functions).looks_random(seed)
    }

    /// Fails unless the construction is one of `kinds`.
    pub(crate) fn check_kind(&self, kinds: &[&str]) -> Result<(), ParameterError> {
        if kinds.contains(&self.kind()) {
            return Ok(());
        }
        let kind = format!("{:?}", self.kind());
        Err(ParameterError::new(
            "the kind of sketch",
            kind,
            kinds.join(" or "),
        ))
    }

    #[inline]
    pub(crate) fn fields(&self) -> &Fields {
        &self.0
    }

    pub(crate) fn with_tokenizer(&self, tokenizer: String) -> Self {
        Self::from(Fields {
            tokenizer,
            ..self.fields().clone()
        })
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.fields() == other.fields()
    }
}

impl Eq for Identity {}

pub(crate) fn describe_seed(seed: &SeedChoice) -> String {
    match seed {
        SeedChoice::Expanded(number) => number.to_string(),
        SeedChoice::Explicit(seed) => match seed.to_string() {
            digits if digits.len() <= 16 => format!("0x{digits}"),
            digits => format!("0x{digits:.8}…{}", &digits[digits.len() - 8..]),
        },
        other => format!("{other:?}"),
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

impl Mismatch {
    /// Fails unless the two values of `what` are equal.
    pub(crate) fn check<T>(what: &'static str, ours: T, theirs: T) -> Result<(), Self>
    where
        T: PartialEq + ToString,
    {
        if ours == theirs {
            return Ok(());
        }
        Err(Self::new(what, ours, theirs))
    }

    pub(crate) fn new(what: &'static str, ours: impl ToString, theirs: impl ToString) -> Self {
        Self {
            what,
            ours: ours.to_string(),
            theirs: theirs.to_string(),
        }
    }
}
