//! What every word-sized field can do.

use std::fmt::Debug;

/// A finite field whose elements are the integers from 0 to [`max_element`](Self::max_element).
///
/// 0 and 1 are the field's zero and one. Arguments must be elements, except where a method says
/// otherwise; [`element`](Self::element) makes one of any word.
pub trait Field: Copy + Debug + Eq {
    /// The largest element: the field's order less one.
    fn max_element(&self) -> u64;

    /// `word` modulo the field's order.
    fn element(&self, word: u64) -> u64;

    /// `a + b`.
    fn add(&self, a: u64, b: u64) -> u64;

    /// `a − b`.
    fn sub(&self, a: u64, b: u64) -> u64;

    /// `a · b`.
    fn mul(&self, a: u64, b: u64) -> u64;

    /// `base` to the power `exponent`, with 0⁰ = 1.
    fn pow(&self, base: u64, exponent: u64) -> u64 {
        let length = u64::BITS - exponent.leading_zeros();
        (0..length).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            match exponent >> bit & 1 {
                0 => square,
                _ => self.mul(square, base),
            }
        })
    }

    /// `1 / a`, unless `a` is zero.
    fn inverse(&self, a: u64) -> Option<u64> {
        (a != 0).then(|| self.pow(a, self.max_element() - 1))
    }

    /// Σ `coefficients[j]` · xʲ at x = [`element`](Self::element)`(point)`.
    fn evaluate(&self, coefficients: &[u64], point: u64) -> u64 {
        let x = self.element(point);
        let from_top = coefficients.iter().rev().copied();
        from_top
            .reduce(|sum, coefficient| self.add(self.mul(sum, x), coefficient))
            .unwrap_or(0)
    }

    /// [`evaluate`](Self::evaluate) at every point.
    ///
    /// # Panics
    ///
    /// If `points` and `values` differ in length.
    fn evaluate_many(&self, coefficients: &[u64], points: &[u64], values: &mut [u64]) {
        evaluate_one_by_one(self, std::iter::repeat(coefficients), points, values);
    }

    /// [`evaluate`](Self::evaluate) with a polynomial of its own for each point.
    ///
    /// # Panics
    ///
    /// If the slices differ in length.
    fn evaluate_each(&self, polynomials: &[&[u64]], points: &[u64], values: &mut [u64]) {
        assert_eq!(polynomials.len(), points.len(), "one polynomial a point");
        evaluate_one_by_one(self, polynomials.iter().copied(), points, values);
    }
}

pub(crate) fn evaluate_one_by_one<'a>(
    field: &impl Field,
    polynomials: impl Iterator<Item = &'a [u64]>,
    points: &[u64],
    values: &mut [u64],
) {
    assert_eq!(points.len(), values.len(), "one value a point");
    for ((value, &point), coefficients) in values.iter_mut().zip(points).zip(polynomials) {
        *value = field.evaluate(coefficients, point);
    }
}
