//! The ledger: every numbered result of the papers, with its code and its rows, or the reason that it has none.
//!
//! The compiler checks that the code exists. A run of `verify --quick` supplies the rows, so an entry that no row
//! cites is an error, and so is a row that cites no entry.

mod broder;
mod celis;
mod chen_huang_li;
mod chung;

use std::fmt::Write;

use anyhow::{Result, ensure};

use crate::Passed;
use crate::checker::Row;

const PAPERS: [Paper; 4] = [
    chen_huang_li::PAPER,
    broder::PAPER,
    chung::PAPER,
    celis::PAPER,
];
const KINDS: [&str; 8] = [
    "Theorem",
    "Lemma",
    "Corollary",
    "Proposition",
    "Claim",
    "Fact",
    "Remark",
    "Definition",
];

const INTRODUCTION: &str = "\
# Ledger

Every numbered statement of the four papers, with the code that holds it and the rows of
[`verify --quick`](checking.md#verifying-the-library) that check it, or the reason that there are none. Where a row
begins with a statement's name, it is counted here, and the first one is quoted.

`cargo xtask ledger` writes this page from `xtask/verify/src/ledger/`, and `cargo xtask ci` fails if it is out of date.
";

struct Paper {
    /// How rows cite it.
    tag: &'static str,
    title: &'static str,
    entries: &'static [Entry],
}

struct Entry {
    name: &'static str,
    says: &'static str,
    /// The path of the item that holds it, if one does.
    code: Option<&'static str>,
    /// Why no row checks it, if none does.
    reason: Option<&'static str>,
}

/// Entries, each as `name, what it says => its item;` or `name, what it says, the reason [=> its item];`.
macro_rules! entries {
    ($($name:literal, $says:literal $(, $reason:literal)? $(=> $first:ident $(:: $more:ident)+)?;)*) => {
        &[$({
            $(#[expect(unused_imports, reason = "the import shows that the item exists")]
            use $first $(:: $more)+ as _;)?
            super::Entry {
                name: $name,
                says: $says,
                code: entries!(@some $(concat!(stringify!($first) $(, "::", stringify!($more))+))?),
                reason: entries!(@some $($reason)?),
            }
        }),*]
    };
    (@some $value:expr) => { Some($value) };
    (@some) => { None };
}
use entries;

/// The statements of `paper` that `row` cites. A paper's tag holds for the statements that follow it, as in
/// `CHL Lemma 5.3, Claim 5.4`.
fn citations<'a>(row: &'a Row, paper: &Paper) -> Vec<&'a str> {
    let (mut tag, mut names) = ("", Vec::new());
    for part in row.source.split(", ") {
        let tagged = PAPERS
            .iter()
            .find_map(|it| Some((it.tag, part.strip_prefix(it.tag)?.trim_start())));
        let name;
        (tag, name) = tagged.unwrap_or((tag, part));
        if tag == paper.tag && KINDS.iter().any(|kind| name.starts_with(kind)) {
            names.push(name);
        }
    }
    names
}

/// The text of `docs/ledger.md`, from a quick run over all layers.
pub fn page(Passed(rows): &Passed) -> Result<String> {
    let mut page = String::from(INTRODUCTION);
    for paper in &PAPERS {
        let tag = paper.tag;
        for name in rows.iter().flat_map(|row| citations(row, paper)) {
            let is_listed = paper
                .entries
                .iter()
                .any(|it| it.name == name && it.reason.is_none());
            ensure!(
                is_listed,
                "a row cites {tag} {name}, for which the ledger expects none"
            );
        }
        writeln!(page, "\n## {}\n\nRows cite it as `{tag}`.\n", paper.title)?;
        writeln!(
            page,
            "| statement | about | code | rows, or why there are none |\n|---|---|---|---|"
        )?;
        for Entry {
            name,
            says,
            code,
            reason,
        } in paper.entries
        {
            let citing = Vec::from_iter(
                rows.iter()
                    .filter(|row| citations(row, paper).contains(name)),
            );
            ensure!(
                reason.is_some() || !citing.is_empty(),
                "no row cites {tag} {name}"
            );
            let checks = reason.map_or_else(
                || format!("{}: `{}`", citing.len(), citing[0].instance),
                String::from,
            );
            let code = code.map_or(String::new(), |it| {
                format!("`{}`", it.trim_start_matches("minwise_"))
            });
            writeln!(page, "| {name} | {says} | {code} | {checks} |")?;
        }
    }
    Ok(page)
}
