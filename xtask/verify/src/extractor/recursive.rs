//! The extractor of Lemma 5.1: what its search chooses, and that it keeps its word at full size.

use anyhow::Result;
use minwise_extractor::{Extractor, Recursive, Regular};
use minwise_field::LinearMap;

use super::named::by_name;
use crate::checker::{Checker, Observed};
use crate::instances::{random_bits, rng};

/// The source, its min-entropy, the output and the error's bits. The last ones are long enough to recurse.
fn goals() -> impl Iterator<Item = [usize; 4]> {
    let sources = [9, 30, 100, 250, 600, 2000, 5000];
    let shaped = |source: usize| {
        [
            (60, 50),
            (60, 80),
            (90, 20),
            (90, 70),
            (97, 50),
            (97, 65),
            (99, 72),
            (10, 50),
        ]
        .map(|(rate, share)| [source, source * rate / 100, source * rate * share / 10_000])
    };
    let small = sources
        .into_iter()
        .flat_map(shaped)
        .flat_map(|[a, b, c]| [1, 3, 20].map(|error| [a, b, c, error]));
    small.chain([
        [60_000, 36_000, 18_000, 4],
        [200_000, 120_000, 60_000, 8],
        [400_000, 300_000, 100_000, 3],
    ])
}

pub(super) fn plans(c: &mut Checker) -> Result<()> {
    let (mut said, mut cases) = (Vec::new(), Vec::new());
    let keeps_its_word = |it: &Recursive, [source, entropy, output, error_bits]: [usize; 4]| {
        let error = it.guarantee(entropy).error();
        (it.source_bits(), it.output_bits(), it.is_strong()) == (source, output, true)
            && error.is_some_and(|error| error <= (-(error_bits as f64)).exp2())
    };
    for goal @ [source, entropy, output, error_bits] in goals() {
        let built = Recursive::new(source, entropy, output, error_bits as u32);
        // One exists if the entropy allows it.
        cases.push(built.is_ok() || output == 0 || entropy < output + 2 * error_bits);
        cases.extend(built.as_ref().map(|it| keeps_its_word(it, goal)));
        said.push(format!(
            "{:?}",
            built
                .ok()
                .map(|it| (it.name(), it.seed_bits(), it.is_systematic()))
        ));
    }
    said.push(Recursive::seed_bits_for(1 << 30, 1 << 29, 1 << 28, 40)?.to_string());
    c.claim("CHL Lemma 5.1", "the parts that the search chooses")
        .pinned(0x583D_67A9, &said)?;

    said.clear();
    for (source, output, depth) in [
        (3000, 800, 0),
        (12_000, 800, 1),
        (14_000, 100, 1),
        (60_000, 800, 2),
    ] {
        let extractor = Recursive::with_depth(source, source * 6 / 10, output, 8, depth)?;
        cases.push(keeps_its_word(
            &extractor,
            [source, source * 6 / 10, output, 8],
        ));
        let count = |part: &str| extractor.name().matches(part).count() as u32;
        cases.push([count("chain"), count("leftover-hash")] == [2 * depth, depth + 1]);
        said.push(extractor.name());
    }
    c.claim(
        "CHL Lemma 5.1, Claim 5.4",
        "the parts of a recursion of a given depth",
    )
    .pinned(0xE15E_5E60, &said)?;
    c.claim(
        "CHL Lemma 5.1",
        "the lengths and the error are those asked for",
    )
    .all(cases)
}

pub(super) fn at_full_size(c: &mut Checker) -> Result<()> {
    let mut rng = rng();
    // Without recursion it is linear in the source, and so regular exactly when it is onto.
    let extractor = Recursive::new(1000, 600, 300, 8)?;
    let seed = random_bits(&mut rng, extractor.seed_bits());
    let map = LinearMap::from_fn(1000, 300, |source| extractor.extract(source, &seed));
    let source = random_bits(&mut rng, 1000);
    anyhow::ensure!(
        map.apply(&source) == extractor.extract(&source, &seed),
        "the extractor is not linear"
    );
    c.claim("CHL Lemma 2.6", "1,000 bits to 300: rank")
        .at_least(300.0, Observed::computed(map.rank() as f64))?;

    let extractor = Recursive::with_depth(9000, 5400, 400, 4, 1)?;
    let [source, seed] = [9000, extractor.seed_bits()].map(|it| random_bits(&mut rng, it));
    let name = extractor.name();
    let (_, extract) = by_name(&mut &name[..])?;
    c.claim(
        "CHL Lemma 5.1, Claim 5.4",
        "9,000 bits to 400, with one level of recursion, beside its definition",
    )
    .all([extractor.extract(&source, &seed) == extract(&source, &seed)])
}
