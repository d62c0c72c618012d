//! What a sweep finds: points, and how each is known.

use minwise_audit::Measurement;

use super::axis::Axis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    /// A bound or an exact value, from a theorem.
    Proved,
    /// Exact, from every seed.
    Enumerated,
    /// From a sample of seeds, with an interval.
    Measured,
    /// Extrapolated, or from a model that no proof supports.
    Estimate,
}

impl Evidence {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Enumerated => "enumerated",
            Self::Measured => "measured",
            Self::Estimate => "estimate",
        }
    }

    /// A point without an interval.
    pub(super) fn at(self, x: f64, y: f64) -> Point {
        Point {
            x,
            y,
            interval: None,
            evidence: self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) interval: Option<[f64; 2]>,
    pub(super) evidence: Evidence,
}

impl Point {
    pub(super) fn audited(x: f64, y: &Measurement) -> Self {
        match y.fraction() {
            Some(_) => Evidence::Enumerated.at(x, y.value()),
            None => Self {
                interval: Some([y.low(), y.high()]),
                ..Evidence::Measured.at(x, y.value())
            },
        }
    }
}

/// The points about one subject. They share a colour, whatever their evidence.
#[derive(Debug)]
pub(super) struct Series {
    pub(super) name: &'static str,
    pub(super) points: Vec<Point>,
}

/// A point that is singled out, such as a crossover.
#[derive(Debug)]
pub(super) struct Mark {
    pub(super) label: String,
    pub(super) point: Point,
}

/// One pair of axes.
#[derive(Debug)]
pub(super) struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
    pub(super) marks: Vec<Mark>,
}

impl Panel {
    pub(super) fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            series: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// Adds `point` to the series with this `name`, which is begun if it is new.
    pub(super) fn add(&mut self, name: &'static str, point: Point) {
        match self.series.iter_mut().find(|series| series.name == name) {
            Some(series) => series.points.push(point),
            None => self.series.push(Series {
                name,
                points: vec![point],
            }),
        }
    }

    /// Adds a proved bound, if there is one.
    pub(super) fn add_bound(&mut self, name: &'static str, x: f64, bound: Option<f64>) {
        if let Some(bound) = bound {
            self.add(name, Evidence::Proved.at(x, bound));
        }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }
}
