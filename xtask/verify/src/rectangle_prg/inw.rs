//! The INW generator beside its definition.

use std::rc::Rc;

use anyhow::Result;
use minwise_extractor::{BlockHash, Extractor, LeftoverHash};
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_rectangle_prg::{AnyGenerator, Inw};

use super::definitions::{Defined, follow};
use crate::checker::Checker;
use crate::extractor::algebra::biased;
use crate::extractor::definitions::{Extract, error_for_width};
use crate::kwise::bounds::string_bias;
use crate::real::{Real, real};

/// One step of the INW generator.
struct Step {
    /// Those of its extractor's source and output.
    lengths: [usize; 2],
    extract: Extract,
    /// For widths 2 and 5.
    errors: [Real; 2],
}

fn inw(generator: AnyGenerator, seed_bits: usize, steps: Vec<Step>) -> Defined {
    fn symbol(steps: &[Step], seed: &BitSlice, index: u64) -> BitVec {
        let Some((last, earlier)) = steps.split_last() else {
            return bits::copy(seed);
        };
        let ((x, s), half) = (seed.split_at(last.lengths[0]), 1 << earlier.len());
        match index.checked_sub(half) {
            None => symbol(earlier, &x[..last.lengths[1]], index),
            Some(index) => symbol(earlier, &(last.extract)(x, s), index),
        }
    }
    let error = |width: usize| {
        steps
            .iter()
            .fold(real(0.0), |halves, it| halves * 2 + it.errors[width])
    };
    let (errors, steps) = ([error(0), error(1), real(1.0)], Rc::new(steps));
    Defined {
        generator,
        symbol_count: 1 << steps.len(),
        symbol_bits: steps[0].lengths[1],
        seed_bits,
        independence: 0,
        errors,
        read: Rc::new(move |seed| {
            let (steps, seed) = (steps.clone(), bits::copy(seed));
            Box::new(move |index| symbol(&steps, &seed, index))
        }),
    }
}

/// The generator whose step on a string of some length takes the field that `field_bits` gives for it.
fn with_small_bias(
    generator: Inw,
    symbol_bits: usize,
    mut field_bits: impl FnMut(usize) -> Option<usize>,
) -> Defined {
    let (mut steps, mut length) = (Vec::new(), symbol_bits);
    while let Some(width) = field_bits(length) {
        steps.push(Step {
            lengths: [length; 2],
            extract: Rc::new(move |x, s| biased(s, length) ^ x),
            errors: [2, 5]
                .map(|states| string_bias(width, length as u64) * real(states).sqrt() / 2),
        });
        length += 2 * width;
    }
    inw(AnyGenerator::new(generator), length, steps)
}

fn with_extractors<E: Extractor + Copy + Send + Sync + 'static>(
    extractors: [E; 2],
) -> Result<Defined> {
    let step = |it: E| Step {
        lengths: [it.source_bits(), it.output_bits()],
        extract: Rc::new(move |x, s| it.extract(x, s)),
        errors: [2, 5].map(|states| error_for_width(&it, states)),
    };
    let seed_bits = extractors[1].source_bits() + extractors[1].seed_bits();
    Ok(inw(
        AnyGenerator::new(Inw::new(extractors.into())?),
        seed_bits,
        extractors.map(step).into(),
    ))
}

pub(super) fn recursions(c: &mut Checker) -> Result<()> {
    let mut given = [20, 14, 30].into_iter();
    // Each of the 2^6 − 1 merges may have its share of the error, at width 9.
    let (mut steps_left, bias) = (0..6, 2.0 * 1e-4 / (63.0 * 3.0));
    let least_field = |length: usize| {
        steps_left
            .next()
            .and_then(|_| (1..).find(|&it| string_bias(it, length as u64).low <= bias))
    };
    let instances = [
        with_small_bias(Inw::with_small_bias(20, &[20, 14, 30])?, 20, |_| {
            given.next()
        }),
        with_small_bias(Inw::for_error(6, 64, 9, 1e-4)?, 64, least_field),
        with_extractors([BlockHash::new(30, 1, 1)?, BlockHash::new(30, 2, 3)?])?,
        with_extractors([LeftoverHash::new(50, 10)?, LeftoverHash::new(140, 99)?])?,
    ];
    follow(c, "INW", "the INW generator", &instances)
}
