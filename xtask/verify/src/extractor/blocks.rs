//! Block sources, and what simple hashing makes of them.

use anyhow::Result;
use minwise_extractor::{BlockBounds, BlockSource, Distribution, SimpleHashing};
use minwise_kwise::{HashFunction, Universe};

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{cut, members, polynomial};
use crate::real::{Real, real, two_to};

fn distance(a: &[Real], b: &[Real]) -> Real {
    a.iter()
        .zip(b)
        .map(|(&p, &q)| (p - q).max(q - p))
        .sum::<Real>()
        / 2
}

/// Of two items below 5, in an uneven source.
fn weight([x, y]: [u64; 2]) -> u64 {
    (x * x + 2 * y + 3 * x * y) % 7 * u64::from(x != 2)
}

fn chance(event: &dyn Fn([u64; 2]) -> bool) -> Real {
    let pairs = || (0..25).map(|it| [it / 5, it % 5]);
    real(pairs().filter(|&it| event(it)).map(weight).sum::<u64>())
        / pairs().map(weight).sum::<u64>()
}

pub(super) fn distributions(c: &mut Checker) -> Result<()> {
    let pairs = Vec::from_iter((0..25).map(|it| [it / 5, it % 5]));
    let collisions = |chances: &[Real]| chances.iter().map(|&it| it * it).sum::<Real>();
    let all = Vec::from_iter(pairs.iter().map(|&pair| chance(&|it| it == pair)));
    let first = Vec::from_iter((0..5).map(|x| chance(&|it| it[0] == x)));
    let second = |x: usize| collisions(&all[5 * x..][..5]) / (first[x] * first[x]);
    let per_block = [0, 1, 3, 4]
        .map(second)
        .into_iter()
        .fold(collisions(&first), Real::max);

    let source = BlockSource::new(5, 2, |x| weight([x[0], x[1]]) as f64)?;
    let (joint, mut figures) = (source.joint(), Figures::default());
    figures.add(
        joint.min_entropy(),
        -all.iter().copied().fold(real(0.0), Real::max).log2(),
    );
    figures.add(joint.collision_probability(), collisions(&all));
    figures.add(joint.collision_entropy(), -collisions(&all).log2());
    figures.add(
        joint.distance_from_uniform(),
        distance(&all, &[real(1) / 25; 25]),
    );
    let other = Vec::from_iter((0..25).map(|it| real(it) / 300));
    figures.add(
        joint.distance(&Distribution::from_weights((0..25).map(f64::from))?),
        distance(&all, &other),
    );
    figures.add(source.collision_probability_per_block(), per_block);
    figures.add(source.entropy_per_block(), -per_block.log2());

    let (family, mut distances) = (cut(polynomial(2, 3)?, 2)?, Vec::new());
    for h in members(&family)? {
        let hashed = Vec::from_iter(
            (0..16).map(|image| chance(&|[x, y]| 4 * h.hash(x) + h.hash(y) == image)),
        );
        figures.add(
            source
                .hashed(&h, Universe::up_to(3))?
                .joint()
                .probabilities()[6],
            hashed[6],
        );
        distances.push(distance(&hashed, &[real(1) / 16; 16]));
    }
    figures.add(
        source.hashed_distance(&family)?,
        distances.into_iter().sum::<Real>() / 64,
    );
    c.claim(
        "CMV §4.1",
        "entropies and distances of a source, and of its hash values",
    )
    .agrees([0.0; 2], figures)
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 4].map(|()| Figures::default());
    for (blocks, entropy_bits, value_bits, slack) in [
        (3, 9.5, 2.0, 0.3),
        (1000, 34.0, 7.5, 0.01),
        (1 << 20, 64.0, 20.0, 1e-3),
    ] {
        let bounds = BlockBounds::new(blocks, entropy_bits, value_bits)?;
        let (t, k, m) = (real(blocks), two_to(entropy_bits), two_to(value_bits));
        figures[0].add_error(&bounds.hybrid_distance(), t / 2 * (m / k).sqrt());
        figures[1].add_error(&bounds.hellinger_distance(), (m * t / k).sqrt());
        let universal = (m / (k * slack), real(1) / m + t / (k * slack));
        let four_wise = (
            m / k + (m * 2 / slack).sqrt() / k,
            real(1) / m + real(1) / k + (t * 2 / (m * slack)).sqrt() / k,
        );
        for (at, hashing, (excess, per_block)) in [
            (2, SimpleHashing::Universal, universal),
            (3, SimpleHashing::FourWise, four_wise),
        ] {
            figures[at].add(
                bounds.collision_ratio(hashing, slack)?,
                (excess.ln_1p() * t).exp(),
            );
            figures[at].add(
                bounds.collision_probability_per_block(hashing, slack)?,
                per_block,
            );
        }
    }
    let sources = [
        "CMV Theorem 4.9",
        "CMV Theorem 4.10",
        "CMV Theorem 4.11, Theorem 6.1",
        "CMV Theorem 4.12, Theorem 6.2",
    ];
    for (source, figures) in sources.into_iter().zip(figures) {
        c.claim(source, "the bound's arithmetic")
            .agrees([0.0, 2e-12], figures)?;
    }
    // One block is the leftover hash lemma. A flat source that fills half of the values comes near it.
    let half = BlockSource::new(16, 1, |x| f64::from(x[0] < 8))?;
    let bounds = BlockBounds::new(1, 3.0, 4.0)?;
    let ratio = bounds.hybrid_distance().error().unwrap_or(1.0)
        / half.hashed_distance(&polynomial(2, 4)?)?;
    c.claim(
        "CMV Lemma 4.7",
        "8 keys to 16 values: the bound, over the distance",
    )
    .between([1.0, 1.5], Observed::enumerated(ratio))
}

/// Each of two items of 16 is uniform on the 13 that follow the one before.
pub(super) fn walks(c: &mut Checker) -> Result<()> {
    let source = BlockSource::new(16, 2, |x| {
        f64::from(x[0] < 13 && (16 + x[1] - x[0]) % 16 < 13)
    })?;
    let bounds = BlockBounds::new(2, source.entropy_per_block(), 1.0)?;
    let distance = |t| {
        anyhow::Ok(Observed::enumerated(
            source.hashed_distance(&cut(polynomial(t, 4)?, 1)?)?,
        ))
    };
    c.claim("CMV Theorem 4.9", "a walk, hashed pairwise: distance")
        .meets(&bounds.hybrid_distance(), distance(2)?)?;
    c.claim("CMV Theorem 4.10", "a walk, hashed pairwise: distance")
        .meets(&bounds.hellinger_distance(), distance(2)?)?;
    for (t, hashing, [whole, each]) in [
        (2, SimpleHashing::Universal, ["4.11", "6.1"]),
        (4, SimpleHashing::FourWise, ["4.12", "6.2"]),
    ] {
        let (mut ratios, mut per_block) = (Vec::new(), Vec::new());
        for function in members(&cut(polynomial(t, 4)?, 1)?)? {
            let hashed = source.hashed(&function, Universe::up_to(1))?;
            ratios.push(4.0 * hashed.joint().collision_probability());
            per_block.push(hashed.collision_probability_per_block());
        }
        // Within distance 1/2, the worse half of the seeds may be given uniform values instead.
        ratios.sort_by(f64::total_cmp);
        per_block.sort_by(f64::total_cmp);
        let kept = ratios.len() / 2;
        let ratio = ratios[..kept].iter().sum::<f64>() / ratios.len() as f64 + 0.5;
        c.claim(
            &format!("CMV Theorem {whole}"),
            format!("a walk, hashed {t}-wise: collision ratio"),
        )
        .at_most(
            bounds.collision_ratio(hashing, 0.5)?,
            Observed::enumerated(ratio),
        )?;
        c.claim(
            &format!("CMV Theorem {each}"),
            format!("a walk, hashed {t}-wise: collisions a block"),
        )
        .at_most(
            bounds.collision_probability_per_block(hashing, 0.5)?,
            Observed::enumerated(per_block[kept - 1]),
        )?;
    }
    c.control("a walk, hashed by constants: distance")
        .meets(&bounds.hybrid_distance(), distance(1)?)
}
