//! Extractors at sizes that cannot be enumerated.

use minwise_extractor::{BlockHash, Condenser, Extractor, Linear, Recursive};
use minwise_field::bits::{self, BitVec};
use minwise_field::{LinearMap, WideField};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn random(length: usize) -> BitVec {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(length as u64);
    bits::from_words(
        &Vec::from_iter((0..length.div_ceil(64)).map(|_| rng.next_u64())),
        length,
    )
}

#[test]
fn the_block_hash_matches_its_definition_and_has_random_access() {
    for width in [7, 64, 100] {
        let (extractor, field) = (
            BlockHash::new(width, 2, 5).unwrap(),
            WideField::new(width).unwrap(),
        );
        let (source, seed) = (random(15 * width), random(2 * width));
        let element = |string: &BitVec, i: usize| bits::to_words(&string[i * width..][..width]);
        let term =
            |w, y| bits::from_words(&field.mul(&element(&source, w), &element(&seed, y)), width);
        let block =
            |j: usize| term(3 * j + 1, 0) ^ term(3 * j + 2, 1) ^ &source[3 * j * width..][..width];
        let expected: BitVec = (0..5).flat_map(block).collect();
        assert_eq!(extractor.extract(&source, &seed), expected);
        let range = width + 3..4 * width - 1;
        assert_eq!(
            extractor.extract_range(&source, &seed, range.clone()),
            expected[range]
        );
        let both = |w: &_| {
            extractor
                .extract(w, &seed)
                .into_iter()
                .chain(extractor.remainder(w, &seed))
                .collect()
        };
        assert_eq!(
            LinearMap::from_fn(15 * width, 15 * width, both).rank(),
            15 * width
        );
    }
}

#[test]
fn a_wide_condenser_is_onto_even_at_degenerate_seeds() {
    let condenser = Condenser::new(70, 5, 35, 4).unwrap();
    for seed in [bits::zeros(70), bits::from_words(&[1], 70), random(70)] {
        assert_eq!(
            LinearMap::from_fn(350, 280, |source| condenser.condense(source, &seed)).rank(),
            280
        );
    }
}

#[test]
fn the_recursive_extractor_meets_the_error_asked_for() {
    for source in [100, 1000, 7680, 50_000, 300_000] {
        for (entropy, error_bits) in [
            (source / 10 * 6, 4),
            (source / 10 * 9, 21),
            (source - 1, 10),
        ] {
            let extractor = Recursive::new(source, entropy, entropy / 2, error_bits).unwrap();
            let error = extractor.guarantee(entropy).error().unwrap();
            assert!(
                error <= 0.5_f64.powi(error_bits as i32),
                "{extractor:?}: {error}"
            );
            assert_eq!(
                (extractor.source_bits(), extractor.output_bits()),
                (source, entropy / 2)
            );
            assert_eq!(
                Recursive::seed_bits_for(source, entropy, entropy / 2, error_bits),
                Ok(extractor.seed_bits())
            );
        }
    }
    let error = Recursive::new(100, 50, 40, 20).unwrap_err().to_string();
    assert_eq!(
        error,
        "the min-entropy is 50, but must be at least 80 for this output and error"
    );
}

#[test]
fn the_recursive_seed_grows_like_the_logarithm_of_the_source() {
    for log_source in (12..=52).step_by(4) {
        let source = 1_usize << log_source;
        let seed = Recursive::seed_bits_for(source, source / 2, source / 4, 20).unwrap();
        assert!(seed <= 100 * (log_source + 20), "2^{log_source}: {seed}");
    }
}

#[test]
fn the_recursion_itself_runs() {
    let extractor = Recursive::new(1 << 18, 1 << 17, 1 << 16, 4).unwrap();
    let uses =
        ["condensed(", "chain(", "repeat("].map(|part| extractor.name().matches(part).count());
    assert!(
        uses[0] >= 3 && uses[1] >= 2 && uses[2] >= 1,
        "{extractor:?}"
    );
    // All the entropy lies in the first half.
    let mut source = random(1 << 17);
    source.resize(1 << 18, false);
    let output = extractor.extract(&source, &random(extractor.seed_bits()));
    // Six standard deviations: uniform bits fail this once in 500 million runs.
    assert!(output.count_ones().abs_diff(1 << 15) < 6 * 128);
}
