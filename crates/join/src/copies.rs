//! Who takes part in the search: not the empty sets, and not the known copies of earlier sets.
//!
//! A copy matches its original, and whatever that matches. So under either rule it is removed: for the original if that
//! is kept, and otherwise for the same set as the original.

use itertools::Itertools;
use minwise_job::{Job, Sorted, Sorter};

use crate::bits::Bits;
use crate::group::Components;
use crate::sign::Signatures;
use crate::{Error, Pair, Rule};

/// So many recent labels are remembered. A copy whose label has been forgotten takes the usual way, to the same end.
const LABELS: usize = 1 << 16;
/// A list of more pairs than this would take 64 GiB.
const MOST_PAIRS: u64 = 1 << 32;

/// What one pass over the signatures tells.
pub(crate) struct Census {
    pub(crate) takes_part: Bits,
    /// The number of sets that take part, and the sum of their counts of keys.
    pub(crate) participant_count: usize,
    pub(crate) key_count: usize,
    pub(crate) empty_count: usize,
    set_count: usize,
    /// An original's position, and a copy's.
    copies: Sorted<2>,
}

/// The first set that had a label, and the number of its copies so far.
#[derive(Clone, Copy, Default)]
struct Original {
    label: u32,
    position: u32,
    copy_count: u32,
}

impl Census {
    pub(crate) fn take(
        signatures: &Signatures,
        withdrawn: impl IntoIterator<Item = usize>,
        rule: Rule,
        job: &Job,
    ) -> Result<Self, Error> {
        let set_count = signatures.count();
        let (mut is_withdrawn, mut takes_part) = (Bits::new(set_count), Bits::new(set_count));
        withdrawn
            .into_iter()
            .for_each(|position| is_withdrawn.insert(position));
        let mut originals = vec![Original::default(); set_count.min(LABELS)];
        let (mut copies, mut copy_pair_count) = (Sorter::new(job), 0);
        let (mut participant_count, mut key_count, mut empty_count) = (0, 0, 0);
        signatures.scan(0..set_count, |position, row| {
            empty_count += usize::from(row.key_count() == 0);
            if row.key_count() == 0 || is_withdrawn.contains(position) {
                return Ok(());
            }
            if let label @ 1.. = row.label() {
                let original = &mut originals[label as usize % set_count.min(LABELS)];
                if original.label == label {
                    original.copy_count += 1;
                    copy_pair_count += u64::from(original.copy_count);
                    // A list of all pairs has those of each copy, so there it takes part.
                    if !rule.list_pairs {
                        return Ok(copies.push([original.position, position as u32])?);
                    }
                } else {
                    *original = Original {
                        label,
                        position: position as u32,
                        copy_count: 0,
                    };
                }
            }
            takes_part.insert(position);
            participant_count += 1;
            key_count += row.key_count();
            Ok(())
        })?;
        if rule.list_pairs && copy_pair_count > MOST_PAIRS {
            return Err(Error::TooManyPairs(copy_pair_count));
        }
        Ok(Self {
            takes_part,
            participant_count,
            key_count,
            empty_count,
            set_count,
            copies: copies.finish()?,
        })
    }

    /// The sets that may be in a pair of the result: the members of `components`, the copies and their originals.
    pub(crate) fn involved(&self, components: &Components) -> Result<Bits, Error> {
        let mut involved = Bits::new(self.set_count);
        for position in components
            .rows
            .iter()
            .chain(self.copies.iter())
            .flatten_ok()
        {
            involved.insert(position? as usize);
        }
        Ok(involved)
    }

    /// Adds the copies to the `removed` sets.
    pub(crate) fn add_copies(&self, removed: Sorted<4>, job: &Job) -> Result<Sorted<4>, Error> {
        if self.copies.count() == 0 {
            return Ok(removed);
        }
        let mut all = Sorter::new(job);
        removed.iter().try_for_each(|row| all.push(row?))?;
        // Both lists ascend, so one walk along them finds each original's fate.
        let mut removals = Pair::read(&removed);
        let mut next = removals.next().transpose()?;
        for row in self.copies.iter() {
            let [original, copy] = row?;
            while next.is_some_and(|it| it.later < original as usize) {
                next = removals.next().transpose()?;
            }
            let pair = match next.filter(|it| it.later == original as usize) {
                Some(removal) => Pair {
                    later: copy as usize,
                    ..removal
                },
                None => Pair::new(original, copy, 1.0),
            };
            all.push(pair.by_later())?;
        }
        Ok(all.finish()?)
    }
}
