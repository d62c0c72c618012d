//! What the paper leaves to be chosen.

/// The constants of the paper's construction.
///
/// As printed, its proofs need at least 160, 1,600 and 3,200 for Theorem 3.1, and three times that for
/// Theorem 4.1. A [`Blueprint`](crate::analysis::Blueprint) says what is proved at any others. `Constants::new(2, 3)` is small enough
/// to run, and proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constants {
    pub(crate) allocation: u32,
    pub(crate) error: u32,
    pub(crate) extractor: Option<u32>,
    pub(crate) depth: Option<u32>,
}

impl Constants {
    /// The paper's `C_g`, the independence of the allocation, and `C_s`: the extractor and the second
    /// generator have error 2^(−`error` · t).
    pub fn new(allocation: u32, error: u32) -> Self {
        Self {
            allocation,
            error,
            extractor: None,
            depth: None,
        }
    }

    /// Sets the paper's `C_e`, which scales the extractor's source, seed and output. Otherwise it is
    /// just large enough for the seeds that these must hold.
    #[must_use]
    pub fn with_extractor(self, extractor: u32) -> Self {
        Self {
            extractor: Some(extractor),
            ..self
        }
    }

    /// Makes the extractor [recurse](minwise_extractor::Recursive::with_depth) to this `depth`, as Lemma 5.1 does. Otherwise it
    /// has the shortest seed, which at sizes that can be built takes no recursion.
    #[must_use]
    pub fn with_depth(self, depth: u32) -> Self {
        Self {
            depth: Some(depth),
            ..self
        }
    }
}
