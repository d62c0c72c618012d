//! Tests of the whole join that need its [`Tuning`], and a small collection to run them on.

mod outcomes;
mod waiting;
mod work;

use std::collections::HashMap;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicUsize, Ordering};

use minwise_job::{Job, Store};
use minwise_kwise::{Polynomial, SeedChoice};
use minwise_sketch::{FastSketcher, Sketcher};

use crate::sign::Signatures;
use crate::tuning::Tuning;
use crate::{Batch, Error, Join, Pair, Rule, Sets, Signature};

/// Sets in memory, and a join for them.
struct Case {
    sets: Vec<Vec<u64>>,
    join: Join,
    signatures: Vec<Signature>,
    /// How many sets have been asked for.
    read_count: AtomicUsize,
}

impl Case {
    /// `lsh` has the slots and the recall, unless the join is exact.
    fn new(sets: Vec<Vec<u64>>, rule: Rule, lsh: Option<(usize, f64)>) -> Self {
        let (slot_count, recall) = lsh.unwrap_or((8, 0.5));
        let sketcher =
            FastSketcher::new(&Polynomial::default(), slot_count, SeedChoice::default()).unwrap();
        let join = match lsh {
            Some(_) => Join::lsh(rule, sketcher.identity(), recall).unwrap(),
            None => Join::exact(rule),
        };
        let sign = |set: &Vec<u64>| {
            let mut signature = Signature::default();
            // The count need only be rough, so nothing may rest on its being high enough.
            let key_count = set.len().div_ceil(if lsh.is_some() { 1 } else { 3 });
            join.sign(key_count, sketcher.sketch(set).slots(), &mut signature);
            signature
        };
        Self {
            signatures: sets.iter().map(sign).collect(),
            sets,
            join,
            read_count: AtomicUsize::new(0),
        }
    }

    /// The signatures as they are stored. Equal sets get one label, but every fourth set gets none.
    fn table(&self, job: &Job) -> Signatures {
        let (store, mut labels, mut batches) = (Store::new(job), HashMap::new(), Vec::new());
        for (sets, signatures) in self.sets.chunks(8).zip(self.signatures.chunks(8)) {
            let mut batch = Batch::default();
            for (index, (set, signature)) in sets.iter().zip(signatures).enumerate() {
                let new = NonZeroU32::new(labels.len() as u32 + 1);
                batch.push(
                    signature,
                    labels.entry(set).or_insert(new).filter(|_| index % 4 != 3),
                );
            }
            batches.push(batch.store(&store).unwrap());
        }
        Signatures::new(batches, &self.join).unwrap()
    }

    /// The pairs and the removals. `sets` must give those of this case.
    fn run(
        &self,
        sets: &dyn Sets,
        withdrawn: &[usize],
        job: &Job,
        tuning: Tuning,
        thread_count: usize,
    ) -> Result<[Vec<Pair>; 2], Error> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(thread_count)
            .build()
            .unwrap();
        let matches = pool.install(|| {
            self.join.run_with(
                &self.table(job),
                withdrawn.iter().copied(),
                sets,
                job,
                tuning,
            )
        })?;
        Ok([
            matches.pairs().collect::<Result<_, _>>()?,
            matches.removed().collect::<Result<_, _>>()?,
        ])
    }
}

impl Sets for Case {
    fn keys(&self, position: usize, take: &mut dyn FnMut(&[u64])) -> Result<(), Error> {
        self.read_count.fetch_add(1, Ordering::Relaxed);
        self.sets[position].chunks(100).for_each(take);
        Ok(())
    }
}

fn rule(threshold: f64, transitive: bool, list_pairs: bool) -> Rule {
    Rule {
        threshold,
        transitive,
        list_pairs,
    }
}

fn default_tuning() -> Tuning {
    Tuning::new(&Job::new().with_memory(4 << 30), 0)
}
