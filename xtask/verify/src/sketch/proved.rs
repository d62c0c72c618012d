//! The arithmetic of what is proved about sketches.

use anyhow::Result;
use minwise_kwise::{Family, Guarantee, Polynomial};
use minwise_minhash::Certificate;
use minwise_sketch::stream::{GraphSketcher, L0Sampler, RaritySketcher, WindowSketcher};
use minwise_sketch::{
    BBitPacker, BottomKSketcher, Estimate, FastSketcher, KMinsSketcher, Sketch, Sketcher,
};

use super::definitions::SEED;
use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{cut, polynomial};
use crate::real::{Real, real, two_to};

/// The k-min-wise error of a 24-wise independent sample of so many keys, whose likeliest value has this `mass`.
fn min_wise_error(k: u32, keys: u64, mass: Real) -> Real {
    Certificate::new(24, k).map_or(real(1.0), |it| (mass * keys + it.below()).max(it.above()))
}

/// Half of that error, the chance of a tie among the k least of 2^32 keys, and the fingerprints' collisions.
fn bias(k: u32, mass: Real) -> Real {
    let crowding = mass * two_to(32);
    let margin = (real(12) / crowding).pow(real(1) / 3);
    let below = margin + k;
    let tie = (below + below * below * 3) / margin.pow(4) + crowding * (below + crowding) / 2;
    min_wise_error(k, 1 << 32, mass) / 2 + tie + two_to(-22)
}

fn of_sketcher(sketcher: impl Sketcher) -> Result<(Guarantee, Estimate)> {
    let sketch = sketcher.sketch(&[1]);
    Ok((
        sketcher.guarantee(1 << 30),
        sketch.compare(&sketch)?.jaccard,
    ))
}

pub(super) fn biases(c: &mut Checker) -> Result<()> {
    let mut figures = Figures::default();
    for value_bits in [64, 50] {
        let family = cut(Polynomial::new(24)?, value_bits)?;
        let mass = real(1) / two_to(value_bits);
        let of_offer = if value_bits == 64 {
            two_to(-48)
        } else {
            two_to(-47) + mass * 2 * 9
        };
        let fast = FastSketcher::new(&family, 9, SEED)?;
        let rarity = RaritySketcher::new(&family, 9, SEED)?;
        let window = WindowSketcher::new(&family, 9, 5, 2, SEED)?;
        let packed = BBitPacker::new(4, SEED)?.pack(&fast.sketch(&[1]));
        for ((guarantee, estimate), k, mass) in [
            (
                (fast.guarantee(1 << 30), packed.compare(&packed)?),
                1,
                of_offer,
            ),
            (of_sketcher(fast)?, 1, of_offer),
            (
                of_sketcher(KMinsSketcher::new(&family, 9, SEED)?)?,
                1,
                mass * 2,
            ),
            (
                of_sketcher(BottomKSketcher::new(&family, 3, SEED)?)?,
                3,
                mass,
            ),
            (
                (rarity.guarantee(1 << 30), rarity.sketch(&[1]).rarity(1)),
                1,
                mass,
            ),
            (
                (window.guarantee(1 << 30), window.sketch(&[1]).rarity(1)?),
                1,
                mass,
            ),
        ] {
            figures.add_error(&guarantee, min_wise_error(k, 1 << 30, mass));
            figures.add(estimate.bias.unwrap_or(1.0), bias(k, mass));
        }
    }
    // A family with fewer keys folds different ones together.
    figures.add(
        of_sketcher(KMinsSketcher::new(&polynomial(24, 60)?, 9, SEED)?)?
            .1
            .bias
            .unwrap_or(1.0),
        1.0,
    );
    c.claim(
        "certificate",
        "each sketch's min-wise error, and its bound on bias",
    )
    .agrees([0.0; 2], figures)
}

/// How far from 1/(2n ln 2) an attempt's chance of isolating a key can be, with so many levels.
fn attempt_error(family: &impl Family, support: u64, height: u32) -> Real {
    let rounding = (two_to(-46) + real(256) / family.values().size()) * support;
    min_wise_error(1, support, real(0.0))
        + rounding
        + (real(support) * 4 / two_to(height)).pow(2) * 1.5
}

pub(super) fn streams(c: &mut Checker) -> Result<()> {
    let (mut samples, mut graphs) = (Figures::default(), Figures::default());
    let success = |error: Real| (real(1) - error) / real(4).ln();
    for (value_bits, attempts, support) in [
        (64, 3, 1000),
        (64, 12, 1 << 36),
        (40, 40, 1 << 24),
        (64, 3, 1 << 50),
    ] {
        let (family, mistake) = (polynomial(24, value_bits)?, two_to(-48) * attempts);
        let sampler = L0Sampler::new(&family, attempts, SEED)?;
        let error = attempt_error(&family, support, 64);
        let [uneven, failure] = match error.low {
            ..1.0 => [
                error * 2 / (real(1) - error) + mistake * 5 * support,
                (real(1) - success(error)).pow(attempts) + mistake,
            ],
            _ => [real(1.0); 2],
        };
        samples.add_error(&sampler.guarantee(support), uneven);
        samples.add_error(&sampler.failure(support), failure);
    }
    for (vertices, attempts) in [(30_u32, 20), (1000, 35), (11, 90)] {
        let (family, cut) = (Polynomial::new(24)?, u64::from(vertices * vertices / 4));
        let error = attempt_error(&family, cut, (cut - 1).ilog2() + 6);
        let unfinished = (real(1) - success(error) / 2).pow(attempts) * vertices / 2;
        let failure = GraphSketcher::new(&family, vertices, attempts, SEED)?.failure();
        graphs.add_error(
            &failure,
            unfinished + two_to(-48) * vertices * (attempts + 1),
        );
        let enough = (1..)
            .find(|&it: &u32| ((real(2) / 3).pow(it) * vertices / 2).high <= 1e-6)
            .unwrap_or(0);
        graphs.add(GraphSketcher::attempts_for(vertices, 1e-6)? as f64, enough);
    }
    c.claim(
        "ℓ0 sampler, certificate",
        "its bounds on unevenness and on failure",
    )
    .agrees([0.0; 2], samples)?;
    c.claim(
        "Ahn, Guha and McGregor",
        "the bound on failure, and the attempts for one",
    )
    .agrees([0.0; 2], graphs)
}
