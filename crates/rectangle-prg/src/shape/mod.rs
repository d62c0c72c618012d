//! Generators derived from the error that is wanted.

mod search;

use minwise_field::WideField;
use minwise_kwise::ParameterError;

use crate::{AnyGenerator, Baseline, DimensionReduction, Level};
use search::{Goal, Plan};

/// Which constructions a generator may be made of. Within them, the parameters are those with the
/// shortest seed that a search finds; the choice never changes, since hash values depend on it.
///
/// Seed bits for an error of 2^−16:
///
/// | index and symbol bits | `Baseline` | `Levels` | `Reduced` |
/// |---|---|---|---|
/// | 32, 64 | 2,752 | 1,632 | 1,790 |
/// | 64, 64 | 2,752 | 2,046 | 1,854 |
///
/// Levels save seed but no time: the innermost table alone has the baseline's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A [`Baseline`] with an exact table.
    Baseline,
    /// One [`Level`] or more around a baseline: Theorem 2.7 of Chen, Huang and Li.
    Levels,
    /// A [`DimensionReduction`] around levels: their Corollary 2.8. It needs more indexes than about
    /// 1/error.
    Reduced,
    /// Whichever of these has the shortest seed.
    Shortest,
}

impl Shape {
    /// A generator of 2^`index_bits` symbols of `symbol_bits` bits, with a proved rectangle error of
    /// at most 2^−`error_bits`.
    pub fn generator(
        self,
        index_bits: u32,
        symbol_bits: usize,
        error_bits: f64,
    ) -> Result<AnyGenerator, ParameterError> {
        ParameterError::check("the index width", index_bits, 1..=64)?;
        ParameterError::check("the symbol width", symbol_bits, 1..=WideField::MAX_BITS)?;
        let plan = self.plan(index_bits, symbol_bits, error_bits, true)?;
        let mut stages = plan.stages.iter().rev();
        let innermost = stages.next().expect("a plan has a stage");
        let inner_bits = plan.bucket_bits.unwrap_or(index_bits);
        let mut built = AnyGenerator::new(Baseline::new(
            inner_bits,
            innermost.symbol_bits,
            innermost.table(),
        )?);
        for stage in stages {
            built = AnyGenerator::new(Level::new(stage.symbol_bits, stage.table(), built)?);
        }
        match plan.bucket_bits {
            Some(_) => {
                DimensionReduction::new(index_bits, symbol_bits, built).map(AnyGenerator::new)
            }
            None => Ok(built),
        }
    }

    /// The seed length of such a generator, with no limit on the width of its fields. So this also
    /// answers for generators far too large to build.
    pub fn seed_bits(
        self,
        index_bits: u32,
        symbol_bits: usize,
        error_bits: f64,
    ) -> Result<u64, ParameterError> {
        ParameterError::check("the index width", index_bits, 1..=1 << 24)?;
        ParameterError::check("the symbol width", symbol_bits, 1..=1 << 26)?;
        Ok(self
            .plan(index_bits, symbol_bits, error_bits, false)?
            .seed_bits)
    }

    fn plan(
        self,
        index_bits: u32,
        symbol_bits: usize,
        error_bits: f64,
        must_build: bool,
    ) -> Result<Plan, ParameterError> {
        ParameterError::check("the error's bits", error_bits, 0.001..=1e9)?;
        let goal = Goal {
            index_bits,
            symbol_bits,
            error_bits,
            must_build,
        };
        let plan = match self {
            Self::Baseline => goal.baseline(),
            Self::Levels => goal.levels(),
            Self::Reduced => goal.reduced(),
            Self::Shortest => search::shortest([goal.baseline(), goal.levels(), goal.reduced()]),
        };
        let valid = format!("larger for the shape {self:?}, or the symbols wider or more numerous");
        plan.ok_or_else(|| ParameterError::new("the error", format!("2^-{error_bits}"), valid))
    }
}
