//! Random polynomials.

use minwise_field::{BinaryField, Field};

use crate::family::{BATCH, batches};
use crate::{Family, HashFunction, ParameterError, SeedReader, SeedSpace, Shift, Universe};

/// The t-wise independent family x ↦ c₀ + c₁x + … + c₍t−1₎x^(t−1) over a finite field.
///
/// **Guarantee.** Exactly t-wise independent: t values at distinct keys fit one polynomial.
/// `minwise_minhash::guarantee` turns that into a min-wise error: 1% for t = 13.
///
/// **Seed.** The t coefficients, c₀ first, zero allowed: 64t bits over GF(2^64).
///
/// **Cost.** t − 1 products a key. Over GF(2^64), `hash_many` is vectorised and needs fewer: 10
/// for t = 13, and about 3t/5 for a large t.
///
/// **Source.** Wegman and Carter, *New hash functions and their use in authentication and set
/// equality*.
///
/// ```
/// use minwise_field::PrimeField;
/// use minwise_kwise::{Family, HashFunction, Polynomial};
///
/// let function = Polynomial::new(5)?.seeded(7);
/// assert_ne!(function.hash(1), function.hash(2));
///
/// let line = Polynomial::over(PrimeField::new(101)?, 2)?.seeded(7);
/// assert_eq!((line.hash(10) + line.hash(30)) % 101, 2 * line.hash(20) % 101);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polynomial<F = BinaryField> {
    field: F,
    independence: u32,
}

impl Polynomial {
    /// The family over GF(2^64) with an `independence` of 1 to 2^20.
    pub fn new(independence: u32) -> Result<Self, ParameterError> {
        Self::over(BinaryField::gf64(), independence)
    }
}

/// `polynomial:t=13`: the least independence whose min-wise error is certified below 1%.
impl Default for Polynomial {
    fn default() -> Self {
        Self {
            field: BinaryField::gf64(),
            independence: 13,
        }
    }
}

impl<F: Field> Polynomial<F> {
    /// The family over `field` with an `independence` of 1 to 2^20; of 1 to 256 over a prime field,
    /// whose seeds take quadratic time to read.
    pub fn over(field: F, independence: u32) -> Result<Self, ParameterError> {
        let is_binary = Universe::up_to(field.max_element()).bits().is_some();
        let most = if is_binary { 1 << 20 } else { 256 };
        ParameterError::check("the independence t", independence, 1..=most)?;
        Ok(Self {
            field,
            independence,
        })
    }
}

impl<F: Field> Family for Polynomial<F> {
    type Function = PolynomialFunction<F>;

    fn name(&self) -> String {
        let t = self.independence;
        match self.keys().bits() {
            Some(64) => format!("polynomial:t={t}"),
            Some(bits) => format!("polynomial:t={t},bits={bits}"),
            None => format!("polynomial:t={t},p={}", self.keys()),
        }
    }

    fn keys(&self) -> Universe {
        Universe::up_to(self.field.max_element())
    }

    fn values(&self) -> Universe {
        self.keys()
    }

    fn seed_space(&self) -> SeedSpace {
        SeedSpace::of(self.values()).pow(self.independence)
    }

    fn independence(&self) -> u32 {
        self.independence
    }

    fn shift(&self) -> Option<Shift> {
        Some(Shift::of(self.values()).leading())
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        let coefficients = (0..self.independence).map(|_| seed.choose(self.values()));
        PolynomialFunction::new(self.field, coefficients.collect())
    }
}

/// A member of [`Polynomial`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolynomialFunction<F = BinaryField> {
    field: F,
    coefficients: Box<[u64]>,
}

impl<F> PolynomialFunction<F> {
    pub(crate) fn new(field: F, coefficients: Box<[u64]>) -> Self {
        Self {
            field,
            coefficients,
        }
    }
}

impl<F: Field> HashFunction for PolynomialFunction<F> {
    #[inline]
    fn hash(&self, key: u64) -> u64 {
        self.field.evaluate(&self.coefficients, key)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.field.evaluate_many(&self.coefficients, keys, values);
    }

    fn hash_each(functions: &[&Self], keys: &[u64], values: &mut [u64]) {
        assert_eq!(functions.len(), keys.len(), "one function a key");
        let mut polynomials: [&[u64]; BATCH] = [&[]; _];
        for ((keys, values), functions) in batches(keys, values).zip(functions.chunks(BATCH)) {
            let field = functions[0].field;
            let mut share_field = true;
            for (polynomial, function) in polynomials.iter_mut().zip(functions) {
                *polynomial = &function.coefficients;
                share_field &= function.field == field;
            }
            if share_field {
                field.evaluate_each(&polynomials[..keys.len()], keys, values);
            } else {
                for ((value, &key), function) in values.iter_mut().zip(keys).zip(functions) {
                    *value = function.hash(key);
                }
            }
        }
    }
}
