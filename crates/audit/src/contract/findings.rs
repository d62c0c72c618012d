//! What a check of a contract reports.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Outcome;

/// How a check was decided, from the strongest way to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Evidence {
    /// Every seed or source was tried.
    Enumerated,
    /// The values were affine in the seed or source wherever that was tried, and have full rank. An affine map
    /// of full rank is exactly uniform.
    Rank,
    /// The same holds for a part of the seed or source, under one random choice of the rest. A rare choice of
    /// the rest could still spoil it.
    PartialRank,
    /// It held on every sample.
    Sampled,
    /// Nothing was found against it, and nothing here could confirm it.
    Undecided,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Enumerated => "enumerated",
            Self::Rank => "rank",
            Self::PartialRank => "partial-rank",
            Self::Sampled => "sampled",
            Self::Undecided => "undecided",
        })
    }
}

/// A check that found no fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What was checked, such as `independence`.
    pub check: &'static str,
    /// How it was decided.
    pub evidence: Evidence,
    /// What was tried, or why nothing could be.
    pub detail: String,
}

/// The checks of a part that kept its word. It prints a line for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Findings {
    name: String,
    findings: Vec<Finding>,
}

impl Findings {
    /// Every check, in the order in which they ran.
    pub fn all(&self) -> &[Finding] {
        &self.findings
    }

    /// The claims that still rest on the part's own word.
    pub fn undecided(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|it| it.evidence == Evidence::Undecided)
    }

    pub(super) fn of(name: String) -> Self {
        Self {
            name,
            findings: Vec::new(),
        }
    }

    /// Runs one check. A panic in the part under test is a breach like any other.
    pub(super) fn check(
        &mut self,
        check: &'static str,
        run: impl FnOnce() -> Outcome,
    ) -> Result<(), Breach> {
        let (evidence, detail) = without_panic(run).map_err(|detail| Breach {
            name: self.name.clone(),
            check,
            detail,
        })?;
        self.findings.push(Finding {
            check,
            evidence,
            detail,
        });
        Ok(())
    }

    pub(super) fn leave_undecided(&mut self, check: &'static str, why: impl Into<String>) {
        self.findings.push(Finding {
            check,
            evidence: Evidence::Undecided,
            detail: why.into(),
        });
    }
}

/// Turns a panic into an error.
pub(super) fn without_panic<T>(run: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or_else(|| panic.downcast_ref::<&str>().copied());
        Err(format!(
            "it panics: {}",
            message.unwrap_or("with no message")
        ))
    })
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no fault found in {}", self.name.escape_debug())?;
        if let count @ 1.. = self.undecided().count() {
            write!(
                f,
                ", with {count} of {} checks undecided",
                self.findings.len()
            )?;
        }
        for Finding {
            check,
            evidence,
            detail,
        } in &self.findings
        {
            write!(f, "\n  {check:17}  {evidence:12}  {detail}")?;
        }
        Ok(())
    }
}

/// A part does not do what it declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The part's name.
    pub name: String,
    /// The first check that it failed, as in a [`Finding`].
    pub check: &'static str,
    /// What went wrong, and on which input.
    pub detail: String,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            name,
            check,
            detail,
        } = self;
        write!(
            f,
            "{} fails the check of {check}: {detail}",
            name.escape_debug()
        )
    }
}

impl std::error::Error for Breach {}
