//! The stages, from end to end.

use minwise_job::Job;
use minwise_kwise::ParameterError;
use minwise_sketch::{Banding, Identity};

use crate::copies::Census;
use crate::load::SetCache;
use crate::sign::{Lsh, Signatures};
use crate::tuning::Tuning;
use crate::{Error, Matches, Sets, Signature, StoredBatch, decide, group};

/// The least budget for each set. A few lists of positions must be in memory: the union–find, or the members of the largest
/// component. They take up to half of this, which leaves the other half for everything else.
const SET_BYTES: u64 = 16;

/// What counts as a match, and what is done about it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    pub(crate) threshold: f64,
    /// Keeps only the first set of each *cluster*: of the sets that chains of matches connect.
    pub transitive: bool,
    /// Lists every match in [`Matches::pairs`].
    pub list_pairs: bool,
}

impl Rule {
    /// Removes each set whose Jaccard similarity with an earlier kept one is at least `threshold`.
    pub fn new(threshold: f64) -> Result<Self, ParameterError> {
        if !(threshold > 0.0 && threshold <= 1.0) {
            return Err(ParameterError::new(
                "the threshold",
                threshold,
                "above 0 and at most 1",
            ));
        }
        Ok(Self {
            threshold,
            transitive: false,
            list_pairs: false,
        })
    }
}

/// A [`Rule`], and a way to search for its matches.
#[derive(Clone, Copy, Debug)]
pub struct Join {
    pub(crate) rule: Rule,
    /// None for an exact search.
    pub(crate) lsh: Option<Lsh>,
}

/// What the stages after signing share.
pub(crate) struct Context<'a> {
    pub(crate) join: &'a Join,
    pub(crate) signatures: &'a Signatures,
    pub(crate) sets: SetCache<'a>,
    pub(crate) tuning: Tuning,
    pub(crate) job: &'a Job,
}

impl Join {
    /// A join that misses no pair, and needs no sketches.
    pub fn exact(rule: Rule) -> Self {
        Self { rule, lsh: None }
    }

    /// A join by LSH on MinHash sketches of this `identity`. It chooses bands that find a pair just at the threshold
    /// with a chance of `recall`, if the sketches have slots enough.
    pub fn lsh(rule: Rule, identity: &Identity, recall: f64) -> Result<Self, ParameterError> {
        let lsh = Some(Lsh::new(identity, rule.threshold, recall)?);
        Ok(Self { rule, lsh })
    }

    /// The bands and rows, unless the join is exact.
    pub fn banding(&self) -> Option<Banding> {
        self.lsh.map(|it| it.banding)
    }

    /// The chance of finding a pair that lies just at the threshold, under a truly random hash function and for the
    /// sizes of set that fare worst.
    pub fn expected_recall(&self) -> f64 {
        self.lsh.map_or(1.0, |it| it.expected_recall)
    }

    /// Fills `signature` for a set with a sketch of these `slots`, which an exact join ignores.
    ///
    /// `key_count` is roughly how many keys [`Sets::keys`] will give for it, and serves to plan the memory. It must be 0
    /// for the empty set, and for no other.
    ///
    /// # Panics
    ///
    /// If the join is by LSH, and its sketches have another number of slots.
    pub fn sign(&self, key_count: usize, slots: &[u64], signature: &mut Signature) {
        signature.assign(key_count, self.lsh.as_ref().map(|lsh| (lsh, slots)));
    }

    /// Whether two signatures' [`slot_bytes`](Signature::slot_bytes) agree in enough places. Two sets match when they
    /// do, when their [`digests`](Signature::digests) agree in some band, and when they reach the threshold.
    pub fn passes_screen(&self, a: &[u8], b: &[u8]) -> bool {
        self.lsh.is_none_or(|it| it.screen.passes(a, b))
    }

    /// Joins the `sets` whose signatures are in `batches`, on the current rayon pool. Those at the positions that are
    /// `withdrawn` take no part.
    pub fn run(
        &self,
        batches: Vec<StoredBatch>,
        withdrawn: impl IntoIterator<Item = usize>,
        sets: &dyn Sets,
        job: &Job,
    ) -> Result<Matches, Error> {
        let signatures = Signatures::new(batches, self)?;
        Self::check_memory(signatures.count(), job)?;
        let tuning = Tuning::new(job, signatures.count());
        self.run_with(&signatures, withdrawn, sets, job, tuning)
    }

    /// Fails if the budget of `job` is too small for a join of so many sets. A caller that is still reading can stop early.
    pub fn check_memory(set_count: usize, job: &Job) -> Result<(), Error> {
        job.require_memory(Job::LEAST_MEMORY, || "any run".into())?;
        Ok(job.require_memory(SET_BYTES * set_count as u64, || {
            format!("{set_count} documents, at {SET_BYTES} bytes each")
        })?)
    }

    pub(crate) fn run_with(
        &self,
        signatures: &Signatures,
        withdrawn: impl IntoIterator<Item = usize>,
        sets: &dyn Sets,
        job: &Job,
        tuning: Tuning,
    ) -> Result<Matches, Error> {
        let census = Census::take(signatures, withdrawn, self.rule, job)?;
        let context = Context {
            join: self,
            signatures,
            sets: SetCache::new(sets, tuning, job),
            tuning,
            job,
        };
        let components = match &self.lsh {
            Some(lsh) => {
                let components = group::by_bands(&context, &census, lsh)?;
                let wanted = census.involved(&components)?;
                sets.prepare(&|position| wanted.contains(position))?;
                components
            }
            None => {
                sets.prepare(&|_| true)?;
                group::by_prefixes(&context, &census)?
            }
        };
        let decisions = decide::all(&context, &components)?;
        let shortfall = decisions.largest_bytes as f64 / tuning.component_bytes as f64;
        Ok(Matches {
            set_count: signatures.count(),
            empty_count: census.empty_count,
            removed: census.add_copies(decisions.removed, job)?,
            pairs: decisions.pairs,
            wanted_memory: (shortfall > 1.0)
                .then(|| (shortfall * job.memory() as f64).ceil() as u64),
        })
    }
}
