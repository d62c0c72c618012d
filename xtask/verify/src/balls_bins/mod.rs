//! Load bounds, tables and placement.

mod bloom;
mod definitions;
mod entropy;
mod ideal;
mod loads;
pub(crate) mod moments;
mod tables;

use anyhow::{Context, Result};
use minwise_balls_bins::{
    BadKeys, Binned, BinnedFunction, ConsistentPlacement, Gradual, Layer, Loads, ideal_max_load,
};
use minwise_kwise::{Family, HashFunction, Linear, collision_guarantee};

use crate::Section;
use crate::checker::{Checker, Depth, Observed};
use crate::figures::Figures;
use crate::instances::{first_keys, members, polynomial, rng};
use crate::kwise::independent;
use crate::real::real;

pub(super) const SECTIONS: &[Section] = &[
    definitions::families,
    definitions::gradual,
    definitions::augmented,
    definitions::placement,
    loads::binned,
    loads::gradual,
    loads::probes,
    ideal::loads,
    tables::contents,
    tables::choices,
    tables::predictions,
    bloom::filters,
    bloom::proved_rates,
    entropy::advice,
    entropy::collisions,
    entropy::on_random_keys,
    collisions,
    load_bounds,
    mean_loads,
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
    // A polynomial is constant for one seed in 16³, and the bound for that load is as low.
    let all_in_one = exceeding(&four_wise, 15)?;
    let proves = |failure| {
        four_wise
            .max_load_bound(16, failure)
            .is_ok_and(|it| it.is_some())
    };
    let least_failure = (1..)
        .map(|it| f64::from(it) / 4096e3)
        .find(|&it| proves(it) || it > 0.5);
    c.claim(
        "moment bound",
        "4-wise, 16 keys in 16 bins: seeds with all in one, beside the least failure proved",
    )
    .between(
        [
            least_failure.unwrap_or(0.0) / 1.01,
            least_failure.unwrap_or(0.0),
        ],
        all_in_one,
    )?;
    c.control(format!("pairwise, 16 keys in 16 bins: seeds above {load}"))
        .at_most(0.05, exceeding(&Binned::new(polynomial(2, 4)?, 16)?, load)?)?;
    for bins in [4_u64, 7] {
        let family = Gradual::from_layers(bins, &[Layer::new(4, bins.ilog2(), 4, 8)?])?;
        let load = family
            .max_load_bound(16, 0.9)?
            .context("no load is proved")?;
        c.claim(
            "Celis et al. Theorem 3.1",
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
        let family = Gradual::new(1 << bits)?;
        let ideal = ideal_max_load(1 << bits, 1 << bits, 1)?;
        for (kind, stride) in [("consecutive", 1), ("strided", 1 << bits)] {
            let keys = Vec::from_iter((0..1 << bits).map(|key| key * stride));
            let loads = (0..c.samples(trials))
                .map(|_| max_load(family.sample(&mut rng), &keys))
                .collect::<Result<Vec<_>>>()?;
            let loads = Vec::from_iter(loads.into_iter().map(|it| it as f64));
            c.claim(
                "Celis et al. Theorem 3.1",
                format!("2^{bits} {kind} keys: mean maximum load off random"),
            )
            .at_most(0.5, Observed::deviation(&loads, ideal))?;
        }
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

fn collisions(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for bins in [2, 3, 7, 31, 32] {
        let family = Binned::new(polynomial(2, 5)?, bins)?;
        let functions = members(&family)?;
        let colliding = functions
            .iter()
            .filter(|it| it.hash(3) == it.hash(9))
            .count();
        figures.add_error(
            &collision_guarantee(&family),
            real(colliding) / functions.len(),
        );
    }
    figures.add_error(&Binned::new(polynomial(1, 5)?, 7)?.collision_bound(), 1.0);
    c.claim(
        "Carter and Wegman",
        "32 values in 2 to 32 bins: the collision bound is what all seeds give",
    )
    .agrees([0.0; 2], figures)
}
