//! The search for parameters.
//!
//! With S stages, each of the three terms of each stage's bound may be a share 1/(3S) of the error.
//! That fixes the cut A, then each stage's least order and least bias field. The widths are a
//! shortest path from the symbol's width downwards.

use std::f64::consts::{E, LN_2};

use libm::{exp2, log2};
use minwise_field::WideField;

use crate::table::{MAX_COEFFICIENT_BITS, MAX_ORDER, log_bias};
use crate::{Table, bounds};

const MAX_STAGES: usize = 12;
/// Orders are searched up to this.
const ORDER_LIMIT: u64 = 1 << 36;

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) index_bits: u32,
    pub(super) symbol_bits: usize,
    pub(super) error_bits: f64,
    /// Whether to keep within the widest field and the largest table.
    pub(super) must_build: bool,
}

#[derive(Clone)]
pub(super) struct Plan {
    /// Those of the dimension reduction, if there is one.
    pub(super) bucket_bits: Option<u32>,
    /// The levels, outermost first, and then the baseline.
    pub(super) stages: Vec<Stage>,
    pub(super) seed_bits: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) symbol_bits: usize,
    order: u64,
    bias_field_bits: Option<u64>,
    seed_bits: u64,
}

impl Stage {
    pub(super) fn table(&self) -> Table {
        let order = self.order as u32;
        self.bias_field_bits.map_or(Table::exact(order), |bits| {
            Table::almost(order, bits as usize)
        })
    }

    /// This stage around `inner`, or alone.
    fn around(self, inner: Option<&Plan>) -> Plan {
        let (stages, seed_bits) = inner.map_or((&[][..], 0), |it| (&it.stages, it.seed_bits));
        Plan {
            bucket_bits: None,
            stages: [&[self], stages].concat(),
            seed_bits: seed_bits.saturating_add(self.seed_bits),
        }
    }
}

/// The first of the shortest.
pub(super) fn shortest(plans: impl IntoIterator<Item = Option<Plan>>) -> Option<Plan> {
    plans
        .into_iter()
        .flatten()
        .min_by_key(|plan| plan.seed_bits)
}

/// What each term may be, as a logarithm, and the cut that goes with it.
#[derive(Clone, Copy)]
struct Budget {
    term: f64,
    cut: f64,
}

impl Goal {
    pub(super) fn baseline(self) -> Option<Plan> {
        // Slightly below the goal, to leave room for the margin of the reported bound.
        let suffices = |order| {
            bounds::minimum(|cut| [bounds::truncation(cut, order)]) <= -self.error_bits - 1e-5
        };
        let order = least(1, ORDER_LIMIT, suffices)?.min(self.index_count());
        let width = self.symbol_bits.max(self.index_bits as usize);
        Some(
            self.stage(self.symbol_bits, width, order, None)?
                .around(None),
        )
    }

    pub(super) fn levels(self) -> Option<Plan> {
        shortest((2..=MAX_STAGES).map(|stages| self.ladder(stages, self.budget(stages))))
    }

    pub(super) fn reduced(self) -> Option<Plan> {
        let with_stages = |stages| {
            let budget = self.budget(stages);
            let suffices = |bits| bounds::crowding(budget.cut, bits as u32) <= budget.term;
            let index_bits = least(1, self.index_bits.into(), suffices)? as u32;
            let symbol_bits = 2 * self.symbol_bits.max(self.index_bits as usize);
            let inner = Self {
                index_bits,
                symbol_bits,
                ..self
            }
            .ladder(stages - 1, budget)?;
            let seed_bits = inner
                .seed_bits
                .saturating_add(2 * u64::from(self.index_bits));
            Some(Plan {
                bucket_bits: Some(index_bits),
                seed_bits,
                ..inner
            })
        };
        shortest((2..=MAX_STAGES).map(with_stages))
    }

    fn budget(self, stages: usize) -> Budget {
        let term = -self.error_bits - log2(3.0 * stages as f64);
        Budget {
            term,
            cut: 1.0 - term * LN_2,
        }
    }

    fn index_count(self) -> u64 {
        1_u64.checked_shl(self.index_bits).unwrap_or(u64::MAX)
    }

    /// The shortest plan with exactly this many levels and baseline together.
    fn ladder(self, stages: usize, budget: Budget) -> Option<Plan> {
        let narrower = std::iter::successors(Some(1), |&bits| {
            Some(bits + if bits < 128 { 1 } else { bits / 16 })
        });
        let widths: Vec<usize> = narrower
            .take_while(|&bits| bits < self.symbol_bits)
            .chain([self.symbol_bits])
            .collect();
        let orders: Vec<_> = widths
            .iter()
            .map(|&bits| level_order(bits, budget))
            .collect();
        let level = |outer: usize, inner: usize| {
            self.level(widths[outer], widths[inner], orders[inner]?, budget)
        };
        let levels: Vec<Vec<_>> = (0..widths.len())
            .map(|outer| (0..outer).map(|inner| level(outer, inner)).collect())
            .collect();

        let mut plans: Vec<_> = widths
            .iter()
            .map(|&bits| Some(self.innermost(bits, budget)?.around(None)))
            .collect();
        for _ in 1..stages {
            let best = |levels: &Vec<Option<Stage>>| {
                let choices = levels
                    .iter()
                    .zip(&plans)
                    .filter_map(|(level, inner)| level.zip(inner.as_ref()));
                let (level, inner) = choices
                    .min_by_key(|(level, inner)| level.seed_bits.saturating_add(inner.seed_bits))?;
                Some(level.around(Some(inner)))
            };
            plans = levels.iter().map(best).collect();
        }
        plans.pop()?
    }

    fn innermost(self, symbol_bits: usize, budget: Budget) -> Option<Stage> {
        let Budget { term, cut } = budget;
        let width = symbol_bits.max(self.index_bits as usize);
        let order = least(cut as u64, ORDER_LIMIT, |order| {
            bounds::truncation(cut, order) <= term
        })?;
        let bias = term - bounds::truncation_norm(cut, order, symbol_bits);
        let exact = self.stage(symbol_bits, width, order.min(self.index_count()), None);
        cheaper(exact, self.stage(symbol_bits, width, order, Some(bias)))
    }

    fn level(
        self,
        symbol_bits: usize,
        inner_bits: usize,
        order: u64,
        budget: Budget,
    ) -> Option<Stage> {
        let width = symbol_bits.max(self.index_bits as usize + inner_bits);
        let bias = budget.term - bounds::level_norm(budget.cut, order, symbol_bits);
        let stage = |bias| self.stage(symbol_bits, width, order, bias);
        cheaper(stage(None), stage(Some(bias)))
    }

    /// A table of this `width` and `order`: exact, or with a bias whose logarithm is at most `bias`.
    fn stage(
        self,
        symbol_bits: usize,
        width: usize,
        order: u64,
        bias: Option<f64>,
    ) -> Option<Stage> {
        let length = order.checked_mul(width as u64)?;
        let bias_field_bits = match bias {
            Some(bias) if -bias >= length as f64 / 2.0 => return None, // An exact table is cheaper.
            Some(bias) => ((-bias) as u64..).find(|&bits| log_bias(bits, length) <= bias),
            None => None,
        };
        let widest = bias_field_bits.unwrap_or(0).max(width as u64);
        let fits = widest <= WideField::MAX_BITS as u64
            && order <= MAX_ORDER.into()
            && length <= MAX_COEFFICIENT_BITS;
        let seed_bits = bias_field_bits.map_or(length, |bits| 2 * bits);
        (fits || !self.must_build).then_some(Stage {
            symbol_bits,
            order,
            bias_field_bits,
            seed_bits,
        })
    }
}

fn cheaper(exact: Option<Stage>, almost: Option<Stage>) -> Option<Stage> {
    exact
        .into_iter()
        .chain(almost)
        .min_by_key(|stage| stage.seed_bits)
}

/// The least even order of a level around symbols of `inner_bits` bits.
fn level_order(inner_bits: usize, Budget { term, cut }: Budget) -> Option<u64> {
    // The term falls only until k = W / (8eA).
    let most = (exp2(inner_bits as f64) / (8.0 * E * cut)).min(ORDER_LIMIT as f64) as u64;
    let half = least(1, most / 2 + 1, |half| {
        bounds::level(cut, 2 * half, inner_bits) <= term
    })?;
    Some(2 * half)
}

/// The least number from `low` to `high` that `suffices`, given that all greater ones do.
fn least(mut low: u64, mut high: u64, suffices: impl Fn(u64) -> bool) -> Option<u64> {
    if low > high || !suffices(high) {
        return None;
    }
    while low < high {
        let middle = low.midpoint(high);
        if suffices(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Some(low)
}
