//! Generators on every seed and every rectangle of small instances, and their derived parameters.

use minwise_extractor::{BlockHash, SmallBiasXor, Xor};
use minwise_field::{BinaryField, bits};
use minwise_kwise::{
    Custom, Family, Guarantee, HashFunction, Polynomial, Property, Seed, SeedChoice, SeedSpace,
    SmallBias,
};
use minwise_rectangle_prg::*;
use num_traits::ToPrimitive;

fn bound(generator: &impl Generator) -> Option<f64> {
    generator.guarantee(Property::Rectangle).error()
}

/// The exact error, after checking that its rectangle attains it and that it is within any bound.
fn error(generator: &impl Generator) -> f64 {
    let (rectangle, error) = Rectangle::worst_for(generator).unwrap();
    let seeds = 1 << generator.seed_bits();
    let inside = (0..seeds)
        .filter(|&seed| rectangle.contains(&generator.from_seed(&Seed::from(seed)).unwrap()));
    assert_eq!(
        (inside.count() as f64 / seeds as f64 - rectangle.volume().to_f64().unwrap()).abs(),
        error
    );
    assert!(
        error <= bound(generator).unwrap_or(1.0),
        "{}",
        generator.name()
    );
    error
}

fn plain(index_bits: u32, symbol_bits: usize, order: u32) -> Baseline {
    Baseline::new(index_bits, symbol_bits, Table::exact(order)).unwrap()
}

fn poly(t: u32, bits: u32) -> Polynomial {
    Polynomial::over(BinaryField::new(bits).unwrap(), t).unwrap()
}

#[test]
fn enumerated_errors_are_the_known_ones() {
    assert_eq!(error(&plain(2, 2, 2)), 33.0 / 256.0);
    assert_eq!(error(&plain(2, 2, 3)), 1.0 / 16.0);
    assert_eq!(error(&KWise::new(poly(2, 2), 1).unwrap()), 33.0 / 256.0);
    let level = Level::alphabet_reduction(2, plain(2, 1, 2)).unwrap();
    assert_eq!((level.seed_bits(), error(&level)), (10, 1.0 / 16.0));
    let reduced = DimensionReduction::new(2, 2, Uniform::new(2, 4).unwrap()).unwrap();
    assert_eq!((reduced.seed_bits(), error(&reduced)), (12, 33.0 / 1024.0));
    let inw = Inw::with_small_bias(2, &[1, 2]).unwrap();
    assert_eq!((inw.seed_bits(), error(&inw)), (8, 1.0 / 8.0));
}

#[test]
fn enumerated_errors_are_within_bounds_that_say_something() {
    fn check(generator: &impl Generator) {
        assert!(bound(generator).is_some(), "{}", generator.name());
        assert!(error(generator) > 0.0, "{}", generator.name());
    }
    check(&plain(3, 1, 5));
    check(&Baseline::new(3, 1, Table::almost(5, 9)).unwrap());
    check(&Inw::with_small_bias(2, &[2, 3]).unwrap());
    check(&Inw::with_small_bias(1, &[1, 2, 4]).unwrap());
    check(&Inw::new(vec![BlockHash::new(1, 8, 1).unwrap()]).unwrap());
    let masked = |f, length| SmallBiasXor::new(SmallBias::new(f, length).unwrap()).unwrap();
    check(&Inw::new(vec![masked(2, 2), masked(5, 6)]).unwrap());
}

#[test]
fn enough_independence_is_exact() {
    for generator in [
        AnyGenerator::new(plain(2, 2, 4)),
        AnyGenerator::new(Uniform::new(3, 2).unwrap()),
        AnyGenerator::new(Level::new(2, Table::exact(4), plain(2, 1, 1)).unwrap()),
        AnyGenerator::new(Inw::new(vec![Xor::new(2).unwrap(), Xor::new(4).unwrap()]).unwrap()),
    ] {
        assert_eq!(
            (generator.guarantee(Property::Rectangle), error(&generator)),
            (Guarantee::Exact, 0.0)
        );
    }
}

#[test]
fn coefficients_that_share_seed_bits_break_the_bound() {
    let honest = poly(8, 3);
    let shared = Custom::new("shared", SeedSpace::with_bits(3), |seed| {
        let function = honest
            .from_seed(&Seed::from(seed.word(3) * 0o11_111_111))
            .unwrap();
        move |key| function.hash(key) & 1
    });
    let shared = shared
        .with_keys(honest.keys())
        .with_values(poly(1, 1).values());
    let generator = KWise::new(shared.with_independence(8), 1).unwrap();
    assert!(Rectangle::worst_for(&generator).unwrap().1 > bound(&generator).unwrap());
}

#[test]
fn derived_seed_lengths_are_the_known_ones() {
    let seed_bits = |shape: Shape, (n, m, error_bits)| shape.seed_bits(n, m, error_bits).ok();
    let rows = [
        ((32, 32, 16.0), 1376, None, Some(1594)),
        ((32, 64, 16.0), 2752, Some(1632), Some(1790)),
        ((64, 64, 16.0), 2752, Some(2046), Some(1854)),
        ((64, 64, 64.0), 10368, Some(8304), None),
        ((128, 128, 16.0), 5504, Some(2458), Some(2238)),
    ];
    for (goal, plain, levels, reduced) in rows {
        assert_eq!(seed_bits(Shape::Baseline, goal), Some(plain));
        assert_eq!(
            seed_bits(Shape::Levels, goal).filter(|&bits| bits < plain),
            levels
        );
        assert_eq!(seed_bits(Shape::Reduced, goal), reduced);
        assert_eq!(
            seed_bits(Shape::Shortest, goal),
            [Some(plain), levels, reduced].into_iter().flatten().min()
        );
    }
    let orders = [8.0, 16.0, 32.0, 64.0]
        .map(|bits| seed_bits(Shape::Baseline, (64, 64, bits)).unwrap() / 64);
    assert_eq!(orders, [23, 43, 82, 162]);
    assert_eq!(
        Shape::Levels.generator(64, 64, 16.0).unwrap().name(),
        "level(m=64,k=8,u=79;baseline(n=2^64,m=15,k=47,u=64,f=707))"
    );
}

#[test]
fn derived_generators_meet_their_error_and_have_one_output() {
    let indexes = Vec::from_iter((0..40_u64).map(|i| i.wrapping_mul(0x9E37_79B9_7F4A_7C15)));
    for shape in [Shape::Baseline, Shape::Levels, Shape::Reduced] {
        for (n, m, error_bits) in [
            (20, 30, 3.5),
            (32, 64, 16.0),
            (64, 17, 10.0),
            (50, 300, 20.0),
        ] {
            let generator = shape.generator(n, m, error_bits).unwrap();
            assert!(
                bound(&generator).unwrap() <= (-error_bits).exp2(),
                "{generator:?}"
            );
            assert_eq!(Ok(generator.seed_bits()), shape.seed_bits(n, m, error_bits));
            let seed = SeedChoice::default().resolve(&SeedSpace::with_bits(generator.seed_bits()));
            let symbols = generator.from_seed(&seed).unwrap();
            let mut words = vec![0; indexes.len()];
            symbols.low_words(&indexes, &mut words);
            for (&index, word) in indexes.iter().zip(words) {
                let symbol = symbols.symbol(index);
                assert_eq!((symbol.len(), bits::low_word(&symbol)), (m, word));
                assert_eq!(symbol, symbols.symbol(generator.indexes().reduce(index)));
            }
        }
    }
}

#[test]
fn explicit_parameters_are_checked_and_may_be_uncertified() {
    assert_eq!(bound(&plain(32, 32, 2)), None);
    assert_eq!(
        bound(&Level::alphabet_reduction(64, plain(32, 4, 43)).unwrap()),
        None
    );
    let errors = [
        (
            Level::new(8, Table::exact(3), plain(4, 4, 2)).err(),
            "order k is 3, but must be even",
        ),
        (
            DimensionReduction::new(4, 4, plain(5, 8, 2)).err(),
            "b is 5, but must be from 0 to 4",
        ),
        (
            DimensionReduction::new(4, 4, plain(2, 4, 2)).err(),
            "width is 4, but must be 8",
        ),
        (
            Baseline::new(64, 64, Table::almost(9, 9000)).err(),
            "is 9000, but must be from 1 to 8192",
        ),
        (
            Shape::Reduced.generator(16, 16, 40.0).err(),
            "the error is 2^-40",
        ),
        (Shape::Shortest.generator(64, 64, f64::NAN).err(), "is NaN"),
        (
            Rectangle::worst_for(&plain(8, 2, 2)).err(),
            "the number of symbols is 256",
        ),
    ];
    for (error, expected) in errors {
        assert!(
            error.as_ref().unwrap().to_string().contains(expected),
            "{error:?}"
        );
    }
}

#[test]
fn sides_are_sets_however_they_are_given() {
    let side = |ranges: &[_]| {
        Rectangle::new(4)
            .unwrap()
            .with_side(9, ranges.iter().cloned())
    };
    assert_eq!(
        side(&[12..=99, 3..=4, 0..=3, 1..=2, 5..=5]),
        side(&[0..=5, 12..=15])
    );
    assert_eq!(
        (
            side(&[0..=5, 12..=99]).volume().to_f64().unwrap(),
            side(&[]).volume().to_f64().unwrap()
        ),
        (10.0 / 16.0, 0.0)
    );
}
