//! The first pass over the documents, which signs each.

use std::mem::take;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use minwise_corpus::{Documents, Tokens};
use minwise_job::{Blob, Job, Store};
use minwise_join::{Batch, Join, Signature, StoredBatch};
use minwise_kwise::HashFunction;
use minwise_text::KeyBuffer;

use crate::error::for_corpus;
use crate::memo::Memo;
use crate::sketch_file::against::push_marks;
use crate::{Deduplicator, Error};

/// A batch has the signatures of at most so many slots in all.
const BATCH_SLOTS: usize = 1 << 18;

/// What is made of one text.
#[derive(Clone, Default)]
pub(crate) struct Signed {
    pub(crate) signature: Signature,
    /// What a run against a sketch file keeps of its sketch.
    pub(crate) marks: Vec<u8>,
}

/// The signatures of the texts that a scan passes on together. If those are tiny, they fill several batches.
#[derive(Default)]
struct Block {
    batch: Batch,
    marks: Vec<u8>,
    unsigned_count: usize,
    stored: Vec<Result<(StoredBatch, Blob), minwise_join::Error>>,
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
        // Once the documents are too many for the budget they are only counted, so that the error can say what all of them need.
        let is_too_many = AtomicBool::new(false);
        let put_away = |block: &mut Block| {
            let (batch, marks) = (take(&mut block.batch), take(&mut block.marks));
            let own = batch.count() + take(&mut block.unsigned_count);
            if Join::check_memory(count.fetch_add(own, Relaxed) + own, job).is_err() {
                return is_too_many.store(true, Relaxed);
            }
            let stored = batch
                .store(&signature_store)
                .and_then(|batch| Ok((batch, mark_store.put(&marks)?)));
            block.stored.push(stored);
        };
        let most_texts = (BATCH_SLOTS / self.options().slot_count).max(1);
        let visit = |(buffer, signed): &mut (KeyBuffer, Signed), block: &mut Block, text: &str| {
            if is_too_many.load(Relaxed) {
                block.unsigned_count += 1;
                return;
            }
            if block.batch.count() == most_texts {
                put_away(block);
            }
            let sign = |signed: &mut Signed| self.sign(text, with_marks, buffer, signed);
            memo.sign(text, signed, sign, |signed, label| {
                block.batch.push(&signed.signature, label);
                block.marks.extend(&signed.marks);
            });
        };
        let finish = |mut block: Block| {
            put_away(&mut block);
            let mut stored = block
                .stored
                .into_iter()
                .collect::<Result<Vec<_>, _>>()
                .map_err(for_corpus)?;
            stored.shrink_to_fit();
            Ok(stored)
        };
        let blocks = documents.stream(job, visit, finish)?;
        Join::check_memory(count.into_inner(), job)?;
        Ok(blocks.into_iter().flatten().unzip())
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
