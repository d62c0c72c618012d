//! The layers of the gradual family, and how they are sized.

use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, Family, ParameterError, Truncated, Universe, bias_guarantee,
};

/// One layer of a [`Gradual`](crate::Gradual) family: a few bits of an [`AlmostIndependent`] one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layer {
    bits: u32,
    order: u32,
    family: AlmostIndependent,
}

impl Layer {
    /// A layer that gives `bits` bits, at most 32, for each key of `key_bits`. It is almost
    /// `order`-wise independent, with a seed of two elements of GF(2^`bias_field_bits`).
    pub fn new(
        key_bits: u32,
        bits: u32,
        order: u32,
        bias_field_bits: usize,
    ) -> Result<Self, ParameterError> {
        let field = BinaryField::new(key_bits)?;
        Ok(Self {
            bits: ParameterError::check("a layer's bits", bits, 1..=key_bits.min(32))?,
            order,
            family: AlmostIndependent::new(field, order, bias_field_bits)?,
        })
    }

    /// The bits of the bin that this layer decides.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The number of keys on which it is almost independent.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The proved bound on the bias of a parity of its values at that many keys; 1 if there is none.
    pub fn bias(&self) -> f64 {
        let guarantee = bias_guarantee(&self.family, self.order.into());
        guarantee.error().unwrap_or(1.0)
    }

    pub(super) fn key_bits(&self) -> u32 {
        self.family.keys().largest().count_ones()
    }

    /// The layer's family, with up to `spare_bits` more bits a value, as its field allows.
    pub(super) fn family(
        &self,
        spare_bits: u32,
    ) -> Result<Truncated<AlmostIndependent>, ParameterError> {
        let bits = (self.bits + spare_bits).min(self.key_bits());
        Truncated::with_values(self.family, Universe::with_bits(bits)?)
    }

    /// The standard layers for 2^`total` bins and this `exponent` c. Hash values depend on these numbers.
    pub(super) fn schedule(total: u32, exponent: u32) -> Result<Vec<Self>, ParameterError> {
        let log_log = total.max(2).ilog2();
        let scale = exponent + 1;
        let bias_field_bits = (2 * scale * total.max(8)) as usize + 8;
        let mut layers = Vec::new();
        let mut left = total;
        while left > 0 {
            let (bits, order) = if left < 4 || left <= log_log {
                (left, (2 * scale * total).div_ceil(log_log))
            } else {
                // Order times bits is about (c + 1) log n; half that for one-bit layers, the dearest.
                let bits = left / 4;
                (bits, 2 * (scale * total).div_ceil(2 * bits.max(2)))
            };
            layers.push(Self::new(64, bits, order, bias_field_bits)?);
            left -= bits;
        }
        Ok(layers)
    }
}
