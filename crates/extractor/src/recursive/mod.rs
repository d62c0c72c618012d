//! The extractor of Chen, Huang and Li's Lemma 5.1.

mod cost;
mod plan;

use std::fmt;
use std::sync::Arc;

use minwise_field::bits::{BitSlice, BitVec};
use minwise_kwise::{Guarantee, ParameterError};

use crate::{
    BlockHash, Chain, Condensed, Condenser, Extractor, LeftoverHash, Regular, Repeat, Trimmed,
};
use plan::{Blocks, Goal, Plan, Step};

/// The longest source for which the extractor is built.
const MAX_SOURCE_BITS: usize = 1 << 20;

type Built = Arc<dyn Regular + Send + Sync>;

/// A regular extractor for sources of any entropy rate, with a seed of O(log(source / error)) bits.
///
/// It condenses the source to a rate near 1 and cuts it into three. A [`BlockHash`], [`Repeat`]ed,
/// takes the output from the first part. Its seed comes by recursion from the second part, and the
/// seed of that from the third, which keeps seeds from growing with the depth. At each level the
/// recursion gives way to a direct extraction if that has the shorter seed, as it does up to some
/// tens of thousands of bits of entropy. [`with_depth`](Self::with_depth) makes it recurse regardless.
///
/// **Guarantee.** Regular and strong. The error is the sum of the parts' proved errors, and is at
/// most what was asked for.
///
/// **Seed.** See [`seed_bits_for`](Self::seed_bits_for). The constant is large.
///
/// **Cost.** That of the first [`Condenser`], mostly.
///
/// **Source.** Chen, Huang and Li, Lemma 5.1, after Guruswami, Umans and Vadhan.
///
/// ```
/// use minwise_extractor::{Extractor, Recursive};
///
/// // Half of the entropy, within 2^−20 of uniform.
/// let extractor = Recursive::new(10_000, 6_000, 3_000, 20)?;
/// assert!(extractor.seed_bits() < 1_200);
/// assert!(extractor.guarantee(6_000).error().is_some_and(|error| error <= 2_f64.powi(-20)));
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone)]
pub struct Recursive {
    built: Built,
    cost: u64,
}

impl Recursive {
    /// The extractor with error at most 2^−`error_bits` at this `min_entropy`. One exists if that
    /// exceeds the output by 2 · `error_bits`, though its seed is short only up to half the entropy.
    /// It is refused if one of its parts needs a field of more than 8,192 bits.
    pub fn new(
        source_bits: usize,
        min_entropy: usize,
        output_bits: usize,
        error_bits: u32,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the source length", source_bits, 1..=MAX_SOURCE_BITS)?;
        let goal = goal(source_bits, min_entropy, output_bits, error_bits)?;
        Self::of(&shortest(goal)?, goal)
    }

    /// The same, with exactly `depth` levels of recursion, up to 3, which end in the [`LeftoverHash`].
    /// That is how the paper builds it. At sizes that can run, its seed is longer than that of
    /// [`new`](Self::new), and each level takes thousands of bits of entropy.
    ///
    /// ```
    /// use minwise_extractor::{Extractor, Recursive};
    ///
    /// let extractor = Recursive::with_depth(12_000, 7_200, 800, 8, 1)?;
    /// assert!(["repeat", "chain", "leftover-hash"].iter().all(|it| extractor.name().contains(it)));
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn with_depth(
        source_bits: usize,
        min_entropy: usize,
        output_bits: usize,
        error_bits: u32,
        depth: u32,
    ) -> Result<Self, ParameterError> {
        ParameterError::check("the source length", source_bits, 1..=MAX_SOURCE_BITS)?;
        ParameterError::check("the depth", depth, 0..=3)?;
        let goal = goal(source_bits, min_entropy, output_bits, error_bits)?;
        let plan = plan::with_depth(goal, depth).ok_or_else(|| {
            let valid = format!("greater, for this output and error at a depth of {depth}");
            ParameterError::new("the min-entropy", min_entropy, valid)
        })?;
        Self::of(&plan, goal)
    }

    fn of(plan: &Plan, goal: Goal) -> Result<Self, ParameterError> {
        Ok(Self {
            built: build(plan, goal.source, goal.output)?,
            cost: plan.cost(),
        })
    }

    /// Roughly the word operations that one extraction takes. This is a model, not a timing, so it
    /// is the same on every machine.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The seed length of [`new`](Self::new), also for sources far too long to build it.
    pub fn seed_bits_for(
        source_bits: usize,
        min_entropy: usize,
        output_bits: usize,
        error_bits: u32,
    ) -> Result<usize, ParameterError> {
        shortest(goal(source_bits, min_entropy, output_bits, error_bits)?).map(|plan| plan.seed)
    }
}

fn goal(
    source: usize,
    min_entropy: usize,
    output: usize,
    error_bits: u32,
) -> Result<Goal, ParameterError> {
    ParameterError::check("the source length", source, 1..=usize::MAX >> 8)?;
    ParameterError::check("the min-entropy", min_entropy, 1..=source)?;
    ParameterError::check("the output length", output, 1..=min_entropy)?;
    let error_bits = ParameterError::check("the error's bits", error_bits, 1..=1 << 22)? as usize;
    Ok(Goal {
        source,
        deficiency: source - min_entropy,
        output,
        error_bits,
    })
}

fn shortest(goal: Goal) -> Result<Plan, ParameterError> {
    plan::shortest(goal).ok_or_else(|| {
        let least = goal.output + 2 * goal.error_bits;
        let valid = format!("at least {least} for this output and error");
        ParameterError::new("the min-entropy", goal.source - goal.deficiency, valid)
    })
}

/// The extractor of `plan`, fitted to these lengths.
fn build(plan: &Plan, source: usize, output: usize) -> Result<Built, ParameterError> {
    let blocks = |it: &Blocks| BlockHash::new(it.element_bits, it.seed_elements, it.count);
    let built: Built = match &plan.step {
        Step::Hash => Arc::new(LeftoverHash::new(plan.source, output)?),
        Step::Blocks(only) => Arc::new(blocks(only)?),
        Step::Repeat {
            first,
            second,
            slack,
        } => {
            let (first, second) = (blocks(first)?, blocks(second)?);
            let second = Trimmed::new(second, first.output_bits(), second.output_bits())?;
            Arc::new(Repeat::new(first, second, *slack as u32)?)
        }
        Step::Condense {
            element_bits,
            entropy_step,
            output_count,
            inner,
        } => {
            let count = plan.source / element_bits;
            let condenser = Condenser::new(*element_bits, count, *entropy_step, *output_count)?;
            Arc::new(Condensed::new(
                condenser,
                build(inner, condenser.output_bits(), output)?,
            )?)
        }
        Step::Chain {
            outer,
            inner,
            slack,
        } => {
            let inner = build(inner, inner.source, outer.seed)?;
            Arc::new(Chain::new(
                build(outer, outer.source, output)?,
                inner,
                *slack as u32,
            )?)
        }
    };
    if (built.source_bits(), built.output_bits()) == (source, output) {
        return Ok(built);
    }
    Ok(Arc::new(Trimmed::new(built, source, output)?))
}

impl Extractor for Recursive {
    fn name(&self) -> String {
        self.built.name()
    }

    fn source_bits(&self) -> usize {
        self.built.source_bits()
    }

    fn seed_bits(&self) -> usize {
        self.built.seed_bits()
    }

    fn output_bits(&self) -> usize {
        self.built.output_bits()
    }

    fn guarantee(&self, min_entropy: usize) -> Guarantee {
        self.built.guarantee(min_entropy)
    }

    fn is_strong(&self) -> bool {
        self.built.is_strong()
    }

    fn extract(&self, source: &BitSlice, seed: &BitSlice) -> BitVec {
        self.built.extract(source, seed)
    }
}

impl Regular for Recursive {
    fn is_systematic(&self) -> bool {
        self.built.is_systematic()
    }
}

impl fmt::Debug for Recursive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Recursive").field(&self.name()).finish()
    }
}
