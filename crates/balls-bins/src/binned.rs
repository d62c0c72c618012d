//! Any family's values, sent to any number of bins.

use minwise_kwise::{
    Family, Guarantee, HashFunction, ParameterError, Polynomial, Property, SeedReader, SeedSpace,
    Universe, collision_guarantee,
};

use crate::limits::{check_bins, check_choices};
use crate::probes::mean_probes;
use crate::tail::Throw;

/// The number of bins that the functions of a key's choices share.
pub(crate) fn shared_bins<H>(choices: &[BinnedFunction<H>]) -> Result<u64, ParameterError> {
    check_choices(choices.len() as u64)?;
    let bins = choices[0].bins;
    for choice in choices {
        ParameterError::check_matches(
            "a later function's number of bins",
            choice.bins,
            bins,
            "that of the first function",
        )?;
    }
    Ok(bins)
}

/// The guarantee of a family that has a `max_load_bound`, and claims nothing else.
pub(crate) fn load_guarantee(
    property: Property,
    max_load_bound: impl FnOnce(u64, f64) -> Result<Option<u64>, ParameterError>,
) -> Guarantee {
    if let Property::MaxLoad { balls, failure } = property
        && let Ok(Some(load)) = max_load_bound(balls, failure)
    {
        let share = ((load as f64).next_up() / (balls as f64).next_down()).next_up();
        let conditions = format!("of {balls} keys, except with probability {failure}");
        return Guarantee::proved(share, conditions);
    }
    Guarantee::None
}

/// x ↦ ⌊N · h(x) / V⌋, for N bins and a family with V values: for bit strings, their high bits.
///
/// **Guarantee.** Bins are as independent as the values were. They are uniform if N divides V;
/// otherwise each has a probability within 1/V of 1/N, and no exact independence is reported.
/// [`collision_bound`](Self::collision_bound) and [`max_load_bound`](Self::max_load_bound) cover both cases.
///
/// **Seed.** The family's own.
///
/// **Cost.** One more product a key, and a division unless V is a power of two.
///
/// **Source.** The bound is the method of moments, as in Schmidt, Siegel and Srinivasan,
/// *Chernoff–Hoeffding bounds for applications with limited independence*.
///
/// ```
/// use minwise_balls_bins::Binned;
/// use minwise_kwise::{Family, HashFunction, Polynomial};
///
/// let shard = Binned::new(Polynomial::new(5)?, 10)?.seeded(7);
/// assert!(shard.hash(1234) < 10);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binned<F> {
    family: F,
    bins: u64,
}

impl<F: Family> Binned<F> {
    /// `family` on 1 to 2^32 `bins`, and no more than it has values.
    pub fn new(family: F, bins: u64) -> Result<Self, ParameterError> {
        if u128::from(check_bins(bins)?) > family.values().size() {
            let valid = format!(
                "from 1 to {}, the family's number of values",
                family.values().size()
            );
            return Err(ParameterError::new("the number of bins", bins, valid));
        }
        Ok(Self { family, bins })
    }

    /// The family before its values are sent to bins.
    pub fn inner(&self) -> &F {
        &self.family
    }

    /// The chance that two different keys share a bin. If the inner family is pairwise independent, it is
    /// 1/N + r(N − r)/(N·V²), where r is V mod N: hardly more than 1/N, even if N does not divide V.
    ///
    /// ```
    /// use minwise_balls_bins::Binned;
    /// use minwise_kwise::Polynomial;
    ///
    /// let chance = Binned::new(Polynomial::new(2)?, 272)?.collision_bound();
    /// assert!(chance.error().is_some_and(|chance| chance < 1.000_001 / 272.0));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn collision_bound(&self) -> Guarantee {
        let values = self.family.values().size();
        if values == self.bins.into() {
            return collision_guarantee(&self.family);
        }
        if self.family.independence() < 2 {
            return Guarantee::None;
        }
        // r bins have one value more than the others.
        let (bins, fuller) = (self.bins as f64, (values % u128::from(self.bins)) as f64);
        let excess = fuller * (bins - fuller) / (values as f64 * values as f64);
        Guarantee::proved((1.0 + excess) / bins * (1.0 + 1e-15), "any two keys")
    }

    /// A load that, for any set of `balls` keys, no bin exceeds except with probability `failure`.
    /// It is proved from the inner family's exact independence or, if the bins are its values, from
    /// its own [`Property::MaxLoad`]. It is `None` if those give nothing below `balls`.
    pub fn max_load_bound(&self, balls: u64, failure: f64) -> Result<Option<u64>, ParameterError> {
        ParameterError::check_fraction("the failure probability", failure)?;
        let values = self.family.values().size();
        let throw = Throw {
            balls,
            chance: self.greatest_chance(),
            order: self.family.independence(),
            bias: 0.0,
        };
        let mut load = throw.load_bound(failure / self.bins as f64);
        if values == self.bins.into()
            && let Some(share) = self
                .family
                .guarantee(Property::MaxLoad { balls, failure })
                .error()
        {
            load = load.min((share * (balls as f64).next_up()).next_up() as u64);
        }
        Ok((load < balls).then_some(load))
    }

    /// A bound on the mean number of slots that a [`LinearProbing`](crate::LinearProbing) table reads to insert
    /// a key, or to find or miss it, when it holds any `keys` other keys. They must be fewer than the bins.
    ///
    /// It is proved from the inner family's exact independence, and is `None` if that gives nothing better than
    /// reading every key. From 5-wise independence on, it depends on the load and hardly on the size.
    ///
    /// **Source.** Pagh, Pagh and Ružić, *Linear probing with constant independence*.
    ///
    /// ```
    /// use minwise_balls_bins::Binned;
    /// use minwise_kwise::Polynomial;
    ///
    /// let family = Binned::new(Polynomial::new(5)?, 1 << 30)?;
    /// assert!(family.probe_bound(1 << 28)?.is_some_and(|probes| probes < 20.0));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn probe_bound(&self, keys: u64) -> Result<Option<f64>, ParameterError> {
        ParameterError::check("the number of keys", keys, 0..=self.bins - 1)?;
        let independence = self.family.independence();
        let probes = mean_probes(keys, self.bins, self.greatest_chance(), independence);
        Ok((keys == 0 || probes <= keys as f64).then_some(probes))
    }

    /// That of the likeliest bin.
    pub(crate) fn greatest_chance(&self) -> f64 {
        let values = self.family.values().size();
        values.div_ceil(self.bins.into()) as f64 / values as f64
    }
}

impl<F: Family> Family for Binned<F> {
    type Function = BinnedFunction<F::Function>;

    fn name(&self) -> String {
        format!("binned({};{})", self.family.name(), self.bins)
    }

    fn keys(&self) -> Universe {
        self.family.keys()
    }

    fn values(&self) -> Universe {
        Universe::up_to(self.bins - 1)
    }

    fn seed_space(&self) -> SeedSpace {
        self.family.seed_space()
    }

    fn independence(&self) -> u32 {
        if self.family.values().size().is_multiple_of(self.bins.into()) {
            self.family.independence()
        } else {
            0
        }
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        if property == Property::Collision {
            return self.collision_bound();
        }
        load_guarantee(property, |balls, failure| {
            self.max_load_bound(balls, failure)
        })
    }

    fn function_bytes(&self) -> u64 {
        self.family.function_bytes()
    }

    fn read(&self, seed: &mut SeedReader) -> Self::Function {
        BinnedFunction {
            function: self.family.read(seed),
            values: self.family.values(),
            bins: self.bins,
        }
    }
}

/// A member of a [`Binned`] or [`Gradual`](crate::Gradual) family. It knows its number of bins, so
/// it is what sizes a table.
#[derive(Clone, Debug)]
pub struct BinnedFunction<H> {
    pub(crate) function: H,
    pub(crate) values: Universe,
    pub(crate) bins: u64,
}

impl<H> BinnedFunction<H> {
    /// The number of bins.
    pub fn bins(&self) -> u64 {
        self.bins
    }

    #[inline]
    fn bin(&self, value: u64) -> u64 {
        let product = u128::from(value) * u128::from(self.bins);
        match self.values.bits() {
            Some(bits) => (product >> bits) as u64,
            None => (product / self.values.size()) as u64,
        }
    }
}

impl<H: HashFunction> HashFunction for BinnedFunction<H> {
    fn hash(&self, key: u64) -> u64 {
        // A stored filter may understate its function's range, and must still keep within its bits.
        self.bin(self.function.hash(key)).min(self.bins - 1)
    }

    fn hash_many(&self, keys: &[u64], values: &mut [u64]) {
        self.function.hash_many(keys, values);
        if self.values.size() != self.bins.into() {
            for value in values {
                *value = self.bin(*value);
            }
        }
    }
}

/// The O(log n / log log n)-wise polynomial for n `bins`: that over GF(2^64) with the least t ≥ 2
/// for which t! ≥ n².
///
/// Of n keys, t share some bin with probability below n/t!, which is at most 1/n.
pub fn load_polynomial(bins: u64) -> Result<Binned<Polynomial>, ParameterError> {
    let square = u128::from(check_bins(bins)?).pow(2);
    let (mut independence, mut factorial) = (2, 2);
    while factorial < square {
        independence += 1;
        factorial *= u128::from(independence);
    }
    Binned::new(Polynomial::new(independence)?, bins)
}
