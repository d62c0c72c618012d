//! Pseudorandom tables: polynomials over fields of any width.

use std::fmt;

use minwise_field::{BinaryField, Field, WideField, bits};
use minwise_kwise::{Family, ParameterError, SeedReader, SmallBias};

/// The greatest order of a table.
pub(crate) const MAX_ORDER: u32 = 1 << 20;
/// The most bits that a table's coefficients may take.
pub(crate) const MAX_COEFFICIENT_BITS: u64 = 1 << 28;

/// How a generator fills a table of u-bit entries: by a polynomial of degree below k over GF(2^u).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    order: u32,
    bias_field_bits: Option<usize>,
}

impl Table {
    /// Uniform coefficients: exactly k-wise independent, from ku bits of seed.
    pub fn exact(order: u32) -> Self {
        Self {
            order,
            bias_field_bits: None,
        }
    }

    /// Coefficients from a [`SmallBias`] string over GF(2^f): almost k-wise independent, from 2f bits.
    pub fn almost(order: u32, bias_field_bits: usize) -> Self {
        Self {
            order,
            bias_field_bits: Some(bias_field_bits),
        }
    }

    pub(crate) fn over(self, width: usize) -> Result<Tables, ParameterError> {
        let field = WideField::new(width)?;
        let most = u64::from(MAX_ORDER).min(MAX_COEFFICIENT_BITS / width as u64);
        let order = ParameterError::check("the order k", u64::from(self.order), 1..=most)?;
        let coefficients = |f| SmallBias::new(f, order * width as u64);
        Ok(Tables {
            field,
            order: self.order,
            biased: self.bias_field_bits.map(coefficients).transpose()?,
        })
    }
}

/// log₂ of the bias of a string of `length` bits over GF(2^`field_bits`); −∞ if it is uniform.
pub(crate) fn log_bias(field_bits: u64, length: u64) -> f64 {
    libm::log2((length.div_ceil(field_bits) - 1) as f64) - field_bits as f64
}

/// All the tables of one kind and width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tables {
    field: WideField,
    pub(crate) order: u32,
    biased: Option<SmallBias>,
}

impl Tables {
    pub(crate) fn seed_bits(&self) -> u64 {
        self.biased.map_or(self.coefficient_bits(), |space| {
            2 * space.field_bits() as u64
        })
    }

    pub(crate) fn bytes(&self) -> u64 {
        8 * u64::from(self.order) * self.field.words() as u64
    }

    pub(crate) fn independence(&self) -> u32 {
        if self.log_bias().is_infinite() {
            self.order
        } else {
            0
        }
    }

    pub(crate) fn log_bias(&self) -> f64 {
        let of = |space: SmallBias| log_bias(space.field_bits() as u64, space.length());
        self.biased.map_or(f64::NEG_INFINITY, of)
    }

    pub(crate) fn read(&self, seed: &mut SeedReader) -> Polynomial {
        let width = self.field.bits();
        let coefficients = match self.biased {
            Some(space) => bits::to_elements(&space.read(seed).bits(0..space.length()), width),
            None => (0..self.order)
                .flat_map(|_| seed.words(width as u64))
                .collect(),
        };
        Polynomial::new(self.field, coefficients)
    }

    fn coefficient_bits(&self) -> u64 {
        u64::from(self.order) * self.field.bits() as u64
    }
}

impl fmt::Display for Tables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "k={},u={}", self.order, self.field.bits())?;
        self.biased
            .map_or(Ok(()), |space| write!(f, ",f={}", space.field_bits()))
    }
}

/// One table.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    field: WideField,
    /// The same field, if it fits into a word.
    narrow: Option<BinaryField>,
    coefficients: Vec<u64>,
}

impl Polynomial {
    fn new(field: WideField, coefficients: Vec<u64>) -> Self {
        let narrow = (field.words() == 1).then(|| BinaryField::new(field.bits() as u32).ok());
        Self {
            field,
            narrow: narrow.flatten(),
            coefficients,
        }
    }

    /// The entry at `point`, whose words beyond the field's width must be zero.
    pub(crate) fn entry(&self, point: &[u64]) -> Vec<u64> {
        match self.narrow {
            Some(field) => vec![field.evaluate(&self.coefficients, point[0])],
            None => self.field.evaluate(
                &self.coefficients,
                &point[..point.len().min(self.field.words())],
            ),
        }
    }

    /// The low word of the entry at each point.
    pub(crate) fn low_words(&self, points: &[u64], words: &mut [u64]) {
        if let Some(field) = self.narrow {
            return field.evaluate_many(&self.coefficients, points, words);
        }
        assert_eq!(points.len(), words.len(), "one word a point");
        for (word, &point) in words.iter_mut().zip(points) {
            *word = self.entry(&[point])[0];
        }
    }
}

/// The mask that keeps the low `bits` bits of a word, for `bits` of 1 or more.
pub(crate) fn low_mask(bits: usize) -> u64 {
    u64::MAX >> 64_usize.saturating_sub(bits)
}
