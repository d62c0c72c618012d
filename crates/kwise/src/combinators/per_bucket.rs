//! One function for each bucket.

use super::for_each_batch;
use crate::family::BATCH;
use crate::{
    Family, HashFunction, MAX_FUNCTION_BYTES, ParameterError, SeedReader, SeedSpace, Shift,
    Universe,
};

/// x ↦ fᵢ(x) at i = g(x): one function sends keys to buckets, and each bucket has an independent
/// function of its own. The keys are those that both families have.
///
/// **Guarantee.** As independent as the buckets' family, whatever g is.
///
/// **Seed.** That of g, then one for each bucket.
///
/// **Cost.** Both functions, and a table look-up.
///
/// ```
/// use minwise_kwise::{Family, MultiplyShift, PerBucket, Polynomial};
///
/// let family = PerBucket::new(MultiplyShift::new(64, 4)?, Polynomial::new(5)?)?;
/// assert_eq!(family.seed_space().bits(), 136.0 + 16.0 * 320.0);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PerBucket<A, F> {
    allocation: A,
    family: F,
}

impl<A: Family, F: Family> PerBucket<A, F> {
    /// A bucket for each value of `allocation`, with a member of `family` in each. The table may
    /// have 2^24 buckets and [`MAX_FUNCTION_BYTES`].
    pub fn new(allocation: A, family: F) -> Result<Self, ParameterError> {
        ParameterError::check(
            "the number of buckets",
            allocation.values().size(),
            1..=1 << 24,
        )?;
        let built = Self { allocation, family };
        ParameterError::check(
            "the table's size in bytes",
            built.function_bytes(),
            0..=MAX_FUNCTION_BYTES,
        )?;
        Ok(built)
    }

    /// The family that sends keys to buckets.
    pub fn allocation(&self) -> &A {
        &self.allocation
    }

    /// The family of each bucket's function.
    pub fn bucket_family(&self) -> &F {
        &self.family
    }

    /// The function with this `allocation`, and `bucket(i)` in bucket i. This is for constructions
    /// that derive the buckets' seeds from a shorter one.
    pub fn assemble(
        &self,
        allocation: A::Function,
        bucket: impl FnMut(u64) -> F::Function,
    ) -> PerBucketFunction<A::Function, F::Function> {
        PerBucketFunction {
            keys: self.keys(),
            allocation,
            table: (0..u64::from(self.bucket_count())).map(bucket).collect(),
        }
    }

    fn bucket_count(&self) -> u32 {
        self.allocation.values().size() as u32
    }
}

impl<A: Family, F: Family> Family for PerBucket<A, F> {
    type Function = PerBucketFunction<A::Function, F::Function>;

    fn name(&self) -> String {
        format!(
            "per-bucket({};{})",
            self.allocation.name(),
            self.family.name()
        )
    }

    fn keys(&self) -> Universe {
        self.allocation.keys().min(self.family.keys())
    }

    fn values(&self) -> Universe {
        self.family.values()
    }

    fn seed_space(&self) -> SeedSpace {
        self.allocation.seed_space() * self.family.seed_space().pow(self.bucket_count())
    }

    fn independence(&self) -> u32 {
        self.family.independence()
    }

    fn function_bytes(&self) -> u64 {
        let entry = self
            .family
            .function_bytes()
            .saturating_add(size_of::<F::Function>() as u64);
        let table = entry.saturating_mul(self.bucket_count().into());
        table.saturating_add(self.allocation.function_bytes())
    }

    fn shift(&self) -> Option<Shift> {
        self.family.shift().map(Shift::trailing)
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        self.assemble(self.allocation.read(seed), |_| self.family.read(seed))
    }
}

/// A member of [`PerBucket`].
#[derive(Clone, Debug)]
pub struct PerBucketFunction<A, H> {
    keys: Universe,
    allocation: A,
    table: Box<[H]>,
}

impl<A: HashFunction, H: HashFunction> HashFunction for PerBucketFunction<A, H> {
    fn hash(&self, key: u64) -> u64 {
        let key = self.keys.reduce(key);
        self.table[self.allocation.hash(key) as usize].hash(key)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        let mut functions = [&self.table[0]; BATCH];
        for_each_batch(self.keys, keys, values, |keys, values| {
            self.allocation.hash_many(keys, values);
            for (function, &bucket) in functions.iter_mut().zip(&*values) {
                *function = &self.table[bucket as usize];
            }
            H::hash_each(&functions[..keys.len()], keys, values);
        });
    }
}
