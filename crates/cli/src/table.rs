//! Aligned columns for a terminal.

use std::io::{self, Write};

/// Writes `rows` with each column as wide as its widest cell. Users' text must be escaped.
pub(crate) fn write<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: &[[String; N]],
) -> io::Result<()> {
    let header = header.map(String::from);
    let rows = || std::iter::once(&header).chain(rows);
    let widths: [usize; N] =
        std::array::from_fn(|i| rows().map(|row| row[i].chars().count()).max().unwrap_or(0));
    for row in rows() {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}
