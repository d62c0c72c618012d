//! Looking for the set on which a family is least fair.

use minwise_kwise::{Family, ParameterError};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Fairness, Method, fairness, sets};

/// Searches for a set of `size` keys on which `family` has a large `k`-min-wise error.
///
/// It starts from the worst of the [`hostile`](sets::hostile) sets. Each of `steps` steps changes one
/// key, and keeps the change if the error grows. Every step is an audit by `method`. A sampled search
/// fits the noise of its seeds, so the set that it ends with is audited again on fresh ones.
pub fn worst_set(
    family: &(impl Family + Sync),
    size: usize,
    k: usize,
    steps: usize,
    method: Method,
) -> Result<Fairness, ParameterError> {
    let universe = family.keys();
    ParameterError::check(
        "the number of keys",
        size as u128,
        2..=universe.size().min(1 << 20),
    )?;
    let error = |keys: &[u64]| fairness(family, keys, k, method).map(|it| it.error().value());
    let (mut worst, mut greatest) = (Vec::new(), -1.0);
    let mut consider = |keys: Vec<u64>, worst: &mut Vec<u64>| {
        let error = error(&keys)?;
        if error > greatest {
            (*worst, greatest) = (keys, error);
        }
        Ok::<_, ParameterError>(())
    };
    for (_, keys) in sets::hostile(universe, size) {
        consider(keys, &mut worst)?;
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..steps {
        let key = universe.reduce(related_key(&worst, &mut rng));
        if !worst.contains(&key) {
            let mut keys = worst.clone();
            keys[rng.next_u64() as usize % size] = key;
            consider(keys, &mut worst)?;
        }
    }
    worst.sort_unstable();
    let fresh = match method {
        Method::Sampled { trials, seed } => Method::Sampled {
            trials,
            seed: !seed,
        },
        Method::Exhaustive => method,
    };
    fairness(family, &worst, k, fresh)
}

/// A key that completes a parallelogram with three others, lies next to one, or is unrelated.
fn related_key(keys: &[u64], rng: &mut impl Rng) -> u64 {
    let [a, b, c] = [(); 3].map(|()| keys[rng.next_u64() as usize % keys.len()]);
    match rng.next_u32() % 4 {
        0 => a ^ b ^ c,
        1 => a.wrapping_add(b).wrapping_sub(c),
        2 => a.wrapping_add(1),
        _ => rng.next_u64(),
    }
}
