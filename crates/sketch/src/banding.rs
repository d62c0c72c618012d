//! Locality-sensitive hashing: cutting a sketch into bands.

use minwise_kwise::ParameterError;

/// A sketch's slots, grouped into bands of equally many rows. Two sets are *candidates* when all the
/// rows of some band agree.
///
/// The probabilities here are those of independent, perfectly fair slots. No certificate covers
/// them; the tests measure real sketches against them.
///
/// ```
/// use minwise_sketch::Banding;
///
/// let banding = Banding::choose(128, 0.8, 0.99)?;
/// assert_eq!((banding.band_count(), banding.row_count()), (21, 6));
/// assert!(banding.candidate_probability(0.3) < 0.02);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Banding {
    band_count: usize,
    row_count: usize,
}

impl Banding {
    /// The banding of `slot_count` slots with the most rows, hence the fewest needless candidates,
    /// that makes a pair of similarity `threshold` a candidate with probability `recall`. If none
    /// does, it is the one that comes closest: a row a band.
    pub fn choose(slot_count: usize, threshold: f64, recall: f64) -> Result<Self, ParameterError> {
        ParameterError::check("the number of slots", slot_count, 1..=1 << 20)?;
        ParameterError::check_fraction("the recall", recall)?;
        if !(threshold > 0.0 && threshold <= 1.0) {
            return Err(ParameterError::new(
                "the threshold",
                threshold,
                "above 0 and at most 1",
            ));
        }
        let with_rows = |row_count| Self {
            band_count: slot_count / row_count,
            row_count,
        };
        let suffices = |banding: &Self| banding.candidate_probability(threshold) >= recall;
        let best = (2..=slot_count).map(with_rows).take_while(suffices).last();
        Ok(best.unwrap_or(with_rows(1)))
    }

    /// The number of bands.
    pub fn band_count(&self) -> usize {
        self.band_count
    }

    /// The number of slots in a band.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The chance that sets of similarity `jaccard` are candidates: 1 − (1 − Jʳ)ᵇ.
    pub fn candidate_probability(&self, jaccard: f64) -> f64 {
        // Plain products: `powi` may round differently from one platform to the next.
        let power = |base: f64, exponent| std::iter::repeat_n(base, exponent).product::<f64>();
        1.0 - power(1.0 - power(jaccard, self.row_count), self.band_count)
    }

    /// A digest of each band of a sketch's `slots`. Equal bands have equal digests. The digest is a
    /// fixed mixer with no guarantee, since a chance collision only adds a candidate.
    pub fn digests<'a>(&self, slots: &'a [u64]) -> impl Iterator<Item = u64> + use<'a> {
        let absorb = |state: u64, &slot: &u64| {
            let product = (state ^ slot).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            product ^ product >> 32
        };
        let bands = slots.chunks_exact(self.row_count).take(self.band_count);
        bands.map(move |band| band.iter().fold(0, absorb))
    }
}
