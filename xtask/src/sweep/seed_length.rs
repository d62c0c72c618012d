//! Seed bits against the key width n = log N, at the error that Theorem 3.1 of Chen, Huang and Li
//! aims for: 2^−t, with t = ⌈n / log n⌉. Values have n + t + 1 bits, so ties take half of the error.
//!
//! Every point is proved. The certificate ends at an independence of 512, so the other constructions are not
//! measured against it, but against a floor that no polynomial with such a proof can go below.

use anyhow::Result;
use minwise_minhash::analysis::Blueprint;
use minwise_minhash::{Certificate, Constants};
use minwise_rectangle_prg::Shape;

use super::axis::Axis;
use super::series::{Evidence, Mark, Panel};
use super::{Progress, Ranges};

/// The seed length at a size, if the error is proved there.
type Curve = fn(Size) -> Result<Option<f64>>;

/// The rivals of polynomials come last.
const CURVES: [(&str, Curve); 4] = [
    ("polynomial, certified", polynomial),
    ("the least that independence alone can prove", |size| {
        Ok(Some(floor(size)))
    }),
    ("rectangle reduction", rectangle),
    ("Theorem 3.1", theorem),
];

pub(super) fn sweep(ranges: &Ranges, progress: &Progress) -> Result<Vec<Panel>> {
    let mut panel = Panel::new(
        "Seed length for min-wise error 2^−⌈log N / log log N⌉",
        Axis::log2("key width log N, in bits"),
        Axis::log10("seed bits"),
    );
    let mut per_bit = Panel::new(
        "The same, for each bit of the key",
        panel.x,
        Axis::log10("seed bits / log N"),
    );
    progress.each(ranges.log_key_bits.clone(), |log| {
        let size = Size::new(1 << log);
        for (name, curve) in CURVES {
            let (x, seed_bits) = (f64::from(size.key_bits), curve(size)?);
            panel.add_bound(name, x, seed_bits);
            per_bit.add_bound(name, x, seed_bits.map(|it| it / x));
        }
        Ok(())
    })?;
    progress.each(&CURVES[2..], |&(name, curve)| {
        let series = panel.series.iter().find(|it| it.name == name);
        let points = series.map_or(&[][..], |it| &it.points);
        // The rival stays ahead after the last width at which it is behind.
        if let Some(last) = points
            .iter()
            .rposition(|it| it.y >= floor(Size::new(it.x as u32)))
            && let Some(next) = points.get(last + 1)
        {
            let size = crossover(curve, points[last].x as u32, next.x as u32)?;
            let x = f64::from(size.key_bits);
            let (label, point) = (
                format!("{name} wins at log N = {x}"),
                Evidence::Proved.at(x, floor(size) / x),
            );
            per_bit.marks.push(Mark { label, point });
        }
        Ok(())
    })?;
    Ok(vec![panel, per_bit])
}

#[derive(Clone, Copy)]
struct Size {
    key_bits: u32,
    error_bits: f64,
    value_bits: u32,
}

impl Size {
    fn new(key_bits: u32) -> Self {
        let error_bits = (f64::from(key_bits) / f64::from(key_bits).log2()).ceil();
        Self {
            key_bits,
            error_bits,
            value_bits: key_bits + error_bits as u32 + 1,
        }
    }
}

/// The least certified independence, times the value width.
fn polynomial(size: Size) -> Result<Option<f64>> {
    // Ties take half of the error, but only of that from below.
    let suffices = |t: u32| {
        Certificate::new(t, 1)
            .is_some_and(|it| -it.above().max(2.0 * it.below()).log2() >= size.error_bits)
    };
    let most = Certificate::MAX_INDEPENDENCE;
    let least = || Vec::from_iter(0..most).partition_point(|&it| !suffices(it)) as f64;
    Ok(suffices(most).then(|| least() * f64::from(size.value_bits)))
}

/// Some (t − 1)-wise independent family has an error above 2^−t: Pătraşcu and Thorup's, which `verify` builds.
/// So a proof from independence alone needs t coefficients, and each is as long as a key.
fn floor(size: Size) -> f64 {
    size.error_bits * f64::from(size.key_bits)
}

/// The reduction multiplies a rectangle error by the numbers of values and of keys.
fn rectangle(size: Size) -> Result<Option<f64>> {
    let error_bits = f64::from(size.value_bits + size.key_bits) + size.error_bits + 1.0;
    Ok(Some(
        Shape::Shortest.seed_bits(size.key_bits, size.value_bits as usize, error_bits)? as f64,
    ))
}

/// With a `C_s` below 21, the buckets have too little independence to prove this error. `C_g` hardly adds to the seed.
fn theorem(size: Size) -> Result<Option<f64>> {
    let family = Blueprint::min_wise(size.key_bits, size.value_bits, Constants::new(32, 22))?;
    let is_proved = family.error_bits()? >= size.error_bits;
    Ok(is_proved.then_some(family.seed_bits()? as f64))
}

/// A size at which `rival` is below the floor, within 2% of one at which it is not. Both have small steps, so
/// they may cross again close by.
fn crossover(rival: Curve, mut behind: u32, mut ahead: u32) -> Result<Size> {
    while ahead - behind > ahead.div_ceil(50) {
        let middle = Size::new(behind.midpoint(ahead));
        match rival(middle)?.is_some_and(|it| it < floor(middle)) {
            true => ahead = middle.key_bits,
            false => behind = middle.key_bits,
        }
    }
    Ok(Size::new(ahead))
}
