//! Generators against rectangles and branching programs.

use anyhow::Result;
use minwise_audit::{Method, program_error, rectangle_error};
use minwise_extractor::{BlockHash, SmallBiasXor};
use minwise_kwise::{Polynomial, Property, SmallBias};
use minwise_nz_prg::{Nisan, NisanZuckerman, Program};
use minwise_rectangle_prg::{
    Baseline, DimensionReduction, Generator, Inw, KWise, Level, Rectangle, Shape, Table, Uniform,
};

use super::checker::{Checker, Observed};
use super::{Section, cut, polynomial};

pub(super) const RECTANGLE_SECTIONS: &[Section] =
    &[worst_rectangles, known_errors, long_rectangles];
pub(super) const PROGRAM_SECTIONS: &[Section] = &[small_programs, long_programs];

fn worst(c: &mut Checker, source: &str, what: &str, generator: &impl Generator) -> Result<()> {
    let error = Observed::enumerated(Rectangle::worst_for(generator)?.1);
    c.claim(source, format!("{what}: every rectangle"))
        .meets(&generator.guarantee(Property::Rectangle), error)
}

fn worst_rectangles(c: &mut Checker) -> Result<()> {
    worst(c, "true randomness", "3 symbols", &Uniform::new(3, 2)?)?;
    worst(
        c,
        "k-wise baseline",
        "5-wise on 8 bits",
        &Baseline::new(3, 1, Table::exact(5))?,
    )?;
    worst(
        c,
        "k-wise baseline",
        "almost 5-wise on 8 bits",
        &Baseline::new(3, 1, Table::almost(5, 9))?,
    )?;
    worst(
        c,
        "k-wise baseline",
        "a 5-wise family on 8 bits",
        &KWise::new(cut(polynomial(5, 3)?, 1)?, 1)?,
    )?;
    worst(
        c,
        "INW",
        "small-bias steps, 8 bits",
        &Inw::with_small_bias(1, &[1, 2, 4])?,
    )?;
    worst(
        c,
        "INW",
        "an extractor step",
        &Inw::new(vec![BlockHash::new(1, 8, 1)?])?,
    )
}

/// These are too small for their bounds to say anything, but their errors are known exactly.
fn known_errors(c: &mut Checker) -> Result<()> {
    fn check(
        c: &mut Checker,
        source: &str,
        expected: &str,
        generator: &(impl Generator + Sync),
    ) -> Result<()> {
        let error = rectangle_error(
            generator,
            &Rectangle::worst_for(generator)?.0,
            Method::Exhaustive,
        )?;
        c.claim(
            source,
            format!("{} seed bits: every rectangle", generator.seed_bits()),
        )
        .equals(expected, error)
    }
    check(
        c,
        "k-wise baseline",
        "33/256",
        &Baseline::new(2, 2, Table::exact(2))?,
    )?;
    check(
        c,
        "CHL Theorem 2.7",
        "1/16",
        &Level::alphabet_reduction(2, Baseline::new(2, 1, Table::exact(2))?)?,
    )?;
    check(
        c,
        "CHL Corollary 2.8",
        "33/1024",
        &DimensionReduction::new(2, 2, Uniform::new(2, 4)?)?,
    )?;
    check(c, "INW", "1/8", &Inw::with_small_bias(2, &[1, 2])?)
}

/// None of 64 symbols is among the least 64th: the event behind a min-wise hash.
fn long_rectangles(c: &mut Checker) -> Result<()> {
    let rectangle = (0..64).fold(Rectangle::new(16)?, |it, index| {
        it.with_side(index, [1 << 10..=u64::MAX])
    });
    let method = c.sampled(1500);
    for (source, shape) in [
        ("k-wise baseline", Shape::Baseline),
        ("CHL Theorem 2.7", Shape::Levels),
        ("CHL Corollary 2.8", Shape::Reduced),
    ] {
        let generator = shape.generator(20, 16, 6.0)?;
        let instance = format!(
            "{shape:?}, {} seed bits: 64 thresholds",
            generator.seed_bits()
        );
        c.claim(source, instance).meets(
            &generator.guarantee(Property::Rectangle),
            rectangle_error(&generator, &rectangle, method)?,
        )?;
    }
    let reduction = Level::alphabet_reduction(16, Baseline::new(6, 15, Table::exact(23))?)?;
    c.claim("Lu's alphabet reduction", "16 bits from 15: 64 thresholds")
        .meets(
            &reduction.guarantee(Property::Rectangle),
            rectangle_error(&reduction, &rectangle, method)?,
        )?;
    let lines = Baseline::new(6, 16, Table::exact(2))?;
    c.control("a pairwise table: 64 thresholds")
        .at_most(1.0 / 64.0, rectangle_error(&lines, &rectangle, method)?)
}

fn fools(
    c: &mut Checker,
    source: &str,
    what: &str,
    generator: &(impl Generator + Sync),
    program: &Program,
    method: Method,
) -> Result<()> {
    c.claim(source, what).meets(
        &generator.guarantee(program.property()),
        program_error(generator, program, method)?,
    )
}

/// Do the low bits of the symbols have even parity?
fn parity(length: usize) -> Result<Program> {
    Ok(Program::new(
        2,
        1,
        length,
        |_, parity, bit| parity ^ bit,
        |parity| parity == 0,
    )?)
}

fn small_programs(c: &mut Checker) -> Result<()> {
    let every = Method::Exhaustive;
    worst(c, "Nisan", "4 blocks of 3 bits", &Nisan::new(2, 3)?)?;
    fools(
        c,
        "Nisan",
        "4 blocks of 3 bits: parity",
        &Nisan::new(2, 3)?,
        &parity(4)?,
        every,
    )?;
    fools(
        c,
        "INW",
        "4 blocks of 2 bits: parity",
        &Inw::with_small_bias(2, &[2, 4])?,
        &parity(4)?,
        every,
    )?;
    let masked = NisanZuckerman::independent(SmallBiasXor::new(SmallBias::new(3, 4)?)?, 2)?;
    fools(
        c,
        "Nisan–Zuckerman",
        "2 blocks of 4 bits: parity, backwards",
        &masked,
        &parity(2)?.reading(vec![1, 0])?,
        every,
    )?;
    let three = NisanZuckerman::independent(BlockHash::new(2, 1, 1)?, 3)?;
    let error = rectangle_error(&three, &Rectangle::worst_for(&three)?.0, every)?;
    c.claim("Nisan–Zuckerman", "10 seed bits: every rectangle")
        .equals("3/32", error)
}

fn long_programs(c: &mut Checker) -> Result<()> {
    let (method, extractor) = (c.sampled(3000), BlockHash::new(64, 1, 2)?);
    let sums = Program::new(
        5,
        3,
        32,
        |step, sum, symbol| (sum + symbol * (1 + step % 4)) % 5,
        |sum| sum == 0,
    )?;
    fools(
        c,
        "Nisan",
        "32 blocks: a weighted sum mod 5",
        &Nisan::for_error(5, 5, 1e-3)?,
        &sums,
        method,
    )?;
    let honest = NisanZuckerman::independent(extractor, 32)?;
    fools(
        c,
        "Nisan–Zuckerman",
        "32 blocks: a weighted sum mod 5",
        &honest,
        &sums,
        method,
    )?;
    fools(
        c,
        "Nisan–Zuckerman",
        "32 blocks: parity",
        &honest,
        &parity(32)?,
        method,
    )?;

    let seeded = |t| {
        anyhow::Ok(NisanZuckerman::new(
            extractor,
            KWise::new(Polynomial::new(t)?, 1)?,
            32,
        )?)
    };
    let rectangle = (0..32).fold(Rectangle::new(64)?, |it, index| {
        it.with_side(index, [1 << 59..=u64::MAX])
    });
    let generated = seeded(23)?;
    c.claim("CHL §3", "Nisan–Zuckerman on 23-wise seeds: 32 thresholds")
        .meets(
            &generated.guarantee(Property::Rectangle),
            rectangle_error(&generated, &rectangle, method)?,
        )?;
    c.control("one seed for all 32 blocks: parity").meets(
        &honest.guarantee(parity(32)?.property()),
        program_error(&seeded(1)?, &parity(32)?, method)?,
    )
}
