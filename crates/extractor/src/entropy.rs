//! How random a distribution is.

use minwise_kwise::ParameterError;

/// A probability distribution on the outcomes 0, 1, 2, …, n − 1. Entropies are in bits.
///
/// ```
/// use minwise_extractor::Distribution;
///
/// let coin = Distribution::from_weights([2.0, 1.0, 1.0, 0.0])?;
/// assert_eq!(coin.min_entropy(), 1.0);
/// assert_eq!(coin.collision_probability(), 0.375);
/// assert_eq!(coin.distance_from_uniform(), 0.25);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution {
    probabilities: Vec<f64>,
}

impl Distribution {
    /// The distribution in proportion to `weights`, such as counts.
    pub fn from_weights(weights: impl IntoIterator<Item = f64>) -> Result<Self, ParameterError> {
        let mut probabilities: Vec<f64> = weights.into_iter().collect();
        if let Some(weight) = probabilities
            .iter()
            .find(|weight| !(0.0..).contains(*weight))
        {
            return Err(ParameterError::new("a weight", weight, "0 or more"));
        }
        let total: f64 = probabilities.iter().sum();
        if total == 0.0 || total.is_infinite() {
            return Err(ParameterError::new(
                "the total weight",
                total.abs(),
                "positive and finite",
            ));
        }
        probabilities.iter_mut().for_each(|weight| *weight /= total);
        Ok(Self { probabilities })
    }

    /// The probability of each outcome.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// −log₂ of the greatest probability.
    pub fn min_entropy(&self) -> f64 {
        self.probabilities
            .iter()
            .copied()
            .fold(0.0, f64::max)
            .log2()
            .abs()
    }

    /// The chance that two independent draws agree.
    pub fn collision_probability(&self) -> f64 {
        self.probabilities.iter().map(|p| p * p).sum()
    }

    /// −log₂ of the [`collision_probability`](Self::collision_probability). It lies between the
    /// min-entropy and twice that.
    pub fn collision_entropy(&self) -> f64 {
        self.collision_probability().log2().abs()
    }

    /// The statistical distance: the most by which the two disagree on the chance of any event.
    pub fn distance(&self, other: &Self) -> f64 {
        self.excess_over(
            other
                .probabilities
                .iter()
                .copied()
                .chain(std::iter::repeat(0.0)),
        )
    }

    /// The statistical distance from the uniform distribution on the same outcomes.
    pub fn distance_from_uniform(&self) -> f64 {
        self.excess_over(std::iter::repeat(1.0 / self.probabilities.len() as f64))
    }

    fn excess_over(&self, others: impl Iterator<Item = f64>) -> f64 {
        self.probabilities
            .iter()
            .zip(others)
            .map(|(p, q)| (p - q).max(0.0))
            .sum()
    }
}
