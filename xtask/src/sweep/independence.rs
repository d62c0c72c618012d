//! Min-wise error against independence: what is certified, beside what hostile sets achieve.

use anyhow::Result;
use minwise_audit::{Method, fairness, worst_set};
use minwise_kwise::Polynomial;
use minwise_minhash::guarantee;

use super::axis::Axis;
use super::series::{Panel, Point};
use super::{Progress, Ranges};

/// A subspace of 16 keys and an outsider fit exactly.
const SET_SIZE: usize = 17;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let mut panel = Panel::new(
        "Min-wise error of polynomials over GF(2⁶⁴)",
        Axis::linear("independence t"),
        Axis::log10("min-wise error"),
    );
    let trials = ranges.trials.unwrap_or(400_000);
    progress.each(ranges.independence.clone(), |independence| {
        let (family, x) = (Polynomial::new(independence)?, independence.into());
        // The set is chosen on other seeds than it is measured on, so the interval is honest.
        let search = Method::Sampled {
            trials: trials / 20,
            seed: 1,
        };
        let worst = worst_set(&family, SET_SIZE, 1, 0, search)?;
        let keys = Vec::from_iter(worst.keys().iter().map(|share| share.keys()[0]));
        let error = fairness(&family, &keys, 1, Method::sampled(trials))?.error();
        panel.add("worst hostile set of 17 keys", Point::audited(x, &error));
        let certified = guarantee(&family, 1, 1 << 32).error();
        panel.add_bound("certificate: any set of up to 2³² keys", x, certified);
        Ok(())
    })?;
    Ok(vec![panel])
}
