//! From a family's certificate to a bound on the bias of an estimate.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use minwise_kwise::{Guarantee, Universe};
use minwise_minhash::Certificate;

use crate::{Identity, weighted};

/// The most keys, in two sets together, that [`Estimate::bias`](crate::Estimate::bias) covers.
pub(crate) const MAX_SET_SIZE: u64 = 1 << 32;
/// What fingerprints add to a bias, if the keys stand for strings of up to 2^40 bytes in all. A string
/// counts once for each n-gram that holds it, and as at least one byte.
///
/// Two keys collide with probability at most max(d, d′)/2^64, where d is a key's degree: its number
/// of strings, plus an eighth of the bytes of the longest. So of n keys, at most (n − 1)·Σd/2^64 are
/// expected to be lost, and each that is lost moves a share by at most 2/n. Here Σd < 2^41.
const FINGERPRINT_BIAS: f64 = 1.0 / (1 << 22) as f64;

/// A sample of a set: the `k` keys with the least values, where a key's value is a fixed function
/// of its own hashes, and none is likelier than `point_mass`.
#[derive(Clone, Copy)]
pub(crate) struct Sampling<'a> {
    pub(crate) identity: &'a Identity,
    pub(crate) k: usize,
    pub(crate) point_mass: f64,
}

impl Sampling<'_> {
    /// The k-min-wise error of the sample.
    pub(crate) fn guarantee(self, max_set_size: u64) -> Guarantee {
        match self.identity.has_random_seed() {
            true => self.over_all_seeds(max_set_size),
            false => Guarantee::None,
        }
    }

    /// Whether a proof about the sample reaches the estimates.
    pub(crate) fn is_covered(self) -> bool {
        // A smaller family folds different keys into one.
        let takes_all_keys = self.identity.fields().keys == Universe::U64;
        takes_all_keys && self.identity.kind() != weighted::KIND && self.identity.has_random_seed()
    }

    fn over_all_seeds(self, max_set_size: u64) -> Guarantee {
        let independence = self.identity.fields().independence;
        Certificate::certify(independence, self.k as u32, max_set_size, self.point_mass)
    }

    /// A bound on the bias of the share of the sample that lies in a given part of the set.
    ///
    /// With error δ, a part that holds a share J is off by at most δ·min(J, 1−J), ties aside.
    pub(crate) fn bias(self) -> Option<f64> {
        // A certificate takes far longer than an estimate, and each stored sketch has its own identity.
        static KNOWN: Mutex<BTreeMap<(u32, usize, u64), Option<f64>>> = Mutex::new(BTreeMap::new());

        let fields = self.identity.fields();
        if !self.is_covered() {
            return None;
        }
        let case = (fields.independence, self.k, self.point_mass.to_bits());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(case).or_insert_with(|| {
            let error = self.over_all_seeds(MAX_SET_SIZE).error()?;
            let bias = error / 2.0 + self.tie_probability(MAX_SET_SIZE) + FINGERPRINT_BIAS;
            Some(bias.next_up()).filter(|&bias| bias < 1.0)
        })
    }

    /// A bound on the chance that two of n keys tie at or below the k-th least value. It needs
    /// 4-wise independence, which every certificate has.
    ///
    /// Cut the values where between m and m + nα keys are expected below. The number there has a
    /// fourth central moment of at most m + 3m², so it is below k with probability at most
    /// (m + 3m²)/(m−k)⁴. The expected number of tied pairs there is at most nα(m + nα)/2.
    pub(crate) fn tie_probability(self, set_size: u64) -> f64 {
        let (k, n_alpha) = (self.k as f64, set_size as f64 * self.point_mass);
        let margin = (12.0 / n_alpha).cbrt().max(16.0 * k);
        let m = k + margin;
        (m + 3.0 * m * m) / margin.powi(4) + n_alpha * (m + n_alpha) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use minwise_kwise::{Fingerprinter, Polynomial, SeedChoice};

    use super::*;

    #[test]
    fn the_bias_covers_fingerprints() {
        let family = Polynomial::default();
        let sampling = Sampling {
            identity: &Identity::new("k-mins", &family, 1, SeedChoice::default()),
            k: 1,
            point_mass: (-64_f64).exp2(),
        };
        let of_keys = sampling.guarantee(MAX_SET_SIZE).error().unwrap() / 2.0
            + sampling.tie_probability(MAX_SET_SIZE);
        // 2^32 5-grams of words of up to 31 bytes.
        let collision = Fingerprinter::collision_bound(5, 31).error().unwrap();
        assert!(sampling.bias().unwrap() >= of_keys + MAX_SET_SIZE as f64 * collision);
    }
}
