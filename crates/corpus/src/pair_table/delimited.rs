//! A table as CSV or TSV, and the ids that a spreadsheet would take for formulas.

use std::io::{self, Write};

use super::{PairTable, TableFormat};

/// Gives a warning if any id looks like a formula.
pub(super) fn write(
    table: PairTable<'_>,
    format: TableFormat,
    writer: impl Write,
) -> io::Result<Option<String>> {
    // The crate's own conversion would hide the error's kind, and with it a closed pipe.
    let unwrap = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let is_csv = format == TableFormat::Csv;
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if is_csv { b',' } else { b'\t' })
        .from_writer(writer);
    writer.write_record(table.columns).map_err(unwrap)?;
    let mut first_formula = None;
    for (mut ids, value) in table.rows {
        for id in &mut ids {
            // One that has apostrophes already gets another, so that taking one off undoes this.
            let apostrophes: &[char] = if is_csv { &['\''] } else { &[] };
            if is_formula(id.trim_start_matches(apostrophes)) {
                first_formula.get_or_insert_with(|| format!("{id:.40}"));
                if is_csv {
                    id.to_mut().insert(0, '\'');
                }
            }
        }
        let value = format!("{value:.6}");
        writer
            .write_record([&*ids[0], &*ids[1], &value])
            .map_err(unwrap)?;
    }
    writer.flush()?;
    Ok(first_formula.map(|id| match is_csv {
        true => format!("ids such as {id:?} have an apostrophe before them, so that spreadsheets show them as text"),
        false => format!(
            "a spreadsheet would run the id {id:?} as a formula; --table-format csv keeps such ids as text"
        ),
    }))
}

/// A whole number with a sign is harmless, and a common id.
fn is_formula(id: &str) -> bool {
    let id = id.trim_start();
    id.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && id.parse::<i128>().is_err()
}
