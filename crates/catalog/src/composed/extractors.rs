//! The names of extractors, which occur in those of generators and of Chen, Huang and Li's families.

use std::sync::Arc;

use minwise_extractor::{
    BlockHash, Chain, Condensed, Condenser, Extractor, LeftoverHash, Linear, Regular, Repeat,
    SmallBiasXor, Trimmed, Wrap, Xor,
};

use super::small_bias;
use crate::Error;
use crate::syntax::{Call, number};

/// A composition's slack changes no output, so names leave it out. Any slack gives a true bound.
const SLACK: u32 = 40;

/// Every extractor here is regular.
pub(super) type AnyExtractor = Arc<dyn Regular + Send + Sync>;

pub(super) fn extractor(name: &str) -> Result<AnyExtractor, Error> {
    let call = Call::of(name, "an extractor")?;
    Ok(match call.base {
        "trimmed" => Arc::new(trimmed(&call, extractor)?),
        "condensed" => Arc::new(condensed(&call, extractor)?),
        "xor" => {
            let [mask] = call.exactly(["BITS"])?;
            match Call::parse(mask).filter(|it| it.base == "small-bias") {
                Some(masks) => Arc::new(SmallBiasXor::new(small_bias(&masks)?)?),
                None => Arc::new(Xor::new(number("the length", mask)?)?),
            }
        }
        "wrap" => Arc::new(Wrap::new(
            extractor(call.exactly(["EXTRACTOR"])?[0])?,
            SLACK,
        )),
        "chain" => {
            let [outer, inner] = call.exactly(["OUTER", "INNER"])?;
            Arc::new(Chain::new(extractor(outer)?, extractor(inner)?, SLACK)?)
        }
        "repeat" => {
            let [first, second] = call.exactly(["FIRST", "SECOND"])?;
            Arc::new(Repeat::new(linear(first)?, extractor(second)?, SLACK)?)
        }
        _ => linear(name)?,
    })
}

fn linear(name: &str) -> Result<Arc<dyn Linear + Send + Sync>, Error> {
    let call = Call::of(name, "an extractor")?;
    Ok(match call.base {
        "trimmed" => Arc::new(trimmed(&call, linear)?),
        "condensed" => Arc::new(condensed(&call, linear)?),
        "block-hash" => {
            let [element_bits, seed_elements, blocks] = call.numbers(["u", "c", "j"])?;
            Arc::new(BlockHash::new(element_bits, seed_elements, blocks)?)
        }
        "leftover-hash" => {
            let [source_bits, output_bits] = call.numbers(["s", "o"])?;
            Arc::new(LeftoverHash::new(source_bits, output_bits)?)
        }
        base => {
            return Err(Error::Syntax(format!(
                "there is no extractor {base:?} that can stand here"
            )));
        }
    })
}

fn trimmed<E: Extractor>(
    call: &Call<'_>,
    part: fn(&str) -> Result<E, Error>,
) -> Result<Trimmed<E>, Error> {
    let [inner, source, output] = call.exactly(["EXTRACTOR", "SOURCE", "OUTPUT"])?;
    Ok(Trimmed::new(
        part(inner)?,
        number("the source length", source)?,
        number("the output length", output)?,
    )?)
}

fn condensed<E: Extractor>(
    call: &Call<'_>,
    part: fn(&str) -> Result<E, Error>,
) -> Result<Condensed<E>, Error> {
    let [condenser, inner] = call.exactly(["CONDENSER", "EXTRACTOR"])?;
    Call::expect(condenser, "condenser", ["d=…,n=…,e=…,r=…"])?;
    let [width, coefficients, step, outputs] =
        Call::of(condenser, "a condenser")?.numbers(["d", "n", "e", "r"])?;
    Ok(Condensed::new(
        Condenser::new(width, coefficients, step, outputs)?,
        part(inner)?,
    )?)
}
