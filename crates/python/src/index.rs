//! The LSH index. Python keeps the user's keys, and files each sketch here under a serial number.

use minwise_sketch::{Match, MinHash, Mismatch, Sketch as _};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use crate::arguments::refused;
use crate::sketch::Sketch;

/// Serial numbers with their similarities, best first.
type Matches = Vec<(u64, f64)>;

fn matches(found: Result<Vec<Match<&u64>>, Mismatch>) -> PyResult<Matches> {
    let found = found.map_err(refused)?;
    Ok(found.iter().map(|it| (*it.key, it.jaccard)).collect())
}

#[pyclass(module = "minwise._native")]
pub(crate) struct LshIndex(minwise_sketch::LshIndex<u64>);

#[pymethods]
impl LshIndex {
    #[new]
    fn new(like: &Sketch, threshold: f64, recall: f64) -> PyResult<Self> {
        let index = minwise_sketch::LshIndex::new(like.min_hash()?.identity(), threshold, recall);
        index.map(Self).map_err(refused)
    }

    fn banding(&self) -> (usize, usize) {
        (self.0.banding().band_count(), self.0.banding().row_count())
    }

    fn expected_recall(&self) -> f64 {
        self.0
            .banding()
            .least_recall(self.0.identity(), self.0.threshold())
    }

    fn proved_recall(&self, jaccard: f64) -> PyResult<Option<(f64, f64)>> {
        let recall = self.0.proved_recall(jaccard).map_err(refused)?;
        Ok(recall.map(|it| (it.candidates, it.query)))
    }

    fn get(&self, serial: u64) -> PyResult<Sketch> {
        let sketch = self
            .0
            .get(&serial)
            .ok_or_else(|| PyKeyError::new_err(serial))?;
        Ok(Sketch(sketch.clone().into()))
    }

    fn insert(&mut self, serial: u64, sketch: &Sketch) -> PyResult<()> {
        let replaced = self.0.insert(serial, sketch.min_hash()?.clone());
        replaced.map(drop).map_err(refused)
    }

    /// The sketch whose `values` these are, if it could be one of this index's.
    fn sketch_of(&self, values: &[u8]) -> PyResult<Sketch> {
        let (words, []) = values.as_chunks() else {
            return Err(refused("a sketch's values must be whole 64-bit words"));
        };
        let slots = Vec::from_iter(words.iter().copied().map(u64::from_le_bytes));
        let sketch = MinHash::from_slots(self.0.identity(), slots).map_err(refused)?;
        Ok(Sketch(sketch.into()))
    }

    fn remove(&mut self, serial: u64) {
        self.0.remove(&serial);
    }

    fn candidates(&self, py: Python<'_>, sketch: &Sketch) -> PyResult<Matches> {
        py.detach(|| matches(self.0.candidates(sketch.min_hash()?)))
    }

    fn query(&self, py: Python<'_>, sketch: &Sketch) -> PyResult<Matches> {
        py.detach(|| matches(self.0.query(sketch.min_hash()?)))
    }

    fn top(&self, py: Python<'_>, sketch: &Sketch, count: usize) -> PyResult<Matches> {
        py.detach(|| matches(self.0.top(sketch.min_hash()?, count)))
    }
}
