//! The tests themselves: a rectangle's volume, what it holds, and the search for the worst one.

use anyhow::Result;
use minwise_field::bits;
use minwise_rectangle_prg::{Baseline, Generator, Inw, Rectangle, Symbols, Table, Uniform};
use num_rational::Ratio;

use crate::checker::Checker;

/// Whether `worst_for` finds the greatest error of any rectangle, and one that has it.
fn finds_worst(generator: &impl Generator) -> Result<bool> {
    let count = generator.indexes().size() as u64;
    let alphabet = 1_u64 << generator.symbol_bits();
    let outputs =
        (0..1 << generator.seed_bits()).map(|seed: u64| generator.from_seed(&seed.into()));
    let outputs = outputs.collect::<Result<Vec<_>, _>>()?;
    // A sequence as a set of pairs of an index and a symbol. It is in a rectangle if it is a subset of its sides.
    let as_set = |it: &dyn Symbols| {
        (0..count)
            .map(|at| 1 << (at * alphabet + bits::low_word(&it.symbol(at))))
            .sum()
    };
    let sets: Vec<u64> = outputs.iter().map(|it| as_set(it)).collect();
    let error = |sides: u64| {
        let side = |at: u64| {
            f64::from((sides >> (at * alphabet) & ((1 << alphabet) - 1)).count_ones())
                / alphabet as f64
        };
        let inside = sets.iter().filter(|&set| set & !sides == 0).count();
        (inside as f64 / sets.len() as f64 - (0..count).map(side).product::<f64>()).abs()
    };
    let greatest = (0..1 << (count * alphabet)).map(error).fold(0.0, f64::max);
    let (rectangle, reported) = Rectangle::worst_for(generator)?;
    let inside = outputs.iter().filter(|it| rectangle.contains(*it)).count();
    let volume = num_traits::ToPrimitive::to_f64(&rectangle.volume()).unwrap_or(f64::NAN);
    Ok([reported, (inside as f64 / sets.len() as f64 - volume).abs()] == [greatest; 2])
}

pub(super) fn arithmetic(c: &mut Checker) -> Result<()> {
    let mut cases = vec![
        finds_worst(&Baseline::new(2, 2, Table::exact(2))?)?,
        finds_worst(&Baseline::new(3, 1, Table::almost(3, 3))?)?,
        finds_worst(&Inw::with_small_bias(2, &[1, 2])?)?,
        finds_worst(&Baseline::new(1, 3, Table::almost(2, 2))?)?,
    ];
    // These overlap, touch, nest, are empty and reach too far.
    let sides = [
        vec![9..=12, 0..=3, 2..=5, 6..=6, 10..=11],
        vec![14..=99, 20..=30, 1..=1, 3..=3],
    ];
    let rectangle = Rectangle::new(4)?
        .with_side(0, sides[0].clone())
        .with_side(2, sides[1].clone());
    let mut inside = 0_u32;
    for seed in 0..1 << 12 {
        let is_on = |side: usize, symbol: u64| sides[side].iter().any(|it| it.contains(&symbol));
        let is_inside = is_on(0, seed % 16) && is_on(1, seed >> 8);
        inside += u32::from(is_inside);
        cases.push(rectangle.contains(&Uniform::new(3, 4)?.from_seed(&seed.into())?) == is_inside);
    }
    cases.push(rectangle.volume() == Ratio::new(inside.into(), 4096_u32.into()));
    c.claim(
        "counting",
        "rectangles: members, volumes, and the worst for a generator",
    )
    .all(cases)
}
