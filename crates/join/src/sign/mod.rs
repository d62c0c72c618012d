//! The first stage: a signature for each set, which is all that is stored of it.

mod screen;
mod table;

use std::num::NonZeroU32;

use minwise_job::{Blob, Store};

pub(crate) use screen::Lsh;
pub(crate) use table::{Row, Signatures};

use crate::Error;

/// What [`Join::sign`](crate::Join::sign) keeps of a set's sketch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    key_count: u32,
    digests: Vec<u32>,
    slot_bytes: Vec<u8>,
}

/// The signatures of consecutive sets.
#[derive(Debug, Default)]
pub struct Batch {
    /// See [`table::Layout`].
    rows: Vec<u8>,
    count: usize,
}

/// A [`Batch`] that is complete.
#[derive(Debug)]
pub struct StoredBatch(Blob);

impl Signature {
    /// A digest for each band.
    pub fn digests(&self) -> &[u32] {
        &self.digests
    }

    /// A byte for each slot.
    pub fn slot_bytes(&self) -> &[u8] {
        &self.slot_bytes
    }

    pub(crate) fn assign(&mut self, key_count: usize, sketch: Option<(&Lsh, &[u64])>) {
        self.key_count = key_count.try_into().unwrap_or(u32::MAX);
        self.digests.clear();
        self.slot_bytes.clear();
        let Some((lsh, slots)) = sketch else { return };
        assert_eq!(
            slots.len(),
            lsh.screen.slot_count,
            "the sketch is of the join's identity"
        );
        // Half a digest is enough, since a chance agreement still has the screen to pass.
        let half = |digest: u64| (digest >> 32) as u32;
        self.digests.extend(lsh.banding.digests(slots).map(half));
        // Any function of a slot would do: equal slots must give equal bytes, and a chance
        // agreement only costs a verification. High bits would be poor, as a minimum's are zero.
        let byte = |slot: &u64| (slot.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8;
        self.slot_bytes.extend(slots.iter().map(byte));
    }
}

impl Batch {
    /// Adds the next set's `signature`.
    ///
    /// A caller who knows some sets to be equal may give them one `label`, and all but the first are then spared the
    /// search. Sets with one label must be equal.
    pub fn push(&mut self, signature: &Signature, label: Option<NonZeroU32>) {
        self.rows.extend(signature.key_count.to_ne_bytes());
        self.rows
            .extend(label.map_or(0, NonZeroU32::get).to_ne_bytes());
        self.rows
            .extend(signature.digests.iter().flat_map(|it| it.to_ne_bytes()));
        self.rows.extend(&signature.slot_bytes);
        self.count += 1;
    }

    /// The number of signatures.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Puts the batch away until all have been made.
    pub fn store(self, store: &Store) -> Result<StoredBatch, Error> {
        Ok(StoredBatch(store.put(&self.rows)?))
    }
}
