//! GF(2^m) for elements many words long.

use crate::bits::{self, BitVec};
use crate::modulus::Modulus;
use crate::{Backend, ParameterError, irreducible};

/// GF(2^m) for 1 ≤ m ≤ 8192. Up to 64 bits it is the same field as a
/// [`BinaryField`](crate::BinaryField), which is faster.
///
/// An element is [`words`](Self::words) words, lowest first, with no bit set beyond the m-th. The
/// sum of two is their XOR. The modulus is the numerically least irreducible polynomial. It is
/// searched for at the first product, once for each m: that takes milliseconds up to a thousand
/// bits, and can take seconds at the widest.
///
/// ```
/// use minwise_field::WideField;
///
/// let field = WideField::new(128)?;
/// // X^127 · X = X^7 + X^2 + X + 1
/// assert_eq!(field.mul(&[0, 1 << 63], &[2, 0]), [0x87, 0]);
/// # Ok::<(), minwise_field::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WideField {
    bits: usize,
    backend: Backend,
}

impl WideField {
    /// The widest field.
    pub const MAX_BITS: usize = 8192;

    /// GF(2^`bits`).
    pub fn new(bits: usize) -> Result<Self, ParameterError> {
        ParameterError::check("the field's width in bits", bits, 1..=Self::MAX_BITS)?;
        let backend = Backend::active();
        Ok(Self { bits, backend })
    }

    /// The same field, computed by `backend`.
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The width m of an element.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The words in an element.
    pub fn words(&self) -> usize {
        self.bits.div_ceil(64)
    }

    /// The modulus, lowest coefficient first and leading term included.
    pub fn modulus(&self) -> BitVec {
        bits::from_words(&self.ring().polynomial(), self.bits + 1)
    }

    /// The element 1.
    pub fn one(&self) -> Vec<u64> {
        let mut one = vec![0; self.words()];
        one[0] = 1;
        one
    }

    /// `a · b`.
    ///
    /// # Panics
    ///
    /// As [`evaluate`](Self::evaluate), with `a` as a coefficient and `b` as the point.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut line = vec![0; 2 * self.words()];
        line[self.words()..].copy_from_slice(a);
        self.evaluate(&line, b)
    }

    /// `a` to the power 2^`squarings`: an automorphism of the field, whose order is m.
    ///
    /// # Panics
    ///
    /// If `a` is not as long as an element.
    pub fn frobenius(&self, a: &[u64], squarings: usize) -> Vec<u64> {
        assert_eq!(a.len(), self.words(), "an element has a fixed length");
        let mut power = a.to_vec();
        self.ring().square(&mut power, squarings % self.bits);
        power
    }

    /// `base` to the power `exponent`, with 0⁰ = 1.
    pub fn pow(&self, base: &[u64], exponent: u64) -> Vec<u64> {
        let length = u64::BITS - exponent.leading_zeros();
        (0..length).rev().fold(self.one(), |power, bit| {
            let square = self.frobenius(&power, 1);
            match exponent >> bit & 1 {
                0 => square,
                _ => self.mul(&square, base),
            }
        })
    }

    /// Σ cⱼ · `point`ʲ, where `coefficients` holds c₀, c₁, … one after another. The point may omit
    /// high words that are zero, which saves time.
    ///
    /// # Panics
    ///
    /// If `coefficients` is not a whole number of elements, or `point` is longer than one.
    pub fn evaluate(&self, coefficients: &[u64], point: &[u64]) -> Vec<u64> {
        let fits = coefficients.len().is_multiple_of(self.words()) && point.len() <= self.words();
        assert!(fits, "an element has a fixed length");
        self.ring().evaluate(coefficients, point)
    }

    fn ring(&self) -> Modulus {
        Modulus {
            degree: self.bits,
            tail: irreducible::least_tail(self.bits),
            backend: self.backend,
        }
    }
}
