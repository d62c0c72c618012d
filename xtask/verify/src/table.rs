//! What `verify` prints: a legend, a table for each layer, and the totals. No line is wider than 120
//! columns.

use std::io::{IsTerminal, Write};

use crate::checker::{Row, Verdict};

const HEADINGS: [&str; 5] = ["verdict", "source: claim", "method", "bound", "observed"];
const WIDTHS: [usize; 5] = [9, 56, 10, 13, 24];

pub(crate) const LEGEND: &str = "\
ok          the claim holds; if it is sampled, all of its interval meets the bound
unrefuted   a sampled interval lies on both sides of the bound, so a fault of that size would not show
caught      a control, which is a bad construction, broke the bound as it must
FAILED      a claim is broken
MISSED      a control went unnoticed

enumerated  exact, over every seed or case
computed    worked out a second time, in another way than the library's: by a rank, from the definition, or in
            fractions or intervals. A bound such as 0 to 1e-6 is on the library's margin, as a share of its figure
pinned      the digest of what a search chose, beside that in the release
sampled     measured on fixed seeds; ± is five standard errors";

pub(crate) fn print(lines: &str) {
    // The exit status tells the result even if the reader has gone.
    let _ = writeln!(std::io::stdout(), "{lines}");
}

pub(crate) fn heading(layer: &str) -> String {
    let rules = WIDTHS.map(|width| "─".repeat(width));
    let (headings, rules) = (lay_out(HEADINGS), lay_out(rules.each_ref().map(|it| &**it)));
    format!("\n{layer}\n{headings}\n{rules}")
}

pub(crate) fn row(row: &Row) -> String {
    let (verdict, colour) = match row.verdict {
        Verdict::Ok => ("ok", 32),
        Verdict::Unrefuted => ("unrefuted", 33),
        Verdict::Caught => ("caught", 32),
        Verdict::Failed => ("FAILED", 31),
        Verdict::Missed => ("MISSED", 31),
    };
    let claim = format!("{}: {}", row.source, row.instance);
    let lines = lay_out([verdict, &claim, row.method, &row.bound, &row.observed]);
    match std::io::stdout().is_terminal() {
        true => lines.replacen(verdict, &format!("\x1b[{colour}m{verdict}\x1b[0m"), 1),
        false => lines,
    }
}

/// The number of each verdict, by layer.
pub(crate) fn totals(rows: &[Row]) -> String {
    let line = |name: &str, cells: [&dyn std::fmt::Display; 4]| {
        format!("\n{name:13}") + &cells.map(|it| format!("{it:>11}")).concat()
    };
    let counted = |name: &str, rows: &[Row]| {
        let count = |verdict| rows.iter().filter(|it| it.verdict == verdict).count();
        let [ok, unrefuted, caught] = [Verdict::Ok, Verdict::Unrefuted, Verdict::Caught].map(count);
        let failed = count(Verdict::Failed) + count(Verdict::Missed);
        line(name, [&ok, &unrefuted, &caught, &failed])
    };
    let layers = rows.chunk_by(|a, b| a.layer == b.layer);
    line("layer", [&"ok", &"unrefuted", &"caught", &"failed"])
        + &String::from_iter(layers.map(|it| counted(it[0].layer, it)))
        + &counted("all", rows)
}

/// The cells side by side, each on as many lines as it needs.
fn lay_out(cells: [&str; 5]) -> String {
    let columns = Vec::from_iter(
        cells
            .into_iter()
            .zip(WIDTHS)
            .map(|(cell, width)| wrap(cell, width)),
    );
    let line = |number: usize| {
        let cell = |(lines, width): (&Vec<&str>, usize)| {
            format!("{:width$}  ", lines.get(number).unwrap_or(&""))
        };
        let line = String::from_iter(columns.iter().zip(WIDTHS).map(cell));
        line.trim_end().to_owned()
    };
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    Vec::from_iter((0..height).map(line)).join("\n")
}

/// Breaks after a space or a fraction's stroke, and else where the line is full.
fn wrap(mut text: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while let Some((full, _)) = text.char_indices().nth(width) {
        let end = text[..full].rfind([' ', '/']).map_or(full, |at| at + 1);
        lines.push(text[..end].trim_end());
        text = text[end..].trim_start();
    }
    lines.push(text);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_cells_fit_120_columns_and_lose_nothing() {
        let cell = format!(
            "{} {} 87971023/4295032832",
            "é".repeat(70),
            "a b ".repeat(30)
        );
        let lines = lay_out([&*cell; 5]);
        let widths = lines
            .lines()
            .chain(LEGEND.lines())
            .map(|it| it.chars().count());
        assert_eq!(widths.max(), Some(120));
        let ink = |text: &str| text.chars().filter(|it| !it.is_whitespace()).count();
        assert_eq!(ink(&lines), 5 * ink(&cell));
    }
}
