//! The exactly min-wise family of fewer than 4^n permutations.

use minwise_kwise::{
    Family, Guarantee, ParameterError, Property, Seed, SeedReader, SeedSpace, Universe,
};
use num_bigint::BigUint;

use super::Permutation;
use super::subsets::Subsets;

/// Permutations by repeated halving. A string of n bits with ⌈n/2⌉ ones sends the keys at its ones
/// to the front and the others to the back, each half keeping its order. *One* string of ⌈n/2⌉
/// bits then splits both halves in the same way, and so on down to single keys. A part shorter than
/// its string uses the start of it.
///
/// **Guarantee.** Exactly k-min-wise for every k, on every set. The first string splits a set
/// symmetrically. Which keys are its j least then depends on the order within one half only, so it
/// does no harm that the halves share their strings, and induction applies. Each key's rank is
/// therefore uniform; two keys' ranks are not independent.
///
/// **Seed.** The number of each string in dictionary order, one before zero, the longest string
/// lowest. That is Π C(m, ⌈m/2⌉) over m = n, ⌈n/2⌉, …, 2, which is less than 2n bits. Different
/// seeds give different permutations, and seed 0 gives the identity.
///
/// **Cost.** About n²/64 word divisions to build a member or find its seed; then one look-up a key.
///
/// **Source.** Broder, Charikar, Frieze and Mitzenmacher, *Min-wise independent permutations*,
/// Theorem 2 and Remark 2.
///
/// ```
/// use minwise_kwise::Family;
/// use minwise_minhash::permutations::Exact;
///
/// let family = Exact::new(8)?;
/// assert_eq!(family.seed_space().count(), Some(840)); // of 40,320 permutations
/// let member = family.seeded(7);
/// let seed = family.seed_of(&member).expect("it is a member");
/// assert_eq!(family.from_seed(&seed)?, member);
/// # Ok::<(), minwise_kwise::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exact {
    key_count: u32,
    stages: Vec<Subsets>,
}

impl Exact {
    /// The most keys. The time to build a member grows with their square.
    pub const MAX_KEYS: u64 = 1 << 16;

    /// The family on 1 to [`MAX_KEYS`](Self::MAX_KEYS) keys.
    pub fn new(key_count: u64) -> Result<Self, ParameterError> {
        ParameterError::check("the number of keys n", key_count, 1..=Self::MAX_KEYS)?;
        let key_count = key_count as u32;
        let stages = std::iter::successors(Some(key_count), |length| Some(length.div_ceil(2)))
            .take_while(|&length| length > 1)
            .map(|length| Subsets::new(length, length.div_ceil(2)))
            .collect();
        Ok(Self { key_count, stages })
    }

    /// The seed of `member`, if it is one: the inverse of [`from_seed`](Family::from_seed).
    pub fn seed_of(&self, member: &Permutation) -> Option<Seed> {
        if member.keys() != self.keys() {
            return None;
        }
        // The frontmost part is as long as its string at every stage, so it shows all of each.
        let mut front = member.ranks().to_vec();
        let mut strings = Vec::new();
        let mut number = BigUint::ZERO;
        let mut place = BigUint::from(1_u8);
        for stage in &self.stages {
            let string: Vec<_> = front.iter().map(|&rank| rank < stage.ones()).collect();
            front.retain(|&rank| rank < stage.ones());
            number += stage.number(&string) * &place;
            place *= stage.count();
            strings.push(string);
        }
        (self.assemble(&strings) == *member).then(|| Seed::from_bytes(&number.to_bytes_le()))
    }

    fn assemble(&self, strings: &[Vec<bool>]) -> Permutation {
        let mut order: Vec<_> = (0..self.key_count).collect();
        split(&mut order, strings, &mut Vec::new());
        Permutation::from_order(&order)
    }
}

/// Orders `part` by the first string, and its two halves by the rest.
fn split(part: &mut [u32], strings: &[Vec<bool>], scratch: &mut Vec<u32>) {
    let Some((string, rest)) = strings.split_first() else {
        return;
    };
    let mut front_length = 0;
    scratch.clear();
    for position in 0..part.len() {
        if string[position] {
            part[front_length] = part[position];
            front_length += 1;
        } else {
            scratch.push(part[position]);
        }
    }
    let (front, back) = part.split_at_mut(front_length);
    back.copy_from_slice(scratch);
    split(front, rest, scratch);
    split(back, rest, scratch);
}

impl Family for Exact {
    type Function = Permutation;

    fn name(&self) -> String {
        format!("exact:n={}", self.key_count)
    }

    fn keys(&self) -> Universe {
        Universe::up_to(u64::from(self.key_count) - 1)
    }

    fn values(&self) -> Universe {
        self.keys()
    }

    fn seed_space(&self) -> SeedSpace {
        self.stages.iter().map(Subsets::seed_space).product()
    }

    fn independence(&self) -> u32 {
        1
    }

    fn guarantee(&self, property: Property) -> Guarantee {
        match property {
            Property::MinWise { .. } => Guarantee::Exact,
            _ => Guarantee::None,
        }
    }

    fn function_bytes(&self) -> u64 {
        4 * u64::from(self.key_count)
    }

    fn read(&self, seed: &mut SeedReader) -> Permutation {
        let strings: Vec<_> = self.stages.iter().map(|stage| stage.read(seed)).collect();
        self.assemble(&strings)
    }
}
