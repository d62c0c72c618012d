//! The bounds on hashed block sources, against exact computation on small ones.

use minwise_extractor::{BlockBounds, BlockSource, SimpleHashing};
use minwise_field::BinaryField;
use minwise_kwise::{Family, Polynomial, Truncated, Universe};

/// Each item of 16 is uniform on the `width` that follow the one before it.
fn walk(width: u64, blocks: u32) -> BlockSource {
    let fits = |step: &[u64]| (16 + step[1] - step[0]) % 16 < width;
    BlockSource::new(16, blocks, |x| {
        f64::from(x[0] < width && x.windows(2).all(fits))
    })
    .unwrap()
}

fn bit(independence: u32) -> Truncated<Polynomial> {
    let polynomial = Polynomial::over(BinaryField::new(4).unwrap(), independence).unwrap();
    Truncated::with_values(polynomial, Universe::up_to(1)).unwrap()
}

/// Whether the conclusions on whole sequences and on single blocks hold at distance ε. The nearby
/// distribution is built outright: the worst ε of the seeds get uniform values instead.
fn conclusions_hold(family: &impl Family, hashing: SimpleHashing) -> [[bool; 2]; 2] {
    let source = walk(13, 2);
    let bounds = BlockBounds::new(2, source.entropy_per_block(), 1.0).unwrap();
    let (mut ratios, mut per_block) = (Vec::new(), Vec::new());
    for seed in family.seed_space().seeds().unwrap() {
        let function = family.from_seed(&seed).unwrap();
        let hashed = source.hashed(&function, family.values()).unwrap();
        ratios.push(4.0 * hashed.joint().collision_probability());
        per_block.push(hashed.collision_probability_per_block());
    }
    ratios.sort_by(f64::total_cmp);
    per_block.sort_by(f64::total_cmp);
    [0.25, 0.5].map(|distance| {
        let replaced = (distance * ratios.len() as f64) as usize;
        let kept = ratios.len() - replaced;
        let ratio = (ratios[..kept].iter().sum::<f64>() + replaced as f64) / ratios.len() as f64;
        let block = bounds.collision_probability_per_block(hashing, distance);
        [
            ratio <= bounds.collision_ratio(hashing, distance).unwrap(),
            per_block[kept - 1] <= block.unwrap(),
        ]
    })
}

#[test]
fn entropy_is_that_of_the_worst_prefix() {
    assert!((walk(4, 3).entropy_per_block() - 2.0).abs() < 1e-12);
    let stuck_after_zero = BlockSource::new(4, 2, |x| f64::from(x[0] != 0 || x[1] == 0)).unwrap();
    assert_eq!(stuck_after_zero.entropy_per_block(), 0.0);
}

#[test]
fn distances_are_bounded_for_a_universal_family_and_not_for_constants() {
    for (width, blocks) in [(16, 1), (5, 1), (8, 2), (13, 2), (12, 3)] {
        let source = walk(width, blocks);
        let bounds = BlockBounds::new(blocks.into(), source.entropy_per_block(), 1.0).unwrap();
        let exact = source.hashed_distance(&bit(2)).unwrap();
        let control = source.hashed_distance(&bit(1)).unwrap();
        for bound in [bounds.hybrid_distance(), bounds.hellinger_distance()] {
            assert!(exact <= bound.error().unwrap(), "{width} {blocks}");
        }
        assert!(control > bounds.hybrid_distance().error().unwrap());
    }
    // One slope in 16 is zero, and any other gives a uniform bit.
    assert_eq!(walk(16, 1).hashed_distance(&bit(2)), Ok(1.0 / 32.0));
}

#[test]
fn collision_probabilities_are_bounded_and_not_for_constants() {
    use SimpleHashing::{FourWise, Universal};
    assert_eq!(conclusions_hold(&bit(2), Universal), [[true; 2]; 2]);
    assert_eq!(conclusions_hold(&bit(4), FourWise), [[true; 2]; 2]);
    assert_eq!(conclusions_hold(&bit(1), Universal)[1], [false; 2]);
    assert_eq!(conclusions_hold(&bit(1), FourWise), [[false; 2]; 2]);
}

#[test]
fn the_formulas_match_the_theorems() {
    use SimpleHashing::{FourWise, Universal};
    // T = 4, K = 1024, M = 8, ε = 1/4.
    let bounds = BlockBounds::new(4, 10.0, 3.0).unwrap();
    let per_block = |hashing| bounds.collision_probability_per_block(hashing, 0.25);
    for (value, expected) in [
        (
            bounds.collision_ratio(Universal, 0.25),
            (33.0_f64 / 32.0).powi(4),
        ),
        (
            bounds.collision_ratio(FourWise, 0.25),
            (65.0_f64 / 64.0).powi(4),
        ),
        (per_block(Universal), 1.0 / 8.0 + 1.0 / 64.0),
        (per_block(FourWise), 1.0 / 8.0 + 3.0 / 1024.0),
    ] {
        assert!((value.unwrap() - expected).abs() < 1e-10);
    }
}

#[test]
fn absurd_sizes_are_refused() {
    assert!(BlockSource::new(u64::MAX, 24, |_| 1.0).is_err());
    assert!(BlockSource::new(0, 1, |_| 1.0).is_err());
    assert!(walk(4, 2).hashed_distance(&bit(16)).is_err());
    assert!(walk(4, 2).hashed(&|key| key, Universe::U64).is_err());
    assert!(BlockBounds::new(1, f64::NAN, 1.0).is_err());
}

#[test]
fn no_lower_bound_exceeds_an_upper_one() {
    for blocks in [1, 2, 1000, 1 << 40, u64::MAX] {
        for (entropy, value_bits) in
            (0..=64).flat_map(|entropy| [1, 8, 40].map(|it| (f64::from(entropy), it)))
        {
            let upper = BlockBounds::new(blocks, entropy, value_bits.into())
                .unwrap()
                .hellinger_distance();
            let lower =
                minwise_extractor::BlockLowerBounds::new(blocks, entropy, value_bits, 64).unwrap();
            assert!((0.0..=upper.error().unwrap_or(1.0)).contains(&lower.distance()));
            for (ratio, seed_bits) in [(1.0, None), (100.0, Some(128)), (f64::MAX, Some(u32::MAX))]
            {
                assert!(
                    (0.0..=lower.distance())
                        .contains(&lower.distance_from_ratio(ratio, seed_bits).unwrap())
                );
            }
        }
    }
}
