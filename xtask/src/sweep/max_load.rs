//! The fullest of n bins after n keys: its mean on consecutive keys, and its bound on any.

use anyhow::Result;
use minwise_balls_bins::{Binned, BinnedFunction, Gradual, Loads, ideal_max_load, load_polynomial};
use minwise_kwise::{Family, HashFunction, MultiplyShift};

use super::axis::Axis;
use super::series::{Evidence, Panel, Point};
use super::{Progress, Ranges, sampling};

const POLYNOMIAL: &str = "O(log n / log log n)-wise polynomial";
const GRADUAL: &str = "gradually increasing independence";
const PAIRWISE: &str = "multiply-shift (2-wise)";

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let x = Axis::log2("n");
    let mut means = Panel::new(
        "The keys 0, 1, …, n − 1 in n bins",
        x,
        Axis::linear("mean maximum load"),
    );
    let mut bounds = Panel::new(
        "Any n keys in n bins: a load that is exceeded with probability at most 1%",
        x,
        Axis::log2("bound on the maximum load"),
    );
    progress.each(ranges.log_bins.clone(), |bits| {
        let n = 1_u64 << bits;
        let (x, keys) = (n as f64, Vec::from_iter(0..n));
        let (polynomial, gradual) = (load_polynomial(n)?, Gradual::new(n)?);
        let pairwise = Binned::new(MultiplyShift::new(64, 64)?, n)?;
        means.add(POLYNOMIAL, mean_load(&polynomial, &keys, ranges.tables)?);
        means.add(GRADUAL, mean_load(&gradual, &keys, ranges.tables)?);
        means.add(PAIRWISE, mean_load(&pairwise, &keys, ranges.tables)?);
        means.add(
            "truly random function",
            Evidence::Proved.at(x, ideal_max_load(n, n, 1)?),
        );
        for (name, bound) in [
            (POLYNOMIAL, polynomial.max_load_bound(n, 0.01)?),
            (GRADUAL, gradual.max_load_bound(n, 0.01)?),
            (PAIRWISE, pairwise.max_load_bound(n, 0.01)?),
        ] {
            // Where nothing better is proved, no bin holds more than all the keys.
            bounds.add(name, Evidence::Proved.at(x, bound.unwrap_or(n) as f64));
        }
        Ok(())
    })?;
    Ok(vec![means, bounds])
}

fn mean_load<H: HashFunction>(
    family: &(impl Family<Function = BinnedFunction<H>> + Sync),
    keys: &[u64],
    tables: u64,
) -> Result<Point> {
    sampling::mean(keys.len() as f64, tables, |rng| {
        Ok(Loads::new(&[family.sample(rng)], keys)?.max() as f64)
    })
}
