//! Setting what was observed beside what is claimed.

use std::fmt::Display;

use anyhow::{Context, Result, ensure};
use minwise_audit::{Measurement, Method};
use minwise_kwise::Guarantee;

use crate::accuracy::Figure;
use crate::figures::{Figures, ROUNDING};

/// A normal variable lies further than this from its mean less than once in a million times.
pub(crate) const STANDARD_ERRORS: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Quick,
    Usual,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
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

#[derive(Debug, serde::Serialize)]
pub(crate) struct Row {
    pub(crate) layer: &'static str,
    pub(crate) source: String,
    pub(crate) instance: String,
    pub(crate) method: &'static str,
    pub(crate) bound: String,
    pub(crate) observed: String,
    /// A control is a bad construction, and passes if it is caught.
    pub(crate) control: bool,
    pub(crate) verdict: Verdict,
    pub(crate) passed: bool,
}

/// A number, and the interval in which it surely lies.
pub(crate) struct Observed {
    low: f64,
    high: f64,
    method: &'static str,
    text: String,
}

impl Observed {
    pub(crate) fn enumerated(value: f64) -> Self {
        Self {
            low: value,
            high: value,
            method: "enumerated",
            text: number(value),
        }
    }

    /// A figure that is worked out a second time, in another way than the library's.
    pub(crate) fn computed(value: f64) -> Self {
        Self {
            method: "computed",
            ..Self::enumerated(value)
        }
    }

    /// A test statistic, such as a count of failures. Its bound already allows for chance.
    pub(crate) fn sampled(value: f64) -> Self {
        Self {
            method: "sampled",
            ..Self::enumerated(value)
        }
    }

    /// How far the mean of `samples` is from `ideal`, give or take five standard errors.
    pub(crate) fn deviation(samples: &[f64], ideal: f64) -> Self {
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

/// As it was written, unless it is the result of a computation.
fn short(value: f64) -> String {
    Some(value.to_string())
        .filter(|it| it.len() <= 8)
        .unwrap_or_else(|| number(value))
}

/// Collects the rows of one section.
pub(crate) struct Checker {
    pub(crate) depth: Depth,
    layer: &'static str,
    rows: Vec<Row>,
}

impl Checker {
    pub(crate) fn new(depth: Depth, layer: &'static str) -> Self {
        Self {
            depth,
            layer,
            rows: Vec::new(),
        }
    }

    /// The number of samples at this depth, for a claim that takes `quick` in a quick run.
    pub(crate) fn samples(&self, quick: u64) -> u64 {
        quick * [1, 5, 40][self.depth as usize]
    }

    pub(crate) fn sampled(&self, quick: u64) -> Method {
        Method::sampled(self.samples(quick))
    }

    pub(crate) fn claim(&mut self, source: &str, instance: impl Display) -> Claim<'_> {
        Claim {
            checker: self,
            source: source.into(),
            instance: instance.to_string(),
            control: false,
        }
    }

    /// A bad `instance`, held to a claim that it must be seen to break.
    pub(crate) fn control(&mut self, instance: impl Display) -> Claim<'_> {
        Claim {
            control: true,
            ..self.claim("control", instance)
        }
    }

    pub(crate) fn fail(&mut self, why: &str) {
        self.claim("error", why)
            .record("", String::new(), String::new(), Verdict::Failed);
    }

    pub(crate) fn into_rows(self) -> Vec<Row> {
        self.rows
    }
}

#[must_use]
pub(crate) struct Claim<'a> {
    checker: &'a mut Checker,
    source: String,
    instance: String,
    control: bool,
}

impl Claim<'_> {
    /// The library must report a bound, and the error must be within it.
    pub(crate) fn meets(self, guarantee: &Guarantee, error: impl Into<Observed>) -> Result<()> {
        let bound = guarantee
            .error()
            .with_context(|| format!("nothing is proved for {}", self.instance))?;
        self.at_most(bound, error)
    }

    /// Every comparison with NaN is false, which would let a control pass for caught.
    fn are_numbers(&self, bounds: [f64; 2], observed: &Observed) -> Result<()> {
        let mut figures = bounds.into_iter().chain([observed.low, observed.high]);
        ensure!(!figures.any(f64::is_nan), "{}: not a number", self.instance);
        Ok(())
    }

    pub(crate) fn at_most(self, bound: f64, observed: impl Into<Observed>) -> Result<()> {
        let it = observed.into();
        self.are_numbers([bound; 2], &it)?;
        let verdict = Verdict::of(it.low <= bound, it.high <= bound);
        self.record(it.method, format!("≤ {}", number(bound)), it.text, verdict);
        Ok(())
    }

    pub(crate) fn at_least(self, bound: f64, observed: impl Into<Observed>) -> Result<()> {
        let it = observed.into();
        self.are_numbers([bound; 2], &it)?;
        let verdict = Verdict::of(it.high >= bound, it.low >= bound);
        self.record(it.method, format!("≥ {}", number(bound)), it.text, verdict);
        Ok(())
    }

    /// For a bound that must be neither wrong nor needlessly weak.
    pub(crate) fn between(self, [least, most]: [f64; 2], observed: Observed) -> Result<()> {
        self.are_numbers([least, most], &observed)?;
        let Observed { low, high, .. } = observed;
        let verdict = Verdict::of(high >= least && low <= most, low >= least && high <= most);
        self.record(
            observed.method,
            format!("{} to {}", short(least), short(most)),
            observed.text,
            verdict,
        );
        Ok(())
    }

    /// The library's figures are those of the second computation, but for a margin of `least` to `most` times
    /// their size. A bound from above has no negative margin, and one from below no positive one.
    pub(crate) fn agrees(self, [least, most]: [f64; 2], figures: Figures) -> Result<()> {
        let gaps = figures.gaps;
        let is_wrong = |gap: &f64| !(least - ROUNDING..=most + ROUNDING).contains(gap);
        let widest = gaps
            .iter()
            .copied()
            .max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let widest = widest.context("there is no case")?;
        let wrong = gaps.iter().position(is_wrong);
        let observed = match wrong {
            Some(case) => format!("{:+.0e} in case {}", gaps[case], case + 1),
            None => format!("{widest:+.0e} at most, of {}", gaps.len()),
        };
        let bound = format!("{least:e} to {most:e}").replace("0e0", "0");
        self.record(
            "computed",
            bound,
            observed,
            Verdict::of(wrong.is_none(), true),
        );
        Ok(())
    }

    /// In each of the `cases`, the library's answer is that of a second implementation.
    pub(crate) fn all(self, cases: impl IntoIterator<Item = bool>) -> Result<()> {
        let cases = Vec::from_iter(cases);
        ensure!(!cases.is_empty(), "there is no case");
        let first_wrong = cases.iter().position(|is_right| !is_right);
        let wrong = cases.iter().filter(|&is_right| !is_right).count();
        let first = first_wrong.map_or(String::new(), |it| format!(", from case {}", it + 1));
        let observed = format!("{wrong} of {}{first}", cases.len());
        self.record(
            "computed",
            "none wrong".into(),
            observed,
            Verdict::of(wrong == 0, true),
        );
        Ok(())
    }

    /// What the library says has the `digest` that it had when it was first released. This is for the results of
    /// searches, which no formula gives, and on which hash values depend.
    pub(crate) fn pinned(self, digest: u32, said: &[String]) -> Result<()> {
        // FNV-1a.
        let absorb = |state: u32, byte| (state ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        let found = said.join("\n").bytes().fold(0x811C_9DC5, absorb);
        let observed = format!("{found:08x}, of {}", said.len());
        self.record(
            "pinned",
            format!("= {digest:08x}"),
            observed,
            Verdict::of(found == digest, true),
        );
        Ok(())
    }

    pub(crate) fn equals(self, expected: &str, enumerated: impl Display) -> Result<()> {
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
        self.checker.rows.push(row);
    }
}
