//! Fewer keys, or shorter values.

use super::for_each_batch;
use crate::{
    Family, Guarantee, HashFunction, ParameterError, Property, SeedReader, SeedSpace, Shift,
    Universe,
};

/// A family on its first keys only, with its values reduced modulo a divisor of their number: for
/// bit strings, their low bits.
///
/// **Guarantee.** The family's own, except for min-wise error, loads and collisions if values are cut.
///
/// **Seed and cost.** The family's own.
///
/// ```
/// use minwise_kwise::{Family, Polynomial, Truncated, Universe};
///
/// let buckets = Truncated::with_values(Polynomial::new(5)?, Universe::with_bits(10)?)?;
/// assert_eq!((buckets.values().size(), buckets.independence()), (1024, 5));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Truncated<F> {
    family: F,
    keys: Universe,
    values: Universe,
}

impl<F: Family> Truncated<F> {
    /// `family` with no more `keys` than it has, and a number of `values` that divides its own.
    pub fn new(family: F, keys: Universe, values: Universe) -> Result<Self, ParameterError> {
        if keys > family.keys() {
            let valid = format!("at most {}, the family's number of keys", family.keys());
            return Err(ParameterError::new("the number of keys", keys, valid));
        }
        if !family.values().size().is_multiple_of(values.size()) {
            let valid = format!(
                "a divisor of {}, the family's number of values",
                family.values()
            );
            return Err(ParameterError::new("the number of values", values, valid));
        }
        Ok(Self {
            family,
            keys,
            values,
        })
    }

    /// `family` with all its keys.
    pub fn with_values(family: F, values: Universe) -> Result<Self, ParameterError> {
        let keys = family.keys();
        Self::new(family, keys, values)
    }

    fn is_cut(&self) -> bool {
        self.values != self.family.values()
    }
}

impl<F: Family> Family for Truncated<F> {
    type Function = TruncatedFunction<F::Function>;

    fn name(&self) -> String {
        format!(
            "truncated({};{};{})",
            self.family.name(),
            self.keys,
            self.values
        )
    }

    fn keys(&self) -> Universe {
        self.keys
    }

    fn values(&self) -> Universe {
        self.values
    }

    fn seed_space(&self) -> SeedSpace {
        self.family.seed_space()
    }

    fn independence(&self) -> u32 {
        self.family.independence()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::MinWise { .. } | Property::MaxLoad { .. } | Property::Collision
                if self.is_cut() =>
            {
                Guarantee::None
            }
            _ => self.family.guarantee(property),
        }
    }

    fn function_bytes(&self) -> u64 {
        self.family.function_bytes()
    }

    fn shift(&self) -> Option<Shift> {
        self.family.shift().map(|shift| {
            if self.is_cut() {
                shift.trailing()
            } else {
                shift
            }
        })
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        TruncatedFunction {
            function: self.family.read(seed),
            keys: self.keys,
            values: self.values,
        }
    }
}

/// A member of a [`Truncated`] family.
#[derive(Clone, Debug)]
pub struct TruncatedFunction<H> {
    function: H,
    keys: Universe,
    values: Universe,
}

impl<H: HashFunction> HashFunction for TruncatedFunction<H> {
    fn hash(&self, key: u64) -> u64 {
        self.values
            .reduce(self.function.hash(self.keys.reduce(key)))
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        for_each_batch(self.keys, keys, values, |keys, values| {
            self.function.hash_many(keys, values);
            self.values.reduce_all(values);
        });
    }
}
