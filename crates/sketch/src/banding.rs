//! Locality-sensitive hashing: cutting a sketch into bands.

use minwise_kwise::ParameterError;

use crate::min_hash::check_identity;
use crate::{Identity, fast, weighted};

/// A sketch's slots, grouped into bands of equally many rows. Two sets are *candidates* when all the
/// rows of some band agree.
///
/// The probabilities here are those of a truly random hash function. The tests measure real sketches
/// against them. For k-mins, [`LshIndex::proved_recall`](crate::LshIndex::proved_recall) gives proved ones.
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
    /// The banding of `slot_count` independent slots with the most rows, hence the fewest needless
    /// candidates, that makes a pair of similarity `threshold` a candidate with probability `recall`.
    /// If none does, it is the one that comes closest: a row a band.
    ///
    /// The slots of the fast sketch are not independent: see [`for_sketches`](Self::for_sketches).
    pub fn choose(slot_count: usize, threshold: f64, recall: f64) -> Result<Self, ParameterError> {
        Self::plan(slot_count, false, threshold, recall)
    }

    /// The same for [`MinHash`](crate::MinHash) sketches of this `identity`, so that
    /// [`least_recall`](Self::least_recall) reaches `recall`.
    pub fn for_sketches(
        identity: &Identity,
        threshold: f64,
        recall: f64,
    ) -> Result<Self, ParameterError> {
        check_identity(identity)?;
        Self::plan(identity.size(), is_fast(identity), threshold, recall)
    }

    fn plan(
        slot_count: usize,
        is_fast: bool,
        threshold: f64,
        recall: f64,
    ) -> Result<Self, ParameterError> {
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
        let by_rows = (1..=slot_count).zip(band_agreements(slot_count, is_fast, threshold));
        let suffices = |&(rows, agreement): &_| with_rows(rows).any_band(agreement) >= recall;
        let best = by_rows.skip(1).take_while(suffices).last();
        Ok(with_rows(best.map_or(1, |(rows, _)| rows)))
    }

    /// The number of bands.
    pub fn band_count(&self) -> usize {
        self.band_count
    }

    /// The number of slots in a band.
    pub fn row_count(&self) -> usize {
        self.row_count
    }

    /// The chance that sets of similarity `jaccard` are candidates, if slots are independent:
    /// 1 − (1 − Jʳ)ᵇ.
    pub fn candidate_probability(&self, jaccard: f64) -> f64 {
        self.any_band(power(jaccard, self.row_count))
    }

    /// That chance for sketches of this `identity`, at the sizes of set for which it is least.
    ///
    /// For k-mins it is the [`candidate_probability`](Self::candidate_probability). For the fast sketch
    /// it is lower, most of all with long bands: in a small set every key wins about its share of the
    /// slots, so a key that only one set holds rarely misses a long band altogether.
    pub fn least_recall(&self, identity: &Identity, jaccard: f64) -> f64 {
        let mut agreements = band_agreements(identity.size(), is_fast(identity), jaccard);
        // The same evenness makes one band likelier to agree when another does not, so to take the
        // bands as independent errs low.
        self.any_band(agreements.nth(self.row_count - 1).unwrap_or(0.0))
    }

    /// The chance that some band agrees, if each does with this chance, independently.
    fn any_band(&self, agreement: f64) -> f64 {
        1.0 - power(1.0 - agreement, self.band_count)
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

/// The weighted sketch spreads each key's offers evenly, much as the fast one does, and is planned for alike.
fn is_fast(identity: &Identity) -> bool {
    [fast::KIND, weighted::KIND].contains(&identity.kind())
}

/// The least chance that a band agrees, for 1, 2, … `slot_count` rows.
fn band_agreements(slot_count: usize, is_fast: bool, jaccard: f64) -> impl Iterator<Item = f64> {
    (0..slot_count).scan(1.0, move |product, earlier_rows| {
        *product *= match is_fast {
            true => fast::further_agreement(slot_count, earlier_rows, jaccard),
            false => jaccard,
        };
        Some(*product)
    })
}

/// Plain products: `powi` may round differently from one platform to the next.
fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}
