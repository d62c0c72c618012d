//! Generators against rectangles.

pub(crate) mod definitions;
mod inw;
mod rectangles;
mod shapes;

use anyhow::{Context, Result};
use minwise_audit::{Method, rectangle_error};
use minwise_extractor::BlockHash;
use minwise_kwise::Property;
use minwise_rectangle_prg::{
    Baseline, DimensionReduction, Generator, Inw, KWise, Level, Rectangle, Shape, Table, Uniform,
};

use crate::Section;
use crate::checker::{Checker, Observed};
use crate::instances::{cut, polynomial};

pub(super) const SECTIONS: &[Section] = &[
    definitions::tables,
    inw::recursions,
    rectangles::arithmetic,
    shapes::plans,
    worst_rectangles,
    known_errors,
    long_rectangles,
];

/// The bound holds, and would be false if it were `most` times smaller.
fn nearly_tight(
    c: &mut Checker,
    source: &str,
    what: &str,
    most: f64,
    generator: &impl Generator,
) -> Result<()> {
    let bound = generator
        .guarantee(Property::Rectangle)
        .error()
        .context("no bound")?;
    c.claim(
        source,
        format!("{what}: the bound, over the worst rectangle's error"),
    )
    .between(
        [1.0, most],
        Observed::enumerated(bound / Rectangle::worst_for(generator)?.1),
    )
}

pub(crate) fn worst(
    c: &mut Checker,
    source: &str,
    what: &str,
    generator: &impl Generator,
) -> Result<()> {
    let error = Observed::enumerated(Rectangle::worst_for(generator)?.1);
    c.claim(source, format!("{what}: every rectangle"))
        .meets(&generator.guarantee(Property::Rectangle), error)
}

fn worst_rectangles(c: &mut Checker) -> Result<()> {
    nearly_tight(
        c,
        "INW",
        "one step on 4 bits",
        3.0,
        &Inw::with_small_bias(4, &[2])?,
    )?;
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
