//! Families whose members are not equally likely.

use minwise_kwise::{Guarantee, HashFunction, Property, SeedSpace, Universe};
use rand_core::Rng;

/// A list of hash functions, each drawn with probability proportional to a whole-number weight.
///
/// Unequal weights let a family have fewer members, but not a shorter seed, so this is not a
/// [`Family`](minwise_kwise::Family).
pub trait WeightedFamily {
    /// The type of the members.
    type Function: HashFunction;

    /// The family's identity, parameters included.
    fn name(&self) -> String;

    /// The keys.
    fn keys(&self) -> Universe;

    /// The values.
    fn values(&self) -> Universe;

    /// The members: at least one.
    fn members(&self) -> &[Self::Function];

    /// The weight of each member. They are positive, and their sum fits a `u64`.
    fn weights(&self) -> &[u64];

    /// What is known about `property`, for a member drawn by weight.
    fn guarantee(&self, property: Property) -> Guarantee {
        let _ = property;
        Guarantee::None
    }

    /// A member drawn by weight, exactly so if the output of `rng` is uniform.
    ///
    /// # Panics
    ///
    /// If the weights are not as [`weights`](Self::weights) requires.
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> &Self::Function {
        let total: u64 = self.weights().iter().sum();
        let tickets = Universe::up_to(total.checked_sub(1).expect("a member has weight"));
        let space = SeedSpace::of(tickets);
        let ticket = space.unpack(&space.sample(rng), |seed| seed.choose(tickets));
        let mut ticket = ticket.expect("a sampled seed lies in its space");
        let mut index = 0;
        while let Some(rest) = ticket.checked_sub(self.weights()[index]) {
            ticket = rest;
            index += 1;
        }
        &self.members()[index]
    }
}
