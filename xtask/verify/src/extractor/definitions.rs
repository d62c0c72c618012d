//! Each extractor beside its definition: its lengths, its outputs and the formula for its error. Each must also keep
//! the contract that `minwise-audit` checks.

use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use minwise_audit::regular_contract;
use minwise_extractor::{
    BlockHash, Chain, Condensed, Condenser, Extractor, LeftoverHash, Linear, Regular, Repeat,
    SmallBiasXor, Trimmed, Wrap, Xor,
};
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_field::{LinearMap, WideField};
use minwise_kwise::SmallBias;

use super::algebra::{biased, evaluate, fitted, times};
use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{joined, random_bits, rng, strings};
use crate::kwise::bounds::string_bias;
use crate::real::{Real, real, two_to};

/// From a source and a seed to an output.
pub(crate) type Extract = Rc<dyn Fn(&BitSlice, &BitSlice) -> BitVec>;

/// An extractor, and what it should be.
#[derive(Clone)]
pub(super) struct Defined {
    extractor: Arc<dyn Regular + Send + Sync>,
    /// Those of the source, the seed and the output.
    pub(super) lengths: [usize; 3],
    is_strong: bool,
    is_systematic: bool,
    pub(super) extract: Extract,
    /// At a deficiency, up to the source's length.
    error: Rc<dyn Fn(usize) -> Real>,
}

impl Defined {
    fn error(&self, deficiency: usize) -> Real {
        (self.error)(deficiency.min(self.lengths[0]))
    }

    /// When another part of a source of this `deficiency` is fixed.
    fn conditioned(&self, deficiency: usize, slack: u32) -> Real {
        self.error(deficiency + slack as usize) + real(1) / two_to(slack)
    }
}

/// The error of `extractor` for an observer of this `width`, from its errors at each deficiency.
pub(crate) fn error_for_width(extractor: &dyn Extractor, width: u64) -> Real {
    let at = |min_entropy| real(extractor.guarantee(min_entropy).error().unwrap_or(1.0));
    let length = extractor.source_bits();
    let with_states =
        |deficiency| at(length - deficiency) + real(width) * two_to(-real(deficiency));
    (0..length).map(with_states).fold(at(0), Real::min)
}

fn follow(c: &mut Checker, source: &str, what: &str, instances: &[Defined]) -> Result<()> {
    let (mut rng, mut cases, mut figures) = (rng(), Vec::new(), Figures::default());
    for defined @ Defined {
        extractor: it,
        lengths,
        ..
    } in instances
    {
        cases.push([it.source_bits(), it.seed_bits(), it.output_bits()] == *lengths);
        cases.push(
            [it.is_strong(), it.is_systematic()] == [defined.is_strong, defined.is_systematic],
        );
        regular_contract(it)?;
        for _ in 0..4 {
            let [source, seed, _] = lengths.map(|length| random_bits(&mut rng, length));
            let output = (defined.extract)(&source, &seed);
            let part = lengths[2] * 3 / 5..lengths[2] * 4 / 5;
            cases.push(it.extract(&source, &seed) == output);
            cases.push(it.extract_range(&source, &seed, part.clone()) == output[part]);
        }
        for deficiency in (0..lengths[0]).step_by(7).chain([1, lengths[0]]) {
            figures.add_error(
                &it.guarantee(lengths[0] - deficiency),
                defined.error(deficiency),
            );
        }
        figures.add_error(&it.guarantee_for_width(5), error_for_width(it, 5));
    }
    c.claim(source, format!("{what}, beside its definition"))
        .all(cases)?;
    c.claim(source, format!("{what}: its error bound"))
        .agrees([0.0; 2], figures)
}

fn xor(length: usize) -> Result<Defined> {
    Ok(Defined {
        extractor: Arc::new(Xor::new(length)?),
        lengths: [length; 3],
        is_strong: false,
        is_systematic: true,
        extract: Rc::new(|source, seed| bits::copy(source) ^ seed),
        error: Rc::new(|_| real(0.0)),
    })
}

/// A uniform source has no error. Any other has this one.
fn unless_uniform(error: impl Fn(Real) -> Real + 'static) -> Rc<dyn Fn(usize) -> Real> {
    Rc::new(move |deficiency| match deficiency {
        0 => real(0.0),
        _ => error(real(deficiency)),
    })
}

fn small_bias_xor(field_bits: usize, length: usize) -> Result<Defined> {
    let bias = string_bias(field_bits, length as u64);
    Ok(Defined {
        extractor: Arc::new(SmallBiasXor::new(SmallBias::new(
            field_bits,
            length as u64,
        )?)?),
        lengths: [length, 2 * field_bits, length],
        is_strong: false,
        is_systematic: true,
        extract: Rc::new(move |source, seed| biased(seed, length) ^ source),
        error: unless_uniform(move |deficiency| bias * two_to(deficiency).sqrt() / 2),
    })
}

pub(super) fn leftover_hash(length: usize, output: usize) -> Result<Defined> {
    Ok(Defined {
        extractor: Arc::new(LeftoverHash::new(length, output)?),
        lengths: [length, length - 1, output],
        is_strong: true,
        is_systematic: false,
        extract: Rc::new(move |source, seed| {
            let odd = joined([&bits::from_words(&[1], 1)[..], seed]);
            fitted(&times(source, &odd), output)
        }),
        error: unless_uniform(move |deficiency| (two_to(deficiency + output - length) / 2).sqrt()),
    })
}

pub(super) fn block_hash(width: usize, weights: usize, blocks: usize) -> Result<Defined> {
    let hash = move |block: &BitSlice, seed: &BitSlice| {
        let terms = block[width..].chunks(width).zip(seed.chunks(width));
        terms.fold(bits::copy(&block[..width]), |sum, (w, y)| sum ^ times(w, y))
    };
    Ok(Defined {
        extractor: Arc::new(BlockHash::new(width, weights, blocks)?),
        lengths: [
            blocks * (weights + 1) * width,
            weights * width,
            blocks * width,
        ],
        is_strong: true,
        is_systematic: true,
        extract: Rc::new(move |source, seed| {
            joined(source.chunks(width + seed.len()).map(|it| hash(it, seed)))
        }),
        error: unless_uniform(move |deficiency| {
            two_to(deficiency - weights * width).sqrt() * blocks / 2
        }),
    })
}

pub(super) fn simple(c: &mut Checker) -> Result<()> {
    follow(c, "XOR", "XOR with the seed", &[xor(70)?])?;
    follow(
        c,
        "Goldreich–Wigderson",
        "XOR with a biased string",
        &[small_bias_xor(40, 300)?, small_bias_xor(9, 9)?],
    )?;
    follow(
        c,
        "CHL Claim 5.4",
        "the leftover hash",
        &[leftover_hash(256, 100)?, leftover_hash(41, 7)?],
    )?;
    follow(
        c,
        "block hash",
        "the block hash",
        &[
            block_hash(64, 3, 12)?,
            block_hash(20, 2, 5)?,
            block_hash(70, 2, 5)?,
        ],
    )
}

/// The least degree from `count` on that is prime to `width`.
fn modulus_degree(width: usize, count: usize) -> usize {
    let is_coprime = |degree: &usize| {
        (2..=width).all(|it| !width.is_multiple_of(it) || !degree.is_multiple_of(it))
    };
    (count..).find(is_coprime).unwrap_or(count)
}

/// Output i is (f^(hⁱ) mod E)(y), for the polynomial f that the source spells and h = 2^`step`.
pub(super) fn powers_at_point(
    source: &BitSlice,
    point: &BitSlice,
    step: usize,
    outputs: usize,
) -> BitVec {
    let width = point.len();
    let mut f = Vec::from_iter(source.chunks(point.len()).map(bits::copy));
    let degree = modulus_degree(width, f.len());
    let modulus = WideField::new(degree)
        .expect("an instance has a valid degree")
        .modulus();
    joined((0..outputs).map(|_| {
        let value = evaluate(&joined(&f), point);
        for _ in 0..step {
            f = f
                .iter()
                .flat_map(|it| [times(it, it), bits::zeros(width)])
                .collect();
            while let Some(lowest) = f.len().checked_sub(degree + 1) {
                let top = f[lowest + degree].clone();
                modulus.iter_ones().for_each(|at| f[lowest + at] ^= &top);
                f.pop();
            }
        }
        value
    }))
}

/// The same, where an output that depends on earlier ones gives way to the first coefficient that does not.
/// That is decided on the matrix of bits, where the library works on forms over the field.
fn made_onto(source: &BitSlice, point: &BitSlice, step: usize, outputs: usize) -> BitVec {
    let (width, length) = (point.len(), source.len());
    let with_coefficients =
        |it: &BitSlice| joined([&powers_at_point(it, point, step, outputs)[..], it]);
    let matrix = LinearMap::from_fn(length, outputs * width + length, with_coefficients);
    let pick = |chosen: &[usize], input: &BitSlice| {
        let all = matrix.apply(input);
        joined(chosen.iter().map(|at| &all[at * width..][..width]))
    };
    let mut independent = Vec::new();
    for candidate in 0..matrix.output_bits() / width {
        independent.push(candidate);
        let rows = independent.len() * width;
        if LinearMap::from_fn(length, rows, |it| pick(&independent, it)).rank() < rows {
            independent.pop();
        }
    }
    let mut spare = independent.iter().copied().filter(|&it| it >= outputs);
    let or_spare = |output| {
        independent
            .contains(&output)
            .then_some(output)
            .or_else(|| spare.next())
    };
    pick(&Vec::from_iter((0..outputs).filter_map(or_spare)), source)
}

/// The condenser's error.
fn lost(width: usize, count: usize, step: usize, outputs: usize) -> Real {
    (two_to(step) - 1) * (modulus_degree(width, count) - 1) * outputs / two_to(width)
}

pub(super) fn condensers(c: &mut Checker) -> Result<()> {
    let (mut rng, mut cases, mut figures) = (rng(), Vec::new(), Figures::default());
    for (width, count, step, outputs) in [
        (4, 4, 2, 3),
        (3, 5, 1, 4),
        (70, 10, 33, 4),
        (128, 12, 96, 3),
    ] {
        let condenser = Condenser::new(width, count, step, outputs)?;
        let lengths = [
            condenser.source_bits(),
            condenser.seed_bits(),
            condenser.output_bits(),
            condenser.capacity(),
        ];
        cases.push(lengths == [count * width, width, outputs * width, outputs * step]);
        figures.add_error(
            &condenser.guarantee(outputs * step),
            lost(width, count, step, outputs),
        );
        figures.add_error(&condenser.guarantee(outputs * step + 1), 1.0);
        // Only a small field has points at which the map needs its repair.
        let source = random_bits(&mut rng, count * width);
        if width < 8 {
            let is_right = |y: BitVec| {
                condenser.condense(&source, &y) == made_onto(&source, &y, step, outputs)
            };
            cases.extend(strings(width).map(is_right));
        } else {
            let point = random_bits(&mut rng, width);
            cases.push(
                condenser.condense(&source, &point)
                    == powers_at_point(&source, &point, step, outputs),
            );
        }
    }
    c.claim("CHL Lemma 5.3", "the condenser, beside its definition")
        .all(cases)?;
    c.claim("CHL Lemma 5.3", "the condenser: its error bound")
        .agrees([0.0; 2], figures)
}

fn trimmed(inner: Defined, length: usize, output: usize) -> Result<Defined> {
    let (extract, used, part) = (inner.extract.clone(), inner.lengths[0], inner.clone());
    Ok(Defined {
        extractor: Arc::new(Trimmed::new(inner.extractor.clone(), length, output)?),
        lengths: [length, inner.lengths[1], output],
        extract: Rc::new(move |source, seed| fitted(&extract(&source[..used], seed), output)),
        error: Rc::new(move |deficiency| part.error(deficiency)),
        ..inner
    })
}

fn wrap(inner: Defined, slack: u32) -> Defined {
    let (extract, [length, seed_bits, output], part) =
        (inner.extract.clone(), inner.lengths, inner.clone());
    Defined {
        extractor: Arc::new(Wrap::new(inner.extractor.clone(), slack)),
        lengths: [output + length, seed_bits, output],
        is_systematic: true,
        extract: Rc::new(move |source, seed| extract(&source[output..], seed) ^ &source[..output]),
        error: Rc::new(move |deficiency| part.conditioned(deficiency, slack)),
        ..inner
    }
}

fn chain(outer: Defined, inner: Defined, slack: u32) -> Result<Defined> {
    let first = outer.extract.clone();
    let second = inner.extract.clone();
    let cut = outer.lengths[0];
    Ok(Defined {
        extractor: Arc::new(Chain::new(
            outer.extractor.clone(),
            inner.extractor.clone(),
            slack,
        )?),
        lengths: [cut + inner.lengths[0], inner.lengths[1], outer.lengths[2]],
        is_strong: inner.is_strong,
        is_systematic: outer.is_systematic,
        extract: Rc::new(move |source, seed| first(&source[..cut], &second(&source[cut..], seed))),
        error: Rc::new(move |deficiency| {
            outer.error(deficiency) + inner.conditioned(deficiency, slack)
        }),
    })
}

/// `linear` is the extractor of `first`, and `rest` what it should leave of a source under a seed.
fn repeat(
    linear: impl Linear + Send + Sync + 'static,
    first: Defined,
    rest: Extract,
    second: Defined,
    slack: u32,
) -> Result<Defined> {
    let once = first.extract.clone();
    let again = second.extract.clone();
    let cut = first.lengths[1];
    Ok(Defined {
        extractor: Arc::new(Repeat::new(linear, second.extractor.clone(), slack)?),
        lengths: [
            first.lengths[0],
            cut + second.lengths[1],
            first.lengths[2] + second.lengths[2],
        ],
        is_strong: first.is_strong && second.is_strong,
        is_systematic: false,
        extract: Rc::new(move |source, seed| {
            joined([
                once(source, &seed[..cut]),
                again(&rest(source, &seed[..cut]), &seed[cut..]),
            ])
        }),
        error: Rc::new(move |deficiency| {
            first.error(deficiency) + second.conditioned(deficiency, slack)
        }),
    })
}

/// Ten coefficients of 70 bits become four, and keep 200 bits of entropy.
fn condensed(inner: Defined) -> Result<Defined> {
    let extract = inner.extract.clone();
    Ok(Defined {
        extractor: Arc::new(Condensed::new(
            Condenser::new(70, 10, 50, 4)?,
            inner.extractor.clone(),
        )?),
        lengths: [700, 70 + inner.lengths[1], inner.lengths[2]],
        is_strong: inner.is_strong,
        is_systematic: false,
        extract: Rc::new(move |source, seed| {
            extract(&powers_at_point(source, &seed[..70], 50, 4), &seed[70..])
        }),
        error: Rc::new(move |deficiency| {
            lost(70, 10, 50, 4) + inner.error(280 - (700 - deficiency).min(200))
        }),
    })
}

pub(super) fn compositions(c: &mut Checker) -> Result<()> {
    let (blocks, hash) = (block_hash(50, 1, 4)?, leftover_hash(200, 50)?);
    follow(
        c,
        "trimming",
        "a trimmed extractor",
        &[
            trimmed(blocks.clone(), 500, 120)?,
            trimmed(hash.clone(), 210, 9)?,
            trimmed(xor(9)?, 9, 5)?,
        ],
    )?;
    follow(
        c,
        "wrap",
        "a wrapped extractor",
        &[wrap(hash.clone(), 20), wrap(xor(9)?, 3)],
    )?;
    let chains = [
        chain(blocks.clone(), hash.clone(), 12)?,
        chain(leftover_hash(71, 9)?, xor(70)?, 12)?,
    ];
    follow(c, "CHL Lemma 5.1", "a chain of extractors", &chains)?;
    let second_halves: Extract =
        Rc::new(|source, _| joined(source.chunks(100).map(|it| &it[50..])));
    let hashed = hash.extract.clone();
    let complement: Extract = Rc::new(move |source, seed| {
        LinearMap::from_fn(200, 50, |it| hashed(it, seed))
            .complement()
            .apply(source)
    });
    let repeats = [
        repeat(
            BlockHash::new(50, 1, 4)?,
            blocks,
            second_halves,
            hash.clone(),
            12,
        )?,
        repeat(LeftoverHash::new(200, 50)?, hash, complement, xor(150)?, 12)?,
    ];
    follow(c, "CHL Lemma 5.1", "a repeated extractor", &repeats)?;
    follow(
        c,
        "CHL Lemma 5.3",
        "a condensed extractor",
        &[condensed(leftover_hash(280, 100)?)?, condensed(xor(280)?)?],
    )
}
