//! GF(2^m) for m ≤ 64.

use crate::arch::{Kernel, Simd};
use crate::field::evaluate_one_by_one;
use crate::{Backend, Field, ParameterError, gf64, irreducible};

/// GF(2^m) for 1 ≤ m ≤ 64.
///
/// Bit i of an element is its coefficient of Xⁱ. The modulus is the numerically least irreducible
/// polynomial of degree m. Operations on slices are vectorised when m is 64.
///
/// ```
/// use minwise_field::{BinaryField, Field};
///
/// let field = BinaryField::new(4)?;
/// assert_eq!(field.modulus(), 0b1_0011);
/// assert_eq!(field.mul(0b1000, 0b0010), 0b0011); // X³ · X = X + 1
/// # Ok::<(), minwise_field::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BinaryField {
    bits: u32,
    /// The modulus without its leading term.
    tail: u64,
    backend: Backend,
}

impl BinaryField {
    /// GF(2^`bits`).
    pub fn new(bits: u32) -> Result<Self, ParameterError> {
        ParameterError::check("bits", bits, 1..=64)?;
        Ok(Self {
            bits,
            tail: irreducible::least_tail(bits as usize),
            backend: Backend::active(),
        })
    }

    /// GF(2^64), in which every word is an element.
    pub fn gf64() -> Self {
        Self {
            bits: 64,
            tail: gf64::TAIL,
            backend: Backend::active(),
        }
    }

    /// The same field, computed by `backend`.
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The width m of an element.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The modulus, leading term included.
    pub fn modulus(&self) -> u128 {
        1 << self.bits | u128::from(self.tail)
    }

    /// Sets `sums[i]` to the sum of `weight · row[i]` over the `(weight, row)` pairs of `terms`.
    ///
    /// # Panics
    ///
    /// If a row is shorter than `sums`.
    pub fn combine(&self, terms: &[(u64, &[u64])], sums: &mut [u64]) {
        let long_enough = terms.iter().all(|(_, row)| row.len() >= sums.len());
        assert!(long_enough, "every row needs an element for each sum");
        if self.bits == 64 {
            return self.backend.run(gf64::Combine { terms, sums });
        }
        for (i, sum) in sums.iter_mut().enumerate() {
            let products = terms.iter().map(|&(weight, row)| self.mul(weight, row[i]));
            *sum = products.fold(0, |sum, product| sum ^ product);
        }
    }

    /// The sum of `a[i] · b[i]`.
    ///
    /// # Panics
    ///
    /// If the slices differ in length.
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        assert_eq!(a.len(), b.len(), "a dot product needs equal lengths");
        if self.bits == 64 {
            return self.backend.run(gf64::Dot { a, b });
        }
        a.iter()
            .zip(b)
            .fold(0, |sum, (&a, &b)| sum ^ self.mul(a, b))
    }

    #[inline(always)]
    fn mul_on(&self, simd: impl Simd, a: u64, b: u64) -> u64 {
        let mut product = simd.product(a, b);
        // X^m ≡ tail. The least tails are so short that this ends after two folds.
        loop {
            let low = self.element(product as u64);
            let high = (product >> self.bits) as u64;
            if high == 0 {
                return low;
            }
            product = u128::from(low) ^ simd.product(high, self.tail);
        }
    }
}

impl Field for BinaryField {
    #[inline]
    fn max_element(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    #[inline]
    fn element(&self, word: u64) -> u64 {
        word & self.max_element()
    }

    #[inline]
    fn add(&self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline]
    fn sub(&self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline]
    fn mul(&self, a: u64, b: u64) -> u64 {
        self.evaluate(&[0, a], b)
    }

    #[inline]
    fn evaluate(&self, coefficients: &[u64], point: u64) -> u64 {
        if self.bits == 64 {
            return self.backend.narrow().run(gf64::EvaluateOne {
                coefficients,
                point,
            });
        }
        self.backend.run(Evaluate {
            field: self,
            coefficients,
            point: self.element(point),
        })
    }

    fn evaluate_many(&self, coefficients: &[u64], points: &[u64], values: &mut [u64]) {
        if self.bits < 64 {
            return evaluate_one_by_one(self, std::iter::repeat(coefficients), points, values);
        }
        assert_eq!(points.len(), values.len(), "one value a point");
        self.backend.run(gf64::EvaluateMany {
            coefficients,
            points,
            values,
        });
    }

    fn evaluate_each(&self, polynomials: &[&[u64]], points: &[u64], values: &mut [u64]) {
        assert_eq!(polynomials.len(), points.len(), "one polynomial a point");
        if self.bits < 64 {
            return evaluate_one_by_one(self, polynomials.iter().copied(), points, values);
        }
        assert_eq!(points.len(), values.len(), "one value a point");
        self.backend.run(gf64::EvaluateEach {
            polynomials,
            points,
            values,
        });
    }
}

/// Horner's rule at one point.
struct Evaluate<'a> {
    field: &'a BinaryField,
    coefficients: &'a [u64],
    point: u64,
}

impl Kernel for Evaluate<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let (&(mut sum), rest) = self.coefficients.split_last().unwrap_or((&0, &[]));
        for &coefficient in rest.iter().rev() {
            sum = self.field.mul_on(simd, sum, self.point) ^ coefficient;
        }
        sum
    }
}
