//! The two ways to evaluate a member: from a table, and from the seed alone.

use std::sync::Arc;

use minwise_extractor::Regular;
use minwise_kwise::{
    Family, Guarantee, HashFunction, PerBucketFunction, PolynomialFunction, Property, SeedReader,
    SeedSpace, Shift, TruncatedFunction, Universe,
};
use minwise_nz_prg::NisanZuckermanSymbols;
use minwise_rectangle_prg::Generator;

use super::{ChenHuangLi, bucket_function};

type CutFunction = TruncatedFunction<PolynomialFunction>;

/// Keys that get their common term at a time.
const BATCH: usize = 256;

/// A member of [`ChenHuangLi`], with every bucket's function at the ready.
#[derive(Clone, Debug)]
pub struct PreparedFunction<H = PolynomialFunction> {
    table: PerBucketFunction<CutFunction, H>,
    common: Option<CutFunction>,
}

impl<H> PreparedFunction<H> {
    pub(super) fn new(
        table: PerBucketFunction<CutFunction, H>,
        common: Option<CutFunction>,
    ) -> Self {
        Self { table, common }
    }
}

impl<H: HashFunction> HashFunction for PreparedFunction<H> {
    fn hash(&self, key: u64) -> u64 {
        self.table.hash(key) ^ self.common.as_ref().map_or(0, |common| common.hash(key))
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.table.hash_many(keys, values);
        let Some(common) = &self.common else { return };
        let mut terms = [0; BATCH];
        for (keys, values) in keys.chunks(BATCH).zip(values.chunks_mut(BATCH)) {
            common.hash_many(keys, &mut terms[..keys.len()]);
            minwise_field::bits::xor_words(values, &terms);
        }
    }
}

/// A [`ChenHuangLi`] family whose members take space in proportion to their seed. It has the same
/// name, seeds and values.
#[derive(Clone, Debug)]
pub struct SeedOnly<E, G, B>(Arc<ChenHuangLi<E, G, B>>);

impl<E, G, B> SeedOnly<E, G, B> {
    pub(super) fn new(family: ChenHuangLi<E, G, B>) -> Self {
        Self(Arc::new(family))
    }
}

impl<E: Regular, G: Generator, B: Family> Family for SeedOnly<E, G, B> {
    type Function = SeedOnlyFunction<E, G, B>;

    fn name(&self) -> String {
        self.0.name()
    }

    fn keys(&self) -> Universe {
        self.0.keys()
    }

    fn values(&self) -> Universe {
        self.0.values()
    }

    fn seed_space(&self) -> SeedSpace {
        self.0.seed_space()
    }

    fn independence(&self) -> u32 {
        self.0.independence()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        self.0.guarantee(property)
    }

    fn shift(&self) -> Option<Shift> {
        self.0.shift()
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        SeedOnlyFunction {
            family: Arc::clone(&self.0),
            allocation: self.0.buckets.allocation().read(seed),
            blocks: self.0.blocks.read_seeds_first(seed),
            common: self.0.common.map(|common| common.read(seed)),
        }
    }
}

/// A member of a [`SeedOnly`] family. It rebuilds a bucket's function for each key.
#[derive(Clone, Debug)]
pub struct SeedOnlyFunction<E, G: Generator, B> {
    family: Arc<ChenHuangLi<E, G, B>>,
    allocation: CutFunction,
    blocks: NisanZuckermanSymbols<E, G::Output>,
    common: Option<CutFunction>,
}

impl<E: Regular, G: Generator, B: Family> HashFunction for SeedOnlyFunction<E, G, B> {
    fn hash(&self, key: u64) -> u64 {
        let key = self.family.keys().reduce(key);
        let function = bucket_function(
            self.family.bucket_family(),
            &self.blocks,
            self.allocation.hash(key),
        );
        function.hash(key) ^ self.common.as_ref().map_or(0, |common| common.hash(key))
    }
}
