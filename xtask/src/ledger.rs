//! `cargo xtask ledger`: keeping the page that accounts for the papers true.

use std::fs;

use anyhow::{Context, Result, ensure};
use verify::Passed;

const PAGE: &str = "docs/ledger.md";

pub(crate) fn write(run: &Passed) -> Result<()> {
    fs::write(PAGE, verify::ledger::page(run)?).with_context(|| format!("cannot write {PAGE}"))
}

pub(crate) fn check(run: &Passed) -> Result<()> {
    let written = fs::read_to_string(PAGE).with_context(|| format!("cannot read {PAGE}"))?;
    ensure!(
        written == verify::ledger::page(run)?,
        "{PAGE} is out of date: run `cargo xtask ledger`"
    );
    Ok(())
}
