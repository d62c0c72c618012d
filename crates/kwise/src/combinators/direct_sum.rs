//! The sum of two independent functions.

use super::Both;
use crate::{
    Family, Guarantee, HashFunction, ParameterError, Property, SeedReader, SeedSpace, Shift,
    Universe,
};

/// x ↦ f(x) + g(x): XOR if the number of values is a power of two, and addition modulo it otherwise.
/// The keys are those that both families have.
///
/// **Guarantee.** The better of the two, for independence, bias, rectangles and branching programs:
/// with one function fixed, the sum only permutes each key's values under the other. That does not
/// hold for min-wise error or loads, which follow only through those.
///
/// **Seed and cost.** Those of both.
///
/// ```
/// use minwise_kwise::{DirectSum, Family, Polynomial, Tabulation};
///
/// let sum = DirectSum::new(Tabulation::new(64, 64, 8)?, Polynomial::new(13)?)?;
/// assert_eq!(sum.name(), "tabulation+polynomial:t=13");
/// assert_eq!(sum.independence(), 13);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DirectSum<A, B>(A, B);

impl<A: Family, B: Family> DirectSum<A, B> {
    /// The sum of two families with the same values.
    pub fn new(first: A, second: B) -> Result<Self, ParameterError> {
        if first.values() != second.values() {
            let valid = format!("that of the first, {}", first.values());
            return Err(ParameterError::new(
                "the second term's number of values",
                second.values(),
                valid,
            ));
        }
        Ok(Self(first, second))
    }
}

impl<A: Family, B: Family> Family for DirectSum<A, B> {
    type Function = DirectSumFunction<A::Function, B::Function>;

    fn name(&self) -> String {
        format!("{}+{}", self.0.name(), self.1.name())
    }

    fn keys(&self) -> Universe {
        self.0.keys().min(self.1.keys())
    }

    fn values(&self) -> Universe {
        self.0.values()
    }

    fn seed_space(&self) -> SeedSpace {
        self.0.seed_space() * self.1.seed_space()
    }

    fn independence(&self) -> u32 {
        self.0.independence().max(self.1.independence())
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::Bias { .. } | Property::Rectangle | Property::Program { .. } => {
                self.0.guarantee(property).best(self.1.guarantee(property))
            }
            Property::MinWise { .. } | Property::MaxLoad { .. } | Property::Collision => {
                Guarantee::None
            }
        }
    }

    fn function_bytes(&self) -> u64 {
        self.0
            .function_bytes()
            .saturating_add(self.1.function_bytes())
    }

    fn shift(&self) -> Option<Shift> {
        let matches = |shift: &Shift| shift.trailing() == Shift::of(self.values());
        let second = || self.1.shift().filter(matches).map(Shift::trailing);
        self.0.shift().filter(matches).or_else(second)
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        let terms = Both {
            keys: self.keys(),
            first: self.0.read(seed),
            second: self.1.read(seed),
        };
        DirectSumFunction {
            terms,
            values: self.values(),
        }
    }
}

/// A member of a [`DirectSum`].
#[derive(Clone, Debug)]
pub struct DirectSumFunction<A, B> {
    terms: Both<A, B>,
    values: Universe,
}

impl<A, B> DirectSumFunction<A, B> {
    fn add(&self, a: u64, b: u64) -> u64 {
        if self.values.bits().is_some() {
            return a ^ b;
        }
        let room = self.values.largest() - a;
        if b <= room { a + b } else { b - room - 1 }
    }
}

impl<A: HashFunction, B: HashFunction> HashFunction for DirectSumFunction<A, B> {
    fn hash(&self, key: u64) -> u64 {
        self.terms.hash(key, |a, b| self.add(a, b))
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.terms.hash_many(keys, values, |a, b| self.add(a, b));
    }
}
