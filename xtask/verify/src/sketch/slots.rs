//! The slots of the fast sketch keep the sharper bound on bias that depends on the similarity.

use anyhow::{Context, Result};
use minwise_kwise::{Family, Linear, Polynomial, SeedChoice};
use minwise_sketch::{FastSketcher, Sketch, Sketcher};

use crate::accuracy::each_seed;
use crate::checker::{Checker, Observed};
use crate::instances::polynomial;

/// The bias of the estimate for a run of `union` keys and the `shared` keys in its middle.
fn bias(
    family: &(impl Family + Sync),
    slot_count: usize,
    [shared, union]: [u64; 2],
    trials: u64,
) -> Result<Observed> {
    let (all, first) = (Vec::from_iter(0..union), (union - shared) as usize / 2);
    let estimate = |seed| {
        let sketcher = FastSketcher::new(family, slot_count, seed)?;
        Ok(sketcher
            .sketch(&all)
            .jaccard(&sketcher.sketch(&all[first..][..shared as usize]))?)
    };
    let estimates = each_seed(0..trials, estimate)?;
    Ok(Observed::deviation(
        &estimates,
        shared as f64 / union as f64,
    ))
}

fn bound(family: &impl Family, [shared, union]: [u64; 2]) -> Result<f64> {
    let guarantee = FastSketcher::new(family, 128, SeedChoice::default())?.guarantee(union);
    let jaccard = shared as f64 / union as f64;
    let look_alikes = (union * union) as f64 / family.values().size().min(1 << 48) as f64;
    Ok(guarantee.error().context("no guarantee")? * jaccard.min(1.0 - jaccard) + look_alikes)
}

pub(super) fn keep_their_bound(c: &mut Checker) -> Result<()> {
    let (default, trials) = (Polynomial::default(), c.samples(2000));
    for sizes @ [shared, union] in [[1, 3], [16, 20], [100, 300], [2400, 3000]] {
        c.claim(
            "Dahlgaard et al., certificate",
            format!("the default sketch, {shared} of {union} keys: bias"),
        )
        .at_most(bound(&default, sizes)?, bias(&default, 128, sizes, trials)?)?;
    }
    let narrow = polynomial(13, 40)?;
    c.claim(
        "Dahlgaard et al., certificate",
        "40-bit values, 16 of 20 keys: bias",
    )
    .at_most(
        bound(&narrow, [16, 20])?,
        bias(&narrow, 128, [16, 20], trials / 10)?,
    )?;
    c.control("one slot over linear maps, 80 of 100 keys: bias")
        .at_most(
            bound(&default, [80, 100])?,
            bias(&Linear::new((1 << 61) - 1)?, 1, [80, 100], 10 * trials)?,
        )
}
