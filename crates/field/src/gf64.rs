//! Vector kernels for GF(2^64) = GF(2)\[X\] / (X^64 + X^4 + X^3 + X + 1).

use crate::arch::{Kernel, MAX_LANES, Simd};

/// The modulus without its leading term.
pub(crate) const TAIL: u64 = 0x1B;

/// Independent vectors in flight: enough to hide the latency of a product and its reduction.
const INTERLEAVE: usize = 4;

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
    let mut sums = [simd.splat(leading); N];
    for &coefficient in rest.iter().rev() {
        let coefficient = simd.splat(coefficient);
        for (sum, &point) in sums.iter_mut().zip(&points) {
            *sum = simd.xor(reduce(simd, simd.products(*sum, point)), coefficient);
        }
    }
    sums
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

/// A polynomial of its own at each point. The three slices have equal lengths.
///
/// Gathering one coefficient from each of several polynomials is slow. So with L lanes, each
/// polynomial is first read as it lies, L coefficients a vector, and summed by Horner's rule in x^L.
/// That leaves L coefficients a point, few enough to transpose and finish with a point in each lane.
pub(crate) struct EvaluateEach<'a> {
    pub(crate) polynomials: &'a [&'a [u64]],
    pub(crate) points: &'a [u64],
    pub(crate) values: &'a mut [u64],
}

/// Points that [`EvaluateEach`] takes through its stages together.
const GROUP: usize = 64;

impl Kernel for EvaluateEach<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut strides = [0; GROUP];
        let mut columns = [[0; GROUP]; MAX_LANES];
        let groups = self
            .polynomials
            .chunks(GROUP)
            .zip(self.points.chunks(GROUP));
        for ((polynomials, points), values) in groups.zip(self.values.chunks_mut(GROUP)) {
            for (points, strides) in points.chunks(S::LANES).zip(strides.chunks_mut(S::LANES)) {
                let mut power = simd.load_partial(points);
                for _ in 0..S::LANES.ilog2() {
                    power = reduce(simd, simd.products(power, power));
                }
                simd.store(power, strides);
            }
            for (chunk, polynomials) in polynomials.chunks(INTERLEAVE).enumerate() {
                let first = chunk * INTERLEAVE;
                let sums = fold_to_one_vector(simd, polynomials, &strides[first..]);
                for (i, &sum) in sums.iter().enumerate() {
                    let mut lanes = [0; MAX_LANES];
                    simd.store(sum, &mut lanes);
                    for (column, &lane) in columns.iter_mut().zip(&lanes[..S::LANES]) {
                        column[first + i] = lane;
                    }
                }
            }
            fold_columns(simd, &mut columns[..S::LANES], points);
            values.copy_from_slice(&columns[0][..values.len()]);
        }
    }
}

/// Horner's rule on whole vectors of coefficients, for up to `INTERLEAVE` polynomials.
#[inline(always)]
fn fold_to_one_vector<S: Simd>(
    simd: S,
    polynomials: &[&[u64]],
    strides: &[u64],
) -> [S::Vector; INTERLEAVE] {
    let mut rows: [&[u64]; INTERLEAVE] = [&[]; _];
    let mut top = 0;
    for (row, &polynomial) in rows.iter_mut().zip(polynomials) {
        *row = polynomial;
        top = top.max(polynomial.len().saturating_sub(1) / S::LANES);
    }
    let mut sums = [simd.splat(0); INTERLEAVE];
    for (sum, row) in sums.iter_mut().zip(rows) {
        *sum = simd.load_partial(row.get(top * S::LANES..).unwrap_or(&[]));
    }
    for step in (0..top).rev() {
        for i in 0..INTERLEAVE {
            let coefficients = simd.load_partial(rows[i].get(step * S::LANES..).unwrap_or(&[]));
            let product = reduce(simd, simd.products(sums[i], simd.splat(strides[i])));
            sums[i] = simd.xor(product, coefficients);
        }
    }
    sums
}

/// Horner's rule down the columns, which hold a coefficient for each point. The first gets the sums.
#[inline(always)]
fn fold_columns<S: Simd>(simd: S, columns: &mut [[u64; GROUP]], points: &[u64]) {
    for upper in (1..columns.len()).rev() {
        for (chunk, points) in points.chunks(S::LANES).enumerate() {
            let at = chunk * S::LANES;
            let products =
                simd.products(simd.load(&columns[upper][at..]), simd.load_partial(points));
            let lower = &mut columns[upper - 1][at..];
            simd.store(simd.xor(reduce(simd, products), simd.load(lower)), lower);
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
