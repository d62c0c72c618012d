//! The exactly min-wise weighted family, from a linear programme.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use minwise_kwise::{Guarantee, ParameterError, Property, Universe};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::enumeration::worst_gap;
use super::permutation::digest;
use super::{Permutation, WeightedFamily};
use crate::set_size::capped;

/// A weight that the solver puts below this is taken for zero. A wrong guess cannot pass the check.
const TOLERANCE: f64 = 1e-7;

/// A vertex of the polytope of exactly min-wise distributions on the n! permutations. The linear
/// programme has one equation for each key a and set Z of r other keys: the orders that start with
/// Z and then a have probability r! (n − r − 1)! / n!. By inclusion and exclusion these n·2^(n−1)
/// equations are those of min-wise independence, but each order is in only n of them.
///
/// **Guarantee.** Exactly k-min-wise for every k. The floating-point solver only picks the members.
/// Their weights are solved for in rationals, and min-wise independence is then checked in integers
/// on every set. That a subset comes first in a set is a disjoint union of the events above, so it
/// is as likely as under a uniform permutation.
///
/// **Seed.** None: a member is drawn by weight, from at most n·2^(n−1). Which vertex is found is up
/// to the solver, so the name has a digest of the members.
///
/// **Cost.** A simplex run on n! variables to build the family; one look-up a key.
///
/// **Source.** Broder, Charikar, Frieze and Mitzenmacher, *Min-wise independent permutations*,
/// Theorem 3, with the events from the proof of Theorem 7.
///
/// ```
/// use minwise_minhash::permutations::{Vertex, WeightedFamily};
///
/// let family = Vertex::solve(5)?;
/// assert!(family.members().len() < 60); // equal weights need a multiple of 60
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vertex {
    members: Vec<Permutation>,
    weights: Vec<u64>,
    max_set_size: usize,
}

impl Vertex {
    /// The most keys. The programme has a variable for every permutation.
    pub const MAX_KEYS: u64 = 7;

    /// The family on 1 to [`MAX_KEYS`](Self::MAX_KEYS) keys. It is an error, too, if the solver's
    /// answer fails the exact check.
    pub fn solve(key_count: u64) -> Result<Self, ParameterError> {
        Self::solve_restricted(key_count, key_count)
    }

    /// The family that is exact only on sets of up to k = `max_set_size` keys. It has one equation for each key
    /// of each such set, and so at most Σ j·C(n, j) members, over j ≤ k (Remark 3).
    ///
    /// ```
    /// use minwise_minhash::permutations::{Vertex, WeightedFamily};
    ///
    /// assert!(Vertex::solve_restricted(6, 3)?.members().len() < Vertex::solve(6)?.members().len());
    /// # Ok::<(), minwise_kwise::ParameterError>(())
    /// ```
    pub fn solve_restricted(key_count: u64, max_set_size: u64) -> Result<Self, ParameterError> {
        let parameter = "the number of keys n";
        ParameterError::check(parameter, key_count, 1..=Self::MAX_KEYS)?;
        let largest =
            ParameterError::check("the largest set", max_set_size, 1..=key_count)? as usize;
        let support = support(&all_orders(key_count as u32), largest);
        let family = support.and_then(|it| Self::on(&it, largest));
        let valid = "one for which the solver's answer passes the exact check";
        family.ok_or_else(|| ParameterError::new(parameter, key_count, valid))
    }

    /// The family on these orders that is exact on sets of up to `max_set_size` keys, if elimination finds one.
    fn on(orders: &[Vec<u32>], max_set_size: usize) -> Option<Self> {
        let exact = eliminate(equations(orders, max_set_size), orders.len());
        let mut scale = BigRational::from_integer(1.into());
        for weight in &exact {
            scale *= (weight * &scale).denom();
        }
        let (mut members, mut weights) = (Vec::new(), Vec::new());
        let mut total = 0_u64;
        for (order, weight) in orders.iter().zip(exact) {
            // This refuses a negative weight too.
            let weight = u64::try_from((weight * &scale).to_integer()).ok()?;
            total = total.checked_add(weight)?;
            if weight > 0 {
                members.push(Permutation::from_order(order));
                weights.push(weight);
            }
        }
        let key_count = members.first()?.ranks().len();
        let sizes = small_sets(key_count, max_set_size).map(u32::count_ones);
        let is_small = members.len() <= sizes.sum::<u32>() as usize;
        let is_exact = worst_gap(&members, &weights, max_set_size) == 0;
        (is_small && is_exact).then_some(Self {
            members,
            weights,
            max_set_size,
        })
    }
}

fn all_orders(key_count: u32) -> Vec<Vec<u32>> {
    let mut orders = vec![Vec::new()];
    for key in 0..key_count {
        let insertions = |order: Vec<u32>| {
            (0..=order.len()).map(move |at| [&order[..at], &[key], &order[at..]].concat())
        };
        orders = orders.into_iter().flat_map(insertions).collect();
    }
    orders
}

/// The weights of these orders have this sum, when all weights add up to n!.
struct Equation {
    orders: Vec<usize>,
    sum: u32,
}

/// The sets of 1 to `max_set_size` keys, as bit masks.
fn small_sets(key_count: usize, max_set_size: usize) -> impl Iterator<Item = u32> {
    (1..1_u32 << key_count).filter(move |set| set.count_ones() as usize <= max_set_size)
}

/// An equation is named by a set and a key. If all sets count, that key comes right after that set. Otherwise
/// it is the first of that set.
fn equations(orders: &[Vec<u32>], max_set_size: usize) -> Vec<Equation> {
    let factorial = |number: usize| (1..=number as u32).product::<u32>();
    let mut equations = BTreeMap::new();
    for (index, order) in orders.iter().enumerate() {
        let mut join = |set: u32, key: u32, sum: u32| {
            let new = || Equation {
                orders: Vec::new(),
                sum,
            };
            equations
                .entry((set, key))
                .or_insert_with(new)
                .orders
                .push(index);
        };
        if max_set_size == order.len() {
            let mut before = 0;
            for (rank, &key) in order.iter().enumerate() {
                join(
                    before,
                    key,
                    factorial(rank) * factorial(order.len() - rank - 1),
                );
                before |= 1 << key;
            }
            continue;
        }
        for set in small_sets(order.len(), max_set_size) {
            let first = order.iter().find(|&key| set >> key & 1 == 1);
            let first = *first.expect("an order has every key");
            join(set, first, factorial(order.len()) / set.count_ones());
        }
    }
    equations.into_values().collect()
}

/// The orders with positive weight at the vertex where the solver stops.
fn support(orders: &[Vec<u32>], max_set_size: usize) -> Option<Vec<Vec<u32>>> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let add = |_| problem.add_var(0.0, (0.0, f64::INFINITY));
    let variables: Vec<_> = orders.iter().map(add).collect();
    for Equation { orders, sum } in equations(orders, max_set_size) {
        let terms: Vec<_> = orders.iter().map(|&it| (variables[it], 1.0)).collect();
        problem.add_constraint(&terms[..], ComparisonOp::Eq, sum.into());
    }
    let solution = problem.solve().ok()?.into_solution().ok()?;
    let pairs = orders.iter().zip(variables);
    let used = pairs.filter(|&(_, variable)| solution.var_value(variable) > TOLERANCE);
    Some(used.map(|(order, _)| order.clone()).collect())
}

/// Gauss–Jordan elimination in rationals. Free unknowns are 0, and contradictions go unnoticed.
fn eliminate(equations: Vec<Equation>, unknown_count: usize) -> Vec<BigRational> {
    let number = |value: u32| BigRational::from_integer(BigInt::from(value));
    // A row holds its non-zero entries by column. The right-hand side is one column more.
    let row = |Equation { orders, sum }| {
        let entries = orders.into_iter().map(|column| (column, number(1)));
        entries.chain([(unknown_count, number(sum))]).collect()
    };
    let mut rows: Vec<BTreeMap<usize, BigRational>> = equations.into_iter().map(row).collect();
    let mut solved: Vec<(usize, BTreeMap<usize, BigRational>)> = Vec::new();
    let zero = number(0);
    // The shortest row goes first, which keeps the others sparse.
    while let Some(shortest) = (0..rows.len()).min_by_key(|&index| rows[index].len()) {
        let mut pivot = rows.swap_remove(shortest);
        let Some((column, lead)) = pivot.pop_first().filter(|it| it.0 < unknown_count) else {
            continue;
        };
        pivot.values_mut().for_each(|entry| *entry /= &lead);
        for row in rows.iter_mut().chain(solved.iter_mut().map(|it| &mut it.1)) {
            let Some(factor) = row.remove(&column) else {
                continue;
            };
            for (&other, entry) in &pivot {
                let difference = row.remove(&other).unwrap_or_default() - entry * &factor;
                if difference != zero {
                    row.insert(other, difference);
                }
            }
        }
        solved.push((column, pivot));
    }
    let mut values = vec![zero; unknown_count];
    for (column, mut row) in solved {
        values[column] = row.remove(&unknown_count).unwrap_or_default();
    }
    values
}

impl WeightedFamily for Vertex {
    type Function = Permutation;

    fn name(&self) -> String {
        let (n, digest) = (self.keys().size(), digest(&self.members));
        format!("vertex(n={n},digest={digest:016x})")
    }

    fn keys(&self) -> Universe {
        self.members[0].keys()
    }

    fn values(&self) -> Universe {
        self.keys()
    }

    fn members(&self) -> &[Permutation] {
        &self.members
    }

    fn weights(&self) -> &[u64] {
        &self.weights
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::MinWise { max_set_size, .. }
                if capped(max_set_size, self.keys()) <= self.max_set_size as u64 =>
            {
                Guarantee::Exact
            }
            _ => Guarantee::None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_answer_from_the_solver_is_refused() {
        let orders = support(&all_orders(5), 5).unwrap();
        assert!(Vertex::on(&orders, 5).is_some());
        for missing in 0..orders.len() {
            let mut fewer = orders.clone();
            fewer.remove(missing);
            assert_eq!(Vertex::on(&fewer, 5), None);
        }
    }
}
