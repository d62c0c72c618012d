//! How many seeds there are, and drawing one.

use std::convert::Infallible;
use std::fmt;
use std::io::{self, Read};
use std::iter::Product;
use std::ops::Mul;

use num_bigint::BigUint;
use rand_core::{Rng, TryRng};

use crate::{ParameterError, Seed, SeedReader, Universe};

/// The seeds of a family: the natural numbers below an exact count. Spaces multiply.
///
/// ```
/// use minwise_kwise::{SeedSpace, Universe};
///
/// let linear_maps = SeedSpace::of(Universe::up_to(100)) * SeedSpace::of(Universe::up_to(99));
/// assert_eq!(linear_maps.count(), Some(101 * 100));
/// assert_eq!(linear_maps.whole_bits(), 14);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeedSpace {
    /// The count is `odd` · 2^`twos`, so describing a space of bit strings allocates nothing large.
    twos: u64,
    odd: BigUint,
}

impl SeedSpace {
    /// The strings of `bits` bits.
    pub fn with_bits(bits: u64) -> Self {
        Self {
            twos: bits,
            odd: 1_u8.into(),
        }
    }

    /// One seed for each member of `choices`.
    pub fn of(choices: Universe) -> Self {
        let twos = choices.size().trailing_zeros();
        Self {
            twos: twos.into(),
            odd: (choices.size() >> twos).into(),
        }
    }

    /// The space of `copies` independent seeds.
    #[must_use]
    pub fn pow(&self, copies: u32) -> Self {
        Self {
            twos: self.twos.saturating_mul(copies.into()),
            odd: self.odd.pow(copies),
        }
    }

    /// The number of seeds, if it is below 2^64.
    pub fn count(&self) -> Option<u64> {
        let power = 1_u64.checked_shl(self.twos.try_into().ok()?)?;
        power.checked_mul((&self.odd).try_into().ok()?)
    }

    /// The seed length: the binary logarithm of the number of seeds.
    pub fn bits(&self) -> f64 {
        let dropped = self.odd.bits().saturating_sub(64);
        let top = (&self.odd >> dropped).iter_u64_digits().sum::<u64>();
        self.twos as f64 + dropped as f64 + (top as f64).log2()
    }

    /// The seed length rounded up: the bits that store a seed.
    pub fn whole_bits(&self) -> u64 {
        // An odd number above 1 is no power of two, so it is as long as its predecessor.
        self.string_bits()
            .unwrap_or(self.twos.saturating_add(self.odd.bits()))
    }

    /// The seed length, if the seeds are all the bit strings of some length.
    pub fn string_bits(&self) -> Option<u64> {
        (self.odd.bits() == 1).then_some(self.twos)
    }

    /// Whether `seed` is one of these seeds.
    pub fn contains(&self, seed: &Seed) -> bool {
        seed.0.bits() <= self.twos || &seed.0 >> self.twos < self.odd
    }

    /// Whether `seed` could well have been drawn at random. Whatever states a guarantee asks this first.
    ///
    /// A seed fails if its highest 40 bits are zeros, if two neighbouring 64-bit words are equal, or if
    /// ones are far from half of its bits. Fewer than one random seed in 2^35 does. Passing proves nothing.
    ///
    /// ```
    /// use minwise_kwise::{Seed, SeedChoice, SeedSpace};
    ///
    /// let space = SeedSpace::with_bits(832);
    /// assert!(!space.looks_random(&Seed::from(42)));
    /// assert!(space.looks_random(&SeedChoice::Expanded(42).resolve(&space)));
    /// ```
    pub fn looks_random(&self, seed: &Seed) -> bool {
        // A caller may know only the least that a seed's length can be.
        let bits = self.whole_bits().max(seed.0.bits());
        let words = || seed.0.iter_u64_digits();
        let has_repeat = words().zip(words().skip(1)).any(|(a, b)| a == b);
        // By Hoeffding's inequality, n random bits exceed this once in 2^40 times.
        let imbalance = (seed.0.count_ones() as f64 - bits as f64 / 2.0).abs();
        let is_lopsided = imbalance > 3.8 * (bits as f64).sqrt();
        seed.0.bits() + 40 > bits && !has_repeat && !is_lopsided
    }

    /// Every seed in increasing order, if there are fewer than 2^64.
    pub fn seeds(&self) -> Option<impl Iterator<Item = Seed> + use<>> {
        Some((0..self.count()?).map(Seed::from))
    }

    /// Draws a seed, exactly uniformly if the output of `rng` is uniform.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Seed {
        let Ok(seed) = self.draw::<Infallible>(|bytes| rng.try_fill_bytes(bytes));
        seed
    }

    /// [`sample`](Self::sample) from a source that can fail, such as the operating system.
    pub fn try_sample<R: TryRng + ?Sized>(&self, rng: &mut R) -> Result<Seed, R::Error> {
        self.draw(|bytes| rng.try_fill_bytes(bytes))
    }

    /// [`sample`](Self::sample) from a stream of random bytes. It takes
    /// [`whole_bits`](Self::whole_bits), rounded up to bytes. If the count is no power of two, they
    /// may spell too large a number (less than half of the time), and it takes as many again.
    pub fn sample_from(&self, mut bytes: impl Read) -> io::Result<Seed> {
        self.draw(|buffer| bytes.read_exact(buffer))
    }

    /// Checks that `seed` lies in this space, and lets `read` take it apart.
    ///
    /// # Panics
    ///
    /// If `read` takes more or less than this space: a seed length would then be a lie.
    pub fn unpack<T>(
        &self,
        seed: &Seed,
        read: impl FnOnce(&mut SeedReader) -> T,
    ) -> Result<T, ParameterError> {
        if !self.contains(seed) {
            let value = format!("a number of {} bits", seed.0.bits());
            let valid = format!("below the number of seeds ({self})");
            return Err(ParameterError::new("the seed", value, valid));
        }
        let mut reader = SeedReader::new(&seed.0);
        let built = read(&mut reader);
        let taken = reader.taken();
        assert!(taken == *self, "declared {self} of seed, but read {taken}");
        Ok(built)
    }

    fn draw<E>(&self, mut fill: impl FnMut(&mut [u8]) -> Result<(), E>) -> Result<Seed, E> {
        let bits = self.whole_bits();
        let mut bytes = vec![0; bits.div_ceil(8) as usize];
        loop {
            fill(&mut bytes)?;
            if let Some(top) = bytes.last_mut() {
                *top &= u8::MAX >> (bits.wrapping_neg() % 8);
            }
            let seed = Seed::from_bytes(&bytes);
            if self.contains(&seed) {
                return Ok(seed);
            }
        }
    }

    pub(super) fn from_parts(twos: u64, odd: BigUint) -> Self {
        Self { twos, odd }
    }

    pub(super) fn parts(&self) -> (u64, &BigUint) {
        (self.twos, &self.odd)
    }
}

impl Mul for SeedSpace {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            twos: self.twos.saturating_add(other.twos),
            odd: self.odd * other.odd,
        }
    }
}

impl Product for SeedSpace {
    fn product<I: Iterator<Item = Self>>(spaces: I) -> Self {
        spaces.fold(Self::with_bits(0), Mul::mul)
    }
}

/// The seed length, as `832 bits` or `13.30 bits`.
impl fmt::Display for SeedSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.string_bits() {
            Some(bits) => write!(f, "{bits} bits"),
            None => write!(f, "{:.2} bits", self.bits()),
        }
    }
}
