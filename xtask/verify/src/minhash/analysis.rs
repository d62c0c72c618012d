//! The numbers in Chen, Huang and Li's proofs. The library keeps them as logarithms, and this takes them as they
//! are, at sizes where they still fit a float.

use anyhow::Result;
use minwise_kwise::HashFunction;
use minwise_minhash::analysis::{Allocation, Blueprint, none_below};
use minwise_minhash::{Certificate, Constants};

use crate::balls_bins::moments::Throw;
use crate::checker::{Checker, Observed};
use crate::figures::Figures;
use crate::instances::{cut, members, polynomial};
use crate::real::{Real, choose, real, two_to, whole};

/// What the library takes off a number of bits, against rounding.
const SHAVE: f64 = 0.01;

fn bits_of(error: Real) -> Real {
    (-error.log2() - SHAVE).max(0.0)
}

pub(super) fn minimum(c: &mut Checker) -> Result<()> {
    let (mut lows, mut highs) = (Figures::default(), Figures::default());
    for (t, keys, share) in [
        (8, 1000, 0.001),
        (5, 40, 0.02),
        (6, 1 << 30, 1e-8),
        (5, 5, 0.3),
        (5, 6, 0.3),
        (1, 9, 0.5),
    ] {
        let (q, range) = (real(share), none_below(t, keys, share)?);
        let fair = ((-q).ln_1p() * keys).exp();
        let gap = if keys > t.into() {
            q.pow(t) * choose(keys, t.into())
        } else {
            real(0.0)
        };
        let head: Real = (0..=t / 2)
            .map(|i| (q / (real(1) - q)).pow(i) * choose(keys, i.into()))
            .sum();
        lows.add(*range.start(), (fair - gap).max(0.0));
        highs.add(*range.end(), (fair + gap).min(real(1) / head));
    }
    c.claim("CHL Lemma 2.4", "the bound from below")
        .agrees([-1e-8, 0.0], lows)?;
    c.claim("CHL Lemma 2.4", "the bound from above")
        .agrees([0.0, 1e-8], highs)?;

    let functions = members(&polynomial(4, 4)?)?;
    let chance = |keys: u64, below: u64| {
        let are_above = functions
            .iter()
            .filter(|it| (0..keys).all(|key| it.hash(key) >= below));
        Observed::enumerated(are_above.count() as f64 / functions.len() as f64)
    };
    for (keys, below) in [(9, 1), (16, 8)] {
        let range = none_below(4, keys, below as f64 / 16.0)?;
        c.claim(
            "CHL Lemma 2.4",
            format!("4-wise over GF(16): none of {keys} keys below {below}"),
        )
        .between([*range.start(), *range.end()], chance(keys, below))?;
    }
    Ok(())
}

/// A count of this `mean` exceeds `most`.
fn crowding(independence: u32, mean: Real, most: u32) -> Real {
    (0..independence.min(most + 1))
        .map(|i| mean / (most + 1 - i))
        .product()
}

/// One of the `buckets` is off its `mean` by `reach`.
fn unevenness(independence: u32, buckets: Real, mean: Real, reach: Real) -> Real {
    let order = independence - independence % 2;
    ((mean + order) * order / reach / reach).pow(order / 2) * buckets * 8
}

pub(super) fn allocation(c: &mut Checker) -> Result<()> {
    for (source, constant, k) in [("CHL Lemma 3.2", 23, 1), ("CHL Lemma 4.2, Lemma C.1", 9, 3)] {
        let allocation = Allocation::new(constant, k, 200)?;
        let buckets = two_to(200);
        let mut figures = Figures::default();
        for count_bits in [7, 170, 180, 181, 219, 221, 230] {
            let loads = allocation.loads(count_bits.into())?;
            let t = constant * k;
            let mean = two_to(count_bits) / buckets;
            let (least, most, failure) = match count_bits {
                ..=180 => {
                    let most = constant + u32::from(k > 1) * (10 * k * count_bits / 200);
                    let own = crowding(t - k, mean * k, t) * u32::from(k > 1);
                    (None, real(most), crowding(t, mean, most) * buckets + own)
                }
                181..220 => (None, two_to(21), unevenness(t, buckets, mean, two_to(20))),
                _ => (
                    Some(mean * 0.9),
                    mean * 1.1,
                    unevenness(t, buckets, mean, mean / 10),
                ),
            };
            figures.add(
                loads.least_bits,
                least.map_or(real(f64::NEG_INFINITY), Real::log2),
            );
            figures.add(loads.most_bits, most.log2());
            figures.add(
                loads.failure_bits.clamp(f64::NEG_INFINITY, 600.0),
                bits_of(failure.max(1e-200)).min(600.0),
            );
        }
        c.claim(source, "the loads, and their chance of failure")
            .agrees([-1e-12, 1e-12], figures)?;
    }
    Ok(())
}

pub(super) fn real_loads(c: &mut Checker) -> Result<()> {
    // Markov's inequality on the exact moment is the best that this argument can give. The bound has
    // 8 · 8⁴ where that moment has 105 · (3/4)⁴, which is 9.95 bits more.
    let throw = Throw::new(1 << 20, whole(1) / whole(4), whole(0), 8);
    let exact = real(throw.central_moment(8)) / (two_to(18) / 10).pow(8) * 4;
    let loss = -exact.log2() - Allocation::new(8, 1, 2)?.loads(20.0)?.failure_bits;
    c.claim(
        "CHL Lemma 3.2",
        "8-wise, 2^20 keys in 4 buckets: bits lost against the exact moment",
    )
    .between([0.0, 10.0], Observed::computed(loss.value()))?;

    let functions = members(&cut(polynomial(4, 4)?, 3)?)?;
    let loads = Allocation::new(4, 1, 3)?.loads(5_f64.log2())?;
    let overfull = functions
        .iter()
        .filter(|it| (1..5).all(|key| it.hash(key) == it.hash(0)))
        .count();
    c.claim(
        "CHL Lemma 3.2",
        "4-wise, 5 keys in 8 buckets: seeds with a load above 4",
    )
    .at_most(
        (-loads.failure_bits).exp2(),
        Observed::enumerated(overfull as f64 / functions.len() as f64),
    )
}

/// The terms of the proof, with the names that its documentation gives them.
struct Terms {
    k: u32,
    bucket_bits: u32,
    /// Those of g, and d.
    independence: [u32; 2],
    keys: Real,
    values: Real,
    epsilon: Real,
    eta: Real,
}

impl Terms {
    fn cuts(&self, steps: std::ops::RangeInclusive<u32>) -> impl Iterator<Item = Real> {
        steps.map(|it| two_to(it * self.bucket_bits / 40))
    }

    /// All but the chance that the source is spent.
    fn error(&self) -> Real {
        let seeds = self.cost_of_seeds();
        let with_cut = |others| self.on_few(others).max(self.on_many(others) + seeds);
        self.cuts(1..=40).map(with_cut).fold(real(1.0), Real::min) + self.keys / self.values
    }

    fn on_few(&self, others: Real) -> Real {
        let [t, d] = self.independence;
        let crowded = crowding(t - self.k, others * self.k / two_to(self.bucket_bits), d);
        (others + self.k).pow(self.k) * (crowded + others * self.epsilon + self.eta)
    }

    fn on_many(&self, others: Real) -> Real {
        let ([t, d], buckets) = (self.independence, two_to(self.bucket_bits));
        let with_spread = |spread: Real| {
            let rho = (self.keys.log2() * self.k + self.values.log2()) * 2 * self.k / spread;
            let overfull = (others + self.k).pow(self.k)
                * unevenness(t, buckets, others / buckets, others / spread / 2);
            let relative =
                (1..=d).map(|i| rho / i).product::<Real>() * 4 + self.epsilon * buckets * 4;
            (rho.high <= 0.5).then(|| overfull + relative + real(2) / self.values)
        };
        self.cuts(1..=39)
            .filter_map(with_spread)
            .fold(real(1.0), Real::min)
    }

    fn cost_of_seeds(&self) -> Real {
        let ([t, d], buckets) = (self.independence, two_to(self.bucket_bits));
        let on_up_to = |others: Real| (others + self.k).pow(self.k) * self.eta;
        let certificate = Certificate::new((d + self.k).min(6 * self.k + 2), self.k);
        let with_cut = |others: Real| {
            let thin = (others + self.k).pow(self.k)
                * unevenness(t, buckets, others / buckets, others / buckets / 2);
            Some(on_up_to(others).max(
                thin + (buckets * 2).pow(self.k) * (real(1) + certificate?.above()) * self.eta,
            ))
        };
        self.cuts(40..=400)
            .filter_map(with_cut)
            .fold(on_up_to(self.keys), Real::min)
    }
}

pub(super) fn theorems(c: &mut Checker) -> Result<()> {
    // Each term decides somewhere: ties, g, a bucket's polynomial, ε and η. The last of each proves nothing.
    let min_wise = [
        (300, 420, 16, 41),
        (300, 310, 16, 41),
        (300, 420, 6, 91),
        (300, 420, 40, 31),
        (300, 420, 40, 11),
        (300, 420, 40, 9),
        (64, 99, 16, 41),
    ];
    let k_min_wise = [
        (300, 400, 12, 9),
        (300, 400, 5, 9),
        (300, 400, 30, 2),
        (300, 400, 30, 3),
        (300, 400, 6, 2),
        (300, 400, 4, 4),
        (300, 400, 2, 9),
    ];
    for (source, k, cases) in [
        ("CHL Theorem 3.1", 1, &min_wise[..]),
        ("CHL Theorem 4.1", 2, &k_min_wise),
    ] {
        let mut figures = Figures::default();
        for &(key_bits, value_bits, cg, cs) in cases {
            let blueprint = match k {
                1 => Blueprint::min_wise(key_bits, value_bits, Constants::new(cg, cs))?,
                _ => Blueprint::k_min_wise(key_bits, value_bits, k, Constants::new(cg, cs))?,
            };
            let ce = blueprint.extractor_constant()?;
            let (left, source_bits) = match k {
                1 => (cs.div_ceil(10), ce * key_bits),
                _ => (ce * k, 10 * k * ce * key_bits),
            };
            let bucket_bits = (real(key_bits) / real(key_bits).log2()).low.ceil() as u32;
            let terms = Terms {
                k,
                bucket_bits,
                independence: [cg * k, left],
                keys: two_to(key_bits),
                values: two_to(value_bits),
                epsilon: two_to(real(1) - cs * bucket_bits),
                eta: two_to(-real(cs * bucket_bits * k)),
            };
            let spent = two_to(
                real(k * key_bits + value_bits + bucket_bits) - (4 * source_bits).div_ceil(10),
            );
            figures.add(blueprint.error_bits()?, bits_of(terms.error() + spent));
        }
        c.claim(source, "the error at a finite size, from the proof")
            .agrees([-1e-12, 1e-12], figures)?;
    }
    Ok(())
}

/// The library's own figures, whose arithmetic is checked above, behave as the theorems say: with fixed constants
/// the error is at most 2^−t for t = log N / log log N, and the seed grows as log N. Over these widths a
/// polynomial's seed bits for each key bit grow twelvefold. Those of the families may grow by a tenth.
pub(super) fn growth(c: &mut Checker) -> Result<()> {
    let [cg, cs] = [32, 22];
    for (source, k) in [("CHL Theorem 1.2", 1), ("CHL Theorem 1.3", 2)] {
        let (mut cases, mut first_rate) = (Vec::new(), None);
        for log_key_bits in [11, 15] {
            let key_bits = 1_u32 << log_key_bits;
            let aim = key_bits.div_ceil(log_key_bits);
            // Values this wide keep ties from deciding the error.
            let (value_bits, constants) = (key_bits + 4 * aim, Constants::new(cg, cs));
            let blueprint = match k {
                1 => Blueprint::min_wise(key_bits, value_bits, constants)?,
                _ => Blueprint::k_min_wise(key_bits, value_bits, k, constants)?,
            };
            let rate = blueprint.seed_bits()? as f64 / f64::from(key_bits);
            cases.push(blueprint.error_bits()? >= aim.into());
            cases.extend(first_rate.replace(rate).map(|first| rate <= 1.1 * first));
        }
        let instance = format!(
            "k = {k}, cg = {cg}, cs = {cs}: the error and the seed as keys grow to 32,768 bits"
        );
        c.claim(source, instance).all(cases)?;
    }
    Ok(())
}
