//! Chen, Huang and Li's families, put together a second time from parts with the sizes that the paper gives.

use std::sync::Arc;

use anyhow::{Context, Result};
use minwise_extractor::{BlockHash, Extractor, Recursive};
use minwise_kwise::{
    AnyFamily, DirectSum, Family, HashFunction, Polynomial, Property, SeedSpace, Shift, Universe,
};
use minwise_minhash::analysis::Blueprint;
use minwise_minhash::{Constants, Recipe, RectangleFamily};
use minwise_rectangle_prg::{AnyGenerator, Generator, KWise, Shape, Symbols};

use crate::checker::Checker;
use crate::instances::{polynomial, random_words, rng};

struct Parts {
    key_bits: u32,
    bucket_bits: u32,
    allocation: Polynomial,
    seeds: AnyGenerator,
    extractor: Arc<dyn Extractor>,
    bucket: AnyFamily,
    common: Option<Polynomial>,
    independence: u32,
}

impl Parts {
    /// Whether `family` has these sizes, and these values on so many random keys.
    fn cases(&self, family: &AnyFamily, key_count: usize) -> Result<Vec<bool>> {
        let blocks =
            SeedSpace::with_bits(self.seeds.seed_bits() + self.extractor.source_bits() as u64);
        let space = self.allocation.seed_space()
            * blocks
            * self.common.iter().map(Family::seed_space).product();
        let seed = space.sample(&mut rng());
        let (g, seeds, source, common) = space.unpack(&seed, |seed| {
            let (g, seeds) = (self.allocation.read(seed), self.seeds.read(seed));
            (
                g,
                seeds,
                seed.bits(self.extractor.source_bits()),
                self.common.map(|it| it.read(seed)),
            )
        })?;
        let mut cases = vec![
            family.seed_space() == space,
            [family.keys().bits(), family.values().bits()] == [Some(self.key_bits), Some(64)],
            family.independence() == self.independence,
            family.shift() == (self.independence > 1).then_some(Shift::XOR),
        ];
        let function = family.from_seed(&seed)?;
        let keys = random_words(&mut rng(), key_count);
        let mut values = vec![0; key_count];
        function.hash_many(&keys, &mut values);
        cases.push(function.hash(keys[0]) == values[0]);
        for (key, value) in keys
            .iter()
            .map(|it| it & u64::MAX >> (64 - self.key_bits))
            .zip(values)
        {
            let block = self.extractor.extract(
                &source,
                &seeds.symbol(g.hash(key) % (1 << self.bucket_bits)),
            );
            let own = self.bucket.from_seed(&block[..].into())?.hash(key);
            cases.push(value == own ^ common.as_ref().map_or(0, |it| it.hash(key)));
        }
        Ok(cases)
    }
}

pub(super) fn presets(c: &mut Checker) -> Result<()> {
    let few_buckets = Recipe::min_wise(33).with_buckets(Universe::up_to(7));
    let min_wise = [
        (Recipe::min_wise(64), 64, 11, 0),
        (Recipe::min_wise(32), 32, 7, 0),
        (few_buckets, 33, 3, 0),
    ];
    let k_min_wise = [
        (Recipe::k_min_wise(64, 2), 64, 11, 80),
        (Recipe::k_min_wise(20, 6), 20, 5, 120),
    ];
    for (source, recipes) in [
        ("CHL Theorem 3.1", &min_wise[..]),
        ("CHL Theorem 4.1", &k_min_wise),
    ] {
        let mut cases = Vec::new();
        for &(recipe, key_bits, bucket_bits, common) in recipes {
            let [allocation, bucket] = if common > 0 { [8, 12] } else { [16, 64] };
            let words = 2 + usize::from(key_bits > 32);
            let parts = Parts {
                key_bits,
                bucket_bits,
                allocation: Polynomial::new(allocation)?,
                seeds: AnyGenerator::new(KWise::new(Polynomial::new(44)?, words)?),
                extractor: Arc::new(BlockHash::new(64, words, bucket as usize)?),
                bucket: AnyFamily::new(Polynomial::new(bucket)?),
                common: Polynomial::new(common).ok(),
                independence: common.max(bucket),
            };
            let family = recipe.preset()?;
            cases.push(family.buckets().bits() == Some(bucket_bits));
            for family in [family.clone(), family.seed_only()] {
                cases.extend(parts.cases(&AnyFamily::new(family), 300)?);
            }
        }
        c.claim(source, "the presets, beside their definition")
            .all(cases)?;
    }
    Ok(())
}

/// The paper's parts for keys of `n` bits, with k absent for Theorem 3.1. Eight bits leave nothing to reduce.
fn paper_parts(
    n: u32,
    k: Option<u32>,
    [cg, cs, ce]: [u32; 3],
    depth: Option<u32>,
) -> Result<Parts> {
    let (t, size) = (n.div_ceil(n.ilog2()), k.unwrap_or(1));
    let shape = if n > 8 { Shape::Reduced } else { Shape::Levels };
    let generator = RectangleFamily::new(shape.generator(n, 64, (cs * t).into())?)?;
    let (bucket, source) = match k {
        None => (
            AnyFamily::new(DirectSum::new(
                Polynomial::new(cs.div_ceil(10) + 1)?,
                generator,
            )?),
            ce * n,
        ),
        Some(k) => (AnyFamily::new(generator), 10 * k * ce * n),
    };
    let [source, output] = [source as usize, bucket.seed_space().whole_bits() as usize];
    let extractor = match depth {
        None => Recursive::new(source, source * 6 / 10, output, cs * t)?,
        Some(depth) => Recursive::with_depth(source, source * 6 / 10, output, cs * t, depth)?,
    };
    anyhow::ensure!(
        extractor.seed_bits() as u32 <= ce * t,
        "the extractor's seed is too long"
    );
    anyhow::ensure!(
        10 * output as u32 <= k.map_or(3, |_| 10) * ce * n,
        "the extractor's output is too long"
    );
    Ok(Parts {
        key_bits: n,
        bucket_bits: t,
        allocation: polynomial(cg * size, n)?,
        seeds: Shape::Levels.generator(
            t,
            extractor.seed_bits(),
            ((cs + ce) * t * size + 2).into(),
        )?,
        extractor: Arc::new(extractor),
        bucket,
        common: k.map(|k| Polynomial::new((ce + 1) * k)).transpose()?,
        independence: k.map_or(1, |k| (ce + 1) * k),
    })
}

/// No rank applies to Theorem 3.1's family, which is not affine in any part of its seed. That of Theorem 4.1 is
/// as independent as its common polynomial, which is seen here to be added to every value.
pub(super) fn as_in_paper(c: &mut Checker) -> Result<()> {
    let mut names = Vec::new();
    for (source, n, k, depth) in [
        ("CHL Theorem 3.1", 8, None, None),
        ("CHL Theorem 3.1", 64, None, None),
        ("CHL Theorem 4.1", 8, Some(2), None),
        ("CHL Theorem 3.1", 8, None, Some(1)),
    ] {
        let constants = depth
            .into_iter()
            .fold(Constants::new(2, 3), Constants::with_depth);
        let (recipe, blueprint) = match k {
            None => (Recipe::min_wise(n), Blueprint::min_wise(n, 64, constants)?),
            Some(k) => (
                Recipe::k_min_wise(n, k),
                Blueprint::k_min_wise(n, 64, k, constants)?,
            ),
        };
        let family = AnyFamily::new(recipe.as_in_paper(constants)?.seed_only());
        let name = family.name();
        let scale = name
            .split(',')
            .find_map(|it| it.strip_prefix("ce="))
            .context("no constant")?;
        let mut cases = paper_parts(n, k, [2, 3, scale.parse()?], depth)?.cases(&family, 4)?;
        cases.push(blueprint.seed_bits()? == family.seed_space().whole_bits());
        let kind = |k| {
            family
                .guarantee(Property::MinWise { k, max_set_size: 9 })
                .kind()
        };
        cases.push([0, 1].map(|more| kind(k.unwrap_or(1) + more)) == ["asymptotic", "none"]);
        c.claim(source, format!("{name}, beside its definition"))
            .all(cases)?;
        names.extend((n == 8 && depth.is_none()).then_some(name));
    }
    c.claim(
        "CHL Theorem 3.1, Theorem 4.1",
        "the constant ce that is derived",
    )
    .pinned(0x38E8_4330, &names)
}

pub(super) fn citations(c: &mut Checker) -> Result<()> {
    // The theorem is cited only for its own buckets, and for constants in its order.
    let cites = |recipe: Recipe, constants| {
        let family = recipe.as_in_paper(constants)?;
        anyhow::Ok(
            family
                .guarantee(Property::MinWise {
                    k: 1,
                    max_set_size: 9,
                })
                .kind()
                != "none",
        )
    };
    let usual = Recipe::min_wise(8);
    let other = Recipe::min_wise(8).with_buckets(Universe::up_to(3));
    let cited = [
        cites(usual, Constants::new(1, 3))?,
        cites(usual, Constants::new(3, 3))?,
        cites(other, Constants::new(2, 3))?,
    ];
    c.claim("CHL Theorem 3.1", "constants that it does not cover")
        .all(cited.map(|it| !it))
}
