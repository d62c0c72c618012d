//! The library's figures for many cases, each beside a second computation of it.

use minwise_kwise::Guarantee;

use crate::real::Real;

/// What a figure with no margin of its own may lose in a few roundings.
pub(crate) const ROUNDING: f64 = 1e-13;
/// A second computation that is vaguer than this, relative to its size, would let anything pass.
const WIDEST: f64 = 1e-6;

#[derive(Default)]
pub(crate) struct Figures {
    /// How far each lies outside its enclosure, as a share of that. It is negative below.
    pub(crate) gaps: Vec<f64>,
}

impl Figures {
    pub(crate) fn add(&mut self, reported: f64, second: impl Into<Real>) {
        let Real { low, high } = second.into();
        let size = low.abs().max(high.abs()).max(1e-280);
        let is_sharp = high - low <= (WIDEST * size).max(ROUNDING);
        self.gaps.push(match reported {
            _ if reported == low => 0.0,
            // No enclosure with a NaN is sharp.
            _ if is_sharp => (reported - reported.clamp(low, high)) / size,
            _ => f64::NAN,
        });
    }

    /// An error of 1 or more is no guarantee.
    pub(crate) fn add_error(&mut self, reported: &Guarantee, second: impl Into<Real>) {
        self.add(reported.error().unwrap_or(1.0), second.into().min(1.0));
    }
}
