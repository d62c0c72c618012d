//! What keys built to defeat a 2-universal family cost, as each is given random bits of its own.

use anyhow::Result;
use minwise_balls_bins::{
    BadKeys, Binned, LinearProbing, Loads, SimpleHashing, Statistic, Structure, entropy_needed,
    ideal_max_load,
};
use minwise_kwise::{AnyFamily, Family, Polynomial};
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::axis::Axis;
use super::series::{Evidence, Mark, Panel};
use super::{Progress, Ranges, sampling};

const BIN_BITS: u32 = 10;
const BINS: u64 = 1 << BIN_BITS;
/// Linear probing fills half of its table.
const PROBED_KEYS: u64 = BINS / 2;
/// The ε for which the advisor's amount of entropy is marked.
const ERROR: f64 = 0.25;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let x = Axis::linear("entropy a key, in bits");
    let mut chained = Panel::new(
        "Chaining: 1,024 hostile keys in 1,024 buckets",
        x,
        Axis::linear("mean maximum load"),
    );
    let mut probing = Panel::new(
        "Linear probing: 512 hostile keys in 1,024 slots",
        x,
        Axis::linear("mean probes to insert"),
    );
    let bad = BadKeys::new(BIN_BITS)?;
    let binned = |family| Binned::new(family, BINS);
    let families = [
        (
            "inner product (2-universal)",
            binned(AnyFamily::new(bad.family()))?,
        ),
        (
            "polynomial (4-wise)",
            binned(AnyFamily::new(Polynomial::new(4)?))?,
        ),
    ];
    let ideal_load = ideal_max_load(BINS, BINS, 1)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let ideal_probes = probes(&families[0].1, &bad.keys(0, &mut rng)?, &mut rng)?.ideal();
    progress.each(ranges.entropy_bits.clone(), |bits| {
        let x = f64::from(bits);
        for (name, family) in &families {
            let load = sampling::mean(x, ranges.tables, |rng| {
                Ok(Loads::new(&[family.sample(rng)], &bad.keys(bits, rng)?)?.max() as f64)
            });
            chained.add(name, load?);
            let cost = sampling::mean(x, ranges.tables, |rng| {
                Ok(probes(family, &bad.keys(bits, rng)?, rng)?.measured())
            });
            probing.add(name, cost?);
        }
        chained.add("truly random function", Evidence::Proved.at(x, ideal_load));
        probing.add(
            "truly random function",
            Evidence::Proved.at(x, ideal_probes),
        );
        Ok(())
    })?;
    let enough = |structure, keys| entropy_needed(structure, SimpleHashing::Universal, keys, ERROR);
    let for_chains = enough(Structure::Chained { bins: BINS }, BINS)?;
    let for_probes = enough(Structure::LinearProbing { slots: BINS }, PROBED_KEYS)?;
    mark_enough(&mut chained, for_chains, ideal_load, ranges);
    mark_enough(&mut probing, for_probes, ideal_probes, ranges);
    Ok(vec![chained, probing])
}

/// The probes that one more insertion takes, once the first of the `keys` are in a table.
fn probes(
    family: &Binned<AnyFamily>,
    keys: &[u64],
    rng: &mut Xoshiro256PlusPlus,
) -> Result<Statistic> {
    let mut table = LinearProbing::new(family.sample(rng))?;
    for &key in &keys[..PROBED_KEYS as usize] {
        table.insert(key, ())?;
    }
    Ok(table.miss_probes())
}

fn mark_enough(panel: &mut Panel, bits: f64, ideal: f64, ranges: &Ranges) {
    let bits = bits.ceil();
    if ranges.entropy_bits.contains(&(bits as u32)) {
        panel.marks.push(Mark {
            label: format!("{bits} bits suffice for 2-universal, ε = {ERROR}"),
            point: Evidence::Proved.at(bits, ideal),
        });
    }
}
