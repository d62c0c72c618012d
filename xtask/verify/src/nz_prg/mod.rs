//! Generators against branching programs.

mod definitions;

use anyhow::Result;
use minwise_audit::{Method, program_error, rectangle_error};
use minwise_extractor::{BlockHash, SmallBiasXor};
use minwise_kwise::SmallBias;
use minwise_nz_prg::{Nisan, NisanZuckerman, Program};
use minwise_rectangle_prg::{Baseline, Generator, Inw, Rectangle, Table};

use crate::Section;
use crate::checker::{Checker, Depth};
use crate::rectangle_prg::worst;

pub(super) const SECTIONS: &[Section] = &[
    definitions::generators,
    definitions::programs,
    small_programs,
    shared_seeds,
];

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
    if c.depth > Depth::Quick {
        worst(c, "Nisan", "4 blocks of 3 bits", &Nisan::new(2, 3)?)?;
    }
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

/// The blocks' seeds may come from a generator, but not be one and the same.
fn shared_seeds(c: &mut Checker) -> Result<()> {
    let extractor = SmallBiasXor::new(SmallBias::new(4, 5)?)?;
    let seeded = |order| {
        anyhow::Ok(NisanZuckerman::new(
            extractor,
            Baseline::new(1, 8, Table::exact(order))?,
            2,
        )?)
    };
    let one_seed = program_error(&seeded(1)?, &parity(2)?, Method::Exhaustive)?;
    let bound = seeded(2)?.guarantee(parity(2)?.property());
    c.control("one seed for both blocks: parity")
        .meets(&bound, one_seed)
}
