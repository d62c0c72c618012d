//! Each family beside the formula of which its guarantee is proved, worked out from the digits of the seed.
//!
//! For multiply-shift and the prime fields, which are not linear over GF(2), this stands in the place of a rank.

use std::rc::Rc;

use anyhow::Result;
use minwise_field::{BinaryField, Field, PrimeField, WideField};
use minwise_kwise::{
    AlmostIndependent, AnyFamily, Concatenation, Custom, DirectSum, Family, Fingerprinter,
    HashFunction, Linear, MixedTabulation, Mixer, MultiplyShift, PerBucket, Polynomial,
    PolynomialFunction, Seed, SeedSpace, Shift, SmallBias, Tabulation, Truncated, Universe,
};
use num_bigint::BigUint;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::seeds::Digits;
use crate::checker::Checker;
use crate::instances::{random_words, rng, rng_from};

const MERSENNE: u64 = (1 << 61) - 1;

/// It is given only keys that the family has.
type Function = Box<dyn Fn(u64) -> u64>;

/// A family, and what it should be.
#[derive(Clone)]
pub(crate) struct Defined {
    family: AnyFamily,
    /// The numbers of keys and of values.
    ranges: [u128; 2],
    independence: u32,
    shift: Option<Shift>,
    read: Rc<dyn Fn(&mut Digits) -> Function>,
}

impl Defined {
    pub(crate) fn new<H: Fn(u64) -> u64 + 'static>(
        family: AnyFamily,
        ranges: [u128; 2],
        independence: u32,
        read: impl Fn(&mut Digits) -> H + 'static,
    ) -> Self {
        let read = Rc::new(move |digits: &mut Digits| Box::new(read(digits)) as Function);
        Self {
            family,
            ranges,
            independence,
            shift: None,
            read,
        }
    }

    fn shifted(self, shift: Shift) -> Self {
        Self {
            shift: Some(shift),
            ..self
        }
    }

    /// There are more keys than fit into one batch, and most are beyond the range of a small family.
    fn cases(&self) -> Result<Vec<bool>> {
        let (family, space) = (&self.family, self.family.seed_space());
        let keys = [
            random_words(&mut rng(), 300),
            vec![0, 1, family.keys().largest()],
        ]
        .concat();
        let declared = (
            [family.keys().size(), family.values().size()],
            family.independence(),
            family.shift(),
        );
        let mut cases = vec![declared == (self.ranges, self.independence, self.shift)];
        for number in 0..3 {
            let mut digits = Digits::of(&space.sample(&mut rng_from(number)))?;
            let function = family.sample(&mut rng_from(number));
            let defined = (self.read)(&mut digits);
            let mut values = vec![1; keys.len()];
            function.hash_many(&keys, &mut values);
            cases.push(digits.fill(&space));
            let is_right = |(&key, value)| {
                [function.hash(key), value]
                    == [defined((u128::from(key) % self.ranges[0]) as u64); 2]
            };
            cases.extend(keys.iter().zip(values).map(is_right));
        }
        Ok(cases)
    }
}

/// One row, for several instances of a construction.
pub(crate) fn follow(
    c: &mut Checker,
    source: &str,
    what: &str,
    instances: &[Defined],
) -> Result<()> {
    let cases = instances
        .iter()
        .map(Defined::cases)
        .collect::<Result<Vec<_>>>()?;
    c.claim(source, format!("{what}, beside its definition"))
        .all(cases.concat())
}

fn polynomial(field: impl Field + Send + Sync + 'static, t: u32) -> Result<Defined> {
    let size = u128::from(field.max_element()) + 1;
    let read = move |digits: &mut Digits| {
        let coefficients = Vec::from_iter((0..t).map(|_| digits.next(size)));
        move |key| {
            coefficients
                .iter()
                .rfold(0, |sum, &it| field.add(field.mul(sum, key), it))
        }
    };
    let shift = if size.is_power_of_two() {
        Shift::XOR
    } else {
        Shift::MODULAR
    };
    Ok(Defined::new(
        AnyFamily::new(Polynomial::over(field, t)?),
        [size; 2],
        t,
        read,
    )
    .shifted(shift.leading()))
}

fn linear(prime: u64) -> Result<Defined> {
    let size = u128::from(prime);
    let read = move |digits: &mut Digits| {
        let [offset, slope] = [digits.next(size), digits.next(size - 1) + 1].map(u128::from);
        move |key| ((slope * u128::from(key) + offset) % size) as u64
    };
    Ok(
        Defined::new(AnyFamily::new(Linear::new(prime)?), [size; 2], 1, read)
            .shifted(Shift::MODULAR.leading()),
    )
}

fn multiply_shift(key_bits: u32, value_bits: u32) -> Result<Defined> {
    let read = move |digits: &mut Digits| {
        let modulus = BigUint::from(1_u8) << (key_bits + value_bits);
        let [offset, multiplier] = [(); 2].map(|()| digits.next_big(&modulus));
        move |key: u64| {
            (((&multiplier * key + &offset) % &modulus) >> key_bits)
                .iter_u64_digits()
                .sum()
        }
    };
    let family = AnyFamily::new(MultiplyShift::new(key_bits, value_bits)?);
    Ok(Defined::new(family, [1 << key_bits, 1 << value_bits], 2, read).shifted(Shift::MODULAR))
}

fn tabulation(key_bits: u32, value_bits: u32, character_bits: u32) -> Result<Defined> {
    let read = move |digits: &mut Digits| {
        let starts = (0..key_bits).step_by(character_bits as usize);
        let mut table = |size: u64| Vec::from_iter((0..size).map(|_| digits.next(1 << value_bits)));
        let tables =
            Vec::from_iter(starts.map(|at| (at, table(1 << character_bits.min(key_bits - at)))));
        move |key: u64| {
            tables.iter().fold(0, |sum, (at, table)| {
                sum ^ table[(key >> at) as usize % table.len()]
            })
        }
    };
    let family = AnyFamily::new(Tabulation::new(key_bits, value_bits, character_bits)?);
    let independence = if key_bits > character_bits {
        3
    } else {
        1 << key_bits
    };
    Ok(
        Defined::new(family, [1 << key_bits, 1 << value_bits], independence, read)
            .shifted(Shift::XOR),
    )
}

fn mixed_tabulation() -> Result<Defined> {
    let parts = [
        tabulation(30, 40, 5)?,
        tabulation(30, 15, 5)?,
        tabulation(15, 40, 5)?,
    ];
    let read = move |digits: &mut Digits| {
        let [simple, deriving, derived] = parts.each_ref().map(|it| (it.read)(digits));
        move |key| simple(key) ^ derived(deriving(key))
    };
    let family = AnyFamily::new(MixedTabulation::new(Tabulation::new(30, 40, 5)?, 3)?);
    Ok(Defined::new(family, [1 << 30, 1 << 40], 3, read).shifted(Shift::XOR))
}

fn mixer() -> Defined {
    let read = |digits: &mut Digits| {
        let seed = digits.next(1 << 64);
        // That generator adds this number before it mixes.
        move |key: u64| {
            SplitMix64::seed_from_u64((key ^ seed).wrapping_sub(0x9E37_79B9_7F4A_7C15)).next_u64()
        }
    };
    Defined::new(AnyFamily::new(Mixer::new()), [1 << 64; 2], 1, read)
}

fn small_bias(field_bits: usize, length: u64) -> Result<Defined> {
    let field = WideField::new(field_bits)?;
    let read = move |digits: &mut Digits| {
        let widths = || {
            (0..field_bits)
                .step_by(64)
                .map(|at| (field_bits - at).min(64))
        };
        let [a, b] = [(); 2].map(|()| Vec::from_iter(widths().map(|it| digits.next(1 << it))));
        move |key: u64| {
            let (power, bit) = (key / field_bits as u64, key as usize % field_bits);
            field.mul(&b, &field.pow(&a, power))[bit / 64] >> (bit % 64) & 1
        }
    };
    let independence = if length <= field_bits as u64 {
        length as u32
    } else {
        0
    };
    let family = AnyFamily::new(SmallBias::new(field_bits, length)?);
    Ok(Defined::new(family, [length.into(), 2], independence, read))
}

fn almost_independent(bits: u32, t: u32, field_bits: usize) -> Result<Defined> {
    let field = BinaryField::new(bits)?;
    let string = small_bias(field_bits, (t * bits).into())?;
    let independence = t * u32::from(string.independence > 0);
    let read = move |digits: &mut Digits| {
        let (bit, width) = ((string.read)(digits), u64::from(bits));
        let coefficient = |i: u64| (0..width).map(|at| bit(i * width + at) << at).sum();
        let coefficients = Vec::from_iter((0..t.into()).map(coefficient));
        move |key| field.evaluate(&coefficients, key)
    };
    let family = AnyFamily::new(AlmostIndependent::new(field, t, field_bits)?);
    Ok(Defined::new(family, [1 << bits; 2], independence, read))
}

pub(super) fn families(c: &mut Checker) -> Result<()> {
    // The greatest prime below 2^64.
    let last_prime = u64::MAX - 58;
    let polynomials = [
        Defined {
            family: AnyFamily::new(Polynomial::default()),
            ..polynomial(BinaryField::gf64(), 13)?
        },
        polynomial(BinaryField::gf64(), 454)?,
        polynomial(BinaryField::new(20)?, 5)?,
        polynomial(PrimeField::new(MERSENNE)?, 13)?,
        polynomial(PrimeField::new(last_prime)?, 13)?,
    ];
    follow(c, "Wegman–Carter", "polynomial", &polynomials)?;
    follow(
        c,
        "Broder et al. §4",
        "linear",
        &[linear(101)?, linear(MERSENNE)?, linear(last_prime)?],
    )?;
    let shifts = [
        multiply_shift(64, 64)?,
        multiply_shift(64, 20)?,
        multiply_shift(33, 64)?,
    ];
    follow(c, "Dietzfelbinger", "multiply-shift", &shifts)?;
    let tables = [
        tabulation(64, 64, 8)?,
        tabulation(20, 9, 8)?,
        tabulation(30, 40, 7)?,
        tabulation(5, 3, 5)?,
    ];
    follow(c, "simple tabulation", "tabulation", &tables)?;
    follow(
        c,
        "Dahlgaard et al.",
        "mixed-tabulation",
        &[mixed_tabulation()?],
    )?;
    follow(c, "SplitMix64", "mixer", &[mixer()])?;
    follow(
        c,
        "Alon et al.",
        "a small-bias string",
        &[
            small_bias(70, 1 << 40)?,
            small_bias(9, 100)?,
            small_bias(9, 9)?,
        ],
    )?;
    follow(
        c,
        "Naor–Naor, Celis et al. Corollary 2.3.1, Broder et al. Proposition 1",
        "almost-independent",
        &[
            almost_independent(64, 13, 17)?,
            almost_independent(5, 3, 15)?,
        ],
    )
}

/// Two functions on their common keys, joined value by value.
fn both(
    family: AnyFamily,
    [a, b]: [&Defined; 2],
    values: u128,
    t: u32,
    join: fn(u128, u128, u128) -> u128,
) -> Defined {
    let (reads, radix) = ([a.read.clone(), b.read.clone()], a.ranges[1]);
    Defined::new(
        family,
        [a.ranges[0].min(b.ranges[0]), values],
        t,
        move |digits| {
            let [first, second] = reads.each_ref().map(|read| read(digits));
            move |key| join(first(key).into(), second(key).into(), radix) as u64
        },
    )
}

fn sum(a: &Defined, b: &Defined) -> Result<Defined> {
    let family = AnyFamily::new(DirectSum::new(a.family.clone(), b.family.clone())?);
    let add = |x, y, size: u128| {
        if size.is_power_of_two() {
            x ^ y
        } else {
            (x + y) % size
        }
    };
    Ok(both(
        family,
        [a, b],
        a.ranges[1],
        a.independence.max(b.independence),
        add,
    ))
}

fn concatenation(a: &Defined, b: &Defined) -> Result<Defined> {
    let family = AnyFamily::new(Concatenation::new(a.family.clone(), b.family.clone())?);
    let values = a.ranges[1] * b.ranges[1];
    let t = a.independence.min(b.independence);
    Ok(both(family, [a, b], values, t, |low, high, radix| {
        low + radix * high
    }))
}

fn truncated(of: &Defined, ranges: [u128; 2]) -> Result<Defined> {
    let [keys, values] = ranges.map(|it| Universe::up_to((it - 1) as u64));
    let family = AnyFamily::new(Truncated::new(of.family.clone(), keys, values)?);
    let read = of.read.clone();
    Ok(Defined::new(
        family,
        ranges,
        of.independence,
        move |digits| {
            let function = read(digits);
            move |key| (u128::from(function(key)) % ranges[1]) as u64
        },
    ))
}

/// `family` is that of `bucket`, with its own type and so with its own way to hash a batch.
fn per_bucket<F>(allocation: &Defined, bucket: &Defined, family: F) -> Result<Defined>
where
    F: Family<Function: Send + Sync + 'static> + Send + Sync + 'static,
{
    let family = AnyFamily::new(PerBucket::new(allocation.family.clone(), family)?);
    let ranges = [allocation.ranges[0].min(bucket.ranges[0]), bucket.ranges[1]];
    let (allocation, read) = (allocation.clone(), bucket.read.clone());
    let defined = Defined::new(family, ranges, bucket.independence, move |digits| {
        let choose = (allocation.read)(digits);
        let table = Vec::from_iter((0..allocation.ranges[1]).map(|_| read(digits)));
        move |key| table[choose(key) as usize](key)
    });
    Ok(defined.shifted(Shift::XOR))
}

pub(super) fn combinators(c: &mut Checker) -> Result<()> {
    let wide = polynomial(BinaryField::gf64(), 5)?;
    let narrow = polynomial(BinaryField::new(20)?, 3)?;
    let (table, shifts) = (tabulation(30, 20, 6)?, multiply_shift(40, 20)?);
    let sums = [
        sum(&wide, &mixer())?.shifted(Shift::XOR.leading()),
        sum(&shifts, &narrow)?.shifted(Shift::XOR),
        sum(&shifts, &shifts)?,
        sum(&linear(7)?, &polynomial(PrimeField::new(7)?, 3)?)?.shifted(Shift::MODULAR.leading()),
    ];
    follow(c, "direct sum", "a sum", &sums)?;
    let sextets = concatenation(&linear(3)?, &linear(2)?)?;
    follow(
        c,
        "concatenation",
        "a pair",
        &[
            concatenation(&table, &shifts)?,
            concatenation(&linear(101)?, &narrow)?,
        ],
    )?;
    let cuts = [
        truncated(&wide, [1000, 1 << 9])?.shifted(Shift::XOR),
        truncated(&wide, [1 << 9, 1 << 64])?.shifted(Shift::XOR.leading()),
        truncated(&sextets, [2, 3])?,
    ];
    follow(c, "truncation", "fewer keys and values", &cuts)?;
    let eighths = multiply_shift(64, 3)?;
    let tables = [
        per_bucket(&eighths, &wide, Polynomial::new(5)?)?,
        per_bucket(&eighths, &table, Tabulation::new(30, 20, 6)?)?,
    ];
    follow(c, "one function a bucket", "a table of functions", &tables)
}

pub(super) fn own_functions(c: &mut Checker) -> Result<()> {
    let custom = Custom::new("own", SeedSpace::with_bits(6), |seed| {
        let table = [seed.word(3), seed.word(3)];
        move |key| table[key as usize % 2]
    });
    let custom = custom
        .with_keys(Universe::up_to(1))
        .with_values(Universe::up_to(7))
        .with_independence(2);
    let read = |digits: &mut Digits| {
        let table = [digits.next(8), digits.next(8)];
        move |key| table[key as usize]
    };
    follow(
        c,
        "a closure",
        "a family of one's own",
        &[Defined::new(AnyFamily::new(custom), [2, 8], 2, read)],
    )?;

    let functions = [
        Polynomial::new(3)?,
        Polynomial::over(BinaryField::new(20)?, 3)?,
    ]
    .map(|it| it.sample(&mut rng()));
    let mut values = [0; 2];
    PolynomialFunction::hash_each(&functions.each_ref(), &[u64::MAX; 2], &mut values);
    c.claim("one function a key", "polynomials over unlike fields")
        .all([values == functions.map(|it| it.hash(u64::MAX))])
}

pub(super) fn fingerprints(c: &mut Checker) -> Result<()> {
    let field = BinaryField::gf64();
    let [a, b] = [rng_from(2).next_u64(), rng_from(3).next_u64()];
    let at =
        |a, b| Fingerprinter::seed_space().unpack(&Seed::from_words(&[a, b]), Fingerprinter::read);
    let (fingerprinter, words) = (at(a, b)?, random_words(&mut rng(), 70));
    let sequence = |part: &[u64]| field.evaluate(&Vec::from_iter(part.iter().rev().copied()), b);
    let mut cases = Vec::new();
    for n in (0..=20).chain([69, 70, 71]) {
        let mut found = vec![7];
        fingerprinter.ngrams(&words, n, &mut found);
        let expected = words.windows(n.max(1)).filter(|_| n > 0).map(sequence);
        cases.push(std::iter::once(7).chain(expected).eq(found));
    }
    let (mut strings, mut spans) = (vec![7], vec![7]);
    fingerprinter.strings(&["ab", "b"], &mut strings);
    fingerprinter.spans(b"ab", &[0..2, 1..2], &mut spans);
    let expected = [7, field.mul(0x01_62_61, a), field.mul(0x01_62, a)];
    cases.extend([
        strings == expected && spans == expected && fingerprinter.string("ab") == expected[1],
        fingerprinter.sequence(&words) == sequence(&words),
        Fingerprinter::sample(&mut rng()) == at(words[0], words[1])?,
        at(a, 0xFFFF)?.is_degenerate()
            && at(0xFFFF, b)?.is_degenerate()
            && !at(a, 1 << 16)?.is_degenerate(),
    ]);
    c.claim("Schwartz–Zippel", "fingerprints, beside their definition")
        .all(cases)
}
