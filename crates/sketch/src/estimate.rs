//! A number read off a sketch, and how far to trust it.

use crate::quantile::{least_share, rate_range};

/// What an [`Estimate`]'s interval rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntervalKind {
    /// The sketch holds all that the answer needs, and the interval is one point.
    Exact,
    /// It holds the truth for at least 95% of the seeds of this very family, whatever the sets are. That is
    /// proved for up to 2^32 keys in all, which may be the sketcher's fingerprints of up to 1 GiB of strings.
    Proved,
    /// It is worked out for a truly random hash function. That it holds for a real family is measured.
    RandomFunction,
}

impl IntervalKind {
    /// `exact`, `proved` or `random-function`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Proved => "proved",
            Self::RandomFunction => "random-function",
        }
    }
}

/// An estimate with its 95% interval.
///
/// Most intervals assume a truly random hash function. [`Sketch::proved_jaccard`](crate::Sketch::proved_jaccard) and
/// [`Rarity::proved_rarity`](crate::stream::Rarity::proved_rarity) give ones that do not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
    /// A proved bound on how far the estimate's mean, over all seeds, lies from the truth, for up to
    /// 2^32 keys in all. It covers the collisions of keys that are the sketcher's fingerprints of up to
    /// 1 TiB of strings, each counted once for every n-gram that holds it. It is there when
    /// the family's certificate gives one.
    pub bias: Option<f64>,
    /// What the interval rests on.
    pub kind: IntervalKind,
}

impl Estimate {
    pub(crate) fn new(value: f64, low: f64, high: f64) -> Self {
        Self {
            value,
            low,
            high,
            bias: None,
            kind: IntervalKind::RandomFunction,
        }
    }

    pub(crate) fn exact(value: f64) -> Self {
        Self {
            kind: IntervalKind::Exact,
            ..Self::new(value, value, value)
        }
    }

    /// The same estimate, with an interval that is proved.
    pub(crate) fn with_proved(self, [low, high]: [f64; 2]) -> Self {
        Self {
            low,
            high,
            kind: IntervalKind::Proved,
            ..self
        }
    }

    pub(crate) fn with_bias(self, bias: Option<f64>) -> Self {
        Self { bias, ..self }
    }

    /// A probability, from `hits` in `trials`; ½ if there were none. The hits have `dispersion` times
    /// the variance that independent trials would give them.
    ///
    /// The interval is Clopper and Pearson's, since the shorter ones fall well below 95% near 0 and 1.
    /// Its allowance of one whole hit stays, however small the dispersion.
    pub(crate) fn share(hits: usize, trials: usize, dispersion: f64) -> Self {
        let least = |hits: usize| match hits {
            0 => 0.0,
            _ => least_share(
                hits as f64 / dispersion,
                (trials - hits + 1) as f64 / dispersion,
            ),
        };
        let value = match trials {
            0 => 0.5,
            _ => hits as f64 / trials as f64,
        };
        Self::new(value, least(hits), 1.0 - least(trials - hits))
    }

    /// The rate of a process that took `time` to bring `events`, at least 1 of them. The time has
    /// `dispersion` times the variance that a Poisson process would give it.
    pub(crate) fn rate(events: f64, time: f64, dispersion: f64) -> Self {
        let [low, high] = rate_range(events / dispersion).map(|it| it * events / time);
        // One event allows no unbiased estimate.
        Self::new((events - dispersion).max(0.5) / time, low, high)
    }

    /// Ends that a positive truth all but surely lies within: twice as far out as the interval's.
    pub(crate) fn far_ends(self) -> [f64; 2] {
        [self.low, self.high].map(|end| end * (end / self.value))
    }

    /// The same estimate, if the truth is known to be at most `limit`. The value stays where it is,
    /// since moving it would bias it.
    pub(crate) fn at_most(self, limit: f64) -> Self {
        let high = self.high.min(limit.max(self.value));
        Self { high, ..self }
    }

    /// The product of two independent estimates. Their relative errors add in squares.
    pub(crate) fn times(self, other: Self) -> Self {
        let value = self.value * other.value;
        if value == 0.0 {
            return Self::new(0.0, 0.0, self.high * other.high);
        }
        let spread = |ours: f64, theirs: f64| {
            let (ours, theirs) = (ours / self.value, theirs / other.value);
            ours.ln().hypot(theirs.ln()).exp()
        };
        let low = value / spread(self.low, other.low);
        Self::new(value, low, value * spread(self.high, other.high))
    }
}
