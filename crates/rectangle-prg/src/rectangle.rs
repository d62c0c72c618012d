//! The tests that these generators fool.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use minwise_kwise::{ParameterError, Seed, Universe};
use num_bigint::BigUint;
use num_rational::Ratio;

use crate::{Generator, Symbols};

/// The binary logarithm of the most steps that [`Rectangle::worst_for`] takes.
const MAX_WORK_BITS: u64 = 28;

/// A combinatorial rectangle: for some indexes, the set in which the symbol must lie.
///
/// ```
/// use minwise_rectangle_prg::{Generator, Rectangle, Uniform};
///
/// let rectangle = Rectangle::new(4)?.with_side(0, [0..=7]).with_side(2, [1..=1, 10..=12]);
/// assert_eq!(rectangle.volume().to_string(), "1/8");
/// let generator = Uniform::new(3, 4)?;
/// let hits = (0..800).filter(|&number| rectangle.contains(&generator.seeded(number)));
/// assert!((70..130).contains(&hits.count()));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rectangle {
    symbols: Universe,
    /// Disjoint ranges, in order.
    sides: BTreeMap<u64, Vec<RangeInclusive<u64>>>,
}

impl Rectangle {
    /// The rectangle that holds every sequence of symbols of 1 to 64 bits.
    pub fn new(symbol_bits: u32) -> Result<Self, ParameterError> {
        Ok(Self {
            symbols: Universe::with_bits(symbol_bits)?,
            sides: BTreeMap::new(),
        })
    }

    /// Sets the side at `index` to the symbols in any of these `ranges`.
    #[must_use]
    pub fn with_side(
        mut self,
        index: u64,
        ranges: impl IntoIterator<Item = RangeInclusive<u64>>,
    ) -> Self {
        let clip =
            |range: RangeInclusive<u64>| *range.start()..=self.symbols.largest().min(*range.end());
        let mut side: Vec<_> = ranges
            .into_iter()
            .map(clip)
            .filter(|it| !it.is_empty())
            .collect();
        side.sort_by_key(|range| *range.start());
        side.dedup_by(|next, last| {
            let joins = *next.start() <= last.end().saturating_add(1);
            if joins {
                *last = *last.start()..=*last.end().max(next.end());
            }
            joins
        });
        self.sides.insert(index, side);
        self
    }

    /// The exact chance that a truly random sequence lies in the rectangle.
    pub fn volume(&self) -> Ratio<BigUint> {
        let length = |range: &RangeInclusive<u64>| u128::from(range.end() - range.start()) + 1;
        let inside = self
            .sides
            .values()
            .map(|side| side.iter().map(length).sum::<u128>());
        let all = BigUint::from(self.symbols.size()).pow(self.sides.len() as u32);
        Ratio::new(inside.product(), all)
    }

    /// Whether a generator's output lies in the rectangle.
    pub fn contains(&self, symbols: &impl Symbols) -> bool {
        let indexes: Vec<u64> = self.sides.keys().copied().collect();
        let mut words = vec![0; indexes.len()];
        symbols.low_words(&indexes, &mut words);
        self.sides
            .values()
            .zip(words)
            .all(|(side, word)| side.iter().any(|it| it.contains(&word)))
    }

    /// The rectangle on which `generator` errs most, and its exact error there. This tries every
    /// seed and nearly every rectangle, and refuses if either count exceeds 2^28.
    pub fn worst_for(generator: &impl Generator) -> Result<(Self, f64), ParameterError> {
        ParameterError::check("the seed length", generator.seed_bits(), 0..=MAX_WORK_BITS)?;
        let bits = ParameterError::check("the symbol width", generator.symbol_bits(), 1..=4)?;
        let most = u128::from(MAX_WORK_BITS >> bits) + 1;
        let count = ParameterError::check(
            "the number of symbols",
            generator.indexes().size(),
            1..=most,
        )?;
        let (indexes, mut words) = (Vec::from_iter(0..count as u64), vec![0; count as usize]);

        // How far each sequence's probability exceeds uniform. These sums of powers of two are exact.
        let outcomes = 1_usize << (bits * indexes.len());
        let seeds = 1_u64 << generator.seed_bits();
        let mut excess = vec![-1.0 / outcomes as f64; outcomes];
        for seed in 0..seeds {
            generator
                .from_seed(&Seed::from(seed))?
                .low_words(&indexes, &mut words);
            excess[words
                .iter()
                .fold(0, |all, &word| all << bits | word as usize)] += 1.0 / seeds as f64;
        }
        let (error, sides) = worst_sides(&excess, 1 << bits);
        let add_side = |rectangle: Self, (index, side): (u64, u32)| {
            let members = (0..1 << bits).filter(|symbol| side >> symbol & 1 == 1);
            rectangle.with_side(index, members.map(|symbol| symbol..=symbol))
        };
        Ok((
            (0..)
                .zip(sides.into_iter().rev())
                .fold(Self::new(bits as u32)?, add_side),
            error,
        ))
    }
}

/// The greatest absolute sum of `excess` over a rectangle, and its sides as bit masks, last first.
fn worst_sides(excess: &[f64], alphabet: usize) -> (f64, Vec<u32>) {
    let slice = excess.len() / alphabet;
    let try_side = |side: u32| {
        let mut sum = vec![0.0; slice];
        for (_, part) in excess
            .chunks(slice)
            .enumerate()
            .filter(|(symbol, _)| side >> symbol & 1 == 1)
        {
            sum.iter_mut()
                .zip(part)
                .for_each(|(sum, part)| *sum += part);
        }
        let (error, mut sides) = if slice == 1 {
            (f64::abs(sum[0]), Vec::new())
        } else {
            worst_sides(&sum, alphabet)
        };
        sides.push(side);
        (error, sides)
    };
    let worse = |a: (f64, _), b: (f64, _)| if b.0 > a.0 { b } else { a };
    if slice == 1 {
        // The last side takes all the symbols of one sign.
        let positive = (0..alphabet)
            .map(|symbol| u32::from(excess[symbol] > 0.0) << symbol)
            .sum();
        return worse(try_side(positive), try_side(!positive));
    }
    (2..1 << alphabet).map(try_side).fold(try_side(1), worse)
}
