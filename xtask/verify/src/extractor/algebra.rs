//! Bit strings as elements of the field of their length, for second implementations.

use minwise_field::WideField;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{Family, HashFunction, SmallBias};

pub(crate) fn times(a: &BitSlice, b: &BitSlice) -> BitVec {
    let field = WideField::new(a.len()).expect("an instance has a valid width");
    bits::from_words(&field.mul(&bits::to_words(a), &bits::to_words(b)), a.len())
}

/// The polynomial whose `coefficients` are each as long as the `point`, lowest first.
pub(crate) fn evaluate(coefficients: &BitSlice, point: &BitSlice) -> BitVec {
    let terms = coefficients.chunks(point.len());
    terms.rfold(bits::zeros(point.len()), |sum, term| {
        times(&sum, point) ^ term
    })
}

/// `string`, cut or padded with zeros to this `length`.
pub(crate) fn fitted(string: &BitSlice, length: usize) -> BitVec {
    let mut string = bits::copy(string);
    string.resize(length, false);
    string
}

/// The small-bias string with this `seed`, read bit by bit.
pub(crate) fn biased(seed: &BitSlice, length: usize) -> BitVec {
    let space = SmallBias::new(seed.len() / 2, length as u64);
    let string = space
        .and_then(|it| it.from_seed(&seed.into()))
        .expect("an instance has a valid width");
    (0..length as u64).map(|at| string.hash(at) == 1).collect()
}
