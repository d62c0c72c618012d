//! Vector kernels for GF(2^64) = GF(2)\[X\] / (X^64 + X^4 + X^3 + X + 1).

mod each;
mod many;
mod strings;

use crate::arch::{Kernel, Portable, Simd};
pub(crate) use each::EvaluateEach;
pub(crate) use many::EvaluateMany;
pub use strings::StringEvaluator;

/// The modulus without its leading term.
pub(crate) const TAIL: u64 = 0x1B;

/// Independent vectors in flight: enough to hide the latency of a product and its reduction.
const INTERLEAVE: usize = 4;

/// Reduces products, or sums of products, to field elements.
#[inline(always)]
fn reduce<S: Simd>(simd: S, products: [S::Vector; 2]) -> S::Vector {
    reduce_halves(simd, simd.halves(products))
}

#[inline(always)]
fn reduce_halves<S: Simd>(simd: S, [low, high]: [S::Vector; 2]) -> S::Vector {
    // X^64 ≡ TAIL. `high` has at most 63 bits, so only its products with X^3 and X^4 spill over
    // the word, and the spill is too small to spill again.
    let spill = simd.xor(simd.shift_right(high, 61), simd.shift_right(high, 60));
    let high = simd.xor(high, spill);
    // TAIL = (X + 1)(X^3 + 1).
    let high = simd.xor(high, simd.shift_left(high, 1));
    simd.xor(simd.xor(low, high), simd.shift_left(high, 3))
}

/// [`reduce`] for one product.
#[inline(always)]
fn reduce_word(product: u128) -> u64 {
    reduce(Portable, [product as u64, (product >> 64) as u64])
}

/// `total + a · b`, not yet reduced.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    total: [S::Vector; 2],
    a: S::Vector,
    b: S::Vector,
) -> [S::Vector; 2] {
    let [first, second] = simd.products(a, b);
    [simd.xor(total[0], first), simd.xor(total[1], second)]
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, a: S::Vector, b: S::Vector) -> S::Vector {
    reduce(simd, simd.products(a, b))
}

/// Horner's rule at one point, for a back end of at most two lanes.
///
/// What limits one evaluation is its chain of dependent steps, and a reduction is a long step. So the sum stays
/// unreduced, as a low and a high word. Its next product is low · x + high · (X^64 · x), whose halves are
/// independent of each other.
pub(crate) struct EvaluateOne<'a> {
    pub(crate) coefficients: &'a [u64],
    pub(crate) point: u64,
}

impl Kernel for EvaluateOne<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let (top, rest) = match *self.coefficients {
            [offset, slope] => return reduce_word(simd.product(slope, self.point)) ^ offset,
            [ref rest @ .., top] => (top, rest),
            [] => return 0,
        };
        // Without a multiplier, a product costs far more than a reduction.
        if S::LANES != 2 {
            let mut sum = top;
            for &coefficient in rest.iter().rev() {
                sum = reduce_word(simd.product(sum, self.point)) ^ coefficient;
            }
            return sum;
        }
        // `reduce` takes a high word of 63 bits. The top bit's product with X spills over too, and adds a 1 to that word.
        let factors = simd.load(&[
            self.point,
            reduce_word(u128::from(self.point ^ self.point >> 63) << 64),
        ]);
        let mut sum = simd.load(&[top, 0]);
        for &coefficient in rest.iter().rev() {
            let [low, high] = simd.products(sum, factors);
            sum = simd.xor(simd.xor(low, simd.load(&[coefficient, 0])), high);
        }
        reduce_word(simd.sum([sum, simd.splat(0)]))
    }
}

/// `sums[i]` = Σ weight · `row[i]`, with one reduction a sum. No row is shorter than `sums`.
pub(crate) struct Combine<'a> {
    pub(crate) terms: &'a [(u64, &'a [u64])],
    pub(crate) sums: &'a mut [u64],
}

impl Kernel for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let whole = self.sums.len() - self.sums.len() % (INTERLEAVE * S::LANES);
        let (many, few) = self.sums.split_at_mut(whole);
        for (i, sums) in many.chunks_exact_mut(INTERLEAVE * S::LANES).enumerate() {
            combine::<S, INTERLEAVE>(simd, self.terms, i * sums.len(), sums);
        }
        for (i, sums) in few.chunks_mut(S::LANES).enumerate() {
            combine::<S, 1>(simd, self.terms, whole + i * S::LANES, sums);
        }
    }
}

/// The `N` vectors of sums that start at element `first`. The last may be ragged.
#[inline(always)]
fn combine<S: Simd, const N: usize>(
    simd: S,
    terms: &[(u64, &[u64])],
    first: usize,
    sums: &mut [u64],
) {
    // Terms of weight 1 need no product. They wait, so that the totals can stay in registers.
    let mut totals = [[simd.splat(0); 2]; N];
    for &(weight, row) in terms {
        if weight != 1 {
            let row = &row[first..][..sums.len()];
            for (i, total) in totals.iter_mut().enumerate() {
                let elements = simd.load_partial(&row[i * S::LANES..]);
                *total = add_products(simd, *total, elements, simd.splat(weight));
            }
        }
    }
    let mut reduced = [simd.splat(0); N];
    for (sum, total) in reduced.iter_mut().zip(totals) {
        *sum = reduce(simd, total);
    }
    for &(weight, row) in terms {
        if weight == 1 {
            let row = &row[first..][..sums.len()];
            for (i, sum) in reduced.iter_mut().enumerate() {
                *sum = simd.xor(*sum, simd.load_partial(&row[i * S::LANES..]));
            }
        }
    }
    for (i, sum) in reduced.into_iter().enumerate() {
        simd.store_partial(sum, &mut sums[i * S::LANES..]);
    }
}

/// Σ `a[i]` · `b[i]`, with one reduction. The slices have equal lengths.
pub(crate) struct Dot<'a> {
    pub(crate) a: &'a [u64],
    pub(crate) b: &'a [u64],
}

impl Kernel for Dot<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> u64 {
        let mut total = [simd.splat(0); 2];
        for (a, b) in self.a.chunks(S::LANES).zip(self.b.chunks(S::LANES)) {
            total = add_products(simd, total, simd.load_partial(a), simd.load_partial(b));
        }
        reduce_word(simd.sum(total))
    }
}
