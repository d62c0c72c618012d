//! A set of keys in the order in which they came, and exact overlaps.
//!
//! Nothing is sorted. The n-grams of similar texts share long runs of keys, so one look-up finds the start of a run
//! and a plain comparison finds its end.

use std::ops::Range;

const EMPTY: u32 = u32::MAX;

/// Distinct keys, in order of first appearance.
#[derive(Default)]
pub(crate) struct KeySet {
    keys: Vec<u64>,
    /// Indices into `keys`, placed by linear probing.
    slots: Vec<u32>,
}

impl KeySet {
    /// Empties the set, and makes room for `capacity` keys.
    pub(crate) fn reset(&mut self, capacity: usize) {
        // A collision is a mispredicted branch. Room is cheaper while the table fits in a cache.
        let room = (16 * capacity).min(4 * capacity + (1 << 14));
        self.keys.clear();
        self.keys.reserve(capacity);
        self.slots.clear();
        self.slots.resize(room + 1, EMPTY);
    }

    /// Becomes the set of `keys`, which may repeat.
    pub(crate) fn assign(&mut self, keys: &[u64]) {
        self.reset(keys.len());
        for &key in keys {
            self.insert(key);
        }
    }

    /// Gives the index of `key`, and adds it if it is new. There must be room.
    #[inline]
    pub(crate) fn insert(&mut self, key: u64) -> usize {
        self.probe(key).unwrap_or_else(|slot| {
            self.slots[slot] = self.keys.len() as u32;
            self.keys.push(key);
            self.keys.len() - 1
        })
    }

    #[inline]
    pub(crate) fn find(&self, key: u64) -> Option<usize> {
        self.probe(key).ok()
    }

    pub(crate) fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// How many of the `distinct` keys are in this set, if that is at least `least`.
    pub(crate) fn overlap(&self, distinct: &[u64], least: usize) -> Option<usize> {
        self.keys.len().checked_sub(least)?;
        let mut spare = distinct.len().checked_sub(least)?;
        for stretch in self.stretches(distinct) {
            spare = spare.checked_sub(usize::from(stretch.is_err()))?;
        }
        Some(least + spare)
    }

    /// Cuts `keys` into runs of this set's indices, and single keys that it lacks.
    pub(crate) fn stretches(
        &self,
        mut keys: &[u64],
    ) -> impl Iterator<Item = Result<Range<usize>, u64>> {
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let (&key, rest) = keys.split_first()?;
                keys = rest;
                let Some(start) = self.find(key) else {
                    return Some(Err(key));
                };
                let length = common_prefix(rest, &self.keys[start + 1..]);
                keys = &rest[length..];
                Some(Ok(start..start + 1 + length))
            },
        )
    }

    /// The key's index, or else the empty slot where it belongs.
    #[inline]
    fn probe(&self, key: u64) -> Result<usize, usize> {
        let mut slot = scatter(key, self.slots.len());
        loop {
            match self.slots[slot] {
                EMPTY => return Err(slot),
                index if self.keys[index as usize] == key => return Ok(index as usize),
                _ if slot == 0 => slot = self.slots.len() - 1,
                _ => slot -= 1,
            }
        }
    }
}

/// Drops a set's repeated keys with the help of a similar set. Only the keys that the latter
/// lacks need a look-up each. It takes up to about 60 bytes a key.
#[derive(Default)]
pub(crate) struct Likeness {
    stretches: Vec<Result<Range<usize>, u64>>,
    is_seen: Vec<bool>,
    novel: KeySet,
    distinct: Vec<u64>,
}

impl Likeness {
    /// The distinct `keys`, in order of first appearance.
    pub(crate) fn distinct(&mut self, keys: &[u64], similar: &KeySet) -> &[u64] {
        self.stretches.clear();
        self.stretches.extend(similar.stretches(keys));
        let novel_count = self.stretches.iter().filter(|it| it.is_err()).count();
        self.novel.reset(novel_count);
        self.is_seen.clear();
        self.is_seen.resize(similar.keys.len(), false);
        self.distinct.clear();
        for stretch in self.stretches.drain(..) {
            match stretch {
                Ok(run) => {
                    let (keys, is_seen) = (&similar.keys[run.clone()], &mut self.is_seen[run]);
                    if is_seen.iter().fold(false, |any, &it| any | it) {
                        let unseen = keys.iter().zip(&*is_seen).filter(|(_, seen)| !**seen);
                        self.distinct.extend(unseen.map(|(key, _)| key));
                    } else {
                        self.distinct.extend_from_slice(keys);
                    }
                    is_seen.fill(true);
                }
                Err(key) => {
                    let known = self.novel.keys.len();
                    self.distinct
                        .extend((self.novel.insert(key) == known).then_some(key));
                }
            }
        }
        &self.distinct
    }
}

/// Spreads keys over `0..count`. Keys may be related, so they are mixed first.
#[inline]
fn scatter(key: u64, count: usize) -> usize {
    let mixed = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((u128::from(mixed) * count as u128) >> 64) as usize
}

#[inline]
fn common_prefix(a: &[u64], b: &[u64]) -> usize {
    let differ = |(a, b): (&[u64; 4], &[u64; 4])| (0..4).fold(0, |bits, i| bits | a[i] ^ b[i]) != 0;
    let mut blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
    let block_count = blocks.len();
    let whole = 4 * blocks.position(differ).unwrap_or(block_count);
    let rest = a[whole..].iter().zip(&b[whole..]);
    whole + rest.take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// Runs of keys that overlap and repeat.
    fn text() -> impl Strategy<Value = Vec<u64>> {
        let run = (0..40_u64, 1..15_u64).prop_map(|(first, length)| first..first + length);
        vec(run, 0..8).prop_map(|runs| runs.into_iter().flatten().collect())
    }

    proptest! {
        #[test]
        fn any_other_set_helps_to_the_same_keys(pairs in vec([text(), text()], 2)) {
            let (mut likeness, mut similar) = (Likeness::default(), KeySet::default());
            for [ours, theirs] in pairs {
                similar.assign(&theirs);
                let expected = Vec::from_iter(ours.iter().copied().unique());
                prop_assert_eq!(likeness.distinct(&ours, &similar), expected);
            }
        }
    }
}
