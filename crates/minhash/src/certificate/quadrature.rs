//! Adaptive Simpson integration over the positive reals.

/// Panels of the first pass: enough that no peak of a certificate's integrands falls between nodes.
const PANELS: usize = 32;
/// The error allowed in a panel, as a fraction of the whole integral.
const TOLERANCE: f64 = 2e-6;
const MAX_DEPTH: u32 = 20;

/// ∫ f(λ) dλ from 0 to ∞, for a positive `f` that has its mass around `scale` and falls at least
/// like 1/λ². Each panel's error estimate is added, so the result leans high.
pub(super) fn integrate(scale: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    // λ = scale · u / (1 − u) maps the unit interval onto the range. The ends are limits.
    let mut mapped = |u: f64| {
        let u = u.clamp(1e-9, 1.0 - 1e-9);
        f(scale * u / (1.0 - u)) * scale / ((1.0 - u) * (1.0 - u))
    };
    let width = 1.0 / PANELS as f64;
    let nodes: Vec<f64> = (0..=2 * PANELS)
        .map(|i| mapped(i as f64 * width / 2.0))
        .collect();
    let panel = |i: usize| Panel {
        start: i as f64 * width,
        width,
        values: [nodes[2 * i], nodes[2 * i + 1], nodes[2 * i + 2]],
    };
    let tolerance = TOLERANCE * (0..PANELS).map(|i| panel(i).simpson()).sum::<f64>();
    (0..PANELS)
        .map(|i| panel(i).refine(&mut mapped, tolerance, MAX_DEPTH))
        .sum()
}

struct Panel {
    start: f64,
    width: f64,
    /// The integrand at the start, the middle and the end.
    values: [f64; 3],
}

impl Panel {
    fn simpson(&self) -> f64 {
        let [start, middle, end] = self.values;
        self.width * (start + 4.0 * middle + end) / 6.0
    }

    fn refine(&self, f: &mut impl FnMut(f64) -> f64, tolerance: f64, depth: u32) -> f64 {
        let width = self.width / 2.0;
        let halves = [0, 1].map(|i| {
            let start = self.start + i as f64 * width;
            Self {
                start,
                width,
                values: [self.values[i], f(start + width / 2.0), self.values[i + 1]],
            }
        });
        let sum: f64 = halves.iter().map(Self::simpson).sum();
        let error = (sum - self.simpson()).abs();
        if error <= tolerance || depth == 0 {
            return sum + error;
        }
        halves
            .iter()
            .map(|half| half.refine(f, tolerance, depth - 1))
            .sum()
    }
}
