//! Vector kernels for GF(2^64) = GF(2)\[X\] / (X^64 + X^4 + X^3 + X + 1).

mod each;

use crate::arch::{Kernel, MAX_LANES, Simd};
pub(crate) use each::EvaluateEach;

/// The modulus without its leading term.
pub(crate) const TAIL: u64 = 0x1B;

/// Independent vectors in flight: enough to hide the latency of a product and its reduction.
const INTERLEAVE: usize = 4;

/// From this degree on, fewer reductions repay the cost of a few powers of each point.
const LONG: usize = 32;

/// Reduces products, or sums of products, to field elements.
#[inline(always)]
fn reduce<S: Simd>(simd: S, products: [S::Vector; 2]) -> S::Vector {
    let [low, high] = simd.halves(products);
    // X^64 ≡ TAIL. `high` has at most 63 bits, so only its products with X^3 and X^4 spill over
    // the word, and the spill is too small to spill again.
    let spill = simd.xor(simd.shift_right(high, 61), simd.shift_right(high, 60));
    let high = simd.xor(high, spill);
    // TAIL = (X + 1)(X^3 + 1).
    let high = simd.xor(high, simd.shift_left(high, 1));
    simd.xor(simd.xor(low, high), simd.shift_left(high, 3))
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

/// Stores as many lanes as `words` has room for.
#[inline(always)]
fn store_partial<S: Simd>(simd: S, vector: S::Vector, words: &mut [u64]) {
    if words.len() >= S::LANES {
        return simd.store(vector, words);
    }
    let mut padded = [0; MAX_LANES];
    simd.store(vector, &mut padded);
    words.copy_from_slice(&padded[..words.len()]);
}

/// Horner's rule at `N` vectors of points.
#[inline(always)]
fn horner<S: Simd, const N: usize>(
    simd: S,
    coefficients: &[u64],
    points: [S::Vector; N],
) -> [S::Vector; N] {
    let (&leading, rest) = coefficients.split_last().unwrap_or((&0, &[]));
    let (blocks, top) = if rest.len() >= LONG {
        rest.as_chunks()
    } else {
        (&[][..], rest)
    };
    let mut sums = [simd.splat(leading); N];
    for &coefficient in top.iter().rev() {
        let coefficient = simd.splat(coefficient);
        for (sum, &point) in sums.iter_mut().zip(&points) {
            *sum = simd.xor(reduce(simd, simd.products(*sum, point)), coefficient);
        }
    }
    if !blocks.is_empty() {
        horner_in_blocks(simd, blocks, &points, &mut sums);
    }
    sums
}

/// Goes on with Horner's rule in x⁴, with one reduction and three products for four coefficients.
///
/// By Winograd's identity, c₁x + c₂x² = (c₁ + x²)(c₂ + x) + c₁c₂ + x³. The last term joins c₃x³, and
/// c₁c₂ is the same for all points.
#[inline(always)]
fn horner_in_blocks<S: Simd, const N: usize>(
    simd: S,
    blocks: &[[u64; 4]],
    points: &[S::Vector; N],
    sums: &mut [S::Vector; N],
) {
    let mut powers = [[simd.splat(0); 4]; N];
    for (powers, &x) in powers.iter_mut().zip(points) {
        let square = reduce(simd, simd.products(x, x));
        let cube = reduce(simd, simd.products(square, x));
        *powers = [x, square, cube, reduce(simd, simd.products(square, square))];
    }
    for block in blocks.iter().rev() {
        let (c1, c2, c3) = (
            simd.splat(block[1]),
            simd.splat(block[2]),
            simd.splat(block[3] ^ 1),
        );
        let constant = simd.xor(reduce(simd, simd.products(c1, c2)), simd.splat(block[0]));
        for (sum, &[x, square, cube, fourth]) in sums.iter_mut().zip(&powers) {
            let total = simd.products(simd.xor(c1, square), simd.xor(c2, x));
            let total = add_products(simd, total, c3, cube);
            *sum = simd.xor(
                reduce(simd, add_products(simd, total, *sum, fourth)),
                constant,
            );
        }
    }
}

/// One polynomial at many points. `points` and `values` have equal lengths.
pub(crate) struct EvaluateMany<'a> {
    pub(crate) coefficients: &'a [u64],
    pub(crate) points: &'a [u64],
    pub(crate) values: &'a mut [u64],
}

impl Kernel for EvaluateMany<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut points = self.points.chunks_exact(INTERLEAVE * S::LANES);
        let mut values = self.values.chunks_exact_mut(INTERLEAVE * S::LANES);
        for (points, values) in points.by_ref().zip(values.by_ref()) {
            let mut vectors = [simd.splat(0); INTERLEAVE];
            for (i, vector) in vectors.iter_mut().enumerate() {
                *vector = simd.load(&points[i * S::LANES..]);
            }
            let sums = horner(simd, self.coefficients, vectors);
            for (i, &sum) in sums.iter().enumerate() {
                simd.store(sum, &mut values[i * S::LANES..]);
            }
        }
        let points = points.remainder().chunks(S::LANES);
        for (points, values) in points.zip(values.into_remainder().chunks_mut(S::LANES)) {
            let [sum] = horner(simd, self.coefficients, [simd.load_partial(points)]);
            store_partial(simd, sum, values);
        }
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
        for (chunk, sums) in self.sums.chunks_mut(S::LANES).enumerate() {
            let mut total = [simd.splat(0); 2];
            for &(weight, row) in self.terms {
                let elements = simd.load_partial(&row[chunk * S::LANES..]);
                total = add_products(simd, total, elements, simd.splat(weight));
            }
            store_partial(simd, reduce(simd, total), sums);
        }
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
        let mut lanes = [0; MAX_LANES];
        simd.store(reduce(simd, total), &mut lanes);
        lanes.into_iter().fold(0, std::ops::BitXor::bitxor)
    }
}
