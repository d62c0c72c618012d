//! What pairwise independence alone achieves.
//!
//! A family of permutations is *pairwise independent* if any two keys take a uniform pair of
//! distinct values, as in [`Linear`](minwise_kwise::Linear). That does not make it min-wise, but no
//! key is starved, and on most sets no key is much favoured. The theorems are Broder, Charikar,
//! Frieze and Mitzenmacher's.

use minwise_kwise::{ParameterError, Universe};

/// A Farey sequence of this order has 20 million terms.
const MAX_FAREY_ORDER: u64 = 1 << 13;

/// Theorem 10, proved: each key of every set of k ≥ 2 keys comes first with probability at least
/// 1 / (2(k − 1)). That is a little over half of its fair share.
///
/// ```
/// use minwise_minhash::permutations::pairwise;
///
/// assert!((pairwise::least_chance(11)? - 0.05).abs() < 1e-15);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub fn least_chance(set_size: u64) -> Result<f64, ParameterError> {
    ParameterError::check("the set size", set_size, 2..=u64::MAX)?;
    // Two steps down cover the rounding of the conversion and of the quotient.
    Ok((0.5 / (set_size - 1) as f64).next_down().next_down())
}

/// Theorem 11: the chance that key 0 is the least of 0..=k under ax + b mod p, in the limit of large p. Its
/// leading term is 3 ln k / (π²k), where 1/(k + 1) would be fair. k is from 1 to 8,192.
///
/// The value is exact but for rounding: the sum of 1/(2de²) over the denominators d and e of neighbours in the
/// Farey sequence of order k. The paper bounds its distance from that for a prime p by k(k + 1)/p.
///
/// ```
/// use minwise_minhash::permutations::pairwise;
///
/// assert!((pairwise::chance_at_start_of_run(100)? * 101.0 - 2.069).abs() < 0.001);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub fn chance_at_start_of_run(k: u64) -> Result<f64, ParameterError> {
    ParameterError::check("the greatest key", k, 1..=MAX_FAREY_ORDER)?;
    Ok(farey_neighbours(k).map(|(d, e)| 0.5 / (d * e * e)).sum())
}

/// Theorem 12: likewise, the chance that key 0 is the least of −r..=r, where r = `reach`. It is about 6 ln 2 / (π²r), which is
/// 0.843 times fair. r is from 1 to 8,192.
///
/// It is the sum of 1/(2de(d + e)) over the Farey sequence of order r.
///
/// ```
/// use minwise_minhash::permutations::pairwise;
///
/// assert!((pairwise::chance_in_middle_of_run(50)? * 101.0 - 0.843).abs() < 0.001);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub fn chance_in_middle_of_run(reach: u64) -> Result<f64, ParameterError> {
    ParameterError::check("the greatest key", reach, 1..=MAX_FAREY_ORDER)?;
    Ok(farey_neighbours(reach)
        .map(|(d, e)| 0.5 / (d * e * (d + e)))
        .sum())
}

/// The denominators of each two neighbours among the fractions from 0 to 1 with denominators up to `order`.
/// While a/p lies between two of them, the same keys are next to key 0 on the circle.
fn farey_neighbours(order: u64) -> impl Iterator<Item = (f64, f64)> {
    let next = move |&(d, e): &(u64, u64)| (e > 1).then(|| (e, (order + d) / e * e - d));
    std::iter::successors(Some((1, order)), next).map(|(d, e)| (d as f64, e as f64))
}

/// Theorem 13 at finite sizes, proved: for a uniformly random set of k ≥ 2 keys, the chance that its
/// most favoured key comes first is on average at most this. There may be 2 to 2^22 keys.
///
/// The paper states (1 + 1/√2)/k + O(1/k²) as k and n grow, with no constant for the last term. This
/// is its argument in whole numbers. With N = n − 1, let φ(u) = C(N − u, k − 1) / C(N, k − 1) be the
/// chance that a key's k − 1 companions avoid u given keys. Two independent members put z and y ≤ z
/// keys before it, of which zy/N on average are the same. As φ is convex, the key's chance of coming
/// first has a mean square of at most
///
/// ```text
/// M = n⁻² Σ (z/N) φ(z) + (1 − z/N) φ(z + y),   over pairs of ranks, z being the greater.
/// ```
///
/// Its mean is 1/k, so the greatest of k such chances averages at most 1/k + √(k (M − 1/k²)). This
/// tends to (1 + √(3/2))/k, which is more than the paper states: the integral that ends its proof
/// is 3/(2k³), and not 1/(2k³).
///
/// ```
/// use minwise_kwise::Universe;
/// use minwise_minhash::permutations::pairwise;
///
/// let chance = pairwise::mean_greatest_chance(Universe::up_to(65536), 100)?;
/// assert!(chance < 2.23 / 100.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
pub fn mean_greatest_chance(keys: Universe, set_size: u64) -> Result<f64, ParameterError> {
    let n = ParameterError::check("the number of keys n", keys.size(), 2..=1 << 22)? as usize;
    let k = ParameterError::check("the set size", set_size, 2..=n as u64)? as f64;
    let others = (n - 1) as f64;
    let mut avoids = vec![1.0; n];
    for u in 1..n {
        let left = (n - u) as f64;
        avoids[u] = avoids[u - 1] * (left - (k - 1.0)).max(0.0) / left;
    }
    let avoid = |u: usize| avoids.get(u).copied().unwrap_or(0.0);
    // The sum of φ from u on, by the hockey-stick identity.
    let tail = |u: usize| avoid(u) * n.saturating_sub(u) as f64 / k;
    let with_greater_rank = |z: usize| {
        let share = z as f64 / others;
        let nested = (2 * z + 1) as f64 * avoid(z);
        let disjoint = 2.0 * (tail(z) - tail(2 * z)) + avoid(2 * z);
        share * nested + (1.0 - share) * disjoint
    };
    let mean_square = (0..n).map(with_greater_rank).sum::<f64>() / (n as f64 * n as f64);
    // The margin covers a few roundings for each key.
    let variance = mean_square * (1.0 + 1e-8) - 1.0 / (k * k);
    Ok((1.0 / k + (k * variance).sqrt()).min(1.0))
}
