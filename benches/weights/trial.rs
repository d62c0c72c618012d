//! The vectors, the clock and the measure of error that minwise and the peer crate share.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rand_core::{Rng, SeedableRng};

pub(crate) const SLOTS: usize = 128;
/// Enough different vectors that the branch predictor cannot learn them.
const TIMED_VECTORS: usize = 64;
const PATIENCE: Duration = Duration::from_millis(300);

pub(crate) type Vector = Vec<(u64, f64)>;

/// Two vectors with exponential weights. They share 80% of their keys, and those weights differ by up to half.
fn pair(entries: usize, rng: &mut impl Rng) -> [Vector; 2] {
    let mut pair = [Vector::new(), Vector::new()];
    for entry in 0..entries {
        let [key, other_key] = [(); 2].map(|()| rng.next_u64());
        let [first, second] = [(); 2].map(|()| (rng.next_u64() as f64 + 1.0) / 2_f64.powi(64));
        pair[0].push((key, -first.ln()));
        pair[1].push((
            if entry % 5 == 0 { other_key } else { key },
            -first.ln() * (0.5 + second),
        ));
    }
    pair
}

/// Σ min / Σ max.
pub(crate) fn weighted_jaccard([a, b]: &[Vector; 2]) -> f64 {
    let shared: f64 = a
        .iter()
        .zip(b)
        .filter(|(a, b)| a.0 == b.0)
        .map(|(a, b)| a.1.min(b.1))
        .sum();
    shared / (a.iter().chain(b).map(|it| it.1).sum::<f64>() - shared)
}

/// Prints `tool`, the entries in a vector, the microseconds to sketch one, and the root mean square error against
/// the tool's own `target`, with tabs between. What `prepare` does to a vector is not timed.
pub(crate) fn run<P>(
    tool: &str,
    prepare: impl Fn(&Vector) -> P,
    sketch: impl Fn(&P) -> Vec<u64>,
    target: impl Fn(&[Vector; 2]) -> f64,
) {
    for (entries, pairs) in [(100, 40_000), (10_000, 2000)] {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let vectors =
            Vec::from_iter((0..TIMED_VECTORS).map(|_| prepare(&pair(entries, &mut rng)[0])));
        let (begun, mut best) = (Instant::now(), Duration::MAX);
        while begun.elapsed() < PATIENCE {
            let start = Instant::now();
            for vector in &vectors {
                black_box(sketch(black_box(vector)));
            }
            best = best.min(start.elapsed());
        }
        let squared_error = |_| {
            let pair = pair(entries, &mut rng);
            let [a, b] = pair.each_ref().map(|vector| sketch(&prepare(vector)));
            let agreeing = a.iter().zip(&b).filter(|(a, b)| a == b).count();
            (agreeing as f64 / SLOTS as f64 - target(&pair)).powi(2)
        };
        let error = ((0..pairs).map(squared_error).sum::<f64>() / f64::from(pairs)).sqrt();
        let microseconds = best.as_secs_f64() * 1e6 / TIMED_VECTORS as f64;
        println!("{tool}\t{entries}\t{microseconds:.3}\t{error:.5}");
    }
}
