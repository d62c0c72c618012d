//! The generators that are derived from an error.

use anyhow::Result;
use minwise_kwise::Property;
use minwise_rectangle_prg::{Generator, Shape};

use crate::checker::Checker;

pub(super) fn plans(c: &mut Checker) -> Result<()> {
    let (mut said, mut cases) = (Vec::new(), Vec::new());
    let goals = [
        (3, 8, 4.0),
        (7, 200, 60.0),
        (16, 24, 47.0),
        (20, 16, 6.0),
        (32, 64, 16.0),
        (64, 64, 16.0),
        (64, 20, 100.0),
        (40, 3, 1.5),
        (64, 30, 700.0),
    ];
    for (index_bits, symbol_bits, error_bits) in goals {
        let mut lengths = Vec::new();
        for shape in [
            Shape::Baseline,
            Shape::Levels,
            Shape::Reduced,
            Shape::Shortest,
        ] {
            let built = shape.generator(index_bits, symbol_bits, error_bits).ok();
            let planned = shape.seed_bits(index_bits, symbol_bits, error_bits).ok();
            said.push(format!(
                "{:?} {planned:?}",
                built.as_ref().map(Generator::name)
            ));
            lengths.extend(built.as_ref().map(Generator::seed_bits));
            cases.extend(built.map(|it| {
                let error = it.guarantee(Property::Rectangle).error();
                (it.indexes().bits(), it.symbol_bits()) == (Some(index_bits), symbol_bits)
                    && error.is_some_and(|error| error <= (-error_bits).exp2())
            }));
        }
        cases.push(lengths.last() == lengths.iter().min());
    }
    let source = "CHL Theorem 2.7, Corollary 2.8";
    c.claim(source, "the sizes and the error are those asked for")
        .all(cases)?;
    c.claim(source, "the parts that the search chooses")
        .pinned(0xEBE0_740B, &said)
}
