//! The tables hold what a map holds, and their predictions are the means over all functions.

use std::collections::BTreeMap;

use anyhow::Result;
use minwise_balls_bins::{
    BalancedAllocation, Binned, ChainedTable, LinearProbing, Loads, Statistic, TableFull,
    ideal_max_load,
};
use minwise_field::PrimeField;
use minwise_kwise::{Family, HashFunction, Polynomial};
use rand_core::Rng;

use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{members, random_words, rng};

/// Whether a table of any of the three types has the entries of `map`.
macro_rules! holds {
    ($table:expr, $map:expr) => {
        ($table.len(), $table.is_empty()) == ($map.len(), $map.is_empty())
            && BTreeMap::from_iter($table.iter().map(|(key, &value)| (key, value))) == $map
            && (0..16).all(|key| $table.get(key) == $map.get(&key))
    };
}

pub(super) fn contents(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let family = Binned::new(Polynomial::default(), 11)?;
    let mut map = BTreeMap::new();
    let functions = [(); 2].map(|()| family.sample(&mut rng));
    let mut probing = LinearProbing::new(functions[0].clone())?;
    let mut chained = ChainedTable::new(functions[0].clone())?;
    let (mut balanced, mut cases) = (BalancedAllocation::new(functions.to_vec(), 9)?, Vec::new());
    for value in 0..2000 {
        cases.push(holds!(probing, map) && holds!(chained, map) && holds!(balanced, map));
        let key = rng.next_u64() % 16;
        if rng.next_u32().is_multiple_of(3) {
            cases.push(
                [
                    probing.remove(key),
                    chained.remove(key),
                    balanced.remove(key),
                ] == [map.remove(&key); 3],
            );
        } else if map.len() == 11 && !map.contains_key(&key) {
            cases.push(
                probing.insert(key, value).map_err(TableFull::into_entry) == Err((key, value)),
            );
            cases.push(probing.miss_probes().measured() == 11.0);
        } else {
            let replaced = [
                probing.insert(key, value)?,
                chained.insert(key, value),
                balanced.insert(key, value)?,
            ];
            cases.push(replaced == [map.insert(key, value); 3]);
        }
    }
    c.claim(
        "a map",
        "three tables, through 2,000 insertions and removals",
    )
    .all(cases)
}

pub(super) fn choices(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    let mut cases = Vec::new();
    // With few keys only the occupied bins are stored.
    for (bins, key_count, choices) in [
        (100, 3000, 1),
        (100, 1500, 3),
        (3000, 150, 1),
        (3000, 150, 2),
    ] {
        let functions = Vec::from_iter(
            (0..choices).map(|_| Ok(Binned::new(Polynomial::default(), bins)?.sample(&mut rng))),
        );
        let functions = functions.into_iter().collect::<Result<Vec<_>>>()?;
        let keys = random_words(&mut rng, key_count);
        let mut loads = vec![0; bins as usize + 1];
        let mut table = BalancedAllocation::new(functions.clone(), usize::MAX)?;
        let counted = Loads::new(&functions, &keys)?;
        let mut homes = BTreeMap::new();
        for &key in &keys {
            let bin = functions
                .iter()
                .map(|it| it.hash(key) as usize)
                .min_by_key(|&it| loads[it])
                .unwrap_or(0);
            loads[bin] += 1;
            homes.insert(key, bin);
            table.insert(key, ())?;
        }
        let most = loads.iter().copied().fold(0, u64::max);
        let histogram = (0..=most).map(|load| {
            loads[..bins as usize]
                .iter()
                .filter(|&&it| it == load)
                .count() as u64
        });
        cases.extend([
            (0..=bins)
                .map(|bin| counted.load(bin))
                .eq(loads.iter().copied()),
            counted.max() == most && histogram.eq(counted.histogram()),
            table.iter().is_sorted_by_key(|(key, ())| homes[&key]),
            [table.max_load().measured(), table.max_load().ideal()]
                == [
                    most as f64,
                    ideal_max_load(key_count as u64, bins, choices)?,
                ],
        ]);
    }
    c.claim("Azar et al.", "each key joins the least loaded of its bins")
        .all(cases)
}

/// The mean of a figure over all functions is its prediction.
pub(super) fn add_mean(figures: &mut Figures, statistics: &[Statistic]) {
    let mean = statistics.iter().map(Statistic::measured).sum::<f64>() / statistics.len() as f64;
    figures.add(statistics[0].ideal(), mean);
}

pub(super) fn predictions(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 3].map(|()| Figures::default());
    // These are all the functions from the keys to the bins.
    for (bins, key_count) in [(7, 4), (5, 5), (5, 3)] {
        let mut statistics = [const { Vec::new() }; 4];
        for function in members(&Binned::new(
            Polynomial::over(PrimeField::new(bins)?, key_count)?,
            bins,
        )?)? {
            let mut probing = LinearProbing::new(function.clone())?;
            let mut chained = ChainedTable::new(function)?;
            for key in 0..key_count.into() {
                probing.insert(key, ())?;
                chained.insert(key, ());
            }
            let found = [
                probing.hit_probes(),
                probing.miss_probes(),
                chained.hit_probes(),
                chained.max_load(),
            ];
            statistics
                .iter_mut()
                .zip(found)
                .for_each(|(all, it)| all.push(it));
        }
        for (row, statistics) in [0, 0, 1, 2].into_iter().zip(statistics) {
            add_mean(&mut figures[row], &statistics);
        }
    }
    let rows = [
        ("Knuth, CMV Theorem 3.2", "linear probing: probes", 1e-12),
        ("chaining", "probes", 1e-12),
        ("chaining, CMV Theorem 3.4", "maximum load", 2e-5),
    ];
    for ((source, what, margin), figures) in rows.into_iter().zip(figures) {
        c.claim(
            source,
            format!("{what}, beside their mean over all functions"),
        )
        .agrees([-margin, margin], figures)?;
    }
    Ok(())
}
