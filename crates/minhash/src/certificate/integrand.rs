//! One of the certificate's two integrands, as a function of x = ln λ, and upper bounds on parts of its
//! integral.
//!
//! The integrand is a minimum, so any one of its terms bounds it on a whole panel. That term's logarithm
//! lies below a line there, and the exponential of a line has an integral in closed form.

use super::interval::Interval;
use super::moments::{Point, Slack, Tail, Tangent};

/// The terms that do not depend on an order, and so hold for every λ.
pub(super) enum Side {
    Below,
    Above(Tail),
}

pub(super) struct Integrand {
    side: Side,
    /// k.
    size: u32,
    /// d: the independence that is left once the subset's values are fixed.
    moments: u32,
    /// The logarithm of c / (k−1)!.
    ln_factor: Interval,
}

/// The integrand at one point. This only guides the work; no bound rests on it.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) point: Point,
    pub(super) ln_value: f64,
    /// The order j with the least slack here.
    order: u32,
}

impl Integrand {
    pub(super) fn new(side: Side, size: u32, moments: u32) -> Self {
        let others = moments + 1;
        let ln_c = Interval::ln_factorial(others + size)
            - Interval::ln_factorial(others)
            - Interval::from(others).ln() * size;
        Self {
            side,
            size,
            moments,
            ln_factor: ln_c - Interval::ln_factorial(size - 1),
        }
    }

    /// d + 1. From this λ on, only the cap is a bound.
    pub(super) fn limit(&self) -> f64 {
        f64::from(self.moments + 1)
    }

    /// `near` is a sample at a similar λ, whose order is a good first guess.
    pub(super) fn sample(&self, lambda: f64, near: Option<Sample>) -> Sample {
        let point = Point::new(lambda);
        let mut order = near.map_or(self.greatest_order(), |it| it.order);
        let mut least = self.cap(point).at(point).high;
        if lambda < self.limit() {
            least = least.min(self.descend(&mut order, point));
        }
        Sample {
            point,
            ln_value: self.ln_weight(point).high + least,
            order,
        }
    }

    /// At least the integral between two `ends`, from the terms that are best at their `middle`.
    pub(super) fn between(&self, ends: [Point; 2], middle: Sample) -> f64 {
        let under = |ln_term: &dyn Fn(Point) -> Interval| {
            let [start, end] = ends.map(|it| (self.ln_weight(it) + ln_term(it)).high);
            (mean_exp(start, end) * (ends[1].x - ends[0].x)).high
        };
        let cap = self.cap(middle.point);
        let capped = under(&|point| cap.at(point));
        if ends[1].lambda >= self.limit() {
            return capped;
        }
        let slack = self.slack(middle.order);
        let concave = slack.concave_part(middle.point);
        capped.min(under(&|point| {
            concave.at(point) + self.convex_part(slack, point)
        }))
    }

    /// At least the integral up to `end`, which is below the limit.
    ///
    /// With r = 1 the slack is at most E C(Z, j+1) = λ^(j+1)/(j+1)!, which grows with λ. The weight alone
    /// has the integral c·λᵏ/k!, which is at most its value in x at the end.
    pub(super) fn before(&self, end: Point) -> f64 {
        let ln_slack = end.ln_term(self.greatest_order() + 1) + self.ln_inflation(end);
        (self.ln_weight(end) + ln_slack).exp().high
    }

    /// At least the integral from `start` on.
    pub(super) fn after(&self, start: Point) -> f64 {
        let cap = self.cap(start);
        let decay = -(cap.slope + self.size);
        if decay.low <= 0.0 {
            return f64::INFINITY;
        }
        (self.ln_weight(start) + cap.at(start) - decay.ln())
            .exp()
            .high
    }

    /// The logarithm of c·λᵏ/(k−1)!, which includes dλ/dx.
    fn ln_weight(&self, point: Point) -> Interval {
        self.ln_factor + point.x * self.size
    }

    fn cap(&self, point: Point) -> Tangent {
        match &self.side {
            Side::Below => Tangent::to_decay(point),
            Side::Above(tail) => tail.tangent(point),
        }
    }

    /// Orders are odd for the bound from below, and even for that from above.
    fn greatest_order(&self) -> u32 {
        let is_odd = matches!(self.side, Side::Below);
        self.moments - u32::from(is_odd == self.moments.is_multiple_of(2))
    }

    fn slack(&self, order: u32) -> Slack {
        let degree = (self.moments - order) / 2;
        Slack { order, degree }
    }

    /// The logarithm of 1 / (1 − λ/(d+1)), a geometric series.
    fn ln_inflation(&self, point: Point) -> Interval {
        let limit = Interval::from(self.limit());
        limit.ln() - (limit - point.lambda).ln()
    }

    fn convex_part(&self, slack: Slack, point: Point) -> Interval {
        slack.convex_part(point) + self.ln_inflation(point)
    }

    fn ln_term(&self, order: u32, point: Point) -> f64 {
        let slack = self.slack(order);
        (slack.concave_part(point).at(point) + self.convex_part(slack, point)).high
    }

    /// Walks downhill from `order` in steps of two, and gives the least logarithm of a term. Every order
    /// gives a valid bound, so soundness does not rest on finding the best.
    fn descend(&self, order: &mut u32, point: Point) -> f64 {
        let mut least = self.ln_term(*order, point);
        for step in [2, -2] {
            while let Some(next) = order.checked_add_signed(step)
                && (1..=self.moments).contains(&next)
                && let lower = self.ln_term(next, point)
                && lower < least
            {
                (*order, least) = (next, lower);
            }
        }
        least
    }
}

/// The upper end is at least the mean of e^y, as y runs along a line from `start` to `end`.
pub(super) fn mean_exp(start: f64, end: f64) -> Interval {
    let top = Interval::from(start.max(end));
    // The mean is e^top · (1 − e^−drop)/drop. That falls as the drop grows, so a low drop errs high.
    let drop = (top - start.min(end)).low;
    if drop < 1e-6 {
        return top.exp();
    }
    let drop = Interval::from(drop);
    (top + (-(-drop).exp() + 1.0).ln() - drop.ln()).exp()
}

#[cfg(test)]
mod tests {
    use super::super::quadrature;
    use super::*;

    /// A fine midpoint rule in λ, trying every order.
    fn literal(integrand: &Integrand) -> f64 {
        const POINTS: u32 = 6000;
        let scale = f64::from(integrand.moments + integrand.size) / 2.0;
        let term = |at: u32| {
            let u = (f64::from(at) + 0.5) / f64::from(POINTS);
            let point = Point::new(scale * u / (1.0 - u));
            let orders = (1..=integrand.greatest_order()).rev().step_by(2);
            let usable = orders.filter(|_| point.lambda < integrand.limit());
            let cap = integrand.cap(point).at(point).high;
            let least = usable
                .map(|it| integrand.ln_term(it, point))
                .fold(cap, f64::min);
            libm::exp(integrand.ln_weight(point).high + least) / (u * (1.0 - u))
        };
        (0..POINTS).map(term).sum::<f64>() / f64::from(POINTS)
    }

    #[test]
    fn the_bound_is_above_the_integral_by_less_than_a_thousandth() {
        let small = (5..=20).flat_map(|t| (1..=(t - 2) / 3).map(move |k| (t, k)));
        let large = [
            (33, 4),
            (64, 1),
            (64, 9),
            (80, 4),
            (127, 16),
            (128, 1),
            (128, 42),
            (256, 30),
        ];
        for (t, k) in small.chain(large) {
            for side in [Side::Below, Side::Above(Tail::new((t - k) / 2))] {
                let integrand = Integrand::new(side, k, t - k);
                let ratio = quadrature::upper_bound(&integrand) / literal(&integrand);
                assert!((1.0..1.001).contains(&ratio), "t={t} k={k}: {ratio}");
            }
        }
    }
}
