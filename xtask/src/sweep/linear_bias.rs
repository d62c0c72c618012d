//! How far x ↦ ax + b mod p favours the end of a run of keys, and slights its middle.

use std::f64::consts::PI;

use anyhow::Result;
use minwise_audit::{Method, fairness};
use minwise_kwise::Linear;
use minwise_minhash::permutations::pairwise::chance_at_start_of_run;

use super::axis::Axis;
use super::series::{Evidence, Panel, Point};
use super::{Progress, Ranges};

const PRIME: u64 = 65_537;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let mut panel = Panel::new(
        "Bias of ax + b mod p on the keys 0, 1, …, k",
        Axis::log2("k"),
        Axis::linear("chance of being least, over fair"),
    );
    let family = Linear::new(PRIME)?;
    progress.each(ranges.log_set_size.clone(), |bits| {
        let k = 1_u64 << bits;
        let report = fairness(&family, &Vec::from_iter(0..=k), 1, Method::Exhaustive)?;
        let x = k as f64;
        let share = |key: u64| Point::audited(x, report.keys()[key as usize].ratio());
        panel.add("key 0, p = 65,537", share(0));
        panel.add(
            "key 0, limit as p grows",
            Evidence::Proved.at(x, chance_at_start_of_run(k)? * (x + 1.0)),
        );
        let leading = 3.0 / (PI * PI) * x.ln();
        panel.add(
            "its leading term, (3/π²) ln k",
            Evidence::Estimate.at(x, leading),
        );
        panel.add("key k/2, p = 65,537", share(k / 2));
        Ok(())
    })?;
    Ok(vec![panel])
}
