//! Each generator beside its definition: its sizes, its symbols and the formula for its error. Each must also keep
//! the contract that `minwise-audit` checks.

use std::rc::Rc;

use anyhow::Result;
use minwise_audit::generator_contract;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::{Property, SeedSpace};
use minwise_rectangle_prg::{
    AnyGenerator, Baseline, DimensionReduction, Generator, KWise, Level, Symbols, Table, Uniform,
};

use crate::checker::Checker;
use crate::extractor::algebra::{biased, evaluate, fitted};
use crate::figures::Figures;
use crate::instances::{joined, polynomial, random_bits, random_words, rng, rng_from};
use crate::kwise::bounds::string_bias;
use crate::real::{Real, real, two_to};

/// From a seed to its symbols. They are asked for only at indexes that the generator has.
type Read = Rc<dyn Fn(&BitSlice) -> Box<dyn Fn(u64) -> BitVec>>;

/// A generator, and what it should be.
#[derive(Clone)]
pub(crate) struct Defined {
    pub(crate) generator: AnyGenerator,
    pub(crate) symbol_count: u128,
    pub(crate) symbol_bits: usize,
    pub(crate) seed_bits: usize,
    pub(crate) independence: u32,
    pub(crate) read: Read,
    /// For rectangles, then for programs of width 5 that read in order, and in any order.
    pub(crate) errors: [Real; 3],
}

pub(crate) fn follow(
    c: &mut Checker,
    source: &str,
    what: &str,
    instances: &[Defined],
) -> Result<()> {
    let (mut cases, mut figures) = (Vec::new(), Figures::default());
    let indexes = [random_words(&mut rng(), 10), vec![0, 1, u64::MAX]].concat();
    for defined @ Defined { generator: it, .. } in instances {
        cases.push(
            (it.indexes().size(), it.symbol_bits()) == (defined.symbol_count, defined.symbol_bits),
        );
        cases.push(
            (it.seed_bits(), it.independence()) == (defined.seed_bits as u64, defined.independence),
        );
        generator_contract(it)?;
        let seed = random_bits(&mut rng_from(2), defined.seed_bits);
        let (symbols, symbol) = (it.from_seed(&seed[..].into())?, (defined.read)(&seed));
        let mut words = vec![1; indexes.len()];
        symbols.low_words(&indexes, &mut words);
        for (&index, word) in indexes.iter().zip(words) {
            let expected = symbol((u128::from(index) % defined.symbol_count) as u64);
            cases.push(symbols.symbol(index) == expected && word == bits::low_word(&expected));
        }
        cases.push(it.seeded(1).symbol(1) == it.sample(&mut rng()).symbol(1));
        let drawn = SeedSpace::with_bits(it.seed_bits()).sample(&mut rng());
        cases.push(it.sample(&mut rng()).symbol(1) == it.from_seed(&drawn)?.symbol(1));
        let [in_order, any_order] = [false, true].map(|any_order| Property::Program {
            width: 5,
            any_order,
        });
        for (property, error) in [Property::Rectangle, in_order, any_order]
            .into_iter()
            .zip(defined.errors)
        {
            figures.add_error(&it.guarantee(property), error);
        }
        figures.add_error(&it.guarantee(Property::Bias { keys: 1 }), 1.0);
    }
    c.claim(source, format!("{what}, beside its definition"))
        .all(cases)?;
    c.claim(source, format!("{what}: its error bound"))
        .agrees([0.0, 2e-6], figures)
}

/// The errors of a generator that fools rectangles and nothing else.
fn for_rectangles(error: Real) -> [Real; 3] {
    [error, real(1.0), real(1.0)]
}

/// The least value of e^(1−A) + `terms(A)`, over A > 1. Each pass searches a tenth of the range of the last.
fn at_best_cut(terms: impl Fn(Real) -> Real) -> Real {
    let total = |cut: f64| (real(1) - cut).exp() + terms(real(cut));
    let (mut best, mut step) = (41.0, 4.0);
    for _ in 0..9 {
        let near = (-10..=10).map(|it| f64::max(best + step * f64::from(it), 1.0));
        let totals = near.map(|cut| (cut, total(cut).high));
        best = totals
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(best, |it| it.0);
        step /= 10.0;
    }
    total(best)
}

/// xʲ/j!, for j up to `order`.
fn exponential_terms(x: Real, order: u32) -> impl Iterator<Item = Real> {
    (0..=order).scan(real(1.0), move |term, j| {
        Some(std::mem::replace(term, *term * x / (j + 1)))
    })
}

fn truncation(cut: Real, order: u32) -> Real {
    exponential_terms(cut, order).last().unwrap_or(cut)
}

/// A polynomial of this order, with uniform coefficients or with those of a biased string over this field.
#[derive(Clone, Copy)]
struct Filling(u32, Option<usize>);

impl Filling {
    fn table(self) -> Table {
        self.1
            .map_or(Table::exact(self.0), |bits| Table::almost(self.0, bits))
    }

    fn seed_bits(self, width: usize) -> usize {
        self.1.map_or(self.0 as usize * width, |bits| 2 * bits)
    }

    /// Absent if the coefficients are uniform.
    fn bias(self, width: usize) -> Option<Real> {
        let length = self.0 as usize * width;
        self.1
            .filter(|&bits| bits < length)
            .map(|bits| string_bias(bits, length as u64))
    }

    fn independence(self, width: usize) -> u32 {
        self.bias(width).map_or(self.0, |_| 0)
    }

    fn coefficients(self, seed: &BitSlice, width: usize) -> BitVec {
        self.1
            .map_or(bits::copy(seed), |_| biased(seed, self.0 as usize * width))
    }
}

fn baseline(index_bits: u32, symbol_bits: usize, filling: Filling) -> Result<Defined> {
    let (width, order) = (symbol_bits.max(index_bits as usize), filling.0);
    let norm = |cut: Real| exponential_terms(cut * two_to(symbol_bits), order).sum::<Real>();
    let terms =
        |cut| truncation(cut, order) + filling.bias(width).map_or(real(0.0), |it| it * norm(cut));
    let is_uniform = u128::from(filling.independence(width)) >= 1 << index_bits;
    Ok(Defined {
        generator: AnyGenerator::new(Baseline::new(index_bits, symbol_bits, filling.table())?),
        symbol_count: 1 << index_bits,
        symbol_bits,
        seed_bits: filling.seed_bits(width),
        independence: filling.independence(width),
        read: Rc::new(move |seed| {
            let table = filling.coefficients(seed, width);
            Box::new(move |x| {
                fitted(
                    &evaluate(&table, &bits::from_words(&[x], width)),
                    symbol_bits,
                )
            })
        }),
        errors: if is_uniform {
            [real(0.0); 3]
        } else {
            for_rectangles(at_best_cut(terms))
        },
    })
}

pub(crate) fn copies(t: u32, value_bits: u32, count: usize) -> Result<Defined> {
    let (width, each) = (value_bits as usize, (t * value_bits) as usize);
    Ok(Defined {
        generator: AnyGenerator::new(KWise::new(polynomial(t, value_bits)?, count)?),
        symbol_count: 1 << value_bits,
        symbol_bits: count * width,
        seed_bits: count * each,
        independence: t,
        read: Rc::new(move |seed| {
            let seed = bits::copy(seed);
            Box::new(move |x| {
                joined(
                    seed.chunks(each)
                        .map(|it| evaluate(it, &bits::from_words(&[x], width))),
                )
            })
        }),
        errors: for_rectangles(at_best_cut(|cut| truncation(cut, t))),
    })
}

pub(crate) fn uniform(count: usize, symbol_bits: usize) -> Result<Defined> {
    Ok(Defined {
        generator: AnyGenerator::new(Uniform::new(count, symbol_bits)?),
        symbol_count: count as u128,
        symbol_bits,
        seed_bits: count * symbol_bits,
        independence: count as u32,
        read: Rc::new(move |seed| {
            let symbols = Vec::from_iter(seed.chunks(symbol_bits).map(bits::copy));
            Box::new(move |x| symbols[x as usize].clone())
        }),
        errors: [real(0.0); 3],
    })
}

fn level(symbol_bits: usize, filling: Filling, inner: Defined) -> Result<Defined> {
    let index_bits = inner.symbol_count.ilog2() as usize;
    let width = symbol_bits.max(index_bits + inner.symbol_bits);
    let k = real(filling.0);
    let terms = |cut: Real| {
        let biased = filling
            .bias(width)
            .map(|it| it * 5 * (cut * 3 * two_to(symbol_bits)).pow(k));
        (k * 8 * cut / two_to(inner.symbol_bits)).pow(k / 2) * 4 + biased.unwrap_or(real(0.0))
    };
    Ok(Defined {
        generator: AnyGenerator::new(Level::new(
            symbol_bits,
            filling.table(),
            inner.generator.clone(),
        )?),
        symbol_count: inner.symbol_count,
        symbol_bits,
        seed_bits: filling.seed_bits(width) + inner.seed_bits,
        independence: filling.independence(width),
        errors: for_rectangles(at_best_cut(terms) + inner.errors[0]),
        read: Rc::new(move |seed| {
            let (own, rest) = seed.split_at(filling.seed_bits(width));
            let (table, short) = (filling.coefficients(own, width), (inner.read)(rest));
            Box::new(move |x| {
                let point = fitted(
                    &joined([bits::from_words(&[x], index_bits), short(x)]),
                    width,
                );
                fitted(&evaluate(&table, &point), symbol_bits)
            })
        }),
    })
}

fn reduction(index_bits: u32, symbol_bits: usize, inner: Defined) -> Result<Defined> {
    let (n, buckets) = (index_bits as usize, inner.symbol_count);
    Ok(Defined {
        generator: AnyGenerator::new(DimensionReduction::new(
            index_bits,
            symbol_bits,
            inner.generator.clone(),
        )?),
        symbol_count: 1 << index_bits,
        symbol_bits,
        seed_bits: 2 * n + inner.seed_bits,
        independence: inner.independence.min(2),
        errors: for_rectangles(at_best_cut(|cut| cut * cut / buckets / 2) + inner.errors[0]),
        read: Rc::new(move |seed| {
            let (allocation, lines) = (bits::copy(&seed[..2 * n]), (inner.read)(&seed[2 * n..]));
            Box::new(move |x| {
                let bucket = bits::low_word(&evaluate(&allocation, &bits::from_words(&[x], n)))
                    % buckets as u64;
                fitted(
                    &evaluate(&lines(bucket), &bits::from_words(&[x], n.max(symbol_bits))),
                    symbol_bits,
                )
            })
        }),
    })
}

pub(super) fn tables(c: &mut Checker) -> Result<()> {
    let baselines = [
        baseline(32, 20, Filling(43, None))?,
        baseline(20, 100, Filling(9, None))?,
        baseline(64, 5, Filling(14, Some(85)))?,
        baseline(8, 3, Filling(12, Some(96)))?,
        baseline(20, 1, Filling(70, Some(60)))?,
        baseline(2, 7, Filling(4, None))?,
    ];
    follow(c, "k-wise baseline", "one table", &baselines)?;
    follow(
        c,
        "k-wise baseline",
        "copies of a family",
        &[copies(44, 64, 3)?, copies(9, 20, 1)?, copies(9, 20, 4)?],
    )?;
    follow(c, "true randomness", "the seed itself", &[uniform(5, 70)?])?;
    // An exact inner generator leaves a level's own error to be seen.
    let levels = [
        level(64, Filling(8, None), baseline(64, 15, Filling(47, None))?)?,
        level(20, Filling(2, None), uniform(8, 16)?)?,
        level(
            16,
            Filling(4, Some(96)),
            baseline(30, 14, Filling(30, None))?,
        )?,
        level(30, Filling(2, None), baseline(10, 70, Filling(20, None))?)?,
    ];
    follow(c, "CHL Theorem 2.7", "a level", &levels)?;
    let reductions = [
        reduction(64, 40, baseline(16, 128, Filling(30, None))?)?,
        reduction(20, 30, uniform(256, 60)?)?,
    ];
    follow(
        c,
        "CHL Corollary 2.8",
        "the dimension reduction",
        &reductions,
    )
}
