//! The names of generators. A family that reads a generator has that generator's name.

use minwise_extractor::Extractor;
use minwise_nz_prg::{Nisan, NisanZuckerman};
use minwise_rectangle_prg::{
    AnyGenerator, Baseline, DimensionReduction, Generator, Inw, KWise, Level, Table, Uniform,
};

use super::extractors::extractor;
use super::{Parser, check_copies, logarithm};
use crate::Error;
use crate::parameters::Parameters;
use crate::syntax::{Call, number};

pub(super) const BASES: [&str; 8] = [
    "baseline",
    "level",
    "dimension",
    "copies",
    "uniform",
    "inw",
    "nisan",
    "nz",
];

impl Parser<'_> {
    pub(super) fn generator(&self, name: &str) -> Result<AnyGenerator, Error> {
        let call = Call::of(name, "a generator")?;
        Ok(match call.base {
            "baseline" => baseline(&call)?,
            "level" => {
                let [given, inner] = call.exactly(["m=…,k=…,u=…", "GENERATOR"])?;
                let given = Parameters::parse(Some(given), call.base, &["m", "k", "u", "f"])?;
                with_width(
                    Level::new(given.required("m")?, table(&given)?, self.generator(inner)?)?,
                    &given,
                )?
            }
            "dimension" => {
                let [given, inner] = call.exactly(["n=…,m=…", "GENERATOR"])?;
                let given = Parameters::parse(Some(given), call.base, &["n", "m"])?;
                let index_bits = logarithm("n", given.required("n")?)?;
                AnyGenerator::new(DimensionReduction::new(
                    index_bits,
                    given.required("m")?,
                    self.generator(inner)?,
                )?)
            }
            "copies" => {
                let [family, copies] = call.exactly(["FAMILY", "COPIES"])?;
                let (family, copies) = (
                    self.family(family)?,
                    number("the number of copies", copies)?,
                );
                check_copies(&family, copies as u128)?;
                AnyGenerator::new(KWise::new(family, copies)?)
            }
            "uniform" => {
                let [count, symbol_bits] = call.numbers(["n", "m"])?;
                AnyGenerator::new(Uniform::new(count, symbol_bits)?)
            }
            "inw" => inw(&call)?,
            "nisan" => {
                let [index_bits, symbol_bits] = call.numbers::<u32, _>(["j", "b"])?;
                AnyGenerator::new(Nisan::new(index_bits, symbol_bits as usize)?)
            }
            "nz" => {
                let [blocks, seeds, count] = call.exactly(["EXTRACTOR", "GENERATOR", "BLOCKS"])?;
                let count = number("the number of blocks", count)?;
                AnyGenerator::new(NisanZuckerman::new(
                    extractor(blocks)?,
                    self.generator(seeds)?,
                    count,
                )?)
            }
            base => {
                let names = BASES.join(", ");
                return Err(Error::Syntax(format!(
                    "there is no generator {base:?}; the names are {names}"
                )));
            }
        })
    }
}

fn baseline(call: &Call<'_>) -> Result<AnyGenerator, Error> {
    let [given] = call.exactly(["n=…,m=…,k=…,u=…"])?;
    let given = Parameters::parse(Some(given), call.base, &["n", "m", "k", "u", "f"])?;
    let index_bits = logarithm("n", given.required("n")?)?;
    with_width(
        Baseline::new(index_bits, given.required("m")?, table(&given)?)?,
        &given,
    )
}

fn table(given: &Parameters<'_>) -> Result<Table, Error> {
    let order = given.required("k")?;
    Ok(given
        .number("f")?
        .map_or(Table::exact(order), |f| Table::almost(order, f)))
}

/// The width u of a table follows from the other parameters. If it is `given`, it must be that.
fn with_width<G>(generator: G, given: &Parameters<'_>) -> Result<AnyGenerator, Error>
where
    G: Generator<Output: Send + Sync + 'static> + Send + Sync + 'static,
{
    let name = generator.name();
    let printed = name.split([',', ';', ')']).find(|it| it.starts_with("u="));
    match given.number::<u64>("u")? {
        Some(width) if printed != Some(&format!("u={width}")) => Err(Error::Syntax(format!(
            "u is {width}, but the other parameters give {name}"
        ))),
        _ => Ok(AnyGenerator::new(generator)),
    }
}

fn inw(call: &Call<'_>) -> Result<AnyGenerator, Error> {
    let steps = call
        .arguments
        .iter()
        .map(|step| extractor(step))
        .collect::<Result<Vec<_>, _>>()?;
    let field_bits = Vec::from_iter(steps.iter().map(|step| step.seed_bits() / 2));
    let any = Inw::new(steps)?;
    // Steps that all add small-bias strings have a sharper bound.
    Ok(match Inw::with_small_bias(any.symbol_bits(), &field_bits) {
        Ok(biased) if biased.name() == any.name() => AnyGenerator::new(biased),
        _ => AnyGenerator::new(any),
    })
}
