//! How long linear probing takes under limited independence.
//!
//! Suppose that a new key reads more than L slots. Then its first L slots are full, and so is the run that
//! leads up to them. So some interval that ends at its L-th slot, and is at least L long, is the home of as
//! many keys as it has slots. The key's own value fixes where that interval ends, and takes one degree of the
//! independence.
//!
//! To add up the chances for every length would cost a logarithm. So lengths go in groups: if an interval of a
//! length from a to b is that full, the one of length b is the home of a keys.

use crate::tail::Throw;

/// Higher moments gain little here, and take long.
const MAX_ORDER: u32 = 16;

/// A bound on the mean number of slots that a new key reads, after fewer `keys` than `slots`. No slot is
/// likelier than `chance`.
pub(crate) fn mean_probes(keys: u64, slots: u64, chance: f64, independence: u32) -> f64 {
    let fills = |shortest: u64, longest: u64| {
        // The moment inequality needs a chance of at most ½, so a longer interval is cut in two.
        let pieces = if longest as f64 * chance > 0.5 { 2 } else { 1 };
        let throw = Throw {
            balls: keys,
            chance: longest.div_ceil(pieces) as f64 * chance,
            order: independence.saturating_sub(1).min(MAX_ORDER),
            bias: 0.0,
        };
        pieces as f64 * throw.tail(shortest.div_ceil(pieces))
    };
    // The fuller the table, the narrower a group must be. In one that is all but full, none is narrow enough.
    let narrowness = (4 * slots).div_ceil(slots - keys).min(1024);
    // The mean is 1 plus the chances of reading more than L slots. `reaches` bounds that for each L in a group.
    let (mut longest, mut reaches, mut probes) = (keys, 0.0, 1.0);
    while longest > 0 {
        let shortest = longest - longest / narrowness;
        reaches += fills(shortest, longest);
        probes += (longest - shortest + 1) as f64 * f64::min(reaches, 1.0);
        longest = shortest - 1;
    }
    probes
}
