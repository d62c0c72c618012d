//! The errors of generators and extractors.

use minwise_extractor::Extractor;
use minwise_field::bits::{self, BitVec};
use minwise_kwise::{ParameterError, SeedSpace, Universe};
use minwise_nz_prg::Program;
use minwise_rectangle_prg::{Generator, Rectangle};

use crate::estimator::Estimator;
use crate::joint::{MAX_CELLS, distance_from_uniform};
use crate::measurement::{Fraction, Measurement};
use crate::trials::{Method, Trials};

/// What a generator's or an extractor's trial is taken to cost, in evaluations.
const EVALUATIONS: usize = 64;

/// How far the chance that the output of `generator` lies in `rectangle` is from its volume.
/// [`Rectangle::worst_for`] finds the worst rectangle of a tiny generator.
pub fn rectangle_error(
    generator: &(impl Generator + Sync),
    rectangle: &Rectangle,
    method: Method,
) -> Result<Measurement, ParameterError> {
    error(
        generator,
        |symbols| rectangle.contains(symbols),
        &rectangle.volume(),
        method,
    )
}

/// How far the chance that `program` accepts the output of `generator` is from the true one.
pub fn program_error(
    generator: &(impl Generator + Sync),
    program: &Program,
    method: Method,
) -> Result<Measurement, ParameterError> {
    error(
        generator,
        |symbols| program.accepts(symbols),
        &program.acceptance_probability(),
        method,
    )
}

fn error<G: Generator + Sync>(
    generator: &G,
    test: impl Fn(&G::Output) -> bool + Sync,
    ideal: &Fraction,
    method: Method,
) -> Result<Measurement, ParameterError> {
    let trials = Trials::new(
        SeedSpace::with_bits(generator.seed_bits()),
        method,
        EVALUATIONS,
    )?;
    let passes = trials.tally(1, &|seed, (): &mut (), passes: &mut [u64]| {
        passes[0] += u64::from(test(
            &generator.from_seed(seed).expect("a seed of the generator"),
        ));
    });
    Ok(Estimator::new(&trials, 1)
        .probability(passes[0])
        .distance_from(ideal))
}

/// The statistical distance from uniform of the output of `extractor`, on a source that is uniform on
/// `support`; with the seed beside the output, if `strong`. Those may have 22 bits between them.
pub fn extractor_error(
    extractor: &(impl Extractor + Sync),
    support: &[BitVec],
    strong: bool,
    method: Method,
) -> Result<Measurement, ParameterError> {
    ParameterError::check("the size of the support", support.len(), 1..=usize::MAX)?;
    for source in support {
        ParameterError::check_matches(
            "a source's length",
            source.len(),
            extractor.source_bits(),
            "the extractor's source length",
        )?;
    }
    let (seed_bits, output_bits) = (extractor.seed_bits(), extractor.output_bits());
    let shown_bits = output_bits + if strong { seed_bits } else { 0 };
    ParameterError::check(
        "the number of bits observed",
        shown_bits,
        1..=MAX_CELLS.ilog2() as usize,
    )?;
    let sources = Universe::up_to(support.len() as u64 - 1);
    let space = SeedSpace::with_bits(seed_bits as u64) * SeedSpace::of(sources);
    let trials = Trials::new(space.clone(), method, EVALUATIONS)?;
    let counts = trials.tally(
        1 << shown_bits,
        &|choice, (): &mut (), counts: &mut [u64]| {
            let chosen = space.unpack(choice, |choice| {
                (choice.bits(seed_bits), choice.choose(sources))
            });
            let (seed, source) = chosen.expect("a choice from the space");
            let output = bits::low_word(&extractor.extract(&support[source as usize], &seed));
            let shown_seed = if strong { bits::low_word(&seed) } else { 0 };
            counts[(shown_seed << output_bits | output) as usize] += 1;
        },
    );
    Ok(distance_from_uniform(
        &counts,
        &trials,
        &mut Estimator::new(&trials, counts.len()),
    ))
}
