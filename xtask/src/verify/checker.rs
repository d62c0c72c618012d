//! Setting what was observed beside what is claimed.

use std::fmt::Display;

use anyhow::{Context, Result};
use minwise_audit::{Measurement, Method};
use minwise_kwise::Guarantee;

use super::table;
use crate::accuracy::Figure;

/// A normal variable lies further than this from its mean less than once in a million times.
pub(super) const STANDARD_ERRORS: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Depth {
    Quick,
    Usual,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    /// The value meets the bound, and if it is sampled, so does all of its interval.
    Ok,
    /// A sampled interval lies on both sides of the bound.
    Unrefuted,
    /// A control broke the bound, as it must.
    Caught,
    Failed,
    /// A control was not seen to break the bound.
    Missed,
}

impl Verdict {
    /// Of a claim whose bound is met at the best end of the interval or not, and at the worst.
    fn of(at_best: bool, at_worst: bool) -> Self {
        match (at_best, at_worst) {
            (false, _) => Self::Failed,
            (true, false) => Self::Unrefuted,
            (true, true) => Self::Ok,
        }
    }
}

#[derive(serde::Serialize)]
pub(super) struct Row {
    pub(super) layer: &'static str,
    pub(super) source: String,
    pub(super) instance: String,
    pub(super) method: &'static str,
    pub(super) bound: String,
    pub(super) observed: String,
    /// A control is a bad construction, and passes if it is caught.
    control: bool,
    pub(super) verdict: Verdict,
    pub(super) passed: bool,
}

/// A number, and the interval in which it surely lies.
pub(super) struct Observed {
    low: f64,
    high: f64,
    method: &'static str,
    text: String,
}

impl Observed {
    pub(super) fn enumerated(value: f64) -> Self {
        Self {
            low: value,
            high: value,
            method: "enumerated",
            text: number(value),
        }
    }

    /// A figure that is worked out a second time, in another way than the library's.
    pub(super) fn computed(value: f64) -> Self {
        Self {
            method: "computed",
            ..Self::enumerated(value)
        }
    }

    /// A count, or another figure that must meet its bound as it stands.
    pub(super) fn sampled(value: f64) -> Self {
        Self {
            method: "sampled",
            ..Self::enumerated(value)
        }
    }

    /// How far the mean of `samples` is from `ideal`, give or take five standard errors.
    pub(super) fn deviation(samples: &[f64], ideal: f64) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let variance = samples.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self::from(Figure {
            value: (mean - ideal).abs(),
            standard_error: (variance / count).sqrt(),
        })
    }
}

impl From<Figure> for Observed {
    fn from(figure: Figure) -> Self {
        let (value, margin) = (figure.value, STANDARD_ERRORS * figure.standard_error);
        Self {
            low: value - margin,
            high: value + margin,
            method: "sampled",
            text: format!("{} ± {}", number(value), number(margin)),
        }
    }
}

impl From<Measurement> for Observed {
    fn from(measured: Measurement) -> Self {
        let method = if measured.fraction().is_some() {
            "enumerated"
        } else {
            "sampled"
        };
        Self {
            low: measured.low(),
            high: measured.high(),
            method,
            text: measured.to_string(),
        }
    }
}

fn number(value: f64) -> String {
    match value.abs() {
        _ if value.fract() == 0.0 => value.to_string(),
        ..1e-3 => format!("{value:.2e}"),
        _ => format!("{value:.4}"),
    }
}

pub(super) struct Checker {
    pub(super) depth: Depth,
    prints: bool,
    layer: &'static str,
    rows: Vec<Row>,
}

impl Checker {
    pub(super) fn new(depth: Depth, prints: bool) -> Self {
        Self {
            depth,
            prints,
            layer: "",
            rows: Vec::new(),
        }
    }

    /// The number of samples at this depth, for a claim that takes `quick` in a quick run.
    pub(super) fn samples(&self, quick: u64) -> u64 {
        quick * [1, 5, 40][self.depth as usize]
    }

    pub(super) fn sampled(&self, quick: u64) -> Method {
        Method::sampled(self.samples(quick))
    }

    pub(super) fn claim(&mut self, source: &str, instance: impl Display) -> Claim<'_> {
        Claim {
            checker: self,
            source: source.into(),
            instance: instance.to_string(),
            control: false,
        }
    }

    /// A bad `instance`, held to a claim that it must be seen to break.
    pub(super) fn control(&mut self, instance: impl Display) -> Claim<'_> {
        Claim {
            control: true,
            ..self.claim("control", instance)
        }
    }

    pub(super) fn start(&mut self, layer: &'static str) {
        self.layer = layer;
        self.print(&table::heading(layer));
    }

    pub(super) fn fail(&mut self, why: &str) {
        self.claim("error", why)
            .record("", String::new(), String::new(), Verdict::Failed);
    }

    pub(super) fn has_control(&self) -> bool {
        self.rows
            .iter()
            .any(|row| row.layer == self.layer && row.control)
    }

    pub(super) fn into_rows(self) -> Vec<Row> {
        self.rows
    }

    pub(super) fn print(&self, lines: &str) {
        if self.prints {
            table::print(lines);
        }
    }
}

#[must_use]
pub(super) struct Claim<'a> {
    checker: &'a mut Checker,
    source: String,
    instance: String,
    control: bool,
}

impl Claim<'_> {
    /// The library must report a bound, and the error must be within it.
    pub(super) fn meets(self, guarantee: &Guarantee, error: impl Into<Observed>) -> Result<()> {
        let bound = guarantee
            .error()
            .with_context(|| format!("nothing is proved for {}", self.instance))?;
        self.at_most(bound, error)
    }

    pub(super) fn at_most(self, bound: f64, observed: impl Into<Observed>) -> Result<()> {
        let it = observed.into();
        let verdict = Verdict::of(it.low <= bound, it.high <= bound);
        self.record(it.method, format!("≤ {}", number(bound)), it.text, verdict);
        Ok(())
    }

    pub(super) fn at_least(self, bound: f64, observed: impl Into<Observed>) -> Result<()> {
        let it = observed.into();
        let verdict = Verdict::of(it.high >= bound, it.low >= bound);
        self.record(it.method, format!("≥ {}", number(bound)), it.text, verdict);
        Ok(())
    }

    /// For a bound that must be neither wrong nor needlessly weak.
    pub(super) fn between(self, [least, most]: [f64; 2], observed: Observed) -> Result<()> {
        let Observed { low, high, .. } = observed;
        let verdict = Verdict::of(high >= least && low <= most, low >= least && high <= most);
        self.record(
            observed.method,
            format!("{least} to {most}"),
            observed.text,
            verdict,
        );
        Ok(())
    }

    pub(super) fn equals(self, expected: &str, enumerated: impl Display) -> Result<()> {
        let text = enumerated.to_string();
        let verdict = Verdict::of(text == expected, true);
        self.record("enumerated", format!("= {expected}"), text, verdict);
        Ok(())
    }

    fn record(self, method: &'static str, bound: String, observed: String, verdict: Verdict) {
        let verdict = match (self.control, verdict) {
            (false, verdict) => verdict,
            (true, Verdict::Failed) => Verdict::Caught,
            (true, _) => Verdict::Missed,
        };
        let row = Row {
            layer: self.checker.layer,
            source: self.source,
            instance: self.instance,
            method,
            bound,
            observed,
            control: self.control,
            verdict,
            passed: !matches!(verdict, Verdict::Failed | Verdict::Missed),
        };
        self.checker.print(&table::row(&row));
        self.checker.rows.push(row);
    }
}
