//! Generators on every seed of small instances, against rectangles and branching programs.

use minwise_extractor::{BlockHash, SmallBiasXor};
use minwise_field::BinaryField;
use minwise_kwise::{
    Custom, Guarantee, Polynomial, Property, Seed, SeedSpace, SmallBias, Universe,
};
use minwise_nz_prg::{Nisan, NisanZuckerman, Program};
use minwise_rectangle_prg::{Generator, Inw, KWise, Rectangle, Uniform};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn random_programs(width: usize, symbol_bits: u32, length: usize) -> Vec<Program> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let program = |_| {
        let next = |_, _, _| rng.next_u32() as usize % width;
        Program::new(width, symbol_bits, length, next, |state| state == 0).unwrap()
    };
    (0..12).map(program).collect()
}

/// The greatest exact error on these programs.
fn error(generator: &impl Generator, programs: &[Program]) -> f64 {
    let seeds = 1_u64 << generator.seed_bits();
    let outputs =
        Vec::from_iter((0..seeds).map(|seed| generator.from_seed(&Seed::from(seed)).unwrap()));
    let error = |program: &Program| {
        let (accepted, inputs) = program.acceptance_probability().into_raw();
        let number = |number| u64::try_from(number).unwrap() as f64;
        let found = outputs
            .iter()
            .filter(|&output| program.accepts(output))
            .count();
        (found as f64 / seeds as f64 - number(accepted) / number(inputs)).abs()
    };
    programs.iter().map(error).fold(0.0, f64::max)
}

#[track_caller]
fn assert_within_bound(generator: &impl Generator, programs: &[Program]) {
    let bound = generator.guarantee(programs[0].property()).error().unwrap();
    let error = error(generator, programs);
    assert!(
        0.0 < error && error <= bound,
        "{}: {error} {bound}",
        generator.name()
    );
}

#[test]
fn acceptance_probabilities_are_exact() {
    assert_eq!(
        error(&Uniform::new(4, 3).unwrap(), &random_programs(5, 3, 4)),
        0.0
    );
    let all_ones = Program::new(
        2,
        1,
        200,
        |_, failed, bit| failed | (1 - bit),
        |failed| failed == 0,
    );
    let probability = all_ones.unwrap().acceptance_probability();
    assert_eq!(
        (probability.numer().bits(), probability.denom().bits()),
        (1, 201)
    );
}

#[test]
fn enumerated_rectangle_errors_are_the_known_ones() {
    let nz = NisanZuckerman::independent(BlockHash::new(2, 1, 1).unwrap(), 3).unwrap();
    assert_eq!(
        (nz.seed_bits(), Rectangle::worst_for(&nz).unwrap().1),
        (10, 3.0 / 32.0)
    );
    let nisan = Nisan::new(2, 2).unwrap();
    assert_eq!(
        (nisan.seed_bits(), Rectangle::worst_for(&nisan).unwrap().1),
        (10, 1.0 / 16.0)
    );
}

#[test]
fn enumerated_errors_are_within_the_bounds() {
    assert_within_bound(&Nisan::new(2, 3).unwrap(), &random_programs(3, 3, 4));
    assert_within_bound(&Nisan::new(2, 3).unwrap(), &random_programs(2, 3, 4));
    assert_within_bound(
        &Inw::with_small_bias(2, &[2, 4]).unwrap(),
        &random_programs(3, 2, 4),
    );
    let masked = SmallBiasXor::new(SmallBias::new(3, 4).unwrap()).unwrap();
    let backwards = random_programs(2, 4, 2)
        .into_iter()
        .map(|it| it.reading(vec![1, 0]).unwrap());
    assert_within_bound(
        &NisanZuckerman::independent(masked, 2).unwrap(),
        &Vec::from_iter(backwards),
    );
}

#[test]
fn blocks_that_share_one_seed_are_caught() {
    let extractor = BlockHash::new(1, 5, 1).unwrap();
    let constant = Custom::new("shared", SeedSpace::with_bits(5), |seed| {
        let value = seed.word(5);
        move |_| value
    });
    let claimed = constant
        .with_keys(Universe::up_to(1))
        .with_values(Universe::up_to(31));
    let shared = NisanZuckerman::new(extractor, KWise::new(claimed, 1).unwrap(), 2).unwrap();
    assert_eq!(shared.guarantee(Property::Rectangle), Guarantee::None);
    assert_eq!(Rectangle::worst_for(&shared).unwrap().1, 0.25);
    let honest = NisanZuckerman::independent(extractor, 2).unwrap();
    assert_eq!(Rectangle::worst_for(&honest).unwrap().1, 0.25 / 32.0);
}

#[test]
fn guarantees_go_no_further_than_their_proofs() {
    let programs = |any_order| Property::Program {
        width: 4,
        any_order,
    };
    let nisan = Nisan::new(4, 64).unwrap();
    assert!(nisan.guarantee(programs(false)).error().is_some());
    assert_eq!(nisan.guarantee(programs(true)), Guarantee::None);

    // Seeds that fool only rectangles leave a generator that fools only rectangles.
    let seeds = KWise::new(Polynomial::over(BinaryField::gf64(), 44).unwrap(), 2).unwrap();
    let nz = NisanZuckerman::new(BlockHash::new(64, 2, 4).unwrap(), seeds, 100).unwrap();
    assert!(
        nz.guarantee(Property::Rectangle).error() > seeds.guarantee(Property::Rectangle).error()
    );
    assert_eq!(nz.guarantee(programs(false)), Guarantee::None);
}

#[test]
fn bad_programs_are_refused() {
    let program = |width, length, next| Program::new(width, 8, length, |_, _, _| next, |_| true);
    assert_eq!(program(2, 2, 2).unwrap_err().parameter(), "a next state");
    assert_eq!(
        program(1 << 10, usize::MAX, 0).unwrap_err().parameter(),
        "the length"
    );
    assert_eq!(
        program(2, 2, 0)
            .unwrap()
            .reading(vec![7, 7])
            .unwrap_err()
            .parameter(),
        "the order"
    );
}
