//! The first pass over the documents, which signs each.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use minwise_corpus::{Documents, Tokens};
use minwise_job::{Blob, Job, Store};
use minwise_join::{Batch, Join, Signature, StoredBatch};
use minwise_kwise::HashFunction;
use minwise_text::KeyBuffer;

use crate::error::for_corpus;
use crate::memo::Memo;
use crate::sketch_file::against::push_marks;
use crate::{Deduplicator, Error};

/// What is made of one text.
#[derive(Clone, Default)]
pub(crate) struct Signed {
    pub(crate) signature: Signature,
    /// What a run against a sketch file keeps of its sketch.
    pub(crate) marks: Vec<u8>,
}

impl<H: HashFunction + Sync> Deduplicator<H> {
    /// Every batch's signatures; and its marks, which are empty unless the run is `with_marks`.
    pub(crate) fn sign_all(
        &self,
        documents: &mut impl Documents,
        with_marks: bool,
        job: &Job,
    ) -> Result<(Vec<StoredBatch>, Vec<Blob>), Error> {
        Join::check_memory(0, job)?;
        let (memo, count) = (Memo::new(job), AtomicUsize::new(0));
        let (signature_store, mark_store) = (Store::new(job), Store::new(job));
        let visit = |(buffer, signed): &mut (KeyBuffer, Signed),
                     (batch, marks): &mut (Batch, Vec<u8>),
                     text: &str| {
            let label = memo.sign(text, signed, |signed| {
                self.sign(text, with_marks, buffer, signed)
            });
            batch.push(&signed.signature, label);
            marks.extend(&signed.marks);
        };
        let finish = |(batch, marks): (Batch, Vec<u8>)| {
            let so_far = count.fetch_add(batch.count(), Relaxed) + batch.count();
            Join::check_memory(so_far, job).map_err(for_corpus)?;
            Ok((
                batch.store(&signature_store).map_err(for_corpus)?,
                mark_store.put(&marks)?,
            ))
        };
        Ok(documents.stream(job, visit, finish)?.into_iter().unzip())
    }

    fn sign(&self, text: &str, with_marks: bool, buffer: &mut KeyBuffer, signed: &mut Signed) {
        if self.options().exact && !with_marks {
            // The count only plans the memory, and is not worth tokenising for.
            let token_bytes = if self.options().tokenizer.tokens() == Tokens::Chars {
                1
            } else {
                4
            };
            return self
                .join
                .sign(text.len().div_ceil(token_bytes), &[], &mut signed.signature);
        }
        let (sketch, key_count) = self.sketcher().inner.sketch_and_count(text, buffer);
        self.join
            .sign(key_count, sketch.slots(), &mut signed.signature);
        signed.marks.clear();
        if with_marks {
            push_marks(&sketch, &mut signed.marks);
        }
    }
}
