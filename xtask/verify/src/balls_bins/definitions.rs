//! The families for bins, and consistent placement, beside their definitions.

use anyhow::Result;
use minwise_balls_bins::{
    BadKeys, Binned, ConsistentPlacement, Gradual, InnerProduct, load_polynomial,
};
use minwise_field::{BinaryField, Field};
use minwise_kwise::{AlmostIndependent, AnyFamily, Family, HashFunction, Linear, Polynomial, Seed};
use minwise_minhash::guarantee;
use minwise_minhash::permutations::{Exact, Restricted};
use rand_core::Rng;

use crate::checker::Checker;
use crate::figures::Figures;
use crate::instances::{polynomial, rng};
use crate::kwise::bounds::string_bias;
use crate::kwise::contracts::by_rank;
use crate::kwise::definitions::{Defined, follow};
use crate::kwise::seeds::Digits;
use crate::real::{Real, choose, factorial, real};

/// The next member of a `family` whose seeds are bit strings.
fn next_member<F: Family>(family: &F, digits: &mut Digits) -> F::Function {
    let number =
        digits.next_big(&(num_bigint::BigUint::from(1_u8) << family.seed_space().whole_bits()));
    family
        .from_seed(&Seed::from_bytes(&number.to_bytes_le()))
        .expect("the seed has that many bits")
}

fn binned(family: Binned<Polynomial>, inner: Polynomial, bins: u64) -> Defined {
    let size = inner.values().size();
    let read = move |digits: &mut Digits| {
        let function = next_member(&inner, digits);
        move |key| (u128::from(function.hash(key)) * u128::from(bins) / size) as u64
    };
    let independence = if bins.is_power_of_two() {
        inner.independence()
    } else {
        0
    };
    Defined::new(
        AnyFamily::new(family),
        [size, bins.into()],
        independence,
        read,
    )
}

pub(super) fn families(c: &mut Checker) -> Result<()> {
    let mut instances = Vec::new();
    for bins in [1, 2, 1000, 1 << 16, 1 << 32] {
        let t = (2..)
            .find(|&t: &u32| factorial(t).high >= (bins as f64).powi(2))
            .unwrap_or(0);
        instances.push(binned(load_polynomial(bins)?, Polynomial::new(t)?, bins));
    }
    instances.push(binned(
        Binned::new(polynomial(3, 9)?, 512)?,
        polynomial(3, 9)?,
        512,
    ));
    let read = |digits: &mut Digits| {
        let (offset, slope) = (digits.next(101), digits.next(100) + 1);
        move |key| (slope * key + offset) % 101 * 7 / 101
    };
    instances.push(Defined::new(
        AnyFamily::new(Binned::new(Linear::new(101)?, 7)?),
        [101, 7],
        0,
        read,
    ));
    follow(c, "scaling", "a family sent to bins", &instances)?;

    let field = BinaryField::new(10)?;
    let read = move |digits: &mut Digits| {
        let [offset, slopes @ ..] = [(); 7].map(|()| digits.next(1024));
        move |key: u64| {
            (0..6).fold(offset, |sum, at| {
                sum ^ field.mul(slopes[at], (key >> (10 * at)) % 1024)
            })
        }
    };
    let (bad, family) = (BadKeys::new(10)?, InnerProduct::new(10, 6)?);
    follow(
        c,
        "Carter and Wegman",
        "inner products",
        &[Defined::new(
            AnyFamily::new(family),
            [1 << 60, 1024],
            2,
            read,
        )],
    )?;
    by_rank(c, "Carter and Wegman", &family)?;

    // Entropy goes above the two digits of a bad key, and changes nothing else.
    let (plain, noisy, mut noise) = (bad.keys(0, &mut rng())?, bad.keys(13, &mut rng())?, rng());
    let cases = plain.iter().zip(noisy).map(|(&key, noisy)| {
        key < 1 << 20 && noisy == key + (noise.next_u64() % (1 << 13)) * (1 << 20)
    });
    let distinct = std::collections::HashSet::<_>::from_iter(&plain).len();
    c.claim("a bad set", "its keys, with and without entropy")
        .all(cases.chain([(bad.family(), bad.max_entropy_bits(), distinct) == (family, 40, 1024)]))
}

/// The bits and the order of each layer, and the width of their biased strings' field.
fn schedule(bins: u64, exponent: u32) -> (Vec<[u32; 2]>, usize) {
    let (total, mut layers) = (bins.ilog2(), Vec::<[u32; 2]>::new());
    let (log_log, budget) = (total.max(2).ilog2(), (exponent + 1) * total);
    while let left @ 1.. = total - layers.iter().map(|it| it[0]).sum::<u32>() {
        layers.push(match left > log_log.max(3) {
            true => [
                left / 4,
                budget.div_ceil((left / 4).max(2)).next_multiple_of(2),
            ],
            false => [left, (2 * budget).div_ceil(log_log)],
        });
    }
    (layers, (2 * (exponent + 1) * total.max(8) + 8) as usize)
}

pub(super) fn gradual(c: &mut Checker) -> Result<()> {
    let (mut instances, mut figures) = (Vec::new(), Figures::default());
    for (bins, exponent, t) in [
        (1 << 16, 1, 0),
        (1 << 32, 1, 0),
        (1000, 1, 3),
        (1 << 20, 3, 0),
        (3, 2, 0),
        (256, 1, 5),
        (1, 1, 0),
    ] {
        let mut family = Gradual::with_exponent(bins, exponent)?;
        let (layers, field_bits) = schedule(bins, exponent);
        figures.add(family.layers().len() as f64, layers.len());
        let mut parts = Vec::new();
        for (layer, &[bits, order]) in family.layers().iter().zip(&layers) {
            figures.add(layer.bits().into(), bits);
            figures.add(layer.order().into(), order);
            figures.add(layer.bias(), string_bias(field_bits, 64 * u64::from(order)));
            let family = AlmostIndependent::new(BinaryField::gf64(), order, field_bits)?;
            parts.insert(0, (family, bits));
        }
        if !bins.is_power_of_two() {
            parts[0].1 += 32;
        }
        let width: u32 = parts.iter().map(|it| it.1).sum();
        let added = Polynomial::new(t).ok();
        if t > 0 {
            family = family.augmented(t)?;
        }
        let read = move |digits: &mut Digits| {
            let functions = Vec::from_iter(
                parts
                    .iter()
                    .map(|(it, bits)| (next_member(it, digits), *bits)),
            );
            let added = added.map(|it| next_member(&it, digits));
            move |key| {
                let joined = functions.iter().rfold(0, |high, (it, bits)| {
                    (high << bits) + it.hash(key) % (1 << bits)
                });
                let sum =
                    u128::from(joined ^ added.as_ref().map_or(0, |it| it.hash(key))) % (1 << width);
                ((sum * u128::from(bins)) >> width) as u64
            }
        };
        instances.push(Defined::new(
            AnyFamily::new(family),
            [1 << 64, bins.into()],
            t * u32::from(bins.is_power_of_two()),
            read,
        ));
    }
    c.claim("Celis et al. Theorem 3.1", "gradual: its layers")
        .agrees([0.0; 2], figures)?;
    follow(c, "Celis et al. Theorem 3.1", "gradual", &instances)
}

/// An augmented family is affine in its polynomial, which ends the seed.
pub(super) fn augmented(c: &mut Checker) -> Result<()> {
    let plain = Gradual::new(1 << 16)?;
    by_rank(c, "Celis et al. §4.1", &plain.augmented(5)?)
}

/// What a tie adds to the family's min-wise `error`, for subsets of up to `replicas` of the `live` bins.
fn with_ties(error: f64, pair: Real, live: u64, replicas: u64) -> Real {
    let tied = |size: u64| (pair * (size * (live - size))).min(error) * choose(live, size);
    (1..=replicas).map(tied).fold(real(0.0), Real::max) + error
}

pub(super) fn placement(c: &mut Checker) -> Result<()> {
    let (mut cases, mut figures) = (Vec::new(), Figures::default());
    for (family, replicas, pair) in [
        (AnyFamily::new(polynomial(24, 30)?), 3, real(1) / (1 << 30)),
        (AnyFamily::new(Restricted::new(300, 70, 1e-4)?), 1, real(1)),
        (AnyFamily::new(Exact::new(300)?), 2, real(1)),
    ] {
        let seed = family.seed_space().sample(&mut rng());
        let size = family.keys().size() as u64;
        let function = family.from_seed(&seed)?;
        let mut placement = ConsistentPlacement::new(family.clone(), &seed, 100)?;
        cases.push(placement.place(0).is_none() && placement.guarantee(1).error().is_none());
        for bin in (0..100).rev() {
            cases.push(placement.add_bin(bin)? && !placement.add_bin(bin)?);
        }
        cases.extend((10..40).map(|bin| placement.remove_bin(bin) && !placement.remove_bin(bin)));
        let mut live = Vec::from_iter((0..10).chain(40..100));
        cases.push(placement.bins() == live && placement.add_bin(100).is_err());
        for key in [0, 77, size - 1, u64::MAX] {
            live.sort_by_key(|&bin| (function.hash((key % size + bin * (size / 100)) % size), bin));
            cases.push(placement.place(key) == Some(live[0]));
            cases.extend(
                [0, 5, 70, 71].map(|count| placement.replicas(key, count) == live[..count.min(70)]),
            );
        }
        let error = guarantee(&family, replicas, 70).error().unwrap_or(1.0);
        figures.add_error(
            &placement.guarantee(replicas),
            with_ties(error, pair, 70, replicas.into()),
        );
    }
    c.claim("Karger et al.", "placement, beside its definition")
        .all(cases)?;
    c.claim("Karger et al.", "placement: its error bound")
        .agrees([0.0, 2e-12], figures)
}
