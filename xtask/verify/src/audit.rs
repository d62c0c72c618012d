//! The audit's own promises.

use anyhow::Result;
use minwise_audit::{Method, contract, fairness, generator_contract, regular_contract};
use minwise_extractor::{Extractor, Regular};
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{
    Custom, Family, Guarantee, HashFunction, Linear, Polynomial, PolynomialFunction, SeedSpace,
};
use minwise_rectangle_prg::KWise;

use crate::Section;
use crate::checker::{Checker, Observed};
use crate::instances::first_keys;
use crate::kwise::contracts::breaks;

pub(super) const SECTIONS: &[Section] = &[verdicts, contracts];

/// The share of `runs` audits that say `biased`.
fn convictions(
    family: &(impl Family + Sync),
    key_count: u64,
    trials: u64,
    runs: u64,
) -> Result<f64> {
    let verdict = |seed| {
        fairness(
            family,
            &first_keys(key_count),
            1,
            Method::Sampled { trials, seed },
        )
        .map(|it| it.is_biased())
    };
    let verdicts = (0..runs).map(verdict).collect::<Result<Vec<_>, _>>()?;
    Ok(verdicts.iter().filter(|&&is_biased| is_biased).count() as f64 / runs as f64)
}

fn verdicts(c: &mut Checker) -> Result<()> {
    let (fair, runs) = (Polynomial::new(6)?, c.samples(300));
    // At a true rate of 1 in 1,000, this many false alarms happen in under 1 of 1,000 verifications.
    let expected = runs as f64 / 1000.0;
    let allowed = (expected + 3.2 * expected.sqrt() + 2.0).floor() / runs as f64;
    for (interval, trials) in [("Clopper–Pearson", 100), ("Maurer–Pontil", 1000)] {
        let rate = Observed::sampled(convictions(&fair, 6, trials, runs)?);
        c.claim(
            interval,
            format!("a fair family, {runs} audits: false alarms"),
        )
        .at_most(allowed, rate)?;
    }
    let rate = Observed::sampled(convictions(&Linear::new(65537)?, 27, 4000, c.samples(20))?);
    c.claim(
        "power",
        "linear:p=65537 on 0..=26, 4,000 trials: convictions",
    )
    .at_least(1.0, rate)?;

    let tilted = Custom::new("tilted", fair.seed_space(), |seed| {
        let function = fair.read(seed);
        move |key| function.hash(key) >> u32::from(key == 0)
    });
    c.control("key 0's value halved: convictions").at_most(
        allowed,
        Observed::sampled(convictions(&tilted, 6, 1000, 10)?),
    )
}

/// Its tuned path forgets the last key of a batch that fills no vector.
struct Ragged(PolynomialFunction);

impl HashFunction for Ragged {
    fn hash(&self, key: u64) -> u64 {
        self.0.hash(key)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        let done = keys.len() - usize::from(keys.len() % 8 == 1);
        self.0.hash_many(&keys[..done], &mut values[..done]);
    }
}

struct Zeros;

impl Extractor for Zeros {
    fn name(&self) -> String {
        "zeros".into()
    }

    fn source_bits(&self) -> usize {
        1664
    }

    fn seed_bits(&self) -> usize {
        64
    }

    fn output_bits(&self) -> usize {
        832
    }

    fn guarantee(&self, _: usize) -> Guarantee {
        Guarantee::None
    }

    fn is_strong(&self) -> bool {
        true
    }

    fn extract(&self, _: &BitSlice, _: &BitSlice) -> BitVec {
        bits::zeros(832)
    }
}

impl Regular for Zeros {}

/// The other layers' rows rest on these checks.
fn contracts(c: &mut Checker) -> Result<()> {
    let family = Polynomial::default();
    let ragged = Custom::new("ragged", family.seed_space(), |seed| {
        Ragged(family.read(seed))
    });
    breaks(
        c,
        "a `hash_many` that skips a key",
        "hash_many",
        contract(&ragged),
    )?;
    breaks(
        c,
        "a regular extractor of zeros",
        "regularity",
        regular_contract(&Zeros),
    )?;
    let constant = Custom::new("constant", SeedSpace::with_bits(128), |seed| {
        let [value, _] = [seed.word(64), seed.word(64)];
        move |_| value
    });
    let copies = KWise::new(constant.with_independence(2), 2)?;
    breaks(
        c,
        "a pairwise generator of equal symbols",
        "independence",
        generator_contract(&copies),
    )
}
