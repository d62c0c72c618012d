//! The checks that `minwise_audit::contract` makes of anybody's family, on ours at full size. Among them is
//! independence, exactly: by the rank of the real `hash_many`.

use anyhow::Result;
use minwise_audit::{Breach, Evidence, Findings, contract};
use minwise_field::BinaryField;
use minwise_kwise::{
    Concatenation, Custom, DirectSum, Family, Linear, MixedTabulation, MultiplyShift, PerBucket,
    Polynomial, Tabulation,
};

use crate::checker::Checker;
use crate::instances::{cut, polynomial};

/// The family keeps its contract, and its independence is shown by rank.
pub(crate) fn by_rank(c: &mut Checker, source: &str, family: &(impl Family + Sync)) -> Result<()> {
    let findings = contract(family)?;
    let is_shown = |check| {
        let mut found = findings
            .all()
            .iter()
            .filter(|it| it.check == check)
            .peekable();
        found.peek().is_some() && found.all(|it| it.evidence <= Evidence::PartialRank)
    };
    let instance = format!(
        "{}: its contract, with full rank on {} keys",
        family.name(),
        family.independence()
    );
    c.claim(source, instance)
        .all(["independence", "keys a bit apart"].map(is_shown))
}

/// A control: this `outcome` must be a breach of the `check`.
pub(crate) fn breaks(
    c: &mut Checker,
    what: &str,
    check: &str,
    outcome: Result<Findings, Breach>,
) -> Result<()> {
    let is_caught = outcome.is_err_and(|breach| breach.check == check);
    c.control(format!("{what}: its contract")).all([!is_caught])
}

/// `family`, declared to be more independent than it is. It takes spare seed bits, which it ignores.
fn overstated(c: &mut Checker, family: &(impl Family + Sync)) -> Result<()> {
    let (seeds, t) = (family.seed_space(), family.independence() + 1);
    let boastful = Custom::new("overstated", seeds.pow(2), |seed| {
        let function = family.read(seed);
        seed.seed(&seeds);
        function
    });
    let boastful = boastful
        .with_keys(family.keys())
        .with_values(family.values())
        .with_independence(t);
    breaks(
        c,
        &format!("{}, declared {t}-wise", family.name()),
        "independence",
        contract(&boastful),
    )
}

pub(crate) fn binary_families(c: &mut Checker) -> Result<()> {
    // The tuned path differs with the degree and the field.
    for t in [2, 5, 13, 16, 32] {
        by_rank(c, "Wegman–Carter", &Polynomial::new(t)?)?;
    }
    by_rank(
        c,
        "Wegman–Carter",
        &Polynomial::over(BinaryField::new(40)?, 13)?,
    )?;
    overstated(c, &Polynomial::new(12)?)?;

    let simple = Tabulation::new(64, 64, 8)?;
    by_rank(c, "simple tabulation", &simple)?;
    by_rank(c, "simple tabulation", &Tabulation::new(30, 40, 11)?)?;
    overstated(c, &simple)?;
    by_rank(c, "Dahlgaard et al.", &MixedTabulation::new(simple, 4)?)?;

    let default = Polynomial::default();
    by_rank(
        c,
        "direct sum",
        &DirectSum::new(Polynomial::new(3)?, default)?,
    )?;
    by_rank(c, "truncation", &cut(default, 20)?)?;
    by_rank(
        c,
        "one function a bucket",
        &PerBucket::new(cut(Polynomial::new(3)?, 2)?, Polynomial::new(5)?)?,
    )?;
    by_rank(
        c,
        "concatenation",
        &Concatenation::new(polynomial(5, 32)?, polynomial(7, 32)?)?,
    )
}

/// No rank applies to these, so the contract can only fail to refute their independence.
pub(crate) fn other_families(c: &mut Checker) -> Result<()> {
    let shifts = MultiplyShift::new(64, 64)?;
    let kept = [
        contract(&shifts).is_ok(),
        contract(&Linear::new((1 << 61) - 1)?).is_ok(),
    ];
    c.claim(
        "Dietzfelbinger",
        "multiply-shift and linear: their contracts, but for rank",
    )
    .all(kept)?;
    overstated(c, &shifts)
}
