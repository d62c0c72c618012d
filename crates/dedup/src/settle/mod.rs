//! From signatures to decisions.

mod checker;
mod greedy;
mod pairs;
#[cfg(test)]
mod tests;
mod transitive;
mod walk;

use minwise_corpus::Documents;
use rayon::prelude::*;

use crate::candidates::Prefixes;
use crate::component::{Component, components};
use crate::roster::Roster;
use crate::sets::Sets;
use crate::shingle::Shingler;
use crate::tuning::Tuning;
use crate::{Error, Options, Outcome, Pair};

/// Decides about all the `documents` that take part in the `roster`.
pub(crate) fn settle(
    documents: &impl Documents,
    mut roster: Roster,
    shingler: Shingler<'_>,
    options: &Options,
    tuning: Tuning,
) -> Result<Outcome, Error> {
    let copies = roster.withdraw_copies();
    let components = match options.exact {
        true => vec![roster.participants()],
        false => components(&roster, tuning.few),
    };
    let member_count: usize = components.iter().map(Vec::len).sum();
    let least_share = 1.0 / rayon::current_num_threads() as f64;
    let sets = Sets::new(documents, shingler, &roster, tuning);
    let settle_one = |mut findings: Findings, documents: Vec<u32>| {
        let component = Component {
            documents: &documents,
            share: least_share.max(documents.len() as f64 / member_count as f64),
            roster: &roster,
            prefixes: None,
            sets: &sets,
            threshold: options.threshold,
            tuning,
        };
        let prefixes = options
            .exact
            .then(|| Prefixes::new(&component))
            .transpose()?;
        let component = Component {
            prefixes: prefixes.as_ref(),
            ..component
        };
        findings.append(Findings::of(&component, options)?);
        Ok::<_, Error>(findings)
    };
    // Components vary so much in cost that tasks must be small.
    let tasks = components.into_par_iter().with_max_len(8);
    let found = tasks.try_fold(Findings::default, settle_one);
    let mut all = Findings::default();
    for findings in found.collect::<Result<Vec<_>, _>>()? {
        all.append(findings);
    }

    let Findings {
        mut removed,
        mut pairs,
    } = all;
    removed.par_sort_unstable_by_key(|pair| pair.later);
    copies.add_to_removed(&mut removed);
    removed.par_sort_unstable_by_key(|pair| pair.later);
    if options.list_pairs {
        copies.add_to_pairs(&mut pairs)?;
        pairs.par_sort_unstable_by_key(|pair| (pair.earlier, pair.later));
    }
    Ok(Outcome {
        document_count: roster.document_count(),
        empty_count: roster.empty_count(),
        removed,
        pairs,
        known: Vec::new(),
    })
}

#[derive(Default)]
struct Findings {
    removed: Vec<Pair>,
    pairs: Vec<Pair>,
}

impl Findings {
    fn of(component: &Component<'_>, options: &Options) -> Result<Self, Error> {
        let mut pairs = Vec::new();
        if options.list_pairs {
            pairs = pairs::all(component)?;
        }
        let mut removed = match (options.list_pairs, options.transitive) {
            (false, false) => greedy::removed(component)?,
            (false, true) => transitive::removed(component)?,
            (true, false) => greedy::removed_among(component, &pairs),
            (true, true) => transitive::removed_among(component, &pairs)?,
        };
        for pair in removed.iter_mut().chain(&mut pairs) {
            pair.earlier = component.documents[pair.earlier] as usize;
            pair.later = component.documents[pair.later] as usize;
        }
        for &document in component.documents {
            component.sets.forget(document);
        }
        Ok(Self { removed, pairs })
    }

    fn append(&mut self, other: Self) {
        for (ours, mut theirs) in [
            (&mut self.removed, other.removed),
            (&mut self.pairs, other.pairs),
        ] {
            // A long list is moved, since a copy would need its memory twice.
            if theirs.len() > ours.len() {
                std::mem::swap(ours, &mut theirs);
            }
            ours.extend(theirs);
        }
    }
}
