//! Lists every match.

use super::Findings;
use super::walk::{Rule, Worker, walk};
use crate::Error;
use crate::candidates::Source;
use crate::component::Component;

/// A worker hands over its pairs once it has so many, since a component may have more than fit the memory.
const BATCH: usize = 4096;

pub(super) fn list(component: &Component<'_>, findings: &Findings) -> Result<(), Error> {
    findings.add_pairs(walk(
        component,
        &EveryPair {
            component,
            findings,
        },
    )?)
}

struct EveryPair<'a> {
    component: &'a Component<'a>,
    findings: &'a Findings,
}

impl Rule for EveryPair<'_> {
    fn decide(
        &self,
        later: u32,
        source: &impl Source,
        worker: &mut Worker<'_>,
    ) -> Result<(), Error> {
        let Worker {
            verifier,
            searcher,
            found,
        } = worker;
        let verify = |earlier| {
            found.extend(verifier.check(earlier, later)?);
            if found.len() >= BATCH {
                self.findings
                    .add_pairs(found.drain(..).map(|pair| self.component.locate(pair)))?;
            }
            Ok(())
        };
        source.search(
            later,
            searcher,
            |earlier| !self.component.seeks_matches_with(earlier),
            verify,
        )
    }
}
