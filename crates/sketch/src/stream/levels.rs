//! Sorting keys into levels, so that the highest one in use probably holds a single key.
//!
//! Read a hash value as a fraction. Level j takes the values from θ/2 to θ = 2^(u−j), for an offset u
//! that is uniform from 0 to 1. The offset spreads these thresholds with density 1/(θ ln 2), so
//!
//! ```text
//! Pr[x is alone on the highest level] = 1/(2 ln 2) · ∫ Pr[no other key is below θ] dθ.
//! ```
//!
//! The certificate bounds just that integral: it is (1 ± δ)/n. `docs/guarantees.md` has the rest.

use std::f64::consts::LN_2;

use minwise_kwise::{
    Family, Fingerprinter, HashFunction, ParameterError, SeedChoice, SeedReader, SeedSpace,
};
use minwise_minhash::Certificate;

use super::cell::Checksum;
use crate::Identity;
use crate::hashers::{self, Hashers};

/// A word has no more leading zeros to tell levels by.
pub(super) const MAX_HEIGHT: usize = 64;
const OFFSET_BITS: u32 = 53;

/// The seeded part of a sampler: for each attempt a hash function and an offset, and one checksum.
#[derive(Clone, Debug)]
pub(super) struct Levels<H> {
    pub(super) hashers: Hashers<H>,
    pub(super) checksum: Checksum,
    /// 2^(64−u) for each offset u.
    scales: Vec<u64>,
    /// The number of levels. The last takes in all that would lie above it.
    height: usize,
    /// The identity alone cannot tell this, since the offsets and the checksum come last in the seed.
    has_random_seed: bool,
}

pub(super) fn check_attempts(attempts: usize) -> Result<(), ParameterError> {
    ParameterError::check("the number of attempts", attempts, 1..=256).map(drop)
}

pub(super) fn seed_space(
    family: &impl Family,
    attempts: usize,
) -> Result<SeedSpace, ParameterError> {
    check_attempts(attempts)?;
    let offsets = SeedSpace::with_bits(u64::from(OFFSET_BITS) * attempts as u64);
    Ok(hashers::seed_space(family, attempts)? * offsets * Checksum::seed_space())
}

fn read_scale(seed: &mut SeedReader) -> u64 {
    let offset = seed.word(OFFSET_BITS) as f64 / (1_u64 << OFFSET_BITS) as f64;
    // libm rounds alike on every platform.
    (libm::exp2(-offset) * u64::MAX as f64) as u64
}

impl<H: HashFunction> Levels<H> {
    pub(super) fn new(
        kind: &str,
        family: &impl Family<Function = H>,
        attempts: usize,
        height: usize,
        seed: SeedChoice,
    ) -> Result<Self, ParameterError> {
        let space = seed_space(family, attempts)?;
        let whole = seed.resolve(&space);
        space.unpack(&whole, |reader| Self {
            has_random_seed: space.looks_random(&whole),
            hashers: Hashers {
                identity: Identity::new(kind, family, attempts, seed),
                fingerprinter: Fingerprinter::read(reader),
                functions: (0..attempts).map(|_| family.read(reader)).collect(),
            },
            scales: (0..attempts).map(|_| read_scale(reader)).collect(),
            checksum: Checksum::read(reader),
            height,
        })
    }

    /// The level of each key in one attempt.
    pub(super) fn of(&self, attempt: usize, keys: &[u64]) -> impl Iterator<Item = usize> {
        let mut words = vec![0; keys.len()];
        self.hashers.hash(attempt, keys, &mut words);
        let scale = u128::from(self.scales[attempt]);
        let level = move |word| (u128::from(word) * scale).leading_zeros() as usize;
        words
            .into_iter()
            .map(level)
            .map(|it| it.min(self.height - 1))
    }

    /// An ε for which, among 2 ≤ n ≤ `max_support` keys, an attempt isolates each with probability
    /// (1 ± ε) / (2n ln 2).
    pub(super) fn error(&self, max_support: u64) -> Option<f64> {
        if !self.has_random_seed {
            return None;
        }
        let (fields, n) = (self.hashers.identity.fields(), max_support as f64);
        let certificate = Certificate::certify(fields.independence, 1, max_support, 0.0).error()?;
        // Each threshold is off by up to 2^−50 of itself, and by one of the family's values.
        let rounding = n * ((-46_f64).exp2() + 256.0 / fields.values.size() as f64);
        // Two keys may meet on the last level, which is at most 2^(2−height) wide.
        let crowding = 1.5 * (n * (2.0 - self.height as f64).exp2()).powi(2);
        Some(certificate + rounding + crowding).filter(|&error| error < 1.0)
    }

    /// A lower bound on the chance that an attempt isolates one of up to `max_support` keys.
    pub(super) fn success(&self, max_support: u64) -> Option<f64> {
        Some((1.0 - self.error(max_support)?) / (2.0 * LN_2))
    }
}
