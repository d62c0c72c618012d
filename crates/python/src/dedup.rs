//! The near-duplicate pipeline: whole, and in the pieces that Spark's tasks run.

use std::sync::Arc;

use minwise_dedup::{Error, Pair};
use minwise_kwise::AnyFunction;
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyMemoryError, PyOSError};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arguments::{Rule, SeedSource, refused};
use crate::family::{Family, GuaranteeFields, guarantee_fields};
use crate::texts::Texts;
use crate::{background, cells};

/// The later position, the earlier one, and their similarity.
type PairFields = (usize, usize, f64);

#[derive(IntoPyObject)]
pub(crate) struct Outcome {
    kept: Vec<usize>,
    removed: Vec<PairFields>,
    pairs: Vec<PairFields>,
    empty_count: usize,
    /// A sentence about removals that rest on ignoring symbols, if that was asked for.
    ignored_symbols: Option<String>,
}

#[pyclass(frozen, module = "minwise._native")]
pub(crate) struct Deduplicator(Arc<minwise_dedup::Deduplicator<AnyFunction>>);

#[pymethods]
impl Deduplicator {
    #[new]
    fn new(py: Python<'_>, family: &Family, rule: Rule) -> PyResult<Self> {
        let family = family.0.clone();
        background::run(py, Some(1), move |_| {
            let options = rule.options(&family)?;
            let deduplicator = minwise_dedup::Deduplicator::new(&family, options);
            Ok(Self(Arc::new(deduplicator.map_err(refused)?)))
        })
    }

    fn seed(&self) -> SeedSource {
        self.0.sketcher().identity().seed().into()
    }

    fn expected_recall(&self) -> f64 {
        self.0.expected_recall()
    }

    fn guarantee(&self, max_set_size: u64) -> GuaranteeFields {
        guarantee_fields(&self.0.sketcher().guarantee(max_set_size))
    }

    #[pyo3(signature = (texts, threads, checks_symbols = false))]
    fn run(
        &self,
        py: Python<'_>,
        texts: &Texts,
        threads: Option<usize>,
        checks_symbols: bool,
    ) -> PyResult<Outcome> {
        let (deduplicator, texts) = (Arc::clone(&self.0), texts.clone());
        background::run(py, threads, move |stop| {
            let texts = texts.read(stop)?;
            let outcome = deduplicator
                .run_with(&mut &texts[..], &stop.job())
                .map_err(failed)?;
            let ignored_symbols = match checks_symbols {
                true => deduplicator.ignored_symbols(&outcome, &&texts[..]),
                false => Ok(None),
            };
            let fields = |pair: Pair| (pair.later, pair.earlier, pair.jaccard);
            Ok(Outcome {
                kept: outcome.kept().collect(),
                removed: outcome.iter_removed().map(fields).collect(),
                pairs: outcome.iter_pairs().map(fields).collect(),
                empty_count: outcome.empty_count(),
                ignored_symbols: ignored_symbols.map_err(failed)?.map(|it| it.to_string()),
            })
        })
    }

    /// The band digests of all the texts, as the bytes of 32-bit words; and their slot bytes.
    fn sign(&self, py: Python<'_>, texts: &Texts, threads: usize) -> PyResult<(Vec<u8>, Vec<u8>)> {
        let (deduplicator, texts) = (Arc::clone(&self.0), texts.clone());
        background::run(py, Some(threads), move |stop| {
            let texts = texts.read(stop)?;
            let signatures = texts
                .par_iter()
                .map(|it| deduplicator.signature(it.as_ref()));
            let (mut digests, mut slot_bytes) = (Vec::new(), Vec::new());
            for signature in signatures.collect::<Vec<_>>() {
                let signature = signature.ok_or_else(|| refused("an empty text has no bands"))?;
                digests.extend(signature.digests().iter().flat_map(|it| it.to_ne_bytes()));
                slot_bytes.extend(signature.slot_bytes());
            }
            Ok((digests, slot_bytes))
        })
    }

    /// For rows in order of their bucket, the first row of each one's [cell](cells), as the bytes of
    /// machine words.
    fn cells(
        &self,
        py: Python<'_>,
        buckets: PyBuffer<i64>,
        slot_bytes: PyBuffer<u8>,
    ) -> PyResult<Vec<u8>> {
        let (buckets, slot_bytes) = (buckets.to_vec(py)?, slot_bytes.to_vec(py)?);
        let slot_count = self.0.sketcher().identity().size();
        if slot_bytes.len() != buckets.len() * slot_count {
            return Err(refused("each row needs a byte for each slot"));
        }
        let of = |row: usize| &slot_bytes[row * slot_count..][..slot_count];
        let passes = |a, b| self.0.passes_screen(of(a), of(b));
        let firsts = py.detach(|| cells::firsts(&buckets, passes));
        Ok(firsts.into_iter().flat_map(usize::to_ne_bytes).collect())
    }
}

fn failed(error: Error) -> PyErr {
    match error {
        Error::TemporaryFile(_) | Error::NoRandomness(_) => PyOSError::new_err(error.to_string()),
        Error::TooManyPairs(_) | Error::Job(_) => PyMemoryError::new_err(error.to_string()),
        _ => refused(error),
    }
}
