//! `minwise audit --contract`.

use minwise_audit::{Finding, contract};
use minwise_catalog::NamedFamily;
use minwise_kwise::Family;
use serde_json::json;

use crate::failure::Failure;
use crate::report::{Reporter, to_stdout};

/// About as many keys as the checks give to most members.
const KEY_COUNT: u64 = 128;

pub(super) fn run(family: NamedFamily, reporter: &Reporter) -> Result<(), Failure> {
    let family = family.tuned_for(KEY_COUNT);
    let findings = {
        let _spinner = reporter.spinner("checking");
        contract(&family).map_err(|breach| Failure::Data(breach.to_string()))?
    };
    if !reporter.json {
        return to_stdout(|out| writeln!(out, "{findings}"));
    }
    let check = |it: &Finding| json!({ "check": it.check, "evidence": it.evidence.to_string(), "detail": it.detail });
    reporter.json(&json!({
        "family": family.name(),
        "checks": Vec::from_iter(findings.all().iter().map(check)),
        "undecided": findings.undecided().count(),
    }))
}
