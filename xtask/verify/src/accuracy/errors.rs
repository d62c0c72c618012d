//! How far many estimates of one number were off, and how well their intervals said so.

use minwise_sketch::Estimate;

/// The fewest trials whose mean is taken for normal.
pub const MIN_TRIALS: u64 = 30;
/// A 95% interval reaches this many standard deviations either way, if errors are normal.
const REACH: f64 = 1.96;

/// A sampled number.
#[derive(Clone, Copy)]
pub struct Figure {
    pub value: f64,
    pub standard_error: f64,
}

impl Figure {
    /// The mean of `samples`, which move in steps of about `step`. A step that is rare may never be
    /// seen, so the standard error allows for six more of them.
    pub fn mean(samples: &[f64], step: f64) -> Self {
        let count = samples.len() as f64;
        let value = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|it| (it - value).powi(2)).sum();
        Self {
            value,
            standard_error: (squares + 6.0 * step * step).sqrt() / count,
        }
    }

    /// The share of the `events` that happened.
    pub fn share(events: impl Iterator<Item = bool>) -> Self {
        Self::mean(&Vec::from_iter(events.map(f64::from)), 1.0)
    }

    pub fn distance(self, ideal: f64) -> Self {
        Self {
            value: (self.value - ideal).abs(),
            ..self
        }
    }
}

/// The number to be estimated.
#[derive(Clone, Copy)]
pub struct Target {
    pub truth: f64,
    /// Errors are given as multiples of this.
    pub unit: f64,
    /// About how many sampled keys an estimate rests on.
    pub samples: f64,
}

pub struct Errors {
    errors: Vec<f64>,
    step: f64,
    covered: usize,
    total_width: f64,
    bias_bound: Option<f64>,
}

impl Errors {
    pub fn new(estimates: impl Iterator<Item = Estimate>, target: Target) -> Self {
        let mut all = Self {
            errors: Vec::new(),
            step: 1.0 / target.samples,
            covered: 0,
            total_width: 0.0,
            bias_bound: None,
        };
        for it in estimates {
            all.errors.push((it.value - target.truth) / target.unit);
            all.covered += usize::from((it.low..=it.high).contains(&target.truth));
            all.total_width += (it.high - it.low) / target.unit;
            all.bias_bound = it.bias;
        }
        all
    }

    pub fn count(&self) -> usize {
        self.errors.len()
    }

    pub fn is_enough(&self) -> bool {
        self.count() as u64 >= MIN_TRIALS
    }

    /// What the estimates said was proved of their bias.
    pub fn bias_bound(&self) -> Option<f64> {
        self.bias_bound
    }

    /// The size of the mean error.
    pub fn bias(&self) -> Figure {
        Figure::mean(&self.errors, self.step).distance(0.0)
    }

    pub fn rmse(&self) -> Figure {
        let squares = Figure::mean(&Vec::from_iter(self.errors.iter().map(|it| it * it)), 0.0);
        let value = squares.value.sqrt();
        Figure {
            value,
            standard_error: squares.standard_error / (2.0 * value).max(f64::MIN_POSITIVE),
        }
    }

    /// The share of the intervals that hold the truth. Its standard error is that of a true 95%, so
    /// that a low share does not widen its own margin.
    pub fn coverage(&self) -> Figure {
        let count = self.count() as f64;
        Figure {
            value: self.covered as f64 / count,
            standard_error: (0.95 * 0.05 / count).sqrt(),
        }
    }

    /// The intervals' mean width, over the width that normal errors of this size would need.
    pub fn width(&self) -> Figure {
        let rmse = self.rmse();
        let value = self.total_width / self.count() as f64 / (2.0 * REACH * rmse.value);
        Figure {
            value,
            standard_error: value * rmse.standard_error / rmse.value,
        }
    }
}
