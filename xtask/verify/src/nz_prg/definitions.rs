//! The two generators beside their definitions, and branching programs beside a plain run of them.

use std::rc::Rc;

use anyhow::Result;
use minwise_extractor::{BlockHash, Extractor};
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::Property;
use minwise_nz_prg::{Nisan, NisanZuckerman, Program};
use minwise_rectangle_prg::{AnyGenerator, Generator, Uniform};
use num_rational::Ratio;

use crate::checker::Checker;
use crate::extractor::algebra::times;
use crate::extractor::definitions::error_for_width;
use crate::real::{Real, real, two_to};
use crate::rectangle_prg::definitions::{Defined, copies, follow, uniform};

fn nisan_error(index_bits: u32, symbol_bits: usize, width: u64) -> Real {
    (two_to(index_bits) - 1) * (real(width) / two_to(symbol_bits)).sqrt() / 2
}

fn nisan(generator: Nisan, index_bits: u32, symbol_bits: usize) -> Defined {
    /// The output on x is that of the earlier `lines` on x, and then theirs on the last line's image of x.
    fn symbol(x: BitVec, lines: &BitSlice, index: u64) -> BitVec {
        let Some(last) = lines.len().checked_sub(2 * x.len()) else {
            return x;
        };
        let ((a, c), half) = (lines[last..].split_at(x.len()), 1 << (last / (2 * x.len())));
        match index.checked_sub(half) {
            None => symbol(x, &lines[..last], index),
            Some(index) => symbol(times(a, &x) ^ c, &lines[..last], index),
        }
    }
    Defined {
        generator: AnyGenerator::new(generator),
        symbol_count: 1 << index_bits,
        symbol_bits,
        seed_bits: (2 * index_bits as usize + 1) * symbol_bits,
        independence: 1,
        read: Rc::new(move |seed| {
            let seed = bits::copy(seed);
            Box::new(move |index| {
                symbol(
                    bits::copy(&seed[..symbol_bits]),
                    &seed[symbol_bits..],
                    index,
                )
            })
        }),
        errors: [
            nisan_error(index_bits, symbol_bits, 2),
            nisan_error(index_bits, symbol_bits, 5),
            real(1.0),
        ],
    }
}

fn nisan_zuckerman(extractor: BlockHash, seeds: Defined, blocks: u64) -> Result<Defined> {
    let (length, own) = (extractor.source_bits(), |width| {
        error_for_width(&extractor, width) * blocks
    });
    Ok(Defined {
        generator: AnyGenerator::new(NisanZuckerman::new(
            extractor,
            seeds.generator.clone(),
            blocks,
        )?),
        symbol_count: blocks.into(),
        symbol_bits: extractor.output_bits(),
        seed_bits: length + seeds.seed_bits,
        independence: 0,
        errors: [
            own(2) + seeds.errors[0],
            own(5) + seeds.errors[1],
            own(5) + seeds.errors[2],
        ],
        read: Rc::new(move |seed| {
            let (source, short) = (bits::copy(&seed[..length]), (seeds.read)(&seed[length..]));
            Box::new(move |index| extractor.extract(&source, &short(index)))
        }),
    })
}

pub(super) fn generators(c: &mut Checker) -> Result<()> {
    let least = (1..)
        .find(|&bits| nisan_error(20, bits, 1024).low <= 1e-6)
        .unwrap_or(0);
    let trees = [
        nisan(Nisan::new(5, 20)?, 5, 20),
        nisan(Nisan::for_error(20, 1024, 1e-6)?, 20, least),
    ];
    follow(c, "Nisan", "Nisan's generator", &trees)?;
    let extractor = BlockHash::new(64, 1, 2)?;
    let independent = AnyGenerator::new(NisanZuckerman::independent(extractor, 7)?);
    let instances = [
        Defined {
            generator: independent,
            ..nisan_zuckerman(extractor, uniform(7, 64)?, 7)?
        },
        nisan_zuckerman(BlockHash::new(64, 2, 3)?, copies(44, 64, 2)?, 1000)?,
        nisan_zuckerman(
            BlockHash::new(40, 1, 3)?,
            nisan(Nisan::new(5, 40)?, 5, 40),
            30,
        )?,
    ];
    follow(c, "Nisan–Zuckerman", "their generator", &instances)
}

pub(super) fn programs(c: &mut Checker) -> Result<()> {
    let next = |step: usize, state: usize, symbol: usize| {
        (state * (step + 1) + symbol * symbol + step) % 5
    };
    let mut cases = Vec::new();
    for order in [[0, 1, 2], [2, 0, 1]] {
        let program = Program::new(5, 2, 3, next, |state| state < 2)?.reading(order.into())?;
        let mut accepted = 0_u32;
        // The symbols have a third bit, which the program must not look at.
        for seed in 0..1 << 9 {
            let symbols = order.map(|index| (seed >> (3 * index)) as usize % 4);
            let accepts = (0..3).fold(0, |state, step| next(step, state, symbols[step])) < 2;
            accepted += u32::from(accepts);
            cases.push(
                program.accepts(&Uniform::new(3, 3)?.from_seed(&u64::into(seed))?) == accepts,
            );
        }
        cases.push(program.acceptance_probability() == Ratio::new(accepted.into(), 512_u32.into()));
        cases.push(
            program.property()
                == Property::Program {
                    width: 5,
                    any_order: order[0] != 0,
                },
        );
    }
    c.claim(
        "counting",
        "branching programs: runs, and the chance of acceptance",
    )
    .all(cases)
}
