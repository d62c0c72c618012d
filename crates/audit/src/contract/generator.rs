//! The contract of a pseudorandom generator.

use minwise_field::bits::{self, BitVec};
use minwise_kwise::{Property, Seed, SeedSpace, Universe};
use minwise_rectangle_prg::{Generator, Symbols};

use super::family::{SEED_COUNT, batch_of_keys};
use super::independence::Claim;
use super::rank::{Map, SMALL_ERROR, Shortfall, ends};
use super::{Breach, Evidence, Findings, Outcome, random_words, while_patient};

/// Checks that `generator` does what it declares, as [`contract`](crate::contract()) does for a family: its seed
/// length, the length of its symbols, `low_words` against `symbol`, the reduction of indexes, and its independence.
///
/// If it claims a small error for rectangles, each single symbol must be near uniform, which is checked by rank.
/// The error itself stays undecided: [`rectangle_error`](crate::rectangle_error) measures it on one rectangle.
pub fn generator_contract(generator: &(impl Generator + Sync)) -> Result<Findings, Breach> {
    let mut findings = Findings::of(generator.name());
    findings.check("seed length", || {
        let [first, second] = [(); 2].map(|()| generator.seeded(0).symbol(0));
        match first == second {
            true => Ok((Evidence::Sampled, "on 1 seed".into())),
            false => Err("one seed gives two outputs".into()),
        }
    })?;
    findings.check("symbols", || symbols(generator))?;

    let symbol_bits = generator.symbol_bits();
    let values_at = |seed: &Seed, indexes: &[u64]| {
        let output = generator.from_seed(seed).expect("a seed of the generator");
        indexes
            .iter()
            .flat_map(|&index| bits::to_words(&output.symbol(index)))
            .collect()
    };
    let claim = Claim {
        seeds: SeedSpace::with_bits(generator.seed_bits()),
        keys: generator.indexes(),
        values: Universe::with_bits(symbol_bits.min(64) as u32).unwrap_or(Universe::up_to(0)),
        value_bits: Some(symbol_bits),
        independence: generator.independence(),
        values_at: &values_at,
    };
    claim.check(&mut findings)?;
    if let Some(error) = generator.guarantee(Property::Rectangle).error() {
        findings.check("guarantee", || single_symbols(generator, error))?;
    }
    Ok(findings)
}

fn symbols(generator: &impl Generator) -> Outcome {
    let (universe, length, mut count) = (generator.indexes(), generator.symbol_bits(), 0);
    for number in while_patient(0..SEED_COUNT - 2) {
        let (output, indexes) = (generator.seeded(number), batch_of_keys(universe, number));
        let mut words = vec![1; indexes.len()];
        output.low_words(&indexes, &mut words);
        for (&index, word) in indexes.iter().zip(words) {
            let (symbol, reduced) = (output.symbol(index), universe.reduce(index));
            let fault = if symbol.len() != length {
                format!("has {} bits, and not {length}", symbol.len())
            } else if word != bits::low_word(&symbol) {
                "differs from what `low_words` gives".into()
            } else if reduced != index && symbol != output.symbol(reduced) {
                format!("is not that at {reduced}, its index modulo {universe}")
            } else {
                continue;
            };
            return Err(format!(
                "with `seeded({number})`, the symbol at {index} {fault}"
            ));
        }
        count += 1;
    }
    Ok((
        Evidence::Sampled,
        format!("their length, `low_words` and the reduction of indexes, on {count} seeds"),
    ))
}

/// A test of one symbol is a rectangle.
fn single_symbols(generator: &(impl Generator + Sync), error: f64) -> Outcome {
    const MOST_BITS: usize = 256;
    let universe = generator.indexes();
    let indexes = [
        0,
        universe.largest(),
        universe.reduce(random_words(0, 1)[0]),
    ];
    let outputs = |seed: BitVec| {
        let output = generator
            .from_seed(&Seed::from(&seed[..]))
            .expect("a seed of the generator");
        indexes
            .map(|index| ends(output.symbol(index), MOST_BITS))
            .into()
    };
    let map = Map {
        input_bits: generator.seed_bits() as usize,
        outputs: &outputs,
    };
    let refuted = |Shortfall {
                       index,
                       rank,
                       length,
                   }| {
        let index = indexes[index];
        format!(
            "it claims an error of {error:e}, but {length} bits of the symbol at {index} span only {rank} dimensions"
        )
    };
    let was_tried = error <= SMALL_ERROR
        && map
            .is_near_uniform(generator.symbol_bits().min(MOST_BITS))
            .map_err(refuted)?;
    let tried = if was_tried {
        "single symbols have full rank, but "
    } else {
        ""
    };
    Ok((
        Evidence::Undecided,
        format!("{tried}the error is taken on trust"),
    ))
}
