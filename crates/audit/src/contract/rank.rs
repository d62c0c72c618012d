//! Deciding by linear algebra whether the outputs of a map on bit strings are uniform.
//!
//! Take a map with outputs of m bits, and its outputs at m + 41 random inputs. If they are uniform, they span all
//! m dimensions, but for one time in 2^40. So a lower rank refutes uniformity, whatever the map. If the map is
//! also affine over GF(2), a full rank proves it: an affine map that is onto takes every value equally often.

use std::ops::Range;

use minwise_field::LinearMap;
use minwise_field::bits::{self, BitVec};
use rayon::prelude::*;

use super::{Evidence, can_repeat, random_words};

/// So many more random vectors than a space has dimensions span it, but for one time in 2^40.
const SPARE_SAMPLES: usize = 40;
/// The trials of affinity in the search for an affine part, and then those that confirm it.
const SEARCH_TRIALS: u64 = 8;
const CONFIRMING_TRIALS: u64 = 128;
/// The most bits of an output whose rank is taken. The work grows as the cube.
pub(super) const MAX_RANK: usize = 8192;

/// The greatest error at which [`Map::is_near_uniform`] applies.
pub(super) const SMALL_ERROR: f64 = 0.125;

/// A map from one bit string to several, which are judged one by one.
pub(super) struct Map<'a> {
    pub(super) input_bits: usize,
    pub(super) outputs: &'a (dyn Fn(BitVec) -> Vec<BitVec> + Sync),
}

/// The output with this `index` spans only `rank` of its `length` dimensions.
pub(super) struct Shortfall {
    pub(super) index: usize,
    pub(super) rank: usize,
    pub(super) length: usize,
}

/// What is known of a map whose outputs fall short of no rank.
pub(super) enum Uniformity {
    /// It is affine in these bits of the input, and they alone give full rank.
    Affine(Range<usize>),
    NotAffine,
    TooSlow,
}

impl Map<'_> {
    pub(super) fn uniformity(&self) -> Result<Uniformity, Shortfall> {
        let whole = 0..self.input_bits;
        let longest = self.at(0, &[]).iter().map(BitVec::len).max().unwrap_or(0);
        let samples = longest + SPARE_SAMPLES;
        let trials = 16 * SEARCH_TRIALS + CONFIRMING_TRIALS;
        if !can_repeat(samples + 4 * trials as usize, || self.at(0, &[])) {
            return Ok(Uniformity::TooSlow);
        }
        if self.is_affine(&whole, CONFIRMING_TRIALS) {
            return self
                .span(&whole, samples)
                .map(|()| Uniformity::Affine(whole));
        }
        // A composite reads its parts' seeds in turn, and is often affine in the first or in the last.
        let ends: [&dyn Fn(usize) -> Range<usize>; 2] =
            [&|length| whole.end - length..whole.end, &|length| 0..length];
        let mut parts = ends
            .into_iter()
            .filter_map(|end| self.longest_affine(end, longest));
        match parts.find(|part| {
            self.span(part, samples).is_ok() && self.is_affine(part, CONFIRMING_TRIALS)
        }) {
            Some(part) => Ok(Uniformity::Affine(part)),
            None => self.span(&whole, samples).map(|()| Uniformity::NotAffine),
        }
    }

    /// Refutes that outputs of this `length` are within [`SMALL_ERROR`] of uniform, if it can. Each hyperplane
    /// would then hold at most 5/8 of them, so half as many samples again are enough to leave all hyperplanes.
    /// It is `false` if there was no time to try.
    pub(super) fn is_near_uniform(&self, length: usize) -> Result<bool, Shortfall> {
        let samples = (length + SPARE_SAMPLES + 2) * 3 / 2;
        if !can_repeat(4 * samples, || self.at(0, &[])) {
            return Ok(false);
        }
        self.span(&(0..self.input_bits), samples).map(|()| true)
    }

    /// Whether each output has full rank, over so many random changes to this `part` of one random input.
    fn span(&self, part: &Range<usize>, samples: usize) -> Result<(), Shortfall> {
        let origins = self.at(0, &[]);
        let sample = |number: usize| self.at(0, &[&self.change(part, Some(1000 + number as u64))]);
        let samples: Vec<_> = (0..samples).into_par_iter().map(sample).collect();
        let shortfall = |(index, origin): (usize, &BitVec)| {
            let length = origin.len();
            let differences = samples.iter().map(|outputs| sum([origin, &outputs[index]]));
            let rank =
                LinearMap::from_rows(length, differences.map(|it| bits::from_words(&it, length)))
                    .rank();
            (rank < length).then_some(Shortfall {
                index,
                rank,
                length,
            })
        };
        origins
            .par_iter()
            .enumerate()
            .find_map_first(shortfall)
            .map_or(Ok(()), Err)
    }

    /// The longest of the parts `end(length)`, from `least` bits on, in which the map is affine.
    fn longest_affine(
        &self,
        end: &dyn Fn(usize) -> Range<usize>,
        least: usize,
    ) -> Option<Range<usize>> {
        let (mut affine, mut beyond) = (least, self.input_bits);
        if least >= beyond || !self.is_affine(&end(least), SEARCH_TRIALS) {
            return None;
        }
        while beyond - affine > 1 {
            let middle = affine.midpoint(beyond);
            *if self.is_affine(&end(middle), SEARCH_TRIALS) {
                &mut affine
            } else {
                &mut beyond
            } = middle;
        }
        Some(end(affine))
    }

    /// The outputs at the four corners of a parallelogram add up to zero, in every trial.
    fn is_affine(&self, part: &Range<usize>, trials: u64) -> bool {
        (0..trials).into_par_iter().all(|trial| {
            // The first trial flips every bit, so that it cannot overlook one at the edge of the part.
            let a = self.change(part, (trial > 0).then_some(200 + trial));
            let b = self.change(part, Some(400 + trial));
            let corners =
                [&[][..], &[&a[..]], &[&b], &[&a, &b]].map(|changes| self.at(trial, changes));
            (0..corners[0].len()).all(|index| {
                sum(corners.each_ref().map(|it| &it[index]))
                    .iter()
                    .all(|&word| word == 0)
            })
        })
    }

    /// The random string with this `number`, or else all ones, with zeros outside the `part`.
    fn change(&self, part: &Range<usize>, number: Option<u64>) -> Vec<u64> {
        let count = self.input_bits.div_ceil(64);
        let mut words = number.map_or_else(|| vec![u64::MAX; count], |it| random_words(it, count));
        for (at, word) in words.iter_mut().enumerate() {
            let below = |bit: usize| ((1_u128 << bit.saturating_sub(64 * at).min(64)) - 1) as u64;
            *word &= below(part.end) & !below(part.start);
        }
        words
    }

    /// The outputs at the random input with this `number`, once the `changes` are added to it.
    fn at(&self, number: u64, changes: &[&[u64]]) -> Vec<BitVec> {
        let mut words = random_words(number, self.input_bits.div_ceil(64));
        changes
            .iter()
            .for_each(|change| bits::xor_words(&mut words, change));
        (self.outputs)(bits::from_words(&words, self.input_bits))
    }
}

impl Uniformity {
    /// `input` is what the map's input is called, and has so many bits.
    pub(super) fn describe(&self, input: &str, input_bits: usize) -> (Evidence, String) {
        match self {
            Self::Affine(part) if part.len() == input_bits => (
                Evidence::Rank,
                format!("affine in the {input}, with full rank"),
            ),
            Self::Affine(part) => {
                let (end, length) = (if part.start == 0 { "first" } else { "last" }, part.len());
                let detail = format!(
                    "affine in about the {end} {length} bits of the {input}, with full rank for a random choice of the rest"
                );
                (Evidence::PartialRank, detail)
            }
            Self::NotAffine => (
                Evidence::Undecided,
                format!("not affine in the {input}, so no rank can confirm it"),
            ),
            Self::TooSlow => (Evidence::Undecided, "too slow to take a rank".into()),
        }
    }
}

/// The words of the XOR of strings of one length.
fn sum<const N: usize>(strings: [&BitVec; N]) -> Vec<u64> {
    let mut sum = bits::to_words(strings[0]);
    strings[1..]
        .iter()
        .for_each(|it| bits::xor_words(&mut sum, &bits::to_words(it)));
    sum
}

/// The first and the last bits of `string`, and at most `most` of them.
pub(super) fn ends(string: BitVec, most: usize) -> BitVec {
    if string.len() <= most {
        return string;
    }
    let mut ends = bits::copy(&string[..most / 2]);
    ends.extend_from_bitslice(&string[string.len() - most / 2..]);
    ends
}
