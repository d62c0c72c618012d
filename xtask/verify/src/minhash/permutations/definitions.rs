//! The families of permutations beside their definitions.

use anyhow::{Context, Result};
use minwise_audit::Method;
use minwise_field::BinaryField;
use minwise_kwise::{
    AlmostIndependent, AnyFamily, DirectSum, Family, HashFunction, Property, SeedSpace, Truncated,
    Universe,
};
use minwise_minhash::permutations::{Exact, Permutation, Restricted, Sampled};
use num_bigint::BigUint;

use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{members, polynomial, rng, rng_from};
use crate::kwise::bounds::string_bias;
use crate::kwise::definitions::{Defined, follow};
use crate::kwise::seeds::Digits;
use crate::real::{Real, choose, real, two_to};

fn on_up_to(max_set_size: u64) -> Property {
    Property::MinWise { k: 1, max_set_size }
}

/// The next string of this `length`, half of it ones. Strings are numbered with one before zero.
fn next_string(digits: &mut Digits, length: u64) -> Vec<bool> {
    let mut ones = length.div_ceil(2);
    let mut number = digits.next_big(&choose(length, ones));
    let next_bit = |later: u64| {
        let with_one = ones
            .checked_sub(1)
            .map_or(BigUint::ZERO, |it| choose(later, it));
        let is_one = number < with_one;
        match is_one {
            true => ones -= 1,
            false => number -= with_one,
        }
        is_one
    };
    (0..length).rev().map(next_bit).collect()
}

/// A key's rank: the sizes of the front halves that it is not in.
fn exact_rank(strings: &[Vec<bool>], key_count: u64, key: u64) -> u64 {
    let (mut length, mut place, mut rank) = (key_count as usize, key as usize, 0);
    for string in strings {
        let alike = |end: usize| {
            string[..end]
                .iter()
                .filter(|&&it| it == string[place])
                .count()
        };
        rank += if string[place] {
            0
        } else {
            length - alike(length)
        };
        (length, place) = (alike(length), alike(place));
    }
    rank as u64
}

pub(crate) fn exact(c: &mut Checker) -> Result<()> {
    let (mut instances, mut cases) = (Vec::new(), Vec::new());
    for key_count in [2, 9, 150] {
        let family = Exact::new(key_count)?;
        let seed = family.seed_space().sample(&mut rng());
        cases.push(family.seed_of(&family.from_seed(&seed)?) == Some(seed));
        let read = move |digits: &mut Digits| {
            let lengths = std::iter::successors(Some(key_count), |it| Some(it.div_ceil(2)))
                .take_while(|&it| it > 1);
            let strings = Vec::from_iter(lengths.map(|it| next_string(digits, it)));
            move |key| exact_rank(&strings, key_count, key)
        };
        instances.push(Defined::new(
            AnyFamily::new(family),
            [key_count.into(); 2],
            1,
            read,
        ));
    }
    follow(c, "Broder et al. Theorem 2", "exact", &instances)?;
    // Half of the orders of four keys are members.
    let family = Exact::new(4)?;
    let tuples = (0..256).map(|it| [0, 2, 4, 6].map(|at| it >> at & 3));
    let orders = Vec::from_iter(tuples.filter_map(|it| Permutation::new(&it).ok()));
    cases.push(
        (
            orders.len(),
            orders.iter().filter_map(|it| family.seed_of(it)).count(),
        ) == (24, 12),
    );
    cases.push(family.seed_of(&Permutation::new(&[1, 0])?).is_none());
    // Fewer keys keep the guarantee. Fewer values and sums do not.
    let ([two, four], on_pairs) = ([1, 3].map(Universe::up_to), on_up_to(2));
    let kinds = [
        Truncated::new(family.clone(), two, four)?.guarantee(on_pairs),
        Truncated::new(family.clone(), four, two)?.guarantee(on_pairs),
        DirectSum::new(family.clone(), family)?.guarantee(on_pairs),
    ];
    c.claim(
        "Broder et al. Theorem 2",
        "exact: what is left of its guarantee in a combination",
    )
    .all([kinds.map(|it| it.kind()) == ["exact", "none", "none"]])?;
    c.claim("Broder et al. Theorem 2", "exact: a member's seed")
        .all(cases)
}

/// A level of Theorem 5's family: its functions, the bits that it keeps of them, and its error.
fn level(key_bits: u32, survivors: u32, budget: f64) -> Result<(AnyFamily, u32, Real)> {
    let half = survivors / 2;
    let crowding = |bits: u32| {
        real(choose(survivors.into(), (half + 1).into())) * (survivors - 1) / two_to(bits * half)
    };
    let least = (1..64)
        .find(|&it| crowding(it).high < budget)
        .context("no level")?;
    let mut best = (
        AnyFamily::new(polynomial(survivors, key_bits.max(least))?),
        least,
        crowding(least),
    );
    for bits in [least, least + 1] {
        let field = BinaryField::new(key_bits.max(bits))?;
        let distance = |it| {
            string_bias(it, (survivors * field.bits()).into()) * two_to(survivors * bits).sqrt() / 2
        };
        let error = |it| crowding(bits) + distance(it) * survivors;
        let bias_bits = (1..)
            .find(|&it| error(it).high <= budget)
            .context("no field")?;
        if 2 * bias_bits < best.0.seed_space().whole_bits() as usize {
            best = (
                AnyFamily::new(AlmostIndependent::new(field, survivors, bias_bits)?),
                bits,
                error(bias_bits),
            );
        }
    }
    Ok(best)
}

pub(crate) fn restricted(c: &mut Checker) -> Result<()> {
    let (mut cases, mut figures) = (Vec::new(), Figures::default());
    for (key_count, largest, error) in [
        (256_u64, 4_u32, 0.01),
        (5000, 21, 0.3),
        (100, 9, 1e-6),
        (40_000, 3, 0.7),
        (60_000, 6, 0.11),
    ] {
        let family = Restricted::new(key_count, largest.into(), error)?;
        let key_bits = (key_count - 1).ilog2() + 1;
        let levels = (0..largest.ilog2())
            .map(|at| level(key_bits, largest >> at, error / f64::from(largest.ilog2())));
        let levels = levels.collect::<Result<Vec<_>>>()?;
        figures.add_error(
            &family.guarantee(on_up_to(largest.into())),
            levels.iter().map(|it| it.2).sum::<Real>(),
        );
        figures.add_error(&family.guarantee(on_up_to(u64::from(largest) + 1)), 1.0);

        let space: SeedSpace = levels.iter().map(|it| it.0.seed_space()).product();
        let keys = Universe::up_to(key_count - 1);
        cases.push(
            (
                family.seed_space(),
                family.keys(),
                family.values(),
                family.independence(),
            ) == (space.clone(), keys, keys, 0),
        );
        let seed = space.sample(&mut rng());
        let functions = space.unpack(&seed, |seed| {
            Vec::from_iter(levels.iter().map(|it| (it.0.read(seed), it.1)))
        })?;
        let member = family.from_seed(&seed)?;
        let mut order = Vec::from_iter(0..key_count.min(500));
        order.sort_by_cached_key(|&key| {
            Vec::from_iter(
                functions
                    .iter()
                    .map(|(it, bits)| it.hash(key) % (1 << bits)),
            )
        });
        cases.push(
            order.is_sorted_by(|a, b| member.hash(*a) < member.hash(*b))
                && Permutation::new(member.ranks()).is_ok(),
        );
    }
    c.claim(
        "Broder et al. Theorem 5",
        "restricted, beside its definition",
    )
    .all(cases)?;
    c.claim("Broder et al. Theorem 5", "restricted: its error bound")
        .agrees([0.0, 2e-9], figures)
}

pub(crate) fn sampled(c: &mut Checker) -> Result<()> {
    let (source, mut figures, mut cases) =
        ("Broder et al. Theorem 4", Figures::default(), Vec::new());
    for (key_count, largest, error) in [(5, 5, 0.25), (8, 2, 0.5)] {
        let family = Sampled::draw(key_count, largest, error, 1e-3, &mut rng())?;
        let pairs: BigUint = (1..=largest)
            .map(|size| choose(key_count, size) * size)
            .sum();
        let size = (real(pairs) * 2 / 1e-3).ln() * 3 * largest / error / error;
        figures.add(
            family.seed_space().count().context("no count")? as f64,
            size.value().ceil(),
        );
        figures.add_error(&family.guarantee(on_up_to(largest)), 1.0);

        let (member, family) = (family.from_seed(&7.into())?, family.verify()?);
        let sets = super::subsets(key_count, 2..=largest as u32);
        let errors = sets.map(|keys| {
            Ok(
                minwise_audit::fairness(&family, &keys, 1, Method::Exhaustive)?
                    .error()
                    .value(),
            )
        });
        let worst = errors
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .fold(0.0, f64::max);
        figures.add_error(&family.guarantee(on_up_to(largest)), worst);
        figures.add_error(
            &family.guarantee(on_up_to(largest + 1)),
            if largest == key_count { worst } else { 1.0 },
        );
        let first = members(&family)?
            .iter()
            .position(|it| *it == member)
            .map(|it| (it as u64).into());
        cases.push(family.seed_of(&member) == first && family.independence() == 0);
        cases.push([family.keys().size(), family.values().size()] == [key_count.into(); 2]);
    }
    c.claim(source, "sampled: its size, and its enumerated error")
        .agrees([0.0; 2], figures)?;
    c.claim(source, "sampled: its ranges, and a member's seed")
        .all(cases)?;

    // Pearson's statistic has a mean of 23 and a standard deviation of 6.8.
    let all = members(&Sampled::draw(4, 4, 0.1, 1e-3, &mut rng_from(2))?)?;
    let mut counts = [0.0; 256];
    all.iter().for_each(|it| {
        counts[it
            .ranks()
            .iter()
            .fold(0, |sum, &rank| 4 * sum + rank as usize)] += 1.0
    });
    let statistic =
        counts.iter().map(|it| it * it).sum::<f64>() * 24.0 / all.len() as f64 - all.len() as f64;
    c.claim(
        source,
        format!("{} draws of an order of 4 keys: χ²", all.len()),
    )
    .at_most(70.0, Observed::sampled(statistic))
}
