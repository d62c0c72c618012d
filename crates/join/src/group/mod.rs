//! The second stage: components, which no match leaves.
//!
//! Two sets that match meet in some *bucket*: that of an LSH band, or the posting list of a key. So it is enough to
//! connect the members of each bucket. Connecting more than must be costs only time.

mod bands;
mod entries;
mod prefixes;

use minwise_job::{Sorted, Sorter};

pub(crate) use bands::by_bands;
pub(crate) use prefixes::by_prefixes;

use crate::Error;
use crate::bits::Bits;
use crate::forest::Forest;
use crate::join::Context;

/// The components that have more than one member.
pub(crate) struct Components {
    /// For each member, the position of its component's first member, and its own.
    pub(crate) rows: Sorted<2>,
}

impl Components {
    fn of(forest: &Forest, context: &Context<'_>) -> Result<Self, Error> {
        let set_count = context.signatures.count();
        let (mut rows, mut is_listed) = (Sorter::new(context.job), Bits::new(set_count));
        for position in 0..set_count as u32 {
            let first = forest.root(position);
            if first == position {
                continue;
            }
            if !is_listed.contains(first as usize) {
                is_listed.insert(first as usize);
                rows.push([first, first])?;
            }
            rows.push([first, position])?;
        }
        Ok(Self {
            rows: rows.finish()?,
        })
    }

    /// Visits the members of each component, in order.
    pub(crate) fn for_each(
        &self,
        mut visit: impl FnMut(Vec<u32>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut members = Vec::new();
        for row in self.rows.iter() {
            let [first, position] = row?;
            if first == position && !members.is_empty() {
                visit(std::mem::take(&mut members))?;
            }
            members.push(position);
        }
        if members.is_empty() {
            Ok(())
        } else {
            visit(members)
        }
    }
}
