//! The extractor trait, and the promises that can be added to it.

use std::ops::Range;
use std::sync::Arc;

use minwise_field::LinearMap;
use minwise_field::bits::{self, BitSlice, BitVec};
use minwise_kwise::Guarantee;

/// The longest source, seed or output that a constructor accepts, in bits.
pub(crate) const MAX_BITS: usize = 1 << 28;

/// A function of a weak source and a uniform seed whose output is close to uniform.
pub trait Extractor {
    /// The construction and its parameters. Different extractors need different names.
    fn name(&self) -> String;

    /// The length of a source.
    fn source_bits(&self) -> usize;

    /// The length of a seed.
    fn seed_bits(&self) -> usize;

    /// The length of an output.
    fn output_bits(&self) -> usize;

    /// The output's statistical distance from uniform, for any source with this much min-entropy.
    fn guarantee(&self, min_entropy: usize) -> Guarantee;

    /// The error for a uniform source, seen by an observer who is in one of `width` states that depend
    /// on it. For any D, the states that leave a deficiency above D weigh at most `width` · 2^−D.
    fn guarantee_for_width(&self, width: u64) -> Guarantee {
        let at = |deficiency: usize| {
            let error = self.guarantee(self.source_bits() - deficiency);
            let unlucky = match deficiency == self.source_bits() {
                true => Guarantee::Exact,
                false => Guarantee::proved(width as f64 * libm::exp2(-(deficiency as f64)), ""),
            };
            Guarantee::sum([error, unlucky], format!("{width} states"))
        };
        // Beyond 1,100 bits, 2^−D is too small for a floating-point number to gain by.
        let deficiencies = (0..self.source_bits().min(1100)).chain([self.source_bits()]);
        deficiencies.map(at).fold(Guarantee::None, Guarantee::best)
    }

    /// Whether the guarantee holds even if the seed is revealed.
    fn is_strong(&self) -> bool;

    /// The output.
    ///
    /// # Panics
    ///
    /// If `source` or `seed` has the wrong length.
    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec;

    /// Part of the output. Some extractors can spare themselves the rest.
    ///
    /// # Panics
    ///
    /// As [`extract`](Self::extract), or if `range` reaches beyond the output.
    fn extract_range(&self, source: &BitSlice, seed: &BitSlice, range: Range<usize>) -> BitVec {
        bits::copy(&self.extract(source, seed)[range])
    }
}

/// Uniform in, *exactly* uniform out, for every seed.
///
/// Chen, Huang and Li's families need this (their Lemma 2.6), and their types ask for it.
pub trait Regular: Extractor {
    /// Whether the output is some fixed bits of the source, XORed with a function of the other bits
    /// and the seed. Outputs under different seeds then share a uniform term.
    fn is_systematic(&self) -> bool {
        false
    }
}

/// A regular extractor that is a linear map of the source, for every seed.
pub trait Linear: Regular {
    /// The map for one seed.
    fn map(&self, seed: &BitSlice) -> LinearMap {
        LinearMap::from_fn(self.source_bits(), self.output_bits(), |source| {
            self.extract(source, seed)
        })
    }

    /// What is left of the source: bits that, with the output and the seed, determine it.
    fn remainder(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        self.map(seed).complement().apply(source)
    }
}

#[track_caller]
pub(crate) fn check_lengths(extractor: &impl Extractor, source: &BitSlice, seed: &BitSlice) {
    let expected = (extractor.source_bits(), extractor.seed_bits());
    assert_eq!(
        (source.len(), seed.len()),
        expected,
        "wrong lengths of source and seed"
    );
}

/// What `extractor` guarantees for sources of this `deficiency`.
pub(crate) fn at_deficiency(extractor: &impl Extractor, deficiency: usize) -> Guarantee {
    extractor.guarantee(extractor.source_bits().saturating_sub(deficiency))
}

/// The deficiency of a source of `extractor` that has this `min_entropy`.
pub(crate) fn deficiency(extractor: &impl Extractor, min_entropy: usize) -> usize {
    extractor.source_bits().saturating_sub(min_entropy)
}

pub(crate) fn conditions(min_entropy: usize) -> String {
    format!("sources of min-entropy {min_entropy} or more")
}

/// So that `Arc<dyn Regular>` can stand for an extractor chosen at run time.
impl<E: Extractor + ?Sized> Extractor for Arc<E> {
    fn name(&self) -> String {
        E::name(self)
    }

    fn source_bits(&self) -> usize {
        E::source_bits(self)
    }

    fn seed_bits(&self) -> usize {
        E::seed_bits(self)
    }

    fn output_bits(&self) -> usize {
        E::output_bits(self)
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        E::guarantee(self, min_entropy)
    }

    fn is_strong(&self) -> bool {
        E::is_strong(self)
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        E::extract(self, source, seed)
    }

    fn extract_range(&self, source: &BitSlice, seed: &BitSlice, range: Range<usize>) -> BitVec {
        E::extract_range(self, source, seed, range)
    }
}

impl<E: Regular + ?Sized> Regular for Arc<E> {
    fn is_systematic(&self) -> bool {
        E::is_systematic(self)
    }
}

impl<E: Linear + ?Sized> Linear for Arc<E> {
    fn map(&self, seed: &BitSlice) -> LinearMap {
        E::map(self, seed)
    }

    fn remainder(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        E::remainder(self, source, seed)
    }
}
