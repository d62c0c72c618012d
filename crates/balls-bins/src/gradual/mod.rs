//! Gradually increasing independence.

mod layer;

use minwise_field::BinaryField;
use minwise_kwise::{
    AnyFamily, AnyFunction, Concatenation, Custom, DirectSum, Family, Guarantee, Name,
    ParameterError, Polynomial, Property, SeedSpace, Truncated, Universe,
};

use crate::binned::load_guarantee;
use crate::limits::check_bins;
use crate::tail::Throw;
use crate::{Binned, BinnedFunction};

pub use layer::Layer;

/// A concatenation of almost independent [`Layer`]s, each splitting the bins of the one before.
/// While bins are few and full, little independence keeps them even; later layers have more of it,
/// and fewer bits.
///
/// For n bins, a layer decides a quarter of the ⌊log n⌋ bits that are left, and the last decides
/// all once at most log log n, or fewer than 4, remain. The first gives the highest bits. If n is
/// no power of two, the last gives 32 more bits and the result is scaled, so all bins are used alike.
///
/// **Guarantee.** n keys put O(log n / log log n) in the fullest bin, except with probability
/// n^−c, if orders and biases are [scaled to c](Self::with_exponent). For the layers at hand, what is proved is
/// [`max_load_bound`](Self::max_load_bound). There is no exact independence until the family is
/// [`augmented`](Self::augmented).
///
/// **Seed.** 8 log n + 16 bits a layer, and at least 80, last layer first: O(log n log log n) in
/// all. On 64-bit keys, [`load_polynomial`](crate::load_polynomial) is shorter from 2^11 bins on.
///
/// **Cost.** One polynomial over GF(2^64) a layer, vectorised by `hash_many`: 136 coefficients in
/// all at 2^20 bins.
///
/// **Source.** Celis, Reingold, Segev and Wieder, *Balls and bins: smaller hash families and faster
/// evaluation*, as presented by Ni and Zhang (Theorem 3.1 and section 4.1).
///
/// ```
/// use minwise_balls_bins::{Gradual, Layer};
/// use minwise_kwise::Family;
///
/// let family = Gradual::new(65536)?;
/// assert_eq!(family.name(), "gradual:bins=65536");
/// assert!(family.layers().iter().map(Layer::bits).eq([4, 3, 2, 1, 1, 1, 4]));
/// assert_eq!(family.seed_space().bits(), 1008.0);
/// assert!(family.max_load_bound(65536, 0.01)?.is_some_and(|load| load < 40));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gradual {
    name: String,
    bins: u64,
    layers: Vec<Layer>,
    family: Binned<AnyFamily>,
}

impl Gradual {
    /// The family for 1 to 2^32 `bins`, on 64-bit keys.
    pub fn new(bins: u64) -> Result<Self, ParameterError> {
        Self::with_exponent(bins, 1)
    }

    /// The same, with the layers scaled for a failure probability of n^−c, where the `exponent` c is from 1 to 3.
    /// Each order and each layer's seed grow in proportion to c + 1. Its name ends in `,c=…` unless c is 1.
    ///
    /// ```
    /// use minwise_balls_bins::Gradual;
    ///
    /// let (n, failure) = (1 << 16, 2_f64.powi(-32));
    /// assert!(Gradual::with_exponent(n, 2)?.max_load_bound(n, failure)?.is_some_and(|load| load < 100));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn with_exponent(bins: u64, exponent: u32) -> Result<Self, ParameterError> {
        ParameterError::check("the exponent c", exponent, 1..=3)?;
        let layers = Layer::schedule(check_bins(bins)?.ilog2(), exponent)?;
        Ok(Self {
            name: Name::new("gradual")
                .with("bins", bins)
                .unless("c", exponent, 1)
                .into(),
            ..Self::from_layers(bins, &layers)?
        })
    }

    /// The family with your own `layers`, such as ones small enough to enumerate. They must have
    /// the same keys, and their bits must add up to ⌊log₂ `bins`⌋.
    pub fn from_layers(bins: u64, layers: &[Layer]) -> Result<Self, ParameterError> {
        let total = layers.iter().map(|layer| u64::from(layer.bits())).sum();
        let needed = u64::from(check_bins(bins)?.ilog2());
        ParameterError::check_matches(
            "the sum of the layers' bits",
            total,
            needed,
            "the binary logarithm of the bins, rounded down",
        )?;
        let mut joined: Option<AnyFamily> = None;
        for (index, layer) in layers.iter().enumerate() {
            let key_bits = layers[0].key_bits();
            ParameterError::check_matches(
                "a later layer's key width",
                layer.key_bits(),
                key_bits,
                "that of the first layer",
            )?;
            let is_scaled = index + 1 == layers.len() && !bins.is_power_of_two();
            let family = layer.family(if is_scaled { 32 } else { 0 })?;
            joined = Some(match joined {
                None => AnyFamily::new(family),
                Some(earlier) => AnyFamily::new(Concatenation::new(family, earlier)?),
            });
        }
        let joined = joined.unwrap_or_else(|| {
            let zero = Custom::new("zero", SeedSpace::with_bits(0), |_| |_| 0);
            AnyFamily::new(zero.with_values(Universe::up_to(0)))
        });
        Ok(Self {
            name: format!("gradual({};{bins})", joined.name()),
            bins,
            layers: layers.to_vec(),
            family: Binned::new(joined, bins)?,
        })
    }

    /// The direct sum, before any scaling, with a polynomial of this `independence` t, whose seed
    /// comes last. Its name ends in `,t=…`. The source takes t = O(log log n).
    ///
    /// On a power of two of bins it is exactly t-wise independent. The load bound stays: a fixed
    /// XOR changes only the signs of the layers' biases.
    pub fn augmented(self, independence: u32) -> Result<Self, ParameterError> {
        let layered = self.family.inner().clone();
        let widest = layered.keys().max(layered.values());
        let field = BinaryField::new(widest.largest().count_ones())?;
        let polynomial = Polynomial::over(field, independence)?;
        let term = Truncated::with_values(polynomial, layered.values())?;
        let sum = AnyFamily::new(DirectSum::new(layered, term)?);
        Ok(Self {
            name: format!("{},t={independence}", self.name),
            family: Binned::new(sum, self.bins)?,
            ..self
        })
    }

    /// The layers, from the one with the highest bits.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// A load that, for any set of `balls` keys, no bin exceeds except with probability `failure`.
    /// It is proved for these very layers, and is `None` if they give nothing below `balls`.
    ///
    /// Each layer has an equal share of `failure`, divided among the bins that exist after it. Its
    /// seed is independent of the earlier layers, so a moment inequality turns a bound on the loads
    /// before it into one on the loads after it.
    pub fn max_load_bound(&self, balls: u64, failure: f64) -> Result<Option<u64>, ParameterError> {
        ParameterError::check_fraction("the failure probability", failure)?;
        let share = failure / self.layers.len() as f64;
        let (mut load, mut cells) = (balls, 1_u64);
        for layer in &self.layers {
            cells <<= layer.bits();
            let throw = Throw {
                balls: load,
                chance: 1.0 / (1_u64 << layer.bits()) as f64,
                order: layer.order(),
                bias: layer.bias(),
            };
            load = if cells == self.bins || 2 * cells <= self.bins {
                throw.load_bound(share / cells as f64)
            } else {
                // A scaled bin lies within two cells of the last layer. A trial is one of those
                // cells and a key of its parent; two trials of one key never both succeed.
                let Some(balls) = load.checked_mul(2) else {
                    return Ok(None);
                };
                let jointly = Throw { balls, ..throw }.factorial_bound(share / self.bins as f64);
                jointly.min(2 * throw.load_bound(share / cells as f64))
            };
        }
        Ok((load < balls).then_some(load))
    }

    /// As [`Binned::probe_bound`]. It comes from the polynomial of an [`augmented`](Self::augmented) family alone:
    /// nothing is proved here about linear probing with the layers themselves.
    pub fn probe_bound(&self, keys: u64) -> Result<Option<f64>, ParameterError> {
        self.family.probe_bound(keys)
    }
}

impl Family for Gradual {
    type Function = BinnedFunction<AnyFunction>;

    fn name(&self) -> String {
        self.name.clone()
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        if property == Property::Collision {
            return self.family.collision_bound();
        }
        load_guarantee(property, |balls, failure| {
            self.max_load_bound(balls, failure)
        })
    }

    minwise_kwise::forward_family!(|this| this.family => keys, values, seed_space, independence, function_bytes, read);
}
