//! A family from a closure.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::{Family, Guarantee, HashFunction, Property, SeedReader, SeedSpace, Shift, Universe};

/// Your own family, in a few lines. It composes, is certified and drives sketches like any other.
///
/// Keys and values have 64 bits and nothing is claimed, unless you say otherwise. The library takes
/// your word for what you declare, so check it with `minwise_audit::contract`.
///
/// ```
/// use minwise_kwise::{Custom, Family, HashFunction, SeedSpace};
///
/// let shifts = Custom::new("shift", SeedSpace::with_bits(64), |seed| {
///     let mask = seed.word(64);
///     move |key| key ^ mask
/// })
/// .with_independence(1);
/// let function = shifts.seeded(7);
/// assert_eq!(function.hash(3) ^ function.hash(5), 6);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone)]
pub struct Custom<R> {
    name: String,
    keys: Universe,
    values: Universe,
    seed_space: SeedSpace,
    independence: u32,
    shift: Option<Shift>,
    guarantee: Arc<dyn Fn(Property) -> Guarantee + Send + Sync + RefUnwindSafe>,
    read: R,
}

impl<H: HashFunction, R: Fn(&mut SeedReader) -> H> Custom<R> {
    /// The family whose members `read` builds, taking exactly `seed_space` each time.
    pub fn new(name: impl Into<String>, seed_space: SeedSpace, read: R) -> Self {
        Self {
            name: name.into(),
            keys: Universe::U64,
            values: Universe::U64,
            seed_space,
            independence: 0,
            shift: None,
            guarantee: Arc::new(|_| Guarantee::None),
            read,
        }
    }

    /// Declares the family's exact [`independence`](Family::independence).
    #[must_use]
    pub fn with_independence(self, independence: u32) -> Self {
        Self {
            independence,
            ..self
        }
    }

    /// Declares the keys. Members must reduce any other key modulo their number.
    #[must_use]
    pub fn with_keys(self, keys: Universe) -> Self {
        Self { keys, ..self }
    }

    /// Declares the values. Members must give no other.
    #[must_use]
    pub fn with_values(self, values: Universe) -> Self {
        Self { values, ..self }
    }

    /// Declares the family's [`Shift`].
    #[must_use]
    pub fn with_shift(self, shift: Shift) -> Self {
        Self {
            shift: Some(shift),
            ..self
        }
    }

    /// Declares what you have proved about each property, as [`Family::guarantee`] does.
    #[must_use]
    pub fn with_guarantee(
        self,
        guarantee: impl Fn(Property) -> Guarantee + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self {
            guarantee: Arc::new(guarantee),
            ..self
        }
    }
}

impl<H: HashFunction, R: Fn(&mut SeedReader) -> H> Family for Custom<R> {
    type Function = H;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn keys(&self) -> Universe {
        self.keys
    }

    fn values(&self) -> Universe {
        self.values
    }

    fn seed_space(&self) -> SeedSpace {
        self.seed_space.clone()
    }

    fn independence(&self) -> u32 {
        self.independence
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        (self.guarantee)(property)
    }

    fn shift(&self) -> Option<Shift> {
        self.shift
    }

    fn read(&self, seed: &mut SeedReader) -> H {
        (self.read)(seed)
    }
}

impl<R> fmt::Debug for Custom<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Custom").field(&self.name).finish()
    }
}
