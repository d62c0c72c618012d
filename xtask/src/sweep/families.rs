//! Min-wise error against seed bits, for small instances of each family.
//!
//! All are audited on the keys 0..=8. Those are a progression, and also a subspace and a box of
//! characters with one outsider, so the one set is hostile to every family with such structure.

use anyhow::Result;
use minwise_audit::fairness;
use minwise_extractor::BlockHash;
use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, Family, Linear, MixedTabulation, MultiplyShift, Polynomial, Tabulation,
    Truncated, Universe,
};
use minwise_minhash::permutations::{Exact, Restricted, Sampled};
use minwise_minhash::{ChenHuangLi, RectangleFamily};
use minwise_rectangle_prg::{Baseline, KWise, Level, Table};
use rand_core::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::axis::Axis;
use super::series::{Panel, Point};
use super::{Progress, Ranges, sampling};

const SET_SIZE: u64 = 9;
const KEY_BITS: u32 = 4;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let groups = [
        "Algebraic families",
        "Tables and generators",
        "Permutations",
    ];
    let mut audits = groups.map(|group| Audits {
        panel: Panel::new(
            format!("{group}: min-wise error on the keys 0, 1, …, 8"),
            Axis::linear("seed bits"),
            Axis::log10("min-wise error, ties included"),
        ),
        trials: ranges.trials.unwrap_or(100_000),
    });
    progress.each(ranges.value_bits.clone(), |bits| {
        algebraic(&mut audits[0], bits)?;
        composite(&mut audits[1], bits)?;
        permutations(&mut audits[2], bits)
    })?;
    audits[2].add("exactly min-wise", &Exact::new(SET_SIZE)?)?;
    Ok(audits.map(|it| it.panel).into())
}

struct Audits {
    panel: Panel,
    trials: u64,
}

impl Audits {
    fn add(&mut self, name: &'static str, family: &(impl Family + Sync)) -> Result<()> {
        let seed_bits = family.seed_space().bits();
        let method = sampling::method(seed_bits, self.trials);
        let report = fairness(family, &Vec::from_iter(0..SET_SIZE), 1, method)?;
        self.panel
            .add(name, Point::audited(seed_bits, &report.error()));
        Ok(())
    }
}

fn algebraic(audits: &mut Audits, bits: u32) -> Result<()> {
    let field = BinaryField::new(bits)?;
    let linear = (1 << bits..).find_map(|prime| Linear::new(prime).ok());
    audits.add("linear", &linear.expect("primes do not run out"))?;
    audits.add("multiply-shift", &MultiplyShift::new(KEY_BITS, bits)?)?;
    for (name, independence) in [
        ("polynomial, t = 2", 2),
        ("polynomial, t = 4", 4),
        ("polynomial, t = 6", 6),
    ] {
        audits.add(name, &Polynomial::over(field, independence)?)?;
    }
    audits.add(
        "almost 6-wise",
        &AlmostIndependent::new(field, 6, bits as usize + 2)?,
    )
}

fn composite(audits: &mut Audits, bits: u32) -> Result<()> {
    let simple = Tabulation::new(KEY_BITS, bits, 2)?;
    audits.add("tabulation", &simple)?;
    audits.add("mixed tabulation", &MixedTabulation::new(simple, 2)?)?;

    let inner = Baseline::new(KEY_BITS, 2, Table::exact(2))?;
    // The level's table is at least 6 bits wide, so narrower values would save no seed.
    let level = Level::new(bits as usize + 2, Table::exact(4), inner)?;
    audits.add(
        "rectangle generator, one level",
        &RectangleFamily::new(level)?,
    )?;

    let field = BinaryField::new(bits)?;
    let line = Polynomial::over(field, 2)?;
    let allocation = Truncated::with_values(line, Universe::with_bits(1)?)?;
    let (extractor, seeds) = (BlockHash::new(bits as usize, 1, 2)?, KWise::new(line, 1)?);
    let min_wise = ChenHuangLi::min_wise(allocation, extractor, seeds, line)?;
    audits.add("Chen–Huang–Li 3.1, two buckets", &min_wise)?;
    let common = Polynomial::over(field, 4)?;
    let k_min_wise = ChenHuangLi::k_min_wise(allocation, extractor, seeds, line, common)?;
    audits.add("Chen–Huang–Li 4.1, two buckets", &k_min_wise)
}

/// Permutations have no value width. They are built for an error that halves with every two `bits`.
fn permutations(audits: &mut Audits, bits: u32) -> Result<()> {
    let error = ((3.0 - f64::from(bits)) / 2.0).exp2();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(bits.into());
    let sampled = Sampled::draw(SET_SIZE, SET_SIZE, error, 0.5, &mut rng)?;
    audits.add("a random list", &sampled)?;
    audits.add("restricted", &Restricted::new(SET_SIZE, SET_SIZE, error)?)
}
