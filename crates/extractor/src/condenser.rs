//! The lossless condenser of Guruswami, Umans and Vadhan, made onto.
//!
//! The source is a polynomial f = Σ cⱼYʲ over GF(2^d), and the seed a point y. With h = 2^e and an
//! irreducible E, output i is (f^(hⁱ) mod E)(y).
//!
//! E is the least irreducible polynomial *over GF(2)* of the least degree that is prime to d and
//! exceeds f's. It stays irreducible over GF(2^d). Then Pᵢⱼ = Y^(jhⁱ) mod E has binary coefficients,
//! and
//!
//! ```text
//! output i  =  ( Σ cⱼ · Pᵢⱼ(y^(h^−i)) )^(hⁱ).
//! ```
//!
//! So each output is a GF(2^d)-linear form followed by an automorphism, and its d bit rows are either
//! all independent of the earlier rows or all dependent. The repair that makes the map onto can
//! therefore work on r forms, in place of a matrix of rd bit rows, with the very same result.

use minwise_field::WideField;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use crate::extractor::conditions;

type Element = Vec<u64>;
/// A linear form in the source's coefficients.
type Form = Vec<Element>;

/// Keeps the work for one seed within seconds.
const MAX_WORK: usize = 1 << 28;

/// A linear map that shortens a source and keeps its entropy.
///
/// **Guarantee.** Onto for every seed: an output that depends on earlier ones gives way to the first
/// coefficient that does not. Lossless up to min-entropy κ = re: seed and output together lie within
/// (deg E − 1)(h − 1)r / 2^d of a distribution with min-entropy d + κ.
///
/// **Seed.** One element: d bits.
///
/// **Cost.** About r²n products in GF(2^d), for n coefficients in and r out.
///
/// **Source.** Chen, Huang and Li, Lemma 5.3; Guruswami, Umans and Vadhan, *Unbalanced expanders and
/// randomness extractors from Parvaresh–Vardy codes*.
///
/// ```
/// use minwise_extractor::Condenser;
///
/// // 12,800 bits become 512, and up to 384 bits of entropy survive.
/// let condenser = Condenser::new(128, 100, 96, 4)?;
/// assert_eq!((condenser.source_bits(), condenser.output_bits()), (12_800, 512));
/// assert!(condenser.guarantee(384).error().is_some_and(|error| error < 1e-7));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condenser {
    field: WideField,
    /// Binary polynomials modulo E.
    residues: WideField,
    coefficient_count: usize,
    entropy_step: usize,
    output_count: usize,
}

/// The degree of E.
pub(crate) fn modulus_degree(element_bits: usize, coefficient_count: usize) -> usize {
    fn gcd(a: usize, b: usize) -> usize {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let mut degree = coefficient_count;
    while gcd(degree, element_bits) > 1 {
        degree += 1;
    }
    degree
}

impl Condenser {
    /// The condenser from `coefficient_count` elements of `element_bits` bits to `output_count` of
    /// them, each of which keeps `entropy_step` bits of entropy. These are n, d, r and e.
    pub fn new(
        element_bits: usize,
        coefficient_count: usize,
        entropy_step: usize,
        output_count: usize,
    ) -> Result<Self, ParameterError> {
        let field = WideField::new(element_bits)?;
        ParameterError::check("the number of coefficients", coefficient_count, 2..=8000)?;
        ParameterError::check("the entropy step", entropy_step, 1..=element_bits)?;
        let most = coefficient_count.min(MAX_WORK / coefficient_count.pow(2));
        ParameterError::check("the number of outputs", output_count, 1..=most)?;
        Ok(Self {
            field,
            residues: WideField::new(modulus_degree(element_bits, coefficient_count))?,
            coefficient_count,
            entropy_step,
            output_count,
        })
    }

    /// The construction and its parameters.
    pub fn name(&self) -> String {
        let Self {
            coefficient_count: n,
            entropy_step: e,
            output_count: r,
            ..
        } = self;
        format!("condenser(d={},n={n},e={e},r={r})", self.field.bits())
    }

    /// The length of a source.
    pub fn source_bits(&self) -> usize {
        self.coefficient_count * self.field.bits()
    }

    /// The length of a seed.
    pub fn seed_bits(&self) -> usize {
        self.field.bits()
    }

    /// The length of an output.
    pub fn output_bits(&self) -> usize {
        self.output_count * self.field.bits()
    }

    /// The most min-entropy that is kept.
    pub fn capacity(&self) -> usize {
        self.output_count * self.entropy_step
    }

    /// How far seed and output may lie from holding all of `min_entropy` and the seed's bits.
    pub fn guarantee(&self, min_entropy: usize) -> Guarantee {
        if min_entropy > self.capacity() {
            return Guarantee::None;
        }
        let width = self.field.bits() as f64;
        let share = libm::exp2(self.entropy_step as f64 - width) - libm::exp2(-width);
        let count = (self.residues.bits() - 1) * self.output_count;
        Guarantee::proved(count as f64 * share, conditions(min_entropy))
    }

    /// The output.
    ///
    /// # Panics
    ///
    /// If `source` or `seed` has the wrong length.
    pub fn condense(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        let expected = (self.source_bits(), self.seed_bits());
        assert_eq!(
            (source.len(), seed.len()),
            expected,
            "wrong lengths of source and seed"
        );
        let source = bits::to_elements(source, self.field.bits());
        let source: Vec<&[u64]> = source.chunks(self.field.words()).collect();
        let point = bits::to_words(seed);

        let mut basis = vec![None; self.coefficient_count];
        let output = |i: usize| {
            let form = self.form(i, &point);
            let mut sum = vec![0; self.field.words()];
            for (weight, coefficient) in form.iter().zip(&source) {
                bits::xor_words(&mut sum, &self.field.mul(weight, coefficient));
            }
            let is_new = self.extend(&mut basis, form);
            is_new.then(|| self.field.frobenius(&sum, i * self.entropy_step))
        };
        let outputs: Vec<Option<Element>> = (0..self.output_count).map(output).collect();

        // A coefficient is outside the span of the forms and the coefficients before it exactly
        // when no form in the basis ends with it.
        let mut spare = source.iter().zip(&basis).filter(|(_, form)| form.is_none());
        let mut next_spare = || {
            spare
                .next()
                .expect("no more outputs than inputs")
                .0
                .to_vec()
        };
        let outputs = outputs
            .into_iter()
            .flat_map(|output| output.unwrap_or_else(&mut next_spare));
        bits::from_elements(&outputs.collect::<Vec<_>>(), self.field.bits())
    }

    /// The weights Pᵢⱼ(y^(h^−i)) of output i.
    fn form(&self, i: usize, point: &[u64]) -> Form {
        let (field, residues) = (self.field, self.residues);
        let squarings = i * self.entropy_step;
        let point = field.frobenius(point, field.bits() - squarings % field.bits());
        let powers: Vec<Element> = powers_of(field, point).take(residues.bits()).collect();
        let y = bits::to_words(&bits::from_words(&[0b10], residues.bits()));
        let evaluate = |polynomial: Element| {
            let mut sum = vec![0; field.words()];
            for degree in bits::from_words(&polynomial, residues.bits()).iter_ones() {
                bits::xor_words(&mut sum, &powers[degree]);
            }
            sum
        };
        let polynomials = powers_of(residues, residues.frobenius(&y, squarings));
        polynomials
            .take(self.coefficient_count)
            .map(evaluate)
            .collect()
    }

    /// Adds `form` to an echelon `basis`, indexed by where its forms end, unless it is in the span.
    fn extend(&self, basis: &mut [Option<Form>], mut form: Form) -> bool {
        while let Some(last) = form.pop() {
            if last.iter().all(|&word| word == 0) {
                continue;
            }
            let Some(known) = &basis[form.len()] else {
                let end = form.len();
                form.push(last);
                basis[end] = Some(form);
                return true;
            };
            // Cross-multiplying cancels the last weight without a division.
            let pivot = &known[form.len()];
            for (weight, other) in form.iter_mut().zip(known) {
                *weight = self.field.mul(weight, pivot);
                bits::xor_words(weight, &self.field.mul(other, &last));
            }
        }
        false
    }
}

/// 1, `base`, `base`², …
fn powers_of(field: WideField, base: Element) -> impl Iterator<Item = Element> {
    std::iter::successors(Some(field.one()), move |power| {
        Some(field.mul(power, &base))
    })
}
