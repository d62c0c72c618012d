//! Load bounds, tables and placement.

use anyhow::{Context, Result};
use minwise_balls_bins::{
    BadKeys, Binned, BinnedFunction, BloomFilter, BloomShape, ChainedTable, ConsistentPlacement,
    Gradual, Layer, LinearProbing, Loads, Statistic, ideal_max_load,
};
use minwise_kwise::{Family, HashFunction, Linear, Polynomial};
use rand_core::Rng;

use super::checker::{Checker, Depth, Observed};
use super::kwise::independent;
use super::{Section, first_keys, loads, members, polynomial, rng};

pub(super) const SECTIONS: &[Section] = &[
    loads::arithmetic,
    load_bounds,
    mean_loads,
    tables,
    placement,
];

fn max_load<H: HashFunction>(function: BinnedFunction<H>, keys: &[u64]) -> Result<u64> {
    Ok(Loads::new(&[function], keys)?.max())
}

/// The share of seeds under which 16 keys exceed `load`.
fn exceeding<H: HashFunction>(
    family: &impl Family<Function = BinnedFunction<H>>,
    load: u64,
) -> Result<Observed> {
    let keys = first_keys(16);
    let loads = members(family)?
        .into_iter()
        .map(|it| max_load(it, &keys))
        .collect::<Result<Vec<_>>>()?;
    Ok(Observed::enumerated(
        loads.iter().filter(|&&it| it > load).count() as f64 / loads.len() as f64,
    ))
}

fn load_bounds(c: &mut Checker) -> Result<()> {
    let four_wise = Binned::new(polynomial(4, 4)?, 16)?;
    let load = four_wise
        .max_load_bound(16, 0.05)?
        .context("no load is proved")?;
    c.claim(
        "moment bound",
        format!("4-wise, 16 keys in 16 bins: seeds above {load}"),
    )
    .at_most(0.05, exceeding(&four_wise, load)?)?;
    c.control(format!("pairwise, 16 keys in 16 bins: seeds above {load}"))
        .at_most(0.05, exceeding(&Binned::new(polynomial(2, 4)?, 16)?, load)?)?;
    for bins in [4_u64, 7] {
        let family = Gradual::from_layers(bins, &[Layer::new(4, bins.ilog2(), 4, 8)?])?;
        let load = family
            .max_load_bound(16, 0.9)?
            .context("no load is proved")?;
        c.claim(
            "Celis et al.",
            format!("16 keys in {bins} bins: seeds above {load}"),
        )
        .at_most(0.9, exceeding(&family, load)?)?;
    }
    let augmented = Gradual::from_layers(4, &[Layer::new(3, 1, 2, 2)?; 2])?.augmented(2)?;
    independent(c, "Celis et al. §4.1", "two layers, augmented", &augmented)?;

    let bad = BadKeys::new(4)?;
    let keys = bad.keys(0, &mut rng())?;
    let (family, mut rng) = (Binned::new(bad.family(), 16)?, rng());
    let loads = (0..c.samples(1000))
        .map(|_| max_load(family.sample(&mut rng), &keys))
        .collect::<Result<Vec<_>>>()?;
    let least = Observed::sampled(loads.into_iter().min().unwrap_or(0) as f64);
    c.claim(
        "a bad set",
        "pairwise, 16 keys in 16 bins: least maximum load",
    )
    .at_least(4.0, least)
}

fn mean_loads(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let sizes = [(10, 100), (16, 12), (20, 6)];
    for (bits, trials) in sizes
        .into_iter()
        .filter(|&(bits, _)| bits < 20 || c.depth > Depth::Quick)
        .collect::<Vec<_>>()
    {
        let (family, ideal) = (
            Gradual::new(1 << bits)?,
            ideal_max_load(1 << bits, 1 << bits, 1)?,
        );
        for (kind, stride) in [("consecutive", 1), ("strided", 1 << bits)] {
            let keys = Vec::from_iter((0..1 << bits).map(|key| key * stride));
            let loads = (0..c.samples(trials))
                .map(|_| max_load(family.sample(&mut rng), &keys))
                .collect::<Result<Vec<_>>>()?;
            let mean = loads.iter().sum::<u64>() as f64 / loads.len() as f64;
            c.claim(
                "Celis et al.",
                format!("2^{bits} {kind} keys: mean maximum load off random"),
            )
            .at_most(0.5, Observed::sampled((mean - ideal).abs()))?;
        }
    }
    Ok(())
}

/// On keys with full entropy, pairwise independence behaves like a random function.
fn tables(c: &mut Checker) -> Result<()> {
    let (mut rng, lines) = (rng(), Polynomial::new(2)?);
    let shape = BloomShape::for_rate(500, 0.05)?;
    let (slots, segments) = (
        Binned::new(lines, 1000)?,
        Binned::new(lines, shape.segment_bits())?,
    );
    let mut gaps = [const { Vec::new() }; 3];
    for _ in 0..c.samples(100) {
        let mut probing = LinearProbing::new(slots.sample(&mut rng))?;
        let mut chained = ChainedTable::new(slots.sample(&mut rng))?;
        let mut filter = BloomFilter::new(
            shape,
            [segments.sample(&mut rng), segments.sample(&mut rng)],
        )?;
        for key in (0..500).map(|_| rng.next_u64()) {
            probing.insert(key, ())?;
            chained.insert(key, ());
            filter.insert(key);
        }
        let found: [Statistic; 3] = [
            probing.hit_probes(),
            chained.max_load(),
            filter.false_positive_rate((0..1000).map(|_| rng.next_u64())),
        ];
        for (gaps, statistic) in gaps.iter_mut().zip(found) {
            gaps.push(statistic.measured() - statistic.ideal());
        }
    }
    let names = [
        "linear probing: probes",
        "chaining: maximum load",
        "Bloom filter: false positives",
    ];
    for (name, gaps) in names.into_iter().zip(gaps) {
        c.claim("CMV §5", format!("{name} off random"))
            .at_most(0.0, Observed::deviation(&gaps, 0.0))?;
    }
    Ok(())
}

/// The greatest relative error in a bin's share of key 0, and what is proved about it.
fn share_error(
    family: impl Family + Copy,
    bins: u64,
) -> Result<(minwise_kwise::Guarantee, Observed)> {
    let (mut wins, mut proved) = (vec![0.0; bins as usize], None);
    for seed in family.seed_space().seeds().context("too many seeds")? {
        let mut placement = ConsistentPlacement::new(family, &seed, bins)?;
        for bin in 0..bins {
            placement.add_bin(bin)?;
        }
        wins[placement.place(0).context("no bin")? as usize] += 1.0;
        proved.get_or_insert_with(|| placement.guarantee(1));
    }
    let fair = wins.iter().sum::<f64>() / bins as f64;
    let error = wins
        .iter()
        .map(|wins| f64::abs(wins / fair - 1.0))
        .fold(0.0, f64::max);
    Ok((proved.context("no seed")?, Observed::enumerated(error)))
}

fn placement(c: &mut Checker) -> Result<()> {
    let (proved, error) = share_error(polynomial(3, 6)?, 3)?;
    c.claim(
        "Broder et al., placement",
        "3-wise over GF(64): a bin's share of 3",
    )
    .meets(&proved, error)?;
    c.control("linear:p=101: a bin's share of 3")
        .meets(&proved, share_error(Linear::new(101)?, 3)?.1)
}
