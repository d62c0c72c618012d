//! Simple hashing on keys with entropy: how much is enough, and that it then is.

use anyhow::Result;
use minwise_balls_bins::{
    Binned, BloomFilter, BloomShape, ChainedTable, CollisionEstimate, LinearProbing, SimpleHashing,
    Statistic, Structure, entropy_needed,
};
use minwise_kwise::{Family, Polynomial};
use rand_core::Rng;

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::rng;
use crate::real::{Real, real};

pub(super) fn advice(c: &mut Checker) -> Result<()> {
    let mut figures = [(); 4].map(|()| Figures::default());
    for (keys, bins, error) in [(700_000, 1 << 20, 0.01), (5, 6, 0.7), (30, 1000, 1e-7)] {
        let (t, m, e) = (real(keys), real(bins), real(error));
        for hashing in [SimpleHashing::Universal, SimpleHashing::FourWise] {
            // The K from which Theorem 4.11, or the better of it and Theorem 4.12, applies.
            let enough = |m: Real, e: Real| match hashing {
                SimpleHashing::Universal => m * t / e,
                _ => (m * t / e).min(m * t + (m * t * t * 2 / e).sqrt()),
            };
            let needs = [
                (
                    Structure::LinearProbing { slots: bins },
                    enough(m, e / t) * 2 / (e * e),
                ),
                (Structure::Chained { bins }, enough(m, e)),
                (
                    Structure::BalancedAllocation { bins, choices: 3 },
                    enough(m.pow(3), e),
                ),
                (
                    Structure::BloomFilter { segment_bits: bins },
                    m * m * (t + 1) / (e * e),
                ),
            ];
            for (figures, (structure, support)) in figures.iter_mut().zip(needs) {
                figures.add(
                    entropy_needed(structure, hashing, keys, error)?,
                    support.log2(),
                );
            }
        }
    }
    let sources = [
        "CMV Theorem 5.1",
        "CMV Theorem 5.2",
        "CMV Theorem 5.3, Theorem 5.4",
        "CMV Theorem 5.6",
    ];
    for (source, figures) in sources.into_iter().zip(figures) {
        c.claim(source, "the entropy that is enough")
            .agrees([0.0; 2], figures)?;
    }
    Ok(())
}

pub(super) fn collisions(c: &mut Checker) -> Result<()> {
    let sample = Vec::from_iter((0..50).map(|it| it * it % 23));
    let mut figures = Figures::default();
    let equal_pairs = (0..50)
        .flat_map(|i| (0..i).map(move |j| (i, j)))
        .filter(|&(i, j)| sample[i] == sample[j])
        .count();
    let (estimate, chance) = (CollisionEstimate::new(&sample)?, real(equal_pairs) / 1225);
    figures.add(estimate.collision_probability(), chance);
    figures.add(estimate.entropy_bits().unwrap_or(-1.0), -chance.log2());
    figures.add(estimate.resolution_bits(), real(1225).log2());
    figures.add(
        CollisionEstimate::new(&[1, 2])?
            .entropy_bits()
            .unwrap_or(-1.0),
        -1.0,
    );
    c.claim("counting", "a sample's collision entropy")
        .agrees([0.0; 2], figures)
}

/// On keys with full entropy, pairwise independence behaves like a random function.
pub(super) fn on_random_keys(c: &mut Checker) -> Result<()> {
    let (mut rng, lines) = (rng(), Polynomial::new(2)?);
    let shape = BloomShape::for_rate(500, 0.05)?;
    let slots = Binned::new(lines, 1000)?;
    let segments = Binned::new(lines, shape.segment_bits())?;
    let mut gaps = [const { Vec::new() }; 3];
    for _ in 0..c.samples(100) {
        let mut probing = LinearProbing::new(slots.sample(&mut rng))?;
        let mut chained = ChainedTable::new(slots.sample(&mut rng))?;
        let mut filter = BloomFilter::new(
            shape,
            [segments.sample(&mut rng), segments.sample(&mut rng)],
        )?;
        for key in (0..500).map(|_| rng.next_u64()) {
            probing.insert(key, ())?;
            chained.insert(key, ());
            filter.insert(key);
        }
        let found: [Statistic; 3] = [
            probing.hit_probes(),
            chained.max_load(),
            filter.false_positive_rate((0..1000).map(|_| rng.next_u64())),
        ];
        for (gaps, statistic) in gaps.iter_mut().zip(found) {
            gaps.push(statistic.measured() - statistic.ideal());
        }
    }
    let names = [
        ("CMV Theorem 5.1", "linear probing: probes"),
        ("CMV Theorem 5.2", "chaining: maximum load"),
        ("CMV Theorem 5.6", "Bloom filter: false positives"),
    ];
    for ((source, name), gaps) in names.into_iter().zip(gaps) {
        c.claim(source, format!("{name} off random"))
            .at_most(0.0, Observed::deviation(&gaps, 0.0))?;
    }
    Ok(())
}
