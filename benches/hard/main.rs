//! Times the default search on the hard shapes in a folder, on one thread, beside a screen of all pairs.
//!
//! The screen's time is that of signing the documents and comparing every two signatures. It verifies nothing. Its time
//! for a pair is taken on a few documents, which stay in the cache, so the comparison favours it.

#[allow(unsafe_code)]
mod arch;

use std::error::Error;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use minwise_corpus::{Collection, Documents, Normalization, ReadOptions, Tokenizer, Tokens};
use minwise_dedup::{Deduplicator, Options};
use minwise_kwise::Polynomial;

/// Each shape's name, tokens, n-gram length and threshold.
const SHAPES: [(&str, Tokens, usize, f64); 4] = [
    ("lines", Tokens::Chars, 3, 0.5),
    ("posts", Tokens::Chars, 3, 0.5),
    ("titles", Tokens::Words, 1, 0.8),
    ("logs", Tokens::Words, 1, 0.8),
];
const COUNTS: [usize; 6] = [12_500, 25_000, 50_000, 100_000, 200_000, 400_000];
const SCREENED: usize = 4000;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or("name the folder of the shapes")?,
    );
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build_global()?;
    println!(
        "| shape | documents | removed | seconds | times the row above | times the screen |\n|---|---|---|---|---|---|"
    );
    for (name, tokens, ngram, threshold) in SHAPES {
        let mut collection = Collection::open(
            &[folder.join(format!("{name}.jsonl"))],
            ReadOptions::default(),
        )?;
        let texts = collection
            .scan(|(): &mut (), all: &mut Vec<_>, text| all.push(text.to_owned()))?
            .concat();
        let mut options = Options::default();
        (options.tokenizer, options.ngram, options.threshold) = (
            Tokenizer::new(tokens, Normalization::Fold),
            ngram,
            threshold,
        );
        let deduplicator = Deduplicator::new(&Polynomial::default(), options)?;

        let sign = |text: &String| {
            let sketch = deduplicator.sketcher().sketch(text);
            arch::Signature(std::array::from_fn(|slot| sketch.slots()[slot] as u8))
        };
        let (sign_seconds, signatures) =
            fastest(5, || Vec::from_iter(texts.iter().take(SCREENED).map(sign)));
        let (screen_seconds, _) = fastest(20, || {
            arch::count_close_pairs(black_box(&signatures), (threshold * 100.0) as u32)
        });
        let mut above = None;
        for count in COUNTS.into_iter().filter(|&count| count <= texts.len()) {
            let (seconds, outcome) = fastest((400_000 / count).clamp(2, 5), || {
                deduplicator.run(&mut &texts[..count])
            });
            let scale = count as f64 / SCREENED as f64;
            let screen = sign_seconds * scale + screen_seconds * scale * scale;
            let growth = above
                .replace(seconds)
                .map_or(String::new(), |above| format!("{:.2}", seconds / above));
            println!(
                "| {name} | {count} | {} | {seconds:.2} | {growth} | {:.2} |",
                outcome?.removed_count(),
                seconds / screen
            );
        }
    }
    Ok(())
}

/// The least seconds of so many `turns` of `work`, and what it gives.
fn fastest<T>(turns: usize, mut work: impl FnMut() -> T) -> (f64, T) {
    let timed = (0..turns).map(|_| {
        let started = Instant::now();
        let result = black_box(work());
        (started.elapsed().as_secs_f64(), result)
    });
    timed
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .expect("there is a turn")
}
