//! The errors of small generators and extractors against their seed bits, beside any proved bound.

use anyhow::Result;
use minwise_audit::{Method, extractor_error, program_error};
use minwise_extractor::{BlockHash, Extractor, LeftoverHash, SmallBiasXor};
use minwise_field::bits;
use minwise_kwise::{Property, SmallBias};
use minwise_nz_prg::{Nisan, NisanZuckerman, Program};
use minwise_rectangle_prg::{Baseline, Generator, Inw, Level, Rectangle, Table};

use super::axis::Axis;
use super::series::{Evidence, Panel, Point};
use super::{Progress, Ranges, sampling};

/// Every generator here has 2^3 symbols.
const INDEX_BITS: u32 = 3;
/// Rectangles and extractors are only enumerated, and instances with more cases are left out.
const MAX_CASE_BITS: usize = 18;
/// An extractor's source is uniform, but for its first and last bits, which are zero.
const DEFICIENCY: usize = 2;

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let panel = |title, y| Panel::new(title, Axis::linear("seed bits"), Axis::log10(y));
    let mut panels = [
        panel(
            "Generators of 8 bits, on their worst rectangle",
            "rectangle error",
        ),
        panel(
            "Generators of 8 symbols, on the parity of their low bits",
            "program error",
        ),
        panel(
            "Extractors, on a source whose first and last bits are zero",
            "distance from uniform",
        ),
    ];
    progress.each(ranges.generator_size.clone(), |size| {
        rectangles(&mut panels[0], size)?;
        programs(
            &mut panels[1],
            size as usize,
            ranges.trials.unwrap_or(40_000),
        )?;
        extractors(&mut panels[2], size as usize)
    })?;
    Ok(panels
        .into_iter()
        .filter(|panel| !panel.series.is_empty())
        .collect())
}

fn rectangles(panel: &mut Panel, size: u32) -> Result<()> {
    let baseline = |table| Baseline::new(INDEX_BITS, 1, table);
    add_rectangle(panel, "k-wise baseline", &baseline(Table::exact(size))?)?;
    let almost = baseline(Table::almost(8, size as usize))?;
    add_rectangle(panel, "almost 8-wise baseline", &almost)?;
    let level = Level::new(
        1,
        Table::almost(4, size as usize),
        baseline(Table::exact(1))?,
    )?;
    add_rectangle(panel, "one level, almost 4-wise", &level)?;
    add_rectangle(panel, "INW", &inw(size as usize)?)
}

fn inw(field_bits: usize) -> Result<Inw> {
    Ok(Inw::with_small_bias(1, &[field_bits; INDEX_BITS as usize])?)
}

fn add_rectangle(panel: &mut Panel, name: &'static str, generator: &impl Generator) -> Result<()> {
    if generator.seed_bits() <= MAX_CASE_BITS as u64 {
        let (x, (_, error)) = (
            generator.seed_bits() as f64,
            Rectangle::worst_for(generator)?,
        );
        panel.add(name, Evidence::Enumerated.at(x, error));
        panel.add_bound(name, x, generator.guarantee(Property::Rectangle).error());
    }
    Ok(())
}

fn programs(panel: &mut Panel, bits: usize, trials: u64) -> Result<()> {
    add_program(panel, "Nisan", &Nisan::new(INDEX_BITS, bits)?, trials)?;
    let blocks = NisanZuckerman::independent(BlockHash::new(bits, 1, 1)?, 1 << INDEX_BITS)?;
    add_program(panel, "Nisan–Zuckerman", &blocks, trials)?;
    add_program(panel, "INW", &inw(bits)?, trials)
}

fn add_program(
    panel: &mut Panel,
    name: &'static str,
    generator: &(impl Generator + Sync),
    trials: u64,
) -> Result<()> {
    let parity = Program::new(
        2,
        1,
        1 << INDEX_BITS,
        |_, sum, bit| sum ^ bit,
        |sum| sum == 0,
    )?;
    let x = generator.seed_bits() as f64;
    let error = program_error(generator, &parity, sampling::method(x, trials))?;
    panel.add(name, Point::audited(x, &error));
    panel.add_bound(name, x, generator.guarantee(parity.property()).error());
    Ok(())
}

fn extractors(panel: &mut Panel, bits: usize) -> Result<()> {
    add_extractor(
        panel,
        "leftover hash, 2 bits out (strong)",
        &LeftoverHash::new(bits + DEFICIENCY, 2)?,
    )?;
    add_extractor(
        panel,
        "block hash, one block (strong)",
        &BlockHash::new(bits, 1, 1)?,
    )?;
    let masks = SmallBias::new(bits, 8)?;
    add_extractor(
        panel,
        "small-bias XOR, 8 bits out",
        &SmallBiasXor::new(masks)?,
    )
}

fn add_extractor(
    panel: &mut Panel,
    name: &'static str,
    extractor: &(impl Extractor + Sync),
) -> Result<()> {
    let (length, x) = (extractor.source_bits(), extractor.seed_bits() as f64);
    let entropy = length - DEFICIENCY;
    if entropy + extractor.seed_bits() <= MAX_CASE_BITS {
        let source = |free: u64| bits::from_words(&[free << 1], length);
        let support = Vec::from_iter((0..1 << entropy).map(source));
        let error = extractor_error(
            extractor,
            &support,
            extractor.is_strong(),
            Method::Exhaustive,
        )?;
        panel.add(name, Point::audited(x, &error));
        panel.add_bound(name, x, extractor.guarantee(entropy).error());
    }
    Ok(())
}
