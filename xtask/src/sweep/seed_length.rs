//! Seed bits against the key width n = log N, at the error that Theorem 3.1 of Chen, Huang and Li
//! aims for: 2^−t, with t = ⌈n / log n⌉. Values have n + t + 1 bits, so ties take half of the error.

use std::sync::OnceLock;

use anyhow::Result;
use minwise_minhash::Certificate;
use minwise_rectangle_prg::Shape;

use super::axis::Axis;
use super::series::{Evidence, Mark, Panel, Point};
use super::{Progress, Ranges};

/// The widest symbols that [`Shape::seed_bits`] takes.
const MAX_SYMBOL_BITS: f64 = (1 << 26) as f64;
/// The least error that it takes, in bits.
const MAX_ERROR_BITS: f64 = 1e9;

type Curve = fn(Size) -> Result<Point>;

/// The rivals of polynomials: a name, a short one, and the seed length.
const RIVALS: [(&str, &str, Curve); 3] = [
    ("rectangle reduction", "rectangle", rectangle),
    ("Theorem 3.1, lean constants", "lean", |size| {
        theorem(size, 8.0, 3.0, 4.0)
    }),
    ("Theorem 3.1, printed constants", "printed", |size| {
        theorem(size, 160.0, 1601.0, 161.0)
    }),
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
    let mut add = |name, point: Point| {
        panel.add(name, point);
        per_bit.add(
            name,
            Point {
                y: point.y / point.x,
                ..point
            },
        );
    };
    progress.each(ranges.log_key_bits.clone(), |log| {
        let size = Size::new(f64::from(log).exp2());
        add("polynomial", polynomial(size));
        for (name, _, curve) in RIVALS {
            add(name, curve(size)?);
        }
        Ok(())
    })?;
    progress.each(
        RIVALS.iter().zip(&panel.series[1..]),
        |(&(_, name, curve), series)| {
            let mut pairs = series.points.iter().zip(&panel.series[0].points);
            // The rival stays ahead after the last width at which it is behind.
            if let Some(last) = pairs.rposition(|(rival, polynomial)| rival.y >= polynomial.y)
                && let Some(next) = series.points.get(last + 1)
            {
                let point = crossover(curve, series.points[last].x, next.x)?;
                let label = format!("{name} wins near log N = {}", two_digits(point.x));
                let point = Point {
                    y: point.y / point.x,
                    ..point
                };
                per_bit.marks.push(Mark { label, point });
            }
            Ok(())
        },
    )?;
    per_bit
        .marks
        .sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
    Ok(vec![panel, per_bit])
}

#[derive(Clone, Copy)]
struct Size {
    key_bits: f64,
    error_bits: f64,
    value_bits: f64,
}

impl Size {
    fn new(key_bits: f64) -> Self {
        let error_bits = (key_bits / key_bits.log2()).ceil();
        Self {
            key_bits,
            error_bits,
            value_bits: key_bits + error_bits + 1.0,
        }
    }
}

/// The least certified independence, times the value width. Beyond the certificate's reach, each
/// further coefficient is taken to gain as many bits as those in the upper half of its range do.
fn polynomial(size: Size) -> Point {
    let most = Certificate::MAX_INDEPENDENCE;
    let reach = certified_bits(most);
    let (evidence, independence) = if size.error_bits <= reach {
        let too_few =
            Vec::from_iter(0..most).partition_point(|&it| certified_bits(it) < size.error_bits);
        (Evidence::Proved, too_few as f64)
    } else {
        let gain = (reach - certified_bits(most / 2)) / f64::from(most / 2);
        let further = ((size.error_bits - reach) / gain).ceil();
        (Evidence::Estimate, f64::from(most) + further)
    };
    evidence.at(size.key_bits, independence * size.value_bits)
}

/// −log₂ of the certified error. Ties take half of the error, but only of that from below.
fn certified_bits(independence: u32) -> f64 {
    const COUNT: usize = Certificate::MAX_INDEPENDENCE as usize + 1;
    static KNOWN: [OnceLock<f64>; COUNT] = [const { OnceLock::new() }; COUNT];
    *KNOWN[independence as usize].get_or_init(|| {
        Certificate::new(independence, 1).map_or(0.0, |it| -it.above().max(2.0 * it.below()).log2())
    })
}

/// The reduction multiplies a rectangle error by the numbers of values and of keys.
fn rectangle(size: Size) -> Result<Point> {
    let error_bits = size.value_bits + size.key_bits + size.error_bits + 1.0;
    let seed_bits =
        Shape::Shortest.seed_bits(size.key_bits as u32, size.value_bits as usize, error_bits)?;
    Ok(Evidence::Proved.at(size.key_bits, seed_bits as f64))
}

/// Theorem 3.1 with an ideal extractor. `allocation` and `error` are its `C_g` and `C_s`, and
/// `bucket` is the independence of a bucket's polynomial.
fn theorem(size: Size, allocation: f64, error: f64, bucket: f64) -> Result<Point> {
    let error_bits = error * size.error_bits;
    let block =
        bucket * size.value_bits + generator_bits(size.key_bits, size.value_bits, error_bits)?;
    let source = (block / 0.3).ceil();
    let extractor_seed = 2.0 * error_bits + source.log2().ceil();
    let seeds = generator_bits(
        size.error_bits,
        extractor_seed,
        error_bits + extractor_seed + 2.0,
    )?;
    Ok(Evidence::Estimate.at(size.key_bits, allocation * size.key_bits + seeds + source))
}

/// A rectangle generator's seed. One too large to plan is scaled up from the largest that is not,
/// which leaves out the growth of a logarithmic factor.
fn generator_bits(index_bits: f64, symbol_bits: f64, error_bits: f64) -> Result<f64> {
    let scale = (symbol_bits / MAX_SYMBOL_BITS)
        .max(error_bits / MAX_ERROR_BITS)
        .ceil();
    let [index, symbol, error] =
        [index_bits, symbol_bits, error_bits].map(|it| (it / scale).ceil());
    Ok(scale * Shape::Shortest.seed_bits(index as u32, symbol as usize, error)? as f64)
}

/// A width at which `rival` passes polynomials, to 0.5%, between one where it is `behind` and one
/// where it is `ahead`. Both curves have small steps, so they may cross again close by.
fn crossover(rival: Curve, mut behind: f64, mut ahead: f64) -> Result<Point> {
    while ahead - behind > (0.005 * behind).max(1.0) {
        let middle = Size::new(f64::midpoint(behind, ahead).floor());
        if rival(middle)?.y < polynomial(middle).y {
            ahead = middle.key_bits;
        } else {
            behind = middle.key_bits;
        }
    }
    let point = rival(Size::new(ahead))?;
    Ok(match polynomial(Size::new(ahead)).evidence {
        Evidence::Proved => point,
        evidence => Point { evidence, ..point },
    })
}

fn two_digits(number: f64) -> f64 {
    let unit = 10_f64.powi(number.log10() as i32 - 1);
    (number / unit).round() * unit
}
