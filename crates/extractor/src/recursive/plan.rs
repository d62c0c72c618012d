//! Choosing the parts of the recursive extractor.
//!
//! Hash values depend on these choices, so they use integers only and must never change. All
//! lengths are in bits.

use crate::condenser::modulus_degree;

/// The recursion condenses until one bit in this many is wasted. The parts that supply seeds take
/// about fifteen times the waste, and they must fit into a third of the source.
const WASTE_RATIO: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) source: usize,
    pub(super) deficiency: usize,
    pub(super) output: usize,
    /// The error is to be at most 2 to the minus this.
    pub(super) error_bits: usize,
}

impl Goal {
    /// The goal of one of up to 2^`bits` parts whose errors add.
    fn sharing_error(self, bits: usize) -> Self {
        Self {
            error_bits: self.error_bits + bits,
            ..self
        }
    }

    /// The goal for `source` bits, when the others are fixed at a slack of `error_bits`.
    fn conditioned(self, source: usize, output: usize) -> Self {
        Self {
            source,
            output,
            deficiency: self.deficiency + self.error_bits,
            ..self
        }
    }
}

pub(super) struct Plan {
    /// The part of the source that is used.
    pub(super) source: usize,
    pub(super) seed: usize,
    pub(super) step: Step,
}

pub(super) enum Step {
    Hash,
    Blocks(Blocks),
    Repeat {
        first: Blocks,
        second: Blocks,
        slack: usize,
    },
    Condense {
        element_bits: usize,
        entropy_step: usize,
        output_count: usize,
        inner: Box<Plan>,
    },
    Chain {
        outer: Box<Plan>,
        inner: Box<Plan>,
        slack: usize,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Blocks {
    pub(super) element_bits: usize,
    pub(super) seed_elements: usize,
    pub(super) count: usize,
}

impl Blocks {
    /// The block hash with the shortest seed that we try, if any fits.
    fn shortest(goal: Goal) -> Option<Self> {
        let seed = |count| goal.deficiency + 2 * (goal.error_bits + log2(count)) - 2;
        let enough = goal.output.div_ceil(seed(1).max(1));
        let half_rate = |count: usize| Self {
            element_bits: seed(count).max(goal.output.div_ceil(count)),
            seed_elements: 1,
            count,
        };
        let one_block = Self {
            element_bits: goal.output,
            seed_elements: seed(1).div_ceil(goal.output).max(1),
            count: 1,
        };
        // More blocks need a longer seed, so that fewer of them are needed.
        let fewer = goal.output.div_ceil(seed(enough).max(1));
        let tried = [half_rate(fewer), half_rate((fewer - 1).max(1)), one_block];
        tried
            .into_iter()
            .filter(|it| it.source() <= goal.source)
            .min_by_key(Self::seed)
    }

    fn source(&self) -> usize {
        self.output() * (self.seed_elements + 1)
    }

    fn seed(&self) -> usize {
        self.element_bits * self.seed_elements
    }

    fn output(&self) -> usize {
        self.element_bits * self.count
    }
}

pub(super) fn shortest(goal: Goal) -> Option<Plan> {
    best([direct(goal, dense), recursive(goal)])
}

fn best(plans: impl IntoIterator<Item = Option<Plan>>) -> Option<Plan> {
    plans.into_iter().flatten().min_by_key(|plan| plan.seed)
}

/// The recursion, exactly `depth` levels deep, however long that makes the seed. It ends in the leftover
/// hash, as the paper's does.
pub(super) fn with_depth(goal: Goal, depth: u32) -> Option<Plan> {
    let Some(depth) = depth.checked_sub(1) else {
        return direct(goal, hash);
    };
    let entropy = goal.source.checked_sub(goal.deficiency)?;
    condense_densely(goal, entropy, |condensed| {
        let first_part = |part: Goal| repeated(part).or_else(|| dense(part));
        chain(condensed, first_part, |rest| {
            let source = rest.source / 2;
            let second_part = |part: Goal| with_depth(Goal { source, ..part }, depth);
            chain(rest, second_part, |part| direct(part, hash))
        })
    })
}

/// `extract`, after at most one condenser of any shape.
fn direct(goal: Goal, extract: fn(Goal) -> Option<Plan>) -> Option<Plan> {
    let entropy = goal.source.checked_sub(goal.deficiency)?;
    // Keeping more than a few times the output only adds waste.
    let useful = entropy.min(4 * (goal.output + 2 * goal.error_bits));
    let shapes = grid(useful).flat_map(|step| {
        let counts = grid(useful / step).filter(move |count| count * step >= goal.output);
        counts.map(move |count| (step, count))
    });
    let condensed = shapes.map(|(step, count)| condense(goal, step, count, extract));
    best([extract(goal)].into_iter().chain(condensed))
}

/// The leftover hash, on as much of the source as it needs.
fn hash(goal: Goal) -> Option<Plan> {
    let source = goal.deficiency + goal.output + 2 * goal.error_bits - 1;
    (source <= goal.source).then_some(Plan {
        source,
        seed: source - 1,
        step: Step::Hash,
    })
}

/// No condenser: the seed is at least the deficiency.
fn dense(goal: Goal) -> Option<Plan> {
    let blocks = Blocks::shortest(goal).map(|blocks| Plan {
        source: blocks.source(),
        seed: blocks.seed(),
        step: Step::Blocks(blocks),
    });
    best([hash(goal), blocks, repeated(goal)])
}

/// Half of the source, then half of what is left.
fn repeated(goal: Goal) -> Option<Plan> {
    let part = goal.sharing_error(2);
    // The second hash can have no more than half of the first one's output, less some rounding.
    let share = goal.output - goal.output / 3 + goal.output / 64;
    let first = Blocks::shortest(Goal {
        output: share,
        ..part
    })
    .filter(|it| it.seed_elements == 1)?;
    let missing = goal
        .output
        .checked_sub(first.output())
        .filter(|&missing| missing > 0)?;
    let second = Blocks::shortest(part.conditioned(first.output(), missing))?;
    Some(Plan {
        source: first.source(),
        seed: first.seed() + second.seed(),
        step: Step::Repeat {
            first,
            second,
            slack: part.error_bits,
        },
    })
}

fn recursive(goal: Goal) -> Option<Plan> {
    let entropy = goal
        .source
        .checked_sub(goal.deficiency)?
        .min(3 * goal.output);
    condense_densely(goal, entropy, |condensed| {
        let first_part = |part: Goal| {
            dense(Goal {
                source: part.source / 4 * 3,
                ..part
            })
        };
        chain(condensed, first_part, |rest| {
            let source = rest.deficiency + 2 * rest.output;
            let second_part = |part: Goal| shortest(Goal { source, ..part });
            // The goal must shrink for the recursion to end.
            (source <= rest.source && rest.output < goal.output).then_some(())?;
            chain(rest, second_part, |part| direct(part, dense))
        })
    })
}

/// A condenser that keeps nearly this much `entropy` at a rate near 1, then `inner`.
fn condense_densely(
    goal: Goal,
    entropy: usize,
    inner: impl FnOnce(Goal) -> Option<Plan>,
) -> Option<Plan> {
    let step = WASTE_RATIO * (goal.error_bits + 2 * log2(goal.source));
    // The condenser drops up to two steps of the entropy in rounding.
    condense(goal, step, (entropy / step).checked_sub(2)?, inner)
}

/// `outer` on the start of the source, with its seed from `inner` on the rest.
fn chain(
    goal: Goal,
    outer: impl FnOnce(Goal) -> Option<Plan>,
    inner: impl FnOnce(Goal) -> Option<Plan>,
) -> Option<Plan> {
    let part = goal.sharing_error(2);
    let outer = Box::new(outer(part)?);
    let inner = Box::new(inner(
        part.conditioned(goal.source - outer.source, outer.seed),
    )?);
    Some(Plan {
        source: outer.source + inner.source,
        seed: inner.seed,
        step: Step::Chain {
            outer,
            inner,
            slack: part.error_bits,
        },
    })
}

/// A condenser that keeps `output_count` · `entropy_step` bits of entropy, then `inner`.
fn condense(
    goal: Goal,
    entropy_step: usize,
    output_count: usize,
    inner: impl FnOnce(Goal) -> Option<Plan>,
) -> Option<Plan> {
    let part = goal.sharing_error(1);
    let kept = entropy_step * output_count;
    let coefficients = |width: usize| {
        (goal.deficiency + kept)
            .div_ceil(width)
            .max(output_count)
            .max(2)
    };
    let needed = |width| {
        let degree = modulus_degree(width, coefficients(width));
        entropy_step + part.error_bits + log2(degree - 1) + log2(output_count)
    };
    let element_bits = (entropy_step + part.error_bits..).find(|&width| width >= needed(width))?;
    let source = coefficients(element_bits) * element_bits;
    if source > goal.source || output_count == 0 {
        return None;
    }
    let condensed = output_count * element_bits;
    let inner = Box::new(inner(Goal {
        source: condensed,
        deficiency: condensed - kept,
        ..part
    })?);
    Some(Plan {
        source,
        seed: element_bits + inner.seed,
        step: Step::Condense {
            element_bits,
            entropy_step,
            output_count,
            inner,
        },
    })
}

/// Numbers from 1 to `most`, a sixteenth apart.
fn grid(most: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |&it| Some(it + 1 + it / 16)).take_while(move |&it| it <= most)
}

/// Rounded up.
fn log2(number: usize) -> usize {
    number.next_power_of_two().ilog2() as usize
}
