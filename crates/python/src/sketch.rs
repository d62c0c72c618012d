//! Sketches of every kind, and their estimates.

use minwise_sketch::{BBitPacker, BottomK, Estimate, Identity, MinHash, Mismatch, Sketch as _};
use pyo3::prelude::*;

use crate::arguments::{SeedSource, refused};

/// The value, the ends of its interval, the bound on its bias, and the interval's kind.
pub(crate) type EstimateFields = (f64, f64, f64, Option<f64>, &'static str);

pub(crate) fn estimate_fields(estimate: Estimate) -> EstimateFields {
    (
        estimate.value,
        estimate.low,
        estimate.high,
        estimate.bias,
        estimate.kind.name(),
    )
}

/// Words in the order that Python's `"<u8"` reads, which is the same on every machine.
fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    MinHash(MinHash),
    BottomK(BottomK),
}

impl From<MinHash> for Kind {
    fn from(sketch: MinHash) -> Self {
        Self::MinHash(sketch)
    }
}

impl From<BottomK> for Kind {
    fn from(sketch: BottomK) -> Self {
        Self::BottomK(sketch)
    }
}

/// Evaluates `$body` for whichever kind `$sketch` is.
macro_rules! with_one {
    ($sketch:expr, |$it:ident| $body:expr) => {
        match $sketch {
            Kind::MinHash($it) => $body,
            Kind::BottomK($it) => $body,
        }
    };
}

/// The same for two sketches, unless they differ in kind.
macro_rules! with_two {
    ($first:expr, $second:expr, |$a:ident, $b:ident| $body:expr) => {
        match ($first, $second) {
            (Kind::MinHash($a), Kind::MinHash($b)) => $body,
            (Kind::BottomK($a), Kind::BottomK($b)) => $body,
            (a, b) => Err(a.difference_from(b)),
        }
        .map_err(refused)
    };
}

impl Kind {
    fn identity(&self) -> &Identity {
        with_one!(self, |it| it.identity())
    }

    fn difference_from(&self, other: &Self) -> Mismatch {
        let checked = self.identity().check(other.identity());
        checked.expect_err("an identity names its kind")
    }
}

#[pyclass(frozen, eq, module = "minwise._native")]
#[derive(PartialEq)]
pub(crate) struct Sketch(pub(crate) Kind);

impl Sketch {
    pub(crate) fn min_hash(&self) -> PyResult<&MinHash> {
        match &self.0 {
            Kind::MinHash(sketch) => Ok(sketch),
            Kind::BottomK(_) => Err(refused(
                "this takes a fast or k-mins sketch: a bottom-k sketch has no slots",
            )),
        }
    }
}

#[pymethods]
impl Sketch {
    #[staticmethod]
    fn load(stored: &str) -> PyResult<Self> {
        let stored: serde_json::Value = serde_json::from_str(stored).map_err(refused)?;
        let kind = if stored["identity"]["kind"] == "bottom-k" {
            serde_json::from_value(stored).map(Kind::BottomK)
        } else {
            serde_json::from_value(stored).map(Kind::MinHash)
        };
        kind.map(Self).map_err(refused)
    }

    fn store(&self) -> PyResult<String> {
        with_one!(&self.0, |it| serde_json::to_string(it)).map_err(refused)
    }

    fn kind(&self) -> &str {
        self.0.identity().kind()
    }

    fn size(&self) -> usize {
        self.0.identity().size()
    }

    fn values(&self) -> Vec<u8> {
        to_bytes(match &self.0 {
            Kind::MinHash(sketch) => sketch.slots(),
            Kind::BottomK(sketch) => sketch.values(),
        })
    }

    fn is_empty(&self) -> bool {
        with_one!(&self.0, |it| it.is_empty())
    }

    fn count(&self) -> EstimateFields {
        estimate_fields(with_one!(&self.0, |it| it.count()))
    }

    fn jaccard(&self, other: &Self) -> PyResult<f64> {
        with_two!(&self.0, &other.0, |a, b| a.jaccard(b))
    }

    fn compare(&self, other: &Self) -> PyResult<[EstimateFields; 5]> {
        let it = with_two!(&self.0, &other.0, |a, b| a.compare(b))?;
        Ok([it.jaccard, it.a_in_b, it.b_in_a, it.union, it.intersection].map(estimate_fields))
    }

    fn proved_jaccard(&self, py: Python<'_>, other: &Self) -> PyResult<Option<EstimateFields>> {
        let proved = py.detach(|| with_two!(&self.0, &other.0, |a, b| a.proved_jaccard(b)))?;
        Ok(proved.map(estimate_fields))
    }

    fn merge(&self, other: &Self) -> PyResult<Self> {
        let mut union = self.0.clone();
        with_two!(&mut union, &other.0, |a, b| a.merge(b))?;
        Ok(Self(union))
    }

    fn pack(&self, bits: u32, seed: SeedSource) -> PyResult<BBitSignature> {
        let seed = seed.choose(&BBitPacker::seed_space())?;
        let packer = BBitPacker::new(bits, seed).map_err(refused)?;
        Ok(BBitSignature(packer.pack(self.min_hash()?)))
    }
}

#[pyclass(frozen, eq, module = "minwise._native")]
#[derive(PartialEq)]
pub(crate) struct BBitSignature(minwise_sketch::BBitSignature);

#[pymethods]
impl BBitSignature {
    #[staticmethod]
    fn load(stored: &str) -> PyResult<Self> {
        serde_json::from_str(stored).map(Self).map_err(refused)
    }

    fn store(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(refused)
    }

    fn bits(&self) -> u32 {
        self.0.bits()
    }

    fn seed(&self) -> SeedSource {
        self.0.seed().into()
    }

    fn words(&self) -> Vec<u8> {
        to_bytes(self.0.words())
    }

    fn jaccard(&self, other: &Self) -> PyResult<f64> {
        self.0.jaccard(&other.0).map_err(refused)
    }

    fn compare(&self, other: &Self) -> PyResult<EstimateFields> {
        let estimate = self.0.compare(&other.0);
        estimate.map(estimate_fields).map_err(refused)
    }
}
