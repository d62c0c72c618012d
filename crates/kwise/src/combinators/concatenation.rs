//! Two independent functions side by side.

use super::Both;
use crate::{
    Family, Guarantee, HashFunction, ParameterError, Property, SeedReader, SeedSpace, Universe,
    bias_guarantee,
};

/// x ↦ f(x) + M · g(x), where f has M values: for bit strings, f in the low bits and g above. The
/// keys are those that both families have.
///
/// **Guarantee.** The worse of the two, for independence and for bias.
///
/// **Seed and cost.** Those of both.
///
/// ```
/// use minwise_kwise::{Concatenation, Family, MultiplyShift, Tabulation};
///
/// let both = Concatenation::new(Tabulation::new(64, 20, 8)?, MultiplyShift::new(64, 12)?)?;
/// assert_eq!((both.values().bits(), both.independence()), (Some(32), 2));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Concatenation<A, B> {
    low: A,
    high: B,
    values: Universe,
}

impl<A: Family, B: Family> Concatenation<A, B> {
    /// Two families with at most 2^64 pairs of values.
    pub fn new(low: A, high: B) -> Result<Self, ParameterError> {
        let pairs = low.values().size().checked_mul(high.values().size());
        let Some(largest) = pairs.and_then(|pairs| u64::try_from(pairs - 1).ok()) else {
            let pairs = format!("{} · {}", low.values(), high.values());
            return Err(ParameterError::new(
                "the number of values",
                pairs,
                "at most 2^64",
            ));
        };
        let values = Universe::up_to(largest);
        Ok(Self { low, high, values })
    }
}

impl<A: Family, B: Family> Family for Concatenation<A, B> {
    type Function = ConcatenationFunction<A::Function, B::Function>;

    fn name(&self) -> String {
        format!("concatenation({};{})", self.low.name(), self.high.name())
    }

    fn keys(&self) -> Universe {
        self.low.keys().min(self.high.keys())
    }

    fn values(&self) -> Universe {
        self.values
    }

    fn seed_space(&self) -> SeedSpace {
        self.low.seed_space() * self.high.seed_space()
    }

    fn independence(&self) -> u32 {
        self.low.independence().min(self.high.independence())
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        let Property::Bias { keys } = property else {
            return Guarantee::None;
        };
        // A parity's bias is the product of its two parts' biases, and one part may be empty.
        let (low, high) = (
            bias_guarantee(&self.low, keys),
            bias_guarantee(&self.high, keys),
        );
        match (low.error(), high.error()) {
            (Some(a), Some(b)) if a < b => high,
            (Some(_), Some(_)) => low,
            _ => Guarantee::None,
        }
    }

    fn function_bytes(&self) -> u64 {
        self.low
            .function_bytes()
            .saturating_add(self.high.function_bytes())
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        let parts = Both {
            keys: self.keys(),
            first: self.low.read(seed),
            second: self.high.read(seed),
        };
        // This wraps only if the high part has a single value, 0.
        let radix = self.low.values().size() as u64;
        ConcatenationFunction { parts, radix }
    }
}

/// A member of a [`Concatenation`].
#[derive(Clone, Debug)]
pub struct ConcatenationFunction<A, B> {
    parts: Both<A, B>,
    radix: u64,
}

impl<A: HashFunction, B: HashFunction> HashFunction for ConcatenationFunction<A, B> {
    fn hash(&self, key: u64) -> u64 {
        self.parts.hash(key, |low, high| low + self.radix * high)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.parts
            .hash_many(keys, values, |low, high| low + self.radix * high);
    }
}
