//! The contracts of an extractor, and of a regular one.

use itertools::Itertools;
use minwise_extractor::{Extractor, Regular};
use minwise_field::bits::{self, BitSlice, BitVec};

use super::rank::{MAX_RANK, Map, SMALL_ERROR, Shortfall, ends};
use super::{Breach, Evidence, Findings, Outcome, can_repeat, random_words, while_patient};

const MAX_ENUMERATED_SOURCE_BITS: usize = 16;

/// Checks that `extractor` does what it declares: the length of its output, and `extract_range` against `extract`.
///
/// If it claims a small error, its outputs must have full rank on sources with some bits fixed, at the least
/// entropy for which it claims that, and must depend on the seed. The error itself stays undecided:
/// [`extractor_error`](crate::extractor_error) measures it on one source.
///
/// For an extractor that is [`Regular`], call [`regular_contract`], which checks more.
pub fn extractor_contract(extractor: &(impl Extractor + Sync)) -> Result<Findings, Breach> {
    let mut findings = any_extractor(extractor)?;
    findings.leave_undecided(
        "regularity",
        "not tried: if it is `Regular`, call `regular_contract`",
    );
    Ok(findings)
}

/// As [`extractor_contract`], and checks that a uniform source gives exactly uniform output under several seeds,
/// and that a systematic extractor is that. Chen, Huang and Li's families are certified on the strength of those two.
///
/// ```
/// use minwise_audit::regular_contract;
/// use minwise_audit::extractor::BlockHash;
///
/// println!("{}", regular_contract(&BlockHash::new(64, 2, 4)?)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn regular_contract(extractor: &(impl Regular + Sync)) -> Result<Findings, Breach> {
    let mut findings = any_extractor(extractor)?;
    findings.check("regularity", || regularity(extractor))?;
    if extractor.is_systematic() {
        findings.check("systematic", || systematic(extractor))?;
    }
    Ok(findings)
}

fn any_extractor(extractor: &(impl Extractor + Sync)) -> Result<Findings, Breach> {
    let mut findings = Findings::of(extractor.name());
    findings.check("outputs", || outputs(extractor))?;
    if extractor
        .guarantee(extractor.source_bits())
        .error()
        .is_some()
    {
        findings.check("guarantee", || weak_sources(extractor))?;
    }
    Ok(findings)
}

fn random_bits(number: u64, length: usize) -> BitVec {
    bits::from_words(&random_words(number, length.div_ceil(64)), length)
}

/// A random source and seed.
fn inputs(extractor: &impl Extractor, number: u64) -> [BitVec; 2] {
    [
        random_bits(2 * number, extractor.source_bits()),
        random_bits(2 * number + 1, extractor.seed_bits()),
    ]
}

fn outputs(extractor: &impl Extractor) -> Outcome {
    let (length, mut count) = (extractor.output_bits(), 0);
    for number in while_patient(0..32) {
        let [source, seed] = inputs(extractor, number);
        let output = extractor.extract(&source, &seed);
        if output.len() != length {
            return Err(format!(
                "an output has {} bits, and not {length}",
                output.len()
            ));
        }
        if extractor.extract(&source, &seed) != output {
            return Err("one source and one seed give two outputs".into());
        }
        let cuts = random_words(!number, 2)
            .into_iter()
            .map(|it| (it % (length as u64 + 1)) as usize);
        let (start, end) = cuts.minmax().into_option().unwrap_or((0, length));
        for range in [start..end, 0..length] {
            if extractor.extract_range(&source, &seed, range.clone()) != output[range.clone()] {
                return Err(format!(
                    "`extract_range` differs from `extract` on bits {range:?}"
                ));
            }
        }
        count += 1;
    }
    Ok((
        Evidence::Sampled,
        format!("their length and `extract_range`, on {count} inputs"),
    ))
}

/// The least min-entropy at which a small error is claimed, if there is one.
fn least_entropy(extractor: &impl Extractor) -> Option<usize> {
    let is_claimed = |entropy| {
        extractor
            .guarantee(entropy)
            .error()
            .is_some_and(|it| it <= SMALL_ERROR)
    };
    let (mut low, mut high) = (0, extractor.source_bits());
    while low < high {
        let middle = low.midpoint(high);
        if is_claimed(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    is_claimed(high).then_some(high)
}

fn ignores_seed(extractor: &impl Extractor) -> bool {
    (0..64).all(|number| {
        let ([source, seed], [_, other]) =
            (inputs(extractor, number), inputs(extractor, 64 + number));
        extractor.extract(&source, &seed) == extractor.extract(&source, &other)
    })
}

fn weak_sources(extractor: &(impl Extractor + Sync)) -> Outcome {
    const MOST_BITS: usize = 512;
    const SOURCES: [&str; 2] = ["first", "last"];
    let on_trust = (Evidence::Undecided, "the error is taken on trust".into());
    let Some(entropy) = least_entropy(extractor) else {
        return Ok(on_trust);
    };
    let length = extractor.source_bits();
    // Half of all sources give a fixed function's first bit one value, and they lack a single bit of entropy.
    if entropy < length && extractor.output_bits() > 0 && ignores_seed(extractor) {
        return Err(format!(
            "it claims a small error at min-entropy {entropy}, but its output does not depend on its seed"
        ));
    }
    let outputs = |input: BitVec| {
        let (free, seed) = (&input[..entropy], bits::copy(&input[entropy..]));
        let extract = |start: usize| {
            let mut source = bits::zeros(length);
            source[start..][..entropy].copy_from_bitslice(free);
            ends(extractor.extract(&source, &seed), MOST_BITS)
        };
        vec![extract(0), extract(length - entropy)]
    };
    let map = Map {
        input_bits: entropy + extractor.seed_bits(),
        outputs: &outputs,
    };
    match map.is_near_uniform(extractor.output_bits().min(MOST_BITS)) {
        Ok(true) => Ok((
            on_trust.0,
            format!(
                "two sources of min-entropy {entropy} give full rank, but {}",
                on_trust.1
            ),
        )),
        Ok(false) => Ok(on_trust),
        Err(Shortfall {
            index,
            rank,
            length,
        }) => Err(format!(
            "it claims a small error at min-entropy {entropy}, but if the source's {} {entropy} bits are uniform, \
             {length} bits of the output span only {rank} dimensions",
            SOURCES[index]
        )),
    }
}

fn regularity(extractor: &(impl Regular + Sync)) -> Outcome {
    const SEEDS: [&str; 3] = ["of zeros", "of ones", "drawn at random"];
    let (length, seed_bits) = (extractor.source_bits(), extractor.seed_bits());
    if extractor.output_bits() > length {
        return Err("the output is longer than the source".into());
    }
    let seeds = [
        bits::zeros(seed_bits),
        !bits::zeros(seed_bits),
        random_bits(0, seed_bits),
    ];
    if length <= MAX_ENUMERATED_SOURCE_BITS {
        return match seeds.iter().position(|seed| !is_balanced(extractor, seed)) {
            Some(index) => Err(format!(
                "under a seed {}, some outputs are likelier than others",
                SEEDS[index]
            )),
            None => Ok((
                Evidence::Enumerated,
                "under 3 seeds: uniform over all sources".into(),
            )),
        };
    }
    let outputs = |source: BitVec| {
        seeds
            .iter()
            .map(|seed| ends(extractor.extract(&source, seed), MAX_RANK))
            .collect()
    };
    let found = Map {
        input_bits: length,
        outputs: &outputs,
    }
    .uniformity();
    let found = found.map_err(
        |Shortfall {
             index,
             rank,
             length,
         }| {
            format!(
                "under a seed {}, {length} bits of the output span only {rank} dimensions",
                SEEDS[index]
            )
        },
    )?;
    match found.describe("source", length) {
        _ if extractor.output_bits() > MAX_RANK => Ok((
            Evidence::Undecided,
            "the output is too long to take its whole rank".into(),
        )),
        (evidence, how) => Ok((evidence, format!("under 3 seeds: {how}"))),
    }
}

fn is_balanced(extractor: &impl Extractor, seed: &BitSlice) -> bool {
    let mut counts = vec![0_u32; 1 << extractor.output_bits()];
    for source in 0..1 << extractor.source_bits() {
        let output = extractor.extract(&bits::from_words(&[source], extractor.source_bits()), seed);
        counts[bits::low_word(&output) as usize] += 1;
    }
    counts.iter().all_equal()
}

/// Each bit of the output needs a bit of the source that flips it and no other, whatever the rest and the seed.
fn systematic(extractor: &impl Extractor) -> Outcome {
    const TRIALS: u64 = 8;
    let flipped_alone = |number: u64, source_bits: Vec<usize>| {
        let [mut source, seed] = inputs(extractor, number);
        let before = bits::to_words(&extractor.extract(&source, &seed));
        let flip = |source: &mut BitVec, at: usize| {
            let bit = source[at];
            source.set(at, !bit);
        };
        source_bits.into_iter().map(move |at| {
            flip(&mut source, at);
            let mut change = bits::to_words(&extractor.extract(&source, &seed));
            flip(&mut source, at);
            bits::xor_words(&mut change, &before);
            bits::from_words(&change, extractor.output_bits())
                .iter_ones()
                .exactly_one()
                .ok()
        })
    };
    let (length, output_bits) = (extractor.source_bits(), extractor.output_bits());
    if !can_repeat((length + TRIALS as usize * output_bits) / 2, || {
        flipped_alone(0, vec![0]).count()
    }) {
        return Ok((
            Evidence::Undecided,
            "too slow to flip every bit of the source".into(),
        ));
    }
    // Each is a bit of the source, with the bit of the output that it has flipped in every trial so far.
    let found = flipped_alone(0, (0..length).collect()).enumerate();
    let mut links = Vec::from_iter(found.filter_map(|(from, to)| Some((from, to?))));
    for trial in 1..TRIALS {
        let mut flipped = flipped_alone(trial, links.iter().map(|link| link.0).collect());
        links.retain(|&(_, to)| flipped.next() == Some(Some(to)));
    }
    let mut is_linked = bits::zeros(output_bits);
    links.iter().for_each(|&(_, to)| is_linked.set(to, true));
    match is_linked.first_zero() {
        Some(bit) => Err(format!(
            "no bit of the source always flips bit {bit} of the output, and no other"
        )),
        None => Ok((Evidence::Sampled, format!("on {TRIALS} inputs"))),
    }
}
