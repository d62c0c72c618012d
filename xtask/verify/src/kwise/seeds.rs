//! Seeds are the numbers that they are said to be, and are drawn and taken apart without loss.

use std::collections::HashMap;

use anyhow::{Context, Result};
use minwise_field::bits;
use minwise_kwise::{Seed, SeedChoice, SeedSpace, Shift, Universe};
use num_bigint::BigUint;
use rand_core::Rng;

use crate::checker::Checker;
use crate::instances::{rng, rng_from};
use crate::real::real;

/// A seed as a numeral in mixed radix, lowest digit first.
pub(crate) struct Digits {
    rest: BigUint,
    /// The product of the radixes so far.
    taken: BigUint,
}

impl Digits {
    pub(crate) fn of(seed: &Seed) -> Result<Self> {
        let rest = BigUint::parse_bytes(seed.to_string().as_bytes(), 16).context("no seed")?;
        Ok(Self {
            rest,
            taken: 1_u8.into(),
        })
    }

    pub(crate) fn next_big(&mut self, radix: &BigUint) -> BigUint {
        let rest = &self.rest / radix;
        self.taken *= radix;
        let digit = &self.rest - &rest * radix;
        self.rest = rest;
        digit
    }

    pub(crate) fn next(&mut self, radix: u128) -> u64 {
        self.next_big(&radix.into()).iter_u64_digits().sum()
    }

    /// Whether the digits that were taken are just those of `space`.
    pub(crate) fn fill(&self, space: &SeedSpace) -> bool {
        let last = &self.taken - 1_u8;
        let top = &self.taken >> self.taken.bits().saturating_sub(60);
        let length = real(top).log2() + self.taken.bits().saturating_sub(60);
        space.contains(&seed(&last))
            && !space.contains(&seed(&self.taken))
            && space.whole_bits() == last.bits()
            && space.string_bits() == (self.taken.count_ones() == 1).then_some(last.bits())
            && space.count() == self.taken.clone().try_into().ok()
            && (space.bits() - length.value()).abs() < 1e-9
    }
}

fn seed(number: &BigUint) -> Seed {
    Seed::from_bytes(&number.to_bytes_le())
}

pub(super) fn spaces(c: &mut Checker) -> Result<()> {
    let of = |count: u128| SeedSpace::of(Universe::up_to((count - 1) as u64));
    let (radixes, mut cases) = ([1, 12, 1 << 64, 101, 1 << 7, (1 << 61) - 1, 6], Vec::new());
    let triple = of(20).pow(3);
    let space = radixes.map(of).into_iter().product::<SeedSpace>()
        * triple.clone()
        * SeedSpace::with_bits(200);
    for number in 0..20 {
        let drawn = SeedChoice::Expanded(number).resolve(&space);
        let mut digits = Digits::of(&drawn)?;
        let is_read_right = space.unpack(&drawn, |reader| {
            radixes
                .iter()
                .all(|&it| reader.choose(Universe::up_to((it - 1) as u64)) == digits.next(it))
                && reader.seed(&triple) == digits.next(8000).into()
                && reader.word(3) == digits.next(8)
                && reader.words(97) == [digits.next(1 << 64), digits.next(1 << 33)]
                && reader.bits(100)
                    == bits::from_words(&[digits.next(1 << 64), digits.next(1 << 36)], 100)
        })?;
        cases.push(is_read_right && digits.fill(&space));
        cases.push(space.try_sample(&mut rng_from(number))? == drawn);
        cases.push(drawn.to_string().parse::<Seed>()? == SeedChoice::from(drawn).resolve(&space));
    }
    cases.push(Seed::from_words(&[1, 2]) == seed(&((2_u128 << 64) + 1).into()));
    cases.push(Seed::from(&bits::from_words(&[0x1FF], 8)[..]) == Seed::from(0xFF));
    cases.push(of(12).unpack(&12.into(), |_| ()).is_err());
    c.claim("long division", "a seed's parts are its digits")
        .all(cases)?;

    // Every pair of bytes is offered once, and a draw that rejects it finds no more.
    let is_uniform = |count: u64| {
        let mut draws = HashMap::<Seed, u32>::new();
        for bytes in (0..=u16::MAX).map(u16::to_le_bytes) {
            if let Ok(seed) = of(count.into()).sample_from(&bytes[..]) {
                *draws.entry(seed).or_default() += 1;
            }
        }
        let times = Vec::from_iter(
            of(count.into())
                .seeds()
                .into_iter()
                .flatten()
                .map(|it| draws.get(&it)),
        );
        [draws.len(), times.len()] == [count as usize; 2] && times.iter().all(|it| *it == times[0])
    };
    c.claim("rejection", "uniform bytes give a uniform seed")
        .all([6, 512, 1001].map(is_uniform))
}

pub(super) fn universes(c: &mut Checker) -> Result<()> {
    let word = rng().next_u64();
    let is_right = |largest: u64| {
        let (universe, size) = (Universe::up_to(largest), u128::from(largest) + 1);
        let bits = (0..=64).find(|it| 1 << it == size);
        (universe.largest(), universe.size(), universe.bits()) == (largest, size, bits)
            && u128::from(universe.reduce(word)) == u128::from(word) % size
            && bits.is_none_or(|it| it == 0 || Universe::with_bits(it) == Ok(universe))
    };
    let flags = [Shift::XOR, Shift::MODULAR.leading()].map(|it| [it.is_xor(), it.leads_seed()]);
    c.claim("shifts", "what each kind says of itself")
        .all([flags == [[true, false], [false, true]]])?;
    c.claim("remainders", "ranges of keys and values").all(
        (0..70)
            .chain([u64::MAX >> 1, u64::MAX - 1, u64::MAX])
            .map(is_right),
    )
}
