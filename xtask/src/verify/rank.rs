//! Independence at full size, exactly.
//!
//! Suppose that a family's values are an affine function, over GF(2), of some part of its seed, whatever
//! the rest is. Then the values of t keys are uniform on an affine space, and they are independent exactly
//! when that space has full rank. The rank is found from the real `hash_many` on random seeds. A full rank
//! is then certain; a full space is missed once in 2^40 times.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use minwise_field::bits;
use minwise_field::{BinaryField, LinearMap, PrimeField};
use minwise_kwise::{
    Concatenation, DirectSum, Family, HashFunction, Linear, MixedTabulation, MultiplyShift,
    Polynomial, Seed, Tabulation,
};
use num_bigint::BigUint;
use rand_core::Rng;

use super::checker::{Checker, Observed};
use super::{cut, polynomial, rng};
use crate::parallel;

/// So many more random vectors than a space has dimensions span it, but for one time in 2^40.
const SPARE_SEEDS: usize = 40;
const MERSENNE: u64 = (1 << 61) - 1;

/// A family, with all of its seed fixed at random but for the `part` in which it is affine.
pub(super) struct Slice<'a, F> {
    family: &'a F,
    /// The words of the whole seed.
    base: Vec<u64>,
    part: Range<usize>,
    seed_bits: usize,
    value_bits: usize,
}

impl<'a, F: Family + Sync> Slice<'a, F> {
    /// `part` is cut off at the seed's length.
    pub(super) fn new(family: &'a F, part: Range<usize>) -> Result<Self> {
        let seed_bits = family.seed_space().string_bits().context("no bit string")? as usize;
        let mut rng = rng();
        Ok(Self {
            family,
            base: Vec::from_iter((0..seed_bits.div_ceil(64)).map(|_| rng.next_u64())),
            part: part.start..part.end.min(seed_bits),
            seed_bits,
            value_bits: family.values().bits().context("no bit strings")? as usize,
        })
    }

    /// The values of `keys`, once the random changes with these `numbers` are all added to the seed.
    fn values(&self, numbers: &[u64], keys: &[u64]) -> Result<Vec<u64>> {
        let mut words = self.base.clone();
        for &number in numbers {
            let mut rng = super::rng_from(number);
            for (at, word) in words.iter_mut().enumerate() {
                let below =
                    |bit: usize| ((1_u128 << bit.saturating_sub(64 * at).min(64)) - 1) as u64;
                *word ^= rng.next_u64() & below(self.part.end) & !below(self.part.start);
            }
        }
        let seed = Seed::from(bits::from_words(&words, self.seed_bits).as_bitslice());
        let (function, mut values) = (self.family.from_seed(&seed)?, vec![0; keys.len()]);
        function.hash_many(keys, &mut values);
        let one = numbers.iter().sum::<u64>() as usize % keys.len();
        ensure!(
            function.hash(keys[one]) == values[one],
            "hash_many differs from hash"
        );
        Ok(values)
    }

    fn check_affine(&self, keys: &[u64]) -> Result<()> {
        for (a, b) in [(2, 3), (4, 5), (6, 7)] {
            let mut sum = vec![0; keys.len()];
            for numbers in [&[][..], &[a], &[b], &[a, b]] {
                bits::xor_words(&mut sum, &self.values(numbers, keys)?);
            }
            ensure!(
                sum.iter().all(|&it| it == 0),
                "{} is not affine in its seed",
                self.family.name()
            );
        }
        Ok(())
    }

    /// The least rank of the values of any of the `sets`, which are of one size.
    fn least_rank(&self, sets: &[Vec<u64>]) -> Result<usize> {
        let (keys, size) = (sets.concat(), sets[0].len());
        self.check_affine(&keys)?;
        let (origin, full) = (self.values(&[], &keys)?, size * self.value_bits);
        let change = |number| {
            let mut values = self.values(&[number], &keys)?;
            bits::xor_words(&mut values, &origin);
            Ok(values)
        };
        let changes = parallel::each(2..(2 + full + SPARE_SEEDS) as u64, &change)?;
        let rank = |set: u64| {
            let of_set = changes.iter().map(|it| &it[set as usize * size..][..size]);
            let rows = of_set.map(|values| bits::from_elements(values, self.value_bits));
            Ok(LinearMap::from_rows(full, rows).rank())
        };
        let ranks = parallel::each(0..sets.len() as u64, &rank)?;
        ranks.into_iter().min().context("no set")
    }

    /// Sets of `size` keys: a subspace of the low bits, one of the high bits, and scattered ones.
    fn hard_sets(&self, size: u32) -> Result<Vec<Vec<u64>>> {
        let key_bits = self
            .family
            .keys()
            .bits()
            .context("keys are no bit strings")?;
        // An odd multiplier keeps keys apart.
        let spreads = [1, 1 << (key_bits - 1 - size.ilog2()), 0x9E37_79B9_7F4A_7C15];
        let key = |at: u64, spread| self.family.keys().reduce(at.wrapping_mul(spread));
        let set = |spread| (0..size.into()).map(|at| key(at, spread)).collect();
        Ok(spreads.map(set).into())
    }

    /// The family is as independent as it says, and no bit of a key is ignored.
    pub(super) fn check(&self, c: &mut Checker, source: &str) -> Result<()> {
        let (name, t) = (self.family.name(), self.family.independence());
        let rank = self.least_rank(&self.hard_sets(t)?)?;
        c.claim(source, format!("{name}: least rank on {t} keys"))
            .at_least(
                (t as usize * self.value_bits) as f64,
                Observed::computed(rank as f64),
            )?;
        let key = self.family.keys().reduce(rng().next_u64());
        let key_bits = 0..self.family.keys().bits().unwrap_or(0);
        let rank = self.least_rank(&Vec::from_iter(
            key_bits.map(|bit| vec![key, key ^ 1 << bit]),
        ))?;
        c.claim(source, format!("{name}: least rank on keys a bit apart"))
            .at_least(
                2.0 * self.value_bits as f64,
                Observed::computed(rank as f64),
            )
    }

    /// A control: the family is not `t`-wise independent on the `sets`.
    fn fall_short(&self, c: &mut Checker, sets: &[Vec<u64>]) -> Result<()> {
        let (name, t) = (self.family.name(), sets[0].len());
        let rank = Observed::computed(self.least_rank(sets)? as f64);
        c.control(format!("{name}: least rank on {t} keys"))
            .at_least((t * self.value_bits) as f64, rank)
    }
}

/// The whole of a seed.
pub(super) const ALL: Range<usize> = 0..usize::MAX;

pub(super) fn binary_families(c: &mut Checker) -> Result<()> {
    // The tuned path differs with the degree and the field.
    for t in [2, 5, 13, 16, 32] {
        Slice::new(&Polynomial::new(t)?, ALL)?.check(c, "Wegman–Carter")?;
    }
    Slice::new(&Polynomial::over(BinaryField::new(40)?, 13)?, ALL)?.check(c, "Wegman–Carter")?;
    let twelve = Polynomial::new(12)?;
    let twelve = Slice::new(&twelve, ALL)?;
    twelve.fall_short(c, &twelve.hard_sets(13)?)?;

    let simple = Tabulation::new(64, 64, 8)?;
    Slice::new(&simple, ALL)?.check(c, "simple tabulation")?;
    Slice::new(&Tabulation::new(30, 40, 11)?, ALL)?.check(c, "simple tabulation")?;
    Slice::new(&simple, ALL)?.fall_short(c, &[vec![0, 1, 1 << 56, 1 << 56 | 1]])?;
    let first_tables = 0..simple.seed_space().whole_bits() as usize;
    Slice::new(&MixedTabulation::new(simple, 4)?, first_tables)?.check(c, "Dahlgaard et al.")?;

    let default = Polynomial::default();
    Slice::new(&DirectSum::new(Polynomial::new(3)?, default)?, ALL)?.check(c, "direct sum")?;
    Slice::new(&cut(default, 20)?, ALL)?.check(c, "truncation")?;
    let halves = Concatenation::new(polynomial(5, 32)?, polynomial(7, 32)?)?;
    Slice::new(&halves, ALL)?.check(c, "concatenation")
}

/// These are not linear over GF(2). Each is compared with the formula of which its independence is
/// proved, worked out in big numbers from the digits of the seed.
pub(super) fn integer_families(c: &mut Checker) -> Result<()> {
    let power = |bits: u32| BigUint::from(1_u8) << bits;
    for (key_bits, value_bits) in [(64, 64), (64, 20), (33, 64)] {
        let modulus = power(key_bits + value_bits);
        let formula = |seed: &BigUint, key: u64| {
            let (multiplier, offset) = (seed / &modulus, seed % &modulus);
            ((multiplier * key + offset) % &modulus) >> key_bits
        };
        follows(
            c,
            "Dietzfelbinger",
            &MultiplyShift::new(key_bits, value_bits)?,
            formula,
        )?;
    }
    // The second is the greatest prime below 2^64.
    for prime in [MERSENNE, u64::MAX - 58] {
        let line = |seed: &BigUint, key: u64| ((seed / prime + 1_u8) * key + seed) % prime;
        follows(c, "Broder et al. §4", &Linear::new(prime)?, line)?;
        let field = PrimeField::new(prime)?;
        let sum_of_powers = |seed: &BigUint, key: u64| {
            let modulus = BigUint::from(prime);
            let term = |i: u32| seed / modulus.pow(i) % prime * BigUint::from(key).pow(i);
            (0..13).map(term).sum::<BigUint>() % prime
        };
        follows(
            c,
            "Wegman–Carter",
            &Polynomial::over(field, 13)?,
            sum_of_powers,
        )?;
    }
    Ok(())
}

fn follows(
    c: &mut Checker,
    source: &str,
    family: &impl Family,
    formula: impl Fn(&BigUint, u64) -> BigUint,
) -> Result<()> {
    let (mut rng, universe) = (rng(), family.keys());
    let random = (0..30).map(|_| universe.reduce(rng.next_u64()));
    let keys = Vec::from_iter(random.chain([0, 1, universe.largest()]));
    let (mut wrong, mut values) = (0, vec![0; keys.len()]);
    for _ in 0..c.samples(20) {
        let seed = family.seed_space().sample(&mut rng);
        let number = BigUint::parse_bytes(seed.to_string().as_bytes(), 16).context("no seed")?;
        family.from_seed(&seed)?.hash_many(&keys, &mut values);
        let differs = |&(&key, &value): &(&u64, &u64)| formula(&number, key) != value.into();
        wrong += keys.iter().zip(&values).filter(differs).count();
    }
    c.claim(source, format!("{}: values off its formula", family.name()))
        .at_most(0.0, Observed::computed(wrong as f64))
}
