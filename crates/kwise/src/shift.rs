//! A symmetry that many families have.

use crate::Universe;

/// A family has a *shift* if adding any one constant to all the values of a random member gives an
/// equally random member. An audit can then average over the constant exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shift {
    is_xor: bool,
    leads_seed: bool,
}

impl Shift {
    /// The constant is added by XOR.
    pub const XOR: Self = Self {
        is_xor: true,
        leads_seed: false,
    };
    /// The constant is added modulo the number of values.
    pub const MODULAR: Self = Self {
        is_xor: false,
        leads_seed: false,
    };

    /// Adds that the first part of the seed, one choice among the values, is that constant and nothing
    /// else. Enumeration can then leave that part out.
    #[must_use]
    pub const fn leading(self) -> Self {
        Self {
            leads_seed: true,
            ..self
        }
    }

    /// Whether the constant is added by XOR.
    pub fn is_xor(self) -> bool {
        self.is_xor
    }

    /// Whether the constant [leads](Self::leading) the seed.
    pub fn leads_seed(self) -> bool {
        self.leads_seed
    }

    /// The addition of a field, or a direct sum, with these values.
    pub(crate) fn of(values: Universe) -> Self {
        if values.bits().is_some() {
            Self::XOR
        } else {
            Self::MODULAR
        }
    }

    pub(crate) fn trailing(self) -> Self {
        Self {
            leads_seed: false,
            ..self
        }
    }
}
