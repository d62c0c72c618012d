//! The rarity of a stream of keys.

use minwise_kwise::AnyFunction;
use minwise_sketch::stream::{self, RaritySketcher};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arguments::{SeedSource, refused};
use crate::background;
use crate::family::Family;
use crate::sketch::{EstimateFields, estimate_fields};

/// So many hashes are computed between two looks for Ctrl-C.
const HASHES_AT_ONCE: usize = 1 << 22;

#[pyclass(module = "minwise._native")]
pub(crate) struct Rarity {
    sketcher: RaritySketcher<AnyFunction>,
    sketch: stream::Rarity,
}

#[pymethods]
impl Rarity {
    #[new]
    fn new(py: Python<'_>, family: &Family, slots: usize, seed: SeedSource) -> PyResult<Self> {
        let family = family.0.clone();
        background::run(py, Some(1), move |_| {
            let space = RaritySketcher::seed_space(&family, slots)
                .map_err(|why| refused(format!("cannot sketch with {family}: {why}")))?;
            let sketcher =
                RaritySketcher::new(&family, slots, seed.choose(&space)?).map_err(refused)?;
            let sketch = sketcher.sketch(&[]);
            Ok(Self { sketcher, sketch })
        })
    }

    fn update(&mut self, py: Python<'_>, keys: PyBuffer<u64>) -> PyResult<()> {
        for keys in keys
            .to_vec(py)?
            .chunks(HASHES_AT_ONCE / self.sketcher.identity().size())
        {
            py.detach(|| self.sketcher.update(&mut self.sketch, keys))
                .map_err(refused)?;
            py.check_signals()?;
        }
        Ok(())
    }

    fn estimate(&self, count: u64) -> EstimateFields {
        estimate_fields(
            self.sketch
                .proved_rarity(count)
                .unwrap_or_else(|| self.sketch.rarity(count)),
        )
    }
}
