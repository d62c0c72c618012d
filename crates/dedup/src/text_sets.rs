//! Documents as the sets that a join compares.

use std::sync::{Mutex, PoisonError};

use minwise_corpus::Documents;
use minwise_join::Sets;
use minwise_kwise::Fingerprinter;
use minwise_text::{KeyBuffer, Shingler};

use crate::Error;

/// A buffer that a longer text has grown is not kept.
const LONG_TEXT_BYTES: usize = 1 << 20;

/// A fingerprinter that no text can have been written to fool, for deciding which n-grams are equal.
///
/// Its fingerprints never leave the process, and two runs differ only if one of them meets a collision.
pub(crate) fn secret_fingerprinter() -> Result<Fingerprinter, Error> {
    let space = Fingerprinter::seed_space();
    let seed = space.try_sample(&mut getrandom::SysRng);
    let seed = seed.map_err(|cause| Error::NoRandomness(cause.to_string()))?;
    let fingerprinter = space.unpack(&seed, Fingerprinter::read);
    Ok(fingerprinter.expect("a sampled seed lies in its space"))
}

/// Makes a document's keys again from its text, whenever they are asked for.
pub(crate) struct TextSets<'a, D> {
    documents: &'a D,
    shingler: Shingler<'a>,
    /// One for each thread of the pool.
    buffers: Vec<Mutex<KeyBuffer>>,
}

impl<'a, D> TextSets<'a, D> {
    pub(crate) fn new(documents: &'a D, shingler: Shingler<'a>) -> Self {
        let buffers = (0..rayon::current_num_threads())
            .map(|_| Mutex::default())
            .collect();
        Self {
            documents,
            shingler,
            buffers,
        }
    }
}

impl<D: Documents> Sets for TextSets<'_, D> {
    fn keys(
        &self,
        position: usize,
        take: &mut dyn FnMut(&[u64]),
    ) -> Result<(), minwise_join::Error> {
        let text = self.documents.text(position).map_err(for_join)?;
        let own = &self.buffers[rayon::current_thread_index().unwrap_or(0) % self.buffers.len()];
        let mut buffer = own.lock().unwrap_or_else(PoisonError::into_inner);
        self.shingler.keys(&text, &mut buffer, take);
        if text.len() > LONG_TEXT_BYTES {
            *buffer = KeyBuffer::default();
        }
        Ok(())
    }

    fn prepare(
        &self,
        is_wanted: &(dyn Fn(usize) -> bool + Sync),
    ) -> Result<(), minwise_join::Error> {
        self.documents.prefetch(is_wanted).map_err(for_join)
    }
}

fn for_join(error: minwise_corpus::Error) -> minwise_join::Error {
    minwise_join::Error::Sets(error.into())
}
