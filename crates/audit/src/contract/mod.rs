//! Checking that a family, a generator or an extractor does what it declares.
//!
//! Every proof in minwise takes its parts' word. These checks look for a part that breaks it. A [`Breach`] is
//! certain, or wrong less than once in 2^30 runs. [`Findings`] say what was tried, and prove nothing beyond that.

mod extractor;
mod family;
mod findings;
mod generator;
mod independence;
mod rank;

use std::time::{Duration, Instant};

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use extractor::{extractor_contract, regular_contract};
pub use family::contract;
pub use findings::{Breach, Evidence, Finding, Findings};
pub use generator::generator_contract;

/// A check that would take longer than this on one core is left undecided, or cut short.
const PATIENCE: Duration = Duration::from_secs(40);

/// What one check found: why the part broke its word, or else how it was tried.
type Outcome = Result<(Evidence, String), String>;

/// Runs `work` once, and tells whether there is time to run it so often.
fn can_repeat<T>(count: usize, work: impl FnOnce() -> T) -> bool {
    let start = Instant::now();
    work();
    start.elapsed().mul_f64(count as f64) <= PATIENCE
}

/// The items, for as long as a quarter of [`PATIENCE`] lasts. The first always comes.
fn while_patient<T>(items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
    let start = Instant::now();
    let mut is_first = true;
    items
        .into_iter()
        .take_while(move |_| std::mem::take(&mut is_first) || start.elapsed() < PATIENCE / 4)
}

fn rng(number: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(number)
}

fn random_words(number: u64, count: usize) -> Vec<u64> {
    let mut rng = rng(number);
    (0..count).map(|_| rng.next_u64()).collect()
}
