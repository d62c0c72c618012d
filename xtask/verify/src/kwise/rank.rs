//! Independence at full size, exactly.
//!
//! Suppose that a family's values are an affine function, over GF(2), of some part of its seed, whatever
//! the rest is. Then the values of t keys are uniform on an affine space, and they are independent exactly
//! when that space has full rank. The rank is found from the real `hash_many` on random seeds. A full rank
//! is then certain; a full space is missed once in 2^40 times.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use minwise_field::bits;
use minwise_field::{BinaryField, LinearMap};
use minwise_kwise::{
    Concatenation, DirectSum, Family, HashFunction, MixedTabulation, PerBucket, Polynomial, Seed,
    Tabulation,
};
use rand_core::Rng;

use crate::checker::{Checker, Depth, Observed};
use crate::instances::{cut, polynomial, rng};
use crate::parallel;

/// So many more random vectors than a space has dimensions span it, but for one time in 2^40.
const SPARE_SEEDS: usize = 40;

/// A family, with all of its seed fixed at random but for the `part` in which it is affine.
pub(crate) struct Slice<'a, F> {
    family: &'a F,
    /// The words of the whole seed.
    base: Vec<u64>,
    part: Range<usize>,
    seed_bits: usize,
    value_bits: usize,
}

impl<'a, F: Family + Sync> Slice<'a, F> {
    /// `part` is cut off at the seed's length.
    pub(crate) fn new(family: &'a F, part: Range<usize>) -> Result<Self> {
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
            let mut rng = crate::instances::rng_from(number);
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
    pub(crate) fn check(&self, c: &mut Checker, source: &str) -> Result<()> {
        let (name, t) = (self.family.name(), self.family.independence());
        // The work grows as t³, so a quick run spares itself the subspaces when t is large.
        let spared = if t > 40 && c.depth == Depth::Quick {
            2
        } else {
            0
        };
        let rank = self.least_rank(&self.hard_sets(t)?[spared..])?;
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
pub(crate) const ALL: Range<usize> = 0..usize::MAX;

pub(crate) fn binary_families(c: &mut Checker) -> Result<()> {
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
    let buckets = PerBucket::new(cut(Polynomial::new(3)?, 2)?, Polynomial::new(5)?)?;
    Slice::new(&buckets, 3 * 64..ALL.end)?.check(c, "one function a bucket")?;
    let halves = Concatenation::new(polynomial(5, 32)?, polynomial(7, 32)?)?;
    Slice::new(&halves, ALL)?.check(c, "concatenation")
}
