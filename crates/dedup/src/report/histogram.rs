//! How many documents were removed at each similarity.

use std::fmt::{self, Display, Formatter};

use super::markup::{Count, Similarity};
use crate::Outcome;

const MAX_BARS: usize = 20;
/// The widths that a bar may have, in thousandths.
const WIDTHS: [usize; 6] = [1, 2, 5, 10, 20, 50];

pub(super) struct Histogram {
    /// Where the first bar starts, in thousandths.
    start: usize,
    width: usize,
    /// The last bar is for equal sets alone.
    counts: Vec<usize>,
    threshold: usize,
}

impl Histogram {
    pub(super) fn new(outcome: &Outcome, threshold: f64) -> Self {
        let values = || {
            outcome
                .iter_removed()
                .map(|it| Similarity(it.jaccard).thousandths())
        };
        let threshold = Similarity(threshold).thousandths();
        let least = values().fold(threshold, usize::min);
        let fits = |width: &usize| 1000 - least <= MAX_BARS * width;
        let width = WIDTHS.into_iter().find(fits).unwrap_or(1000 / MAX_BARS);
        let start = least - least % width;
        let mut counts = vec![0; (1000 - start) / width + 1];
        values().for_each(|value| counts[(value - start) / width] += 1);
        Self {
            start,
            width,
            counts,
            threshold,
        }
    }
}

impl Display for Histogram {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let highest = self.counts.iter().fold(1, |most, &count| count.max(most));
        let decimals = if self.width < 10 { 3 } else { 2 };
        let mut at_least: usize = self.counts.iter().sum();
        f.write_str("<table class=histogram><tr><th>Similarity<th><th class=number>Removed")?;
        f.write_str("<th class=number>This or higher\n")?;
        for (start, &count) in (self.start..).step_by(self.width).zip(&self.counts) {
            let [low, high] = [start, start + self.width].map(|it| it as f64 / 1000.0);
            let (class, label) = match start {
                1000 => ("equal", "equal sets".into()),
                _ => (
                    if start + self.width <= self.threshold {
                        "below"
                    } else {
                        "above"
                    },
                    format!("{low:.decimals$}–{high:.decimals$}"),
                ),
            };
            write!(f, "<tr class={class}><td>{label}<td class=bar>")?;
            if count > 0 {
                let percent = 100.0 * count as f64 / highest as f64;
                write!(f, "<div style=\"width:{percent:.1}%\"></div>")?;
            }
            writeln!(
                f,
                "<td class=number>{}<td class=number>{}",
                Count(count),
                Count(at_least)
            )?;
            at_least -= count;
        }
        f.write_str("</table>")
    }
}
