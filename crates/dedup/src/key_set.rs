//! A document's full set of keys, and exact Jaccard similarity.

/// Steps of a merge between two checks for a hopeless one.
const STRIDE: usize = 128;

/// Distinct keys in increasing order; never empty.
pub(crate) struct KeySet(Box<[u64]>);

impl KeySet {
    pub(crate) fn new(mut keys: Vec<u64>) -> Self {
        keys.sort_unstable();
        keys.dedup();
        Self(keys.into())
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// The Jaccard similarity, if it is at least `threshold`.
    pub(crate) fn similarity(&self, other: &Self, threshold: f64) -> Option<f64> {
        let (a, b) = (&*self.0, &*other.0);
        // Division rounds correctly, so 4 of 5 is exactly the number that "0.8" parses to.
        let jaccard = |shared: usize| shared as f64 / (a.len() + b.len() - shared) as f64;
        let (mut i, mut j, mut shared) = (0, 0, 0);
        loop {
            let left = (a.len() - i).min(b.len() - j);
            let at_best = jaccard(shared + left);
            if at_best < threshold {
                return None;
            }
            if left == 0 {
                return Some(at_best);
            }
            for _ in 0..left.min(STRIDE) {
                let (x, y) = (a[i], b[j]);
                shared += usize::from(x == y);
                i += usize::from(x <= y);
                j += usize::from(y <= x);
            }
        }
    }
}
