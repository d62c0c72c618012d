//! Axes, and their ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

const MAX_TICKS: f64 = 11.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub(super) label: &'static str,
    /// The base, if the axis is logarithmic.
    base: Option<f64>,
}

impl Axis {
    pub(super) fn linear(label: &'static str) -> Self {
        Self { label, base: None }
    }

    pub(super) fn log2(label: &'static str) -> Self {
        Self {
            label,
            base: Some(2.0),
        }
    }

    pub(super) fn log10(label: &'static str) -> Self {
        Self {
            label,
            base: Some(10.0),
        }
    }

    pub(super) fn is_linear(self) -> bool {
        self.base.is_none()
    }

    /// This axis, long enough for `values`. If it is logarithmic, any zero gets a tick at its foot.
    pub(super) fn fit(self, values: &[f64]) -> Scale {
        let places = values
            .iter()
            .map(|&it| self.place(it))
            .filter(|it| it.is_finite());
        let low = places.clone().reduce(f64::min).unwrap_or(0.0);
        let high = places.reduce(f64::max).unwrap_or(0.0);
        let margin = if high > low { 0.04 * (high - low) } else { 1.0 };
        let (mut low, mut high) = (low - margin, high + margin);
        if self.base.is_some() && high - low < 2.0 {
            (low, high) = (low.floor(), high.ceil());
        }
        let gap = 0.08 * (high - low);
        let zero = (self.base.is_some() && values.contains(&0.0)).then_some(low - gap);
        Scale {
            axis: self,
            low,
            high,
            zero,
            start: zero.map_or(low, |zero| zero - margin),
        }
    }

    fn place(self, value: f64) -> f64 {
        self.base.map_or(value, |base| value.log(base))
    }

    fn value(self, place: f64) -> f64 {
        self.base.map_or(place, |base| base.powf(place))
    }
}

/// An axis with its ends. These are *places*: logarithms, if the axis is logarithmic.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    axis: Axis,
    start: f64,
    zero: Option<f64>,
    low: f64,
    high: f64,
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = self.axis.place(value).max(self.zero.unwrap_or(self.start));
        let fraction = (place - self.start) / (self.high - self.start);
        from + (fraction.min(1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let least_step = (self.high - self.low) / MAX_TICKS;
        let unit = 10_f64.powf(least_step.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|it| it * unit);
        let step = steps
            .into_iter()
            .find(|&it| it >= least_step)
            .unwrap_or(10.0 * unit);
        let step = self.axis.base.map_or(step, |_| step.max(1.0));
        let ticks = (self.low / step).ceil() as i32..=(self.high / step).floor() as i32;
        let ticks = ticks.map(|tick| self.axis.value(f64::from(tick) * step));
        self.zero.map(|_| 0.0).into_iter().chain(ticks).collect()
    }

    fn range(&self) -> Range<f64> {
        self.axis.value(self.start)..self.axis.value(self.high)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, &value: &f64) -> String {
        let is_long = value > 0.0 && !(0.0009..=1024.5).contains(&value);
        match self.axis.base {
            Some(base) if is_long => format!("{base}{}", superscript(value.log(base).round())),
            _ => ((value * 1e6).round() / 1e6).to_string(),
        }
    }
}

fn superscript(exponent: f64) -> String {
    let raise = |symbol: char| match symbol.to_digit(10) {
        Some(digit) => ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][digit as usize],
        None => '⁻',
    };
    exponent.to_string().chars().map(raise).collect()
}
